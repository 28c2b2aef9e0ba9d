"""The greedy on the other real stations and on the nights of Kleine Binckhorst."""

from contextlib import closing

from shuntbench.jobs.runner import Worker
from tests.benchmarks.fewest import HEADING, row
from tests.benchmarks.page import NIGHTS, judged_valid, nights, span, summed
from tests.shared_data import table_files


def table():
    yield HEADING[0], *HEADING[2:6], HEADING[7]
    with closing(Worker("shuntbench.solvers.methods")) as worker:

        def greedy(case, inputs):
            cells = row(worker, case, inputs, "Greedy", "greedy")
            return cells[0], *cells[2:6], cells[7]

        for name in ("enschede", "eindhoven", "zwolle", "zwolle-tight"):
            yield greedy(name, table_files(name))
        yield summed(NIGHTS, [greedy(*night) for night in nights()], span, sum, sum, sum, judged_valid)
