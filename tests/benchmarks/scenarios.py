"""Park under the four scenarios, as in tables 2 and 4 of Lentink and others."""

import time
from dataclasses import replace
from functools import cache
from itertools import product

from shuntbench.jobs.control import Control
from shuntbench.model.preferences import Scenario
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.benchmarks.steps import AMPLE
from tests.shared_data import real_project

CASES = tuple(product(("zwolle",), enumerate(Scenario, 1)))


@cache
def matched(name):
    return run_step(real_project(name), PlanningStep.MATCH, (), Control(AMPLE)).project


@cache
def parked(name, scenario):
    project = replace(matched(name), preferences=matched(name).preferences.for_scenario(scenario))
    run_step(project, PlanningStep.ESTIMATE, (), Control(AMPLE))
    began = time.process_time()
    return run_step(project, PlanningStep.PARK, (), Control(AMPLE)), time.process_time() - began


def table():
    counts = "Blocks", "Not parked", "Mixed pairs", "Coupled on a siding", "Broken departures"
    yield "Timetable", "Scenario", *counts, "Gap", "Time"
    for name, (number, scenario) in CASES:
        outcome, seconds = parked(name, scenario)
        texts = {figure.key: figure.text for figure in outcome.figures}
        keys = "blocks", "unparked", "mixed", "combined", "broken", "gap"
        yield name, number, *(texts[key] for key in keys), f"{seconds:.1f} s"
