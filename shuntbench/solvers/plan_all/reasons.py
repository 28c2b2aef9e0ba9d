"""Why each open task is still open."""

from collections.abc import Iterator
from dataclasses import replace

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.checker import check
from shuntbench.checking.findings import OpenTask
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Hindrance
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest

_OUT_OF_TIME = "Plan all ended before it had found a way"


def explained(project: Project, free: frozenset[str] | None, control: Control | None) -> Project:
    """With the reason for each open task of the `free` units, or of all. Without a `control`, none is searched for."""
    found = tuple(hindrances(project, free, control.is_over if control else lambda: True))
    named = {unit for hindrance in found for unit in hindrance.units}
    others = [h for h in project.plan.hindrances if free is not None and named.isdisjoint(h.units)]
    if (*others, *found) == project.plan.hindrances:
        return project
    return project.with_plan(replace(project.plan, hindrances=(*others, *found)))


def hindrances(project: Project, free: frozenset[str] | None, stop: Stop) -> Iterator[Hindrance]:
    """For the tasks of the `free` units, or for all."""
    for task in check(project).open_tasks:
        if free is None or not free.isdisjoint(task.units):
            yield Hindrance(task.units, task.train if task.is_departure else None, _reason(project, task, stop))


def _reason(project: Project, task: OpenTask, stop: Stop) -> str:
    for found in impossibilities(project):
        if task.train in found.departures if task.is_departure else not set(task.units).isdisjoint(found.units):
            return found.message
    if stop():
        return _OUT_OF_TIME
    train, departure = (None, task.train) if task.is_departure else (task.train, None)
    try:
        stays = find_stays(project, StayRequest(train=train, departure=departure, count=1, make_room=False), stop)
    except InputError as error:
        return str(error)
    return _OUT_OF_TIME if stop() else stays.reason or f"{_OUT_OF_TIME}, but Stays has one"
