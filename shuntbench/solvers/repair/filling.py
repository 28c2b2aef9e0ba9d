"""Plans open tasks with the stays search, in which no train may do anything before now."""

from collections.abc import Iterable
from dataclasses import replace

from shuntbench.analysis.impossible import Cause, impossibilities
from shuntbench.checking.findings import OpenTask
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop, without_collecting
from shuntbench.solvers.repair.situation import Situation
from shuntbench.stays.effort import PATIENT, Effort, first_limits
from shuntbench.stays.rounds import Round
from shuntbench.stays.shortfall import why_few
from shuntbench.stays.subject import StayRequest, subject_of


class Filler:
    def __init__(self, situation: Situation, stop: Stop) -> None:
        self._situation, self._stop = situation, stop
        self._short = any(found.cause is Cause.UNITS for found in impossibilities(situation.project))

    @without_collecting()
    def _round(self, project: Project, task: OpenTask, count: int, *, leave_room: bool, patient: bool) -> Round:
        def from_now(trains: Iterable[LooseTrain]) -> tuple[LooseTrain, ...]:
            return tuple(replace(train, ready=max(train.ready, self._situation.now)) for train in trains)

        request = StayRequest(departure=task.train) if task.is_departure else StayRequest(train=task.train)
        subject = subject_of(project, request)
        report = replace(subject.report, loose=from_now(subject.report.loose))
        subject = replace(subject, report=report, trains=from_now(subject.trains))
        effort = Effort(frozenset(), self._stop, PATIENT if patient else first_limits(project.station))
        search = Round(project, subject, count, effort, leave_room)
        search.run(may_strand=False)
        # Where units are proved to be short, some departure is stranded whatever this train does.
        if self._short and not search.stays:
            search.run(may_strand=True)
        return search

    def stays(self, project: Project, task: OpenTask, count: int, *, patient: bool = False) -> list[Project]:
        """The project with each of the task's best stays."""
        for leave_room in (True, False) if len(self._situation.tasks(project)) > 1 else (False,):
            try:
                found = self._round(project, task, count, leave_room=leave_room, patient=patient).best()
            except InputError:
                return []
            if plans := [stay.plan for stay in found if self._situation.allows(stay.plan)]:
                return [project.with_plan(plan) for plan in plans]
        return []

    def filled(self, project: Project, first: Iterable[str] = (), ignoring: Iterable[OpenTask] = ()) -> Project:
        """With the best stay for each task in turn, beginning with the tasks of the units that go `first`."""
        units, stuck = set(first), {(task.train, task.units) for task in ignoring if set(first).isdisjoint(task.units)}
        while not self._stop():
            tasks = [task for task in self._situation.tasks(project) if (task.train, task.units) not in stuck]
            if not tasks:
                break
            task = min(tasks, key=lambda task: units.isdisjoint(task.units))
            stuck.add((task.train, task.units))
            project = next(iter(self.stays(project, task, 1)), project)
        return project

    def reason(self, project: Project, task: OpenTask) -> str:
        try:
            search = self._round(project, task, 1, leave_room=False, patient=False)
        except InputError as error:
            return str(error)
        if search.best() or self._stop():
            return "no repair for it was found in the time given"
        return why_few(search.subject, search.start.availability, search.options, (), search.effort)
