"""Dragging on a planned Zwolle, by mouse events in the real window."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

DRAGS = 20
PLACES = 8


def table():
    from shuntbench.formats.project.project_file import save_project
    from tests.benchmarks.days import planned_day
    from tests.shared_data import table_files

    with tempfile.TemporaryDirectory() as folder:
        save_project(planned_day(table_files("zwolle"))[0], path := Path(folder) / "zwolle.shunt")
        command, environment = [sys.executable, "-m", __name__, str(path)], os.environ | {"SHUNTBENCH_HOME": folder}
        yield from json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def drags(bench, rng):
    """Each as its kind, its view, the point to grab and the points to pass."""
    from PySide6.QtCore import QPointF

    chart, diagram, station = bench.chart, bench.diagram, bench.document.project.station

    def parked(view):
        spots = [s for s in view.spots if s.bar and not s.step and s.bar.end - s.bar.start > 3600]
        return rng.choice([s.area.center() for s in spots if view.spot_at(s.area.center()) is s])

    def tracks(view):
        rows = [s for s in view.spots if not s.units and station[s.track].use in ("siding", "platform")]
        return [spot.area.center() for spot in rng.sample(rows, PLACES)]

    for _ in range(DRAGS):
        yield "a stay in the chart", chart, parked(chart), tracks(chart)
        yield "a train in the diagram", diagram, parked(diagram), tracks(diagram)
        start = rng.choice([s.line.center() for s in chart.spots if s.line and chart.spot_at(s.line.center()) is s])
        yield "a move in the chart", chart, start, [start + QPointF(x, 0) for x in rng.sample(range(-40, 40), PLACES)]


def measure(path):
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from shuntbench.cli.main import main

    def use_window(_app):
        window = next(widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
        bench, handle, times = window.bench, window.windowHandle(), {}

        def settle():
            QTest.qWait(30)
            while bench.panel.searching or not bench.chart.spots:
                QTest.qWait(10)

        def timed(name, event, *arguments):
            began = time.perf_counter()
            event(handle, *arguments)
            # The views repaint when the events that are posted meanwhile are handled.
            QApplication.processEvents()
            times.setdefault(name, []).append(1000 * (time.perf_counter() - began))

        window.focus.set_time(26 * 3600)
        settle()
        for kind, view, start, points in drags(bench, random.Random(0)):
            first, *rest = (view.viewport().mapTo(window, point.toPoint()) for point in (start, *points))
            QTest.mousePress(handle, Qt.LeftButton, Qt.NoModifier, first)
            timed("Picking up, with the marks on all tracks", QTest.mouseMove, first + QPoint(6, 0))
            for point in rest:
                known = len(bench.dragging.gesture._ghosts)
                timed(name := f"Feedback for {kind}", QTest.mouseMove, point)
                # Only a place that was not visited before costs a search and a check.
                if len(bench.dragging.gesture._ghosts) == known:
                    times[name].pop()
            timed("Drop, recheck and repaint", QTest.mouseRelease, Qt.LeftButton, Qt.NoModifier, rest[-1])
            if not window.document.history.canUndo():
                times["Drop, recheck and repaint"].pop()
            window.document.undo()
            window.focus.select(None)
            settle()
        rows = [("Dragging", "Times measured", "Median", "90th percentile", "Slowest")]
        for name, ms in sorted(times.items(), reverse=True):
            rows.append((name, len(ms), *(f"{t:.0f} ms" for t in (median(ms), quantiles(ms, n=10)[-1], max(ms)))))
        print(json.dumps(rows))
        return 0

    QApplication.exec = use_window
    return main([path])


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1]))
