"""Circulations: Amsterdam-Vlissingen, and the paper's objectives on the made-up line and on two more like it."""

import os
import time
from contextlib import closing
from dataclasses import replace

from shuntbench.circulation.replay import replay
from shuntbench.circulation.report import quality
from shuntbench.circulation.solving import circulate
from shuntbench.formats.examples import load_example
from shuntbench.formats.tables.line_tables import read_line
from shuntbench.jobs.runner import Worker
from shuntbench.model.circulation.circulation import MEASURES, Goal, Objective, show_amount
from shuntbench.model.circulation.line import PEAK_END, CirculationMethod, Terms
from tests.benchmarks.window import peak_megabytes
from tests.shared_data import DATA

SECONDS = 60
PAPER = (
    Goal(),
    Goal(Objective.CARRIAGE_KM),
    Goal(Objective.CARRIAGE_KM, smallest_fleet=True),
    Goal(Objective.UNIT_KM, smallest_fleet=True),
)


def measured(line, hull, control):
    began = time.process_time()
    return circulate(line, control, hull=hull), time.process_time() - began, peak_megabytes(os.getpid())


def row(name, line, goal, hull=True, **terms):
    line = replace(line, goal=goal, terms=replace(line.terms, **terms))
    with closing(Worker()) as worker:
        answer, seconds, megabytes = worker.start(measured, line, hull, seconds=SECONDS).wait().result
    model = f"2, {line.terms.method}" if line.terms.ordered else "1" if hull else "1, no hull"
    result = ("", "", answer.reason)
    if found := answer.circulation:
        seen = replay(line, found)
        assert seen.valid
        fleet = ", ".join(f"{number} {kind}" for kind, number in seen.fleet.items())
        result = show_amount(seen.figures[goal.objective]), fleet, quality(line, found)
    return name, model, f"{MEASURES[goal.objective]}, {goal.limit_text}", *result, f"{seconds:.1f}", f"{megabytes:.0f}"


def table():
    yield "Line", "Model", "Objective", "Value", "Fleet", "Result", "CPU s", "MB"
    real = read_line(DATA / "circulation/stages.csv", DATA / "circulation/unit_types.csv", None, [])
    real, cost = replace(real, terms=Terms(ordered=False, cyclic=True, max_carriages=15)), Goal(Objective.COST)
    yield row("Amsterdam-Vlissingen", real, cost)
    yield row("Amsterdam-Vlissingen", real, cost, hull=False)
    yield row("Amsterdam-Vlissingen", real, cost, ordered=True)
    for kind in real.unit_types:
        yield row(f"The same, {kind.name} alone", replace(real, unit_types=(kind,)), cost)
    example = load_example("line").line
    for goal in (*PAPER, Goal(Objective.SHUNTING, smallest_fleet=True), Goal(Objective.SHORTAGE, 100)):
        yield row("Example", example, goal)
    for goal in PAPER:
        yield row("Example", example, goal, method=CirculationMethod.ELIMINATION)
    for method in CirculationMethod:
        yield row("Example, morning peak", example, Goal(), method=method, peak_end=PEAK_END)
