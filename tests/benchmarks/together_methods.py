"""Every method on every case of Van Hove, under one short time limit."""

from contextlib import closing

from shuntbench.planning.jobs import Worker
from shuntbench.planning.together.routing import route_together
from shuntbench.planning.together.scope import Scope
from shuntbench.planning.together.settings import Method, settings_of
from tests.benchmarks.together import CASES, judged, project_of

SECONDS, OVERTIME = 3, 0.5


def measure(worker, case, method):
    """A star marks a model that is refused for its size; the count is then that of its warm start."""
    project = project_of(case)
    job = worker.start(route_together, project, Scope(), settings_of(method), seconds=SECONDS)
    while (ending := job.wait(0.05)) is None:
        if job.seconds > SECONDS + OVERTIME and not job.stopped:
            job.stop()
    if ending.error and not ending.refused:
        raise RuntimeError(ending.error)
    faults, unplanned = judged(case, ending.result.project if ending.result else project)
    return f"{unplanned}" + "*" * ending.refused, unplanned, faults


def table():
    yield f"Unplanned after {SECONDS} s", *CASES, "All", "Faults"
    with closing(Worker("shuntbench.planning.together.exact")) as worker:
        for method in Method:
            cells, unplanned, faults = zip(*(measure(worker, case, method) for case in CASES), strict=True)
            yield method, *cells, sum(unplanned), sum(faults)
