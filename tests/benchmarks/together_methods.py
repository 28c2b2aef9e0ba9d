"""Every method on every case of Van Hove, under one short time limit."""

from contextlib import closing

from shuntbench.jobs.runner import Worker
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingMethod, settings_of
from shuntbench.solvers.route_together import route_together
from tests.benchmarks.together import CASES, judged, project_of

SECONDS, OVERTIME = 3, 0.5


def measure(worker, case, method):
    """If a model is refused for its size, the count is that of its warm start."""
    project = project_of(case)
    job = worker.start(route_together, project, RoutingScope(), settings_of(method), seconds=SECONDS)
    while (ending := job.wait(0.05)) is None:
        if job.seconds > SECONDS + OVERTIME and not job.stopped:
            job.stop()
    if ending.error and not ending.refused:
        raise RuntimeError(ending.error)
    faults, unplanned = judged(case, ending.result.project if ending.result else project)
    return ending.refused, unplanned, faults


def table():
    yield "Method", f"Unplanned after {SECONDS} s, all cases", "Models refused for their size", "Faults"
    with closing(Worker("shuntbench.solvers.joint_routing.exact")) as worker:
        for method in RoutingMethod:
            refused, unplanned, faults = zip(*(measure(worker, case, method) for case in CASES), strict=True)
            yield method, sum(unplanned), sum(refused), sum(faults)
