"""The figures, notes and table of the crew step."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.crew import faults_of
from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.roster import Duty, roster_of, task_name
from shuntbench.model.assignments import Task, role_for
from shuntbench.model.clock import show_duration
from shuntbench.model.crew import Role, one_who_is
from shuntbench.model.plan import Service
from shuntbench.model.project import Project
from shuntbench.model.walking import walks_of
from shuntbench.model.wording import listing
from shuntbench.solvers.outcome import Figure, Outcome, Table

_HINDRANCES = {
    ConflictKind.CREW_OVERLAP: "busy",
    ConflictKind.CREW_BREAK: "on a break",
    ConflictKind.CREW_WALK: "too far away",
}


class CrewNeed(NamedTuple):
    """How many people a plan needs.

    Of one role, or of a whole crew list. If some duties were `kept`, the bound takes those as given.
    """

    role: Role | None
    people: int
    least: int
    proved: bool
    kept: bool


def outcome_of(project: Project, needs: Sequence[CrewNeed], left: Sequence[Task]) -> Outcome:
    roster, total = roster_of(project), len(project.tasks)
    duties = [duty for duty in roster.duties if duty.tasks]
    covered, walking = sum(len(duty.tasks) for duty in duties), sum(_walking(project, duty) for duty in duties)
    figures = [Figure("covered", "Tasks with a person", covered, f"{covered} of {total}")]
    figures += [Figure(f"{r}s", f"{r.title()}s", n := roster.working_as(r), str(n)) for r in Role]
    for service in dict.fromkeys(task.service for task in project.tasks if isinstance(task, Service)):
        figures.append(Figure(f"for_{service}", f"People for '{service}'", n := roster.working_as(service), str(n)))
    listed = "People" if len({shift.name for shift in project.crew}) == len(project.crew) else "Shifts"
    for need in needs:
        who, given = f"{need.role}s" if need.role else listed.lower(), ", given the duties kept" * need.kept
        figures += [Figure("people", listed, need.people, f"{need.people} of {len(project.crew)}")] * (not need.role)
        figures.append(
            Figure(
                f"{who if need.role else 'people'}_bound", f"Lower bound on {who}", need.least, f"{need.least}{given}"
            )
        )
    proved = all(need.proved for need in needs)
    title = "Most tasks with fewest people" if project.crew else "Fewest people"
    verdict = "proved" + ", given the duties kept" * any(need.kept for need in needs) if proved else "not proved"
    figures.append(Figure("proved", title, proved, verdict))
    figures.append(Figure("walking_s", "Walking", walking, show_duration(walking)))
    notes = [
        f"Nobody has {task_name(project, task)} at {project.show_time(task.start)}: {why_left(project, task)}."
        for task in left
    ]
    notes += [f"Kept as it was: {conflict.message}." for conflict in check(project).conflicts if conflict.person]
    header = ("Person", "Shift", "Breaks", "Tasks", "Walking")
    table = Table("Duties", header, tuple(_row(project, duty) for duty in duties))
    return Outcome(project, tuple(figures), tuple(notes), (table,) if duties else ())


def _walking(project: Project, duty: Duty) -> int:
    return sum(walks_of(project.station, project.rules).between(*pair) for pair in pairwise(duty.tasks))


def _row(project: Project, duty: Duty) -> tuple[str, ...]:
    person = duty.person
    times = (
        project.calendar.show_span((person.start, person.end)),
        ", ".join(map(project.calendar.show_span, person.breaks)),
    )
    return person.name, *times, str(len(duty.tasks)), show_duration(_walking(project, duty))


def why_left(project: Project, task: Task) -> str:
    role = role_for(task)
    if not project.crew:
        return "it lasts longer than anyone may work without a break"
    able = [duty for duty in roster_of(project).duties if role in duty.person.roles]
    there = [duty for duty in able if duty.person.start <= task.start and task.end <= duty.person.end]
    if not there:
        return (
            f"no {one_who_is(role)} is on shift for all of it" if able else f"the crew list has no {one_who_is(role)}"
        )
    hindered: dict[str, list[str]] = {}
    for duty in there:
        kinds = {fault.kind for fault in faults_of(project, duty.adding(task)) if task in fault.tasks}
        why = next((text for kind, text in _HINDRANCES.items() if kind in kinds), "free, but the search ended first")
        hindered.setdefault(why, []).append(duty.person.name)
    return "; ".join(f"{listing(names)} {'is' if len(names) == 1 else 'are'} {why}" for why, names in hindered.items())
