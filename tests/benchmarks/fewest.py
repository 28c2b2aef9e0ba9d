"""The greedy and the exact method: on the paper's worked example, and on Alkmaar beside Plan all."""

import tempfile
from contextlib import closing
from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.jobs.runner import Worker
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.methods import METHODS
from tests.shared_data import judge, table_files, worked_example_files

HEADING = "Case", "Method", "Time", "Movements", "Moves", "Open tasks", "Proved", "Judge"
EXAMPLE = {
    "Exact": FewestSettings(),
    "Exact, at most 3 between events": FewestSettings(most_between=3),
    "Exact, at most 2 between events": FewestSettings(most_between=2),
    "Exact, no symmetry or bounds": FewestSettings(symmetry=False, upper_bound=False, lower_bound=False),
}


def row(worker, case, inputs, title, name, settings=None, seconds=None):
    """In a worker, as the command and the window run it. The time is the method's own."""
    method, project = METHODS[name].with_settings(settings or FewestSettings()), import_project(*inputs).project
    ending = worker.start(method.run, project, seconds=seconds or method.seconds).wait()
    report = check(ending.result.project)
    with tempfile.TemporaryDirectory() as folder:
        save_work_list(report.project, Path(folder) / "work.json")
        verdict = judge(Path(folder) / "work.json", inputs).splitlines()[-1].split(",")[0]
    proved = name == "fewest-moves" and ending.result.figure("optimal")
    moves, left = report.figures.moves, len(report.open_tasks)
    figures = moves + report.figures.reversals, moves, left, "yes" if proved else "no"
    return case, title, f"{ending.seconds:.2f} s", *figures, "incomplete" if left else verdict


def table():
    yield HEADING
    with closing(Worker("shuntbench.solvers.methods")) as worker, tempfile.TemporaryDirectory() as folder:
        example, alkmaar = ("worked example", worked_example_files(folder)), ("alkmaar", table_files("alkmaar"))
        for title, settings in EXAMPLE.items():
            yield row(worker, *example, title, "fewest-moves", settings)
        yield row(worker, *example, "Greedy", "greedy")
        yield row(worker, *alkmaar, "Greedy", "greedy")
        yield row(worker, *alkmaar, "Rolling horizon of 12 events", "fewest-moves", FewestSettings(horizon=12), 30)
        yield row(worker, *alkmaar, "Exact, 30 s", "fewest-moves", seconds=30)
        yield row(worker, *alkmaar, "Plan all", "auto")
