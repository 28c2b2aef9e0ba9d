"""All steps on each timetable, in a new process so that its time and memory are its own."""

import multiprocessing
import os
import tempfile
import time
from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.solvers.methods import plan_day
from tests.benchmarks.page import NIGHTS, judged_valid, nights, span, summed
from tests.benchmarks.window import peak_megabytes
from tests.shared_data import STATIONS, judge, table_files

AMPLE = 3600
"""No step is cut short, so the counts do not depend on the machine."""


def measure(inputs):
    outcome = plan_day(import_project(*inputs).project, "four-step", time_limit=AMPLE)
    cost = f"{time.process_time():.1f} s", f"{peak_megabytes(os.getpid()):.0f} MB"
    report = check(outcome.project)
    with tempfile.TemporaryDirectory() as folder:
        save_work_list(outcome.project, Path(folder) / "work.json")
        verdict = judge(Path(folder) / "work.json", inputs).splitlines()[-1].split(",")[0]
    texts = {figure.key: figure.text for figure in outcome.figures}
    figures = (texts[key] for key in ("park.blocks", "park.gap", "route.routed", "route.routed_after_repair"))
    left = len(report.conflicts), len(report.open_tasks)
    return *figures, report.figures.moves, *left, verdict if report.valid else "incomplete", *cost


def table():
    heading = "Timetable", "Blocks", "Parking gap", "Routed", "After repair", "Moves", "Conflicts", "Open tasks"
    yield *heading, "Judge", "Time", "Memory"
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in (*STATIONS, "zwolle-tight"):
            yield name, *pool.apply(measure, (table_files(name),))
        rows = [(name, *pool.apply(measure, (inputs,))) for name, inputs in nights()]

    def least(cells):
        return "at least " + min(cells, key=lambda cell: float(cell.rstrip("%")))

    def proved(cells):
        return f"{cells.count('none, proved')} proved"

    ways = lambda cells: sum(map(int, cells)), proved, least, least, sum, sum, sum, judged_valid, span, span
    yield summed(NIGHTS, rows, *ways)
