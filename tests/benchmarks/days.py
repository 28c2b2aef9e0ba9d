"""Whole days planned by always accepting the first card, and how long each set of five stays takes."""

import tempfile
from functools import cache
from pathlib import Path
from statistics import median

from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from tests.benchmarks.page import NIGHTS, judged_valid, nights, span, summed
from tests.planner import plan_step_by_step
from tests.shared_data import STATIONS, judge, table_files


@cache
def planned_day(inputs):
    seconds = []
    project = plan_step_by_step(
        import_project(*inputs).project, watch=lambda _p, _t, found: seconds.append(found.seconds)
    )
    return project, seconds


def row(name, inputs):
    project, seconds = planned_day(inputs)
    report = check(project)
    with tempfile.TemporaryDirectory() as folder:
        save_work_list(project, Path(folder) / "work.json")
        verdict = judge(Path(folder) / "work.json", inputs).splitlines()[-1].split(",")[0]
    times = f"{1000 * median(seconds):.0f} ms", f"{max(seconds):.1f} s"
    left = len(report.conflicts), len(report.open_tasks)
    return name, len(seconds), *times, *left, report.figures.moves, verdict if report.valid else "incomplete"


def table():
    yield "Timetable", "Searches", "Median", "Slowest", "Conflicts", "Open tasks left", "Moves", "Judge"
    for name in (*STATIONS, "zwolle-tight"):
        yield row(name, table_files(name))
    yield summed(NIGHTS, [row(*night) for night in nights()], sum, span, span, sum, sum, sum, judged_valid)
