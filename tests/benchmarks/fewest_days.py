"""The greedy on the other real stations and on the nights of Kleine Binckhorst."""

from contextlib import closing

from shuntbench.jobs.runner import Worker
from tests.benchmarks.fewest import HEADING, row
from tests.shared_data import DATA, night_files, table_files


def table():
    cases = {name: table_files(name) for name in ("enschede", "eindhoven", "zwolle", "zwolle-tight")}
    for path in sorted((DATA / "robust-rail/generated").glob("*.json")):
        night = path.stem.removeprefix("scenario_night_")
        cases[f"Kleine Binckhorst {night}"] = night_files(night)
    yield HEADING[0], *HEADING[2:6], HEADING[7]
    with closing(Worker("shuntbench.solvers.methods")) as worker:
        for case, inputs in cases.items():
            cells = row(worker, case, inputs, "Greedy", "greedy")
            yield cells[0], *cells[2:6], cells[7]
