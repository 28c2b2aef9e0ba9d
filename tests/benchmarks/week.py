"""Zwolle's week against its Monday alone: opening the window, stays and drops. Linux only."""

import gc
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

from tests.benchmarks.window import peak_megabytes

RUNS = 5
SIDINGS = 4


def table():
    from shuntbench.editing.days.copying import copy_day
    from tests.shared_data import real_week

    day, week = real_week("zwolle", 1), real_week("zwolle")
    trains = [task.train for task in monday_tasks(day)][3::4]
    planned_day = planned_by_cards(day)
    planned_week = copy_day(week.with_plan(planned_day.plan), 0, [1, 2, 3]).report.project
    yield "Zwolle", "Monday", "The week", "Ratio"
    yield row("Arrivals and departures", *(len(p.timetable.calling) for p in (day, week)))
    yield row("Moves, once planned", *(len(p.plan.moves) for p in (planned_day, planned_week)))
    one, seven = opened(planned_day), opened(planned_week)
    yield from (row(name, one[name], seven[name]) for name in one)
    yield row("Five stays, nothing planned, ms", *fastest(stays, trains, day, week))
    yield row("Five stays, planned, ms", *fastest(stays, trains, planned_day, planned_week))
    yield row("A drop with its check, ms", *fastest(drops, trains, planned_day, planned_week))


def row(name, day, week):
    return name, *(f"{value:.{0 if value >= 10 else 2}f}" for value in (day, week)), f"{week / day:.1f} ×"


def monday_tasks(day):
    import shuntbench as sb

    return [task for task in sb.check(day).open_tasks if task.units]


def planned_by_cards(project):
    import shuntbench as sb

    tried = set()
    while task := next((task for task in monday_tasks(project) if task.train not in tried), None):
        tried.add(task.train)
        for stay in sb.find_stays(project, sb.StayRequest(train=task.train, count=1)).alternatives:
            project = project.with_plan(stay.plan)
    return project


def mean_milliseconds(function, cases):
    gc.collect()
    began = time.process_time()
    for case in cases:
        function(*case)
    return 1000 * (time.process_time() - began) / len(cases)


def fastest(timed, trains, *projects):
    """The projects take turns, so that a change in the machine's load hits them alike."""
    runs = [[timed(project, trains) for project in projects] for _ in range(RUNS)]
    return map(min, zip(*runs, strict=True))


def stays(project, trains):
    import shuntbench as sb

    sb.check(project)
    return mean_milliseconds(sb.find_stays, [(project, sb.StayRequest(train=train)) for train in trains])


def drops(project, trains):
    """Each train's longest stand goes to each of a few long sidings."""
    import shuntbench as sb
    from shuntbench.editing.relocating import relocate
    from shuntbench.editing.standing import stands_of
    from shuntbench.routing.proposals import without_collecting

    # As in the window.
    @without_collecting()
    def drop(stand, track):
        with suppress(sb.InputError):
            return relocate(project, stand, track).report.conflicts

    sidings = [track.name for track in project.station.tracks if track.use == "siding" and track.length > 250]
    stands = [max(stands_of(project, project.units_named(train)), key=lambda s: s.end - s.start) for train in trains]
    return mean_milliseconds(drop, [(s, track) for s in stands for track in sidings[:SIDINGS] if track != s.track])


def opened(project):
    from shuntbench.formats.project.project_file import save_project

    with tempfile.TemporaryDirectory() as folder:
        save_project(project, path := Path(folder) / "zwolle.shunt")
        environment, runs = os.environ | {"SHUNTBENCH_HOME": folder}, []
        for _ in range(RUNS):
            command = [sys.executable, "-m", __name__, str(path), str(time.time())]
            runs.append(json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout))
    return {name: median(run[name] for run in runs) for name in runs[0]}


def measure(path, began):
    """Runs the real command, with a planner's hands in the place of the event loop."""
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from shuntbench.cli.main import main

    def use_window(_app):
        bench = next(widget for widget in QApplication.topLevelWidgets() if widget.isVisible()).bench
        while not (bench.diagram.spots and bench.chart.spots):
            QApplication.processEvents()
        results = {
            "Until both views are painted, s": time.time() - began,
            "The same in CPU time, s": time.process_time(),
        }
        for task in range(2, 5):
            bench.todo.setCurrentRow(task)
            while bench.panel.searching:
                QTest.qWait(10)
        processes = [os.getpid(), *(child.pid for child in multiprocessing.active_children())]
        results["Peak MB, window and search process"] = sum(map(peak_megabytes, processes))
        print(json.dumps(results))
        return 0

    QApplication.exec = use_window
    return main([path])


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1], float(sys.argv[2])))
