"""Why a repair leaves a task open."""

from collections.abc import Iterable
from dataclasses import replace

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.findings import OpenTask
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.stays.effort import Effort, first_limits
from shuntbench.stays.rounds import Round
from shuntbench.stays.shortfall import why_few
from shuntbench.stays.subject import StayRequest, subject_of

_NOT_FOUND = "no repair for it was found in the time given"


def why_open(project: Project, task: OpenTask, now: int, stop: Stop) -> str:
    names = {task.train} if task.is_departure else {d.train for d in project.departures_of(task.units)}
    for finding in impossibilities(project):
        if not (names.isdisjoint(finding.departures) and set(task.units).isdisjoint(finding.units)):
            return f"no plan can do everything, since {finding.message}"
    if task.is_departure and task.time < now:
        return f"it was to leave at {project.show_time(task.time)}, which is past"
    try:
        return _NOT_FOUND if stop() else _what_is_in_the_way(project, task, now, stop)
    except InputError as error:
        return str(error)


def _what_is_in_the_way(project: Project, task: OpenTask, now: int, stop: Stop) -> str:
    """As the stays search tells it, if no train may do anything before now."""

    def from_now(trains: Iterable[LooseTrain]) -> tuple[LooseTrain, ...]:
        return tuple(replace(train, ready=max(train.ready, now)) for train in trains)

    request = StayRequest(departure=task.train) if task.is_departure else StayRequest(train=task.train)
    subject = subject_of(project, request)
    report = replace(subject.report, loose=from_now(subject.report.loose))
    subject = replace(subject, report=report, trains=from_now(subject.trains))
    search = Round(project, subject, 1, Effort(frozenset(), stop, first_limits(project.station)), False)
    search.run(may_strand=False)
    if search.best() or stop():
        return _NOT_FOUND
    return why_few(search.subject, search.start.availability, search.options, (), search.effort)
