"""Route with no, one and two passes of 2-opt and no repair, as in tables 3 and 5 of Lentink and others."""

import time
from dataclasses import replace

from shuntbench.jobs.control import Control
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.benchmarks.scenarios import CASES, parked
from tests.benchmarks.steps import AMPLE


def passes(project):
    """Route offers its result before each pass, so one run gives all three. A pass that gains nothing is the last."""
    project = replace(project, preferences=replace(project.preferences, two_opt_passes=2, repair=False))
    results, began = [], time.process_time()

    def keep(outcome):
        results.append((outcome, time.process_time() - began))

    keep(run_step(project, PlanningStep.ROUTE, (), Control(AMPLE, offer=keep)))
    return results[0], results[1], results[-1]


def table():
    yield "Timetable", "Scenario", "Moves asked for", "2-opt", "Not routed", "Above the empty station", "Cost", "Time"
    for name, (number, scenario) in CASES[-1:]:
        booked = run_step(parked(name, scenario)[0].project, PlanningStep.SERVICE, (), Control(AMPLE)).project
        for how, (outcome, seconds) in zip(("none", "once", "twice"), passes(booked), strict=True):
            texts = {figure.key: figure.text for figure in outcome.figures}
            figures = (texts[key] for key in ("unrouted", "detour", "cost"))
            yield name, number, texts["requests"], how, *figures, f"{seconds:.1f} s"
