"""The window on a planned Zwolle, in a process of its own: start, panning and memory. Linux only."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

FRAMES = 100


def table():
    from shuntbench.formats.project.project_file import save_project
    from tests.benchmarks.days import planned_day
    from tests.shared_data import table_files

    with tempfile.TemporaryDirectory() as folder:
        save_project(planned_day(table_files("zwolle"))[0], path := Path(folder) / "zwolle.shunt")
        environment = os.environ | {"SHUNTBENCH_HOME": folder}
        runs = []
        for _ in range(3):
            command = [sys.executable, "-m", __name__, str(path), str(time.time())]
            runs.append(json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout))
    yield "Window", "Median of three runs"
    for name in runs[0]:
        yield name, f"{median(run[name] for run in runs):.3g}"


def peak_megabytes(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


def measure(path, began):
    """Runs the real command, with a planner's hands in the place of the event loop."""
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from shuntbench.cli.main import main

    def use_window(_app):
        window = next(widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
        bench = window.bench
        while not (bench.diagram.spots and bench.chart.spots):
            QApplication.processEvents()
        results = {"Seconds from the command until both views are painted": time.time() - began}
        for row in range(2, 12):
            bench.todo.setCurrentRow(row)
            while bench.panel.searching:
                QTest.qWait(10)
        for name, view in (("diagram", bench.diagram), ("chart", bench.chart)):
            start = time.perf_counter()
            for frame in range(FRAMES):
                painted = view.spots
                view.pan(4 if frame % 20 < 10 else -4, 0)
                while view.spots is painted:
                    QApplication.processEvents()
            results[f"Frames a second, panning the {name}"] = FRAMES / (time.perf_counter() - start)
        processes = [os.getpid(), *(child.pid for child in multiprocessing.active_children())]
        results["Peak MB, window and search process together"] = sum(map(peak_megabytes, processes))
        print(json.dumps(results))
        return 0

    QApplication.exec = use_window
    return main([path])


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1], float(sys.argv[2])))
