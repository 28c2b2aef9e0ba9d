"""Jobs that behave and misbehave. A worker process imports them from here."""

import os
import random
import time
from contextlib import closing
from dataclasses import replace

from shuntbench.jobs.runner import Worker
from shuntbench.model.errors import InputError
from shuntbench.solvers.outcome import Outcome


def own_pid(control):
    return os.getpid()


def listening(control):
    control.progress("listening", 0.5)
    while not control.stop():
        time.sleep(0.005)
    return "own answer"


def inside_the_solver(control):
    """A market split problem, which takes CBC hours."""
    import mip

    from shuntbench.solvers.cbc import add_row, new_model, solve

    rng, model = random.Random(0), new_model()
    chosen = [model.add_var(var_type=mip.BINARY) for _ in range(50)]
    for _ in range(6):
        terms = [(rng.randrange(100), variable) for variable in chosen]
        add_row(model, terms, "=", sum(factor for factor, _ in terms) // 2)
    control.offer("first")
    control.offer("second")
    control.progress("solving", 0.5)
    solve(model, 60)
    return "finished"


def deaf(project, *arguments):
    """Offers the project with its first unit pinned, and then hears nothing."""
    control = arguments[-1]
    control.offer(Outcome(project.with_plan(replace(project.plan, pinned=tuple(project.timetable.units)[:1]))))
    control.progress(f"deaf in {os.getpid()}", 0.5)
    time.sleep(60)


def with_a_helper(control):
    with closing(Worker()) as worker:
        control.offer(worker.start(own_pid).wait().result)
        control.progress("helped", 0.5)
        time.sleep(60)


def refusing(control):
    raise InputError("no such train")


def planning_for_ever(project, control):
    """Plan all on a day that would take long."""
    from shuntbench.solvers.plan_all.whole import plan_whole

    result = plan_whole(project, control, iterations=3)
    listening(control)
    return result


def hanging(control):
    control.offer("all there is")
    time.sleep(600)
