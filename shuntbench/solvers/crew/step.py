"""The crew step: duties for the people on the list, or without a list the fewest people that the plan needs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from shuntbench.checking.crew import faults_of
from shuntbench.checking.roster import Duty, roster_of
from shuntbench.jobs.control import Control
from shuntbench.model.assignments import Task, assigning, role_for
from shuntbench.model.crew import Person, Role
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.solvers.crew.covering import Covering
from shuntbench.solvers.crew.duties import CalledIn, Listed, TaskTable
from shuntbench.solvers.crew.polishing import polished
from shuntbench.solvers.crew.report import CrewNeed, outcome_of
from shuntbench.solvers.crew.shifts import person_for
from shuntbench.solvers.outcome import Outcome


def assign_crew(project: Project, units: Units, control: Control) -> Outcome:
    """For the tasks of these units, or of all. Other tasks, and those of pinned trains, keep their people."""
    chosen, pinned, roster = set(units or project.timetable.units), set(project.plan.pinned), roster_of(project)

    def stays(task: Task) -> bool:
        return chosen.isdisjoint(task.units) or not pinned.isdisjoint(task.units)

    kept = [Duty(duty.person, tuple(filter(stays, duty.tasks))) for duty in roster.duties]
    fixed = {task for duty in kept for task in duty.tasks}
    free = [t for t in project.tasks if t not in fixed and not chosen.isdisjoint(t.units)]
    if project.crew:
        parts = [
            _Part(
                project,
                group,
                [task for task in free if any(_may_have(duty.person, task) for duty in group)],
                None,
                control,
            )
            for group in _working_together(kept)
        ]
    else:
        # Who is called in has one role, so the roles are planned apart.
        parts = [
            _Part(
                project,
                [duty for duty in kept if duty.tasks and duty.person.roles[0] == role],
                [task for task in free if role_for(task) == role],
                role,
                control,
            )
            for role in Role
        ]
    control.offer(_outcome(project, parts, free))
    # The small part first, so that it is never the one that runs out of time.
    for n, part in enumerate(sorted(parts, key=lambda part: part.work.size)):
        control.progress(f"Duties for {f'{part.role}s' if part.role else 'the crew'}", n / len(parts))
        part.solve()
    return _outcome(project, parts, free)


def _may_have(shift: Person, task: Task) -> bool:
    return shift.start <= task.start and task.end <= shift.end and role_for(task) in shift.roles


def _working_together(duties: Sequence[Duty]) -> list[list[Duty]]:
    """Groups that have no task in common, since their shifts or their roles differ. Each is a problem of its own."""
    groups: list[set[int]] = []
    for i, (shift, _) in enumerate(duties):
        rivals = {
            j
            for j, (other, _) in enumerate(duties[:i])
            if shift.start < other.end and other.start < shift.end and set(shift.roles) & set(other.roles)
        }
        linked = [group for group in groups if group & rivals]
        groups = [*(group for group in groups if group not in linked), {i}.union(*linked)]
    return [[duties[i] for i in sorted(group)] for group in groups]


class _Part:
    """The people of a crew list, or all of one `role` who are called in."""

    def __init__(
        self, project: Project, kept: Sequence[Duty], free: Sequence[Task], role: Role | None, control: Control
    ) -> None:
        concerned = {*free, *(task for duty in kept for task in duty.tasks)}
        tasks = [task for task in project.tasks if task in concerned]
        number = {task: i for i, task in enumerate(tasks)}
        self.work, self.role, self._control = TaskTable(project, tasks), role, control
        open_tasks = [number[task] for task in free]
        self._kept = sum(bool(duty.tasks) for duty in kept)
        anchors = [_anchor(project, duty) for duty in kept]
        sources: list[Listed | CalledIn] = [
            Listed(
                self.work,
                duty.person,
                tuple(number[task] for task in duty.tasks),
                [i for i in open_tasks if role is None or _keeps_the_rules(project, anchor, tasks[i])],
            )
            for duty, anchor in zip(kept, anchors, strict=True)
        ]
        sources += [CalledIn(self.work, role, open_tasks)] if role else []
        self.covering = Covering(self.work, sources, control)

    def solve(self) -> None:
        covering = self.covering
        polish = partial(polished, self.work, tasks=covering.tasks, control=self._control)
        covering.solve(partial(polish, walking=False))
        covering.picks = polish(covering.picks, walking=True)

    def duties(self, taken: set[str]) -> list[Duty]:
        names = (name for n in count(1) if (name := f"{str(self.role).title()} {n}") not in taken)
        duties = []
        for source, chain in sorted(self.covering.picks, key=lambda pick: pick.chain):
            if isinstance(source, Listed):
                person = source.person
            else:
                assert isinstance(source, CalledIn)
                person = person_for(self.work, chain, next(names), source.role)
            duties.append(Duty(person, tuple(self.work.tasks[i] for i in chain)))
        return duties

    def need(self) -> CrewNeed:
        """With a list, the bound on people is for covering as many tasks as are covered."""
        covering = self.covering
        excess = covering.cost(covering.picks) - covering.bound
        least = max(len(covering.picks) - excess, self._kept, min(len(covering.picks), 1))
        return CrewNeed(self.role, len(covering.picks), least, covering.is_proved, bool(self._kept))


def _anchor(project: Project, kept: Duty) -> Duty:
    """The person's present duty if it is sound, so that it can be chosen again."""
    present = next(duty for duty in roster_of(project).duties if duty.person == kept.person)
    return kept if any(faults_of(project, present)) else present


def _keeps_the_rules(project: Project, duty: Duty, task: Task) -> bool:
    """Someone called in before only takes tasks that cannot make a stretch too long, whatever else is added."""
    rules, person = project.rules, duty.person
    rests = [(start, end) for start, end in person.breaks if end - start >= rules.break_time]
    since = max([person.start, *(end for _, end in rests if end <= task.start)])
    until = min([person.end, *(start for start, _ in rests if start >= task.end)])
    return _within(duty.tasks, (since, until), rules.longest_stretch, task) and _within(
        duty.tasks, (person.start, person.end), rules.longest_shift, task
    )


def _within(kept: Sequence[Task], span: tuple[int, int], longest: int, task: Task) -> bool:
    """Whether the task lies in the part of `span`, no longer than `longest`, that is centred on the duty's tasks."""
    inside = [other for other in kept if span[0] <= other.start < span[1]]
    first, last = (inside[0].start, inside[-1].end) if inside else span
    start = max(span[0], min((first + last - longest) // 2, span[1] - longest))
    return start <= task.start and task.end <= start + longest


def _outcome(project: Project, parts: Sequence[_Part], free: Sequence[Task]) -> Outcome:
    taken = {pick.source.person.name for p in parts for pick in p.covering.picks if isinstance(pick.source, Listed)}
    duties = [duty for part in parts for duty in part.duties(taken)]
    people: dict[Task, str | None] = {task: duty.person.name for duty in duties for task in duty.tasks}
    called_in: tuple[Person, ...] = () if project.crew else tuple(duty.person for duty in duties)
    # Afresh, so that no assignment of someone who has gone falls to a new person of the same name.
    staying = {person.name for person in project.crew} | taken
    earlier = tuple(a for a in project.plan.assignments if a.person in staying)
    plan = assigning(replace(project.plan, assignments=earlier, called_in=called_in), dict.fromkeys(free) | people)
    needs = [part.need() for part in parts]
    if project.crew:
        _, used, least, proved, kept = zip(*needs, strict=True)
        needs = [CrewNeed(None, sum(used), sum(least), all(proved), any(kept))]
    return outcome_of(project.with_plan(plan), needs, [t for t in free if t not in people])
