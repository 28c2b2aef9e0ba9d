"""Giving a task to a person by hand, and finding who is free for one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.checking.crew import faults_of
from shuntbench.checking.findings import Conflict
from shuntbench.checking.roster import Duty, most_at_once, roster_of, task_name
from shuntbench.editing.edit import Edit
from shuntbench.model.assignments import Task, assigning, role_for
from shuntbench.model.crew import Person, Role
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.plan import Move, Plan
from shuntbench.model.project import Project
from shuntbench.model.repeating import spans_of
from shuntbench.model.walking import walks_of
from shuntbench.model.wording import count, listing


def give(project: Project, task: Task, name: str | None) -> Edit:
    """To the person of this name, or to nobody. The edit's conflicts are those that it adds for the crew."""
    if name is not None and name not in (names := [person.name for person in project.people]):
        raise InputError(unknown("person", name, names))
    pinned = [project.timetable.source_of[unit].train for unit in task.units if unit in project.plan.pinned]
    if pinned and (present := roster_of(project).person_of(task)) and present.name != name:
        raise InputError(f"{pinned[0]} is pinned; unpin it first")
    after = check(project.with_plan(assigning(project.plan, {task: name})))
    title = f"Give {name} {task_name(project, task)}" if name else f"Leave {task_name(project, task)} to nobody"
    return Edit(title, task.units, after, after.crew_added_since(check(project)))


def without_assignments(project: Project) -> Edit:
    """Pinned trains keep their people."""
    pinned = set(project.plan.pinned)
    kept = tuple(a for a in project.plan.assignments if not pinned.isdisjoint(a.units))
    called_in = tuple(p for p in project.plan.called_in if any(a.person == p.name for a in kept))
    plan = replace(project.plan, assignments=kept, called_in=called_in)
    return Edit("Clear the duties", (), check(project.with_plan(plan)), ())


def with_crew(project: Project, rows: tuple[Person, ...], new_names: Mapping[str, str]) -> Project:
    """Tasks follow a person who is renamed, also in the variants, and are taken from one who has gone."""
    crew, repeating = spans_of(project.calendar, rows), tuple(row for row in rows if row.days)
    listed = {person.name for person in crew}

    def follow(plan: Plan) -> Plan:
        renamed = (replace(a, person=new_names.get(a.person, a.person)) for a in plan.assignments)
        return replace(plan, assignments=tuple(renamed))

    plan = follow(project.plan)
    plan = replace(plan, assignments=tuple(a for a in plan.assignments if a.person in listed), called_in=())
    variants = tuple(replace(variant, plan=follow(variant.plan)) for variant in project.variants)
    return replace(project, crew=crew, repeating_shifts=repeating, plan=plan, variants=variants)


def listing_the_called_in(project: Project) -> Edit:
    """So that their names, shifts and breaks can be edited."""
    if project.crew or not project.people:
        raise InputError(
            "there already is a crew list" if project.crew else "no people are called in; run the Crew step"
        )
    return Edit("Make the crew list", (), check(with_crew(project, project.people, {})), ())


def free_for(project: Project, duties: Iterable[Duty], task: Task) -> list[Duty]:
    """Those who can take the task without a clash: first who is at work anyway, and of those the nearest."""
    walks = walks_of(project.station, project.rules)

    def is_free(duty: Duty) -> bool:
        person = duty.person
        if role_for(task) not in person.roles or not person.start <= task.start <= person.end or task in duty.tasks:
            return False
        known = {fault[:2] for fault in faults_of(project, duty)}
        return all(fault[:2] in known for fault in faults_of(project, duty.adding(task)))

    def effort(duty: Duty) -> tuple[bool, int]:
        earlier = [other for other in duty.tasks if other.start <= task.start]
        return not duty.tasks, walks.between(earlier[-1], task) if earlier else 0

    return sorted(filter(is_free, duties), key=effort)


def handovers(project: Project, conflict: Conflict) -> Iterator[Edit]:
    """A task of the conflict goes to someone who is free; failing that, two people exchange tasks."""
    duties = roster_of(project).duties
    shifts = (duty for duty in duties if duty.person.name == conflict.person)
    own = next(duty for duty in shifts if any(task.start == conflict.start for task in duty.tasks))
    faults = (f for f in faults_of(project, own) if (f.kind, f.tasks[0].start) == (conflict.kind, conflict.start))
    tasks = [t for fault in faults for t in fault.tasks if set(t.units).isdisjoint(project.plan.pinned)]
    for task in tasks:
        yield from (give(project, task, duty.person.name) for duty in free_for(project, duties, task))
    for task in tasks:
        rest = Duty(own.person, tuple(t for t in own.tasks if t != task))
        for duty in (duty for duty in duties if duty is not own):
            for other in (t for t in duty.tasks if abs(t.start - task.start) < 1800):
                theirs = Duty(duty.person, tuple(t for t in duty.tasks if t != other))
                movable = set(other.units).isdisjoint(project.plan.pinned)
                if movable and free_for(project, [theirs], task) and free_for(project, [rest], other):
                    first = give(project, task, duty.person.name)
                    after = give(first.report.project, other, own.person.name).report
                    title = f"{first.title}, and {own.person.name} {task_name(project, other)}"
                    yield Edit(title, task.units + other.units, after, after.crew_added_since(check(project)))
    yield from (give(project, task, None) for task in tasks)


def crew_effect(project: Project, plan: Plan) -> str:
    """In a few words, what it means for the crew if this becomes the plan."""
    present = set(project.plan.activities)
    new = [task for task in project.tasks_among(plan.activities) if task not in present]
    if not new:
        return ""
    if not project.people:
        return _at_once(project.plan, plan, [task for task in new if isinstance(task, Move)])
    after = project.with_plan(plan)
    roster = roster_of(after)
    duties = {duty.person: duty for duty in roster.duties}
    names: list[str] = []
    lacking: list[Task] = []
    for task in new:
        if task not in roster.unstaffed:
            names += [person.name for person, duty in duties.items() if task in duty.tasks]
        elif free := free_for(after, duties.values(), task):
            duty = min(free, key=lambda duty: duty.person.name not in names)
            duties[duty.person] = duty.adding(task)
            names.append(duty.person.name)
        else:
            lacking.append(task)
    if lacking:
        roles = sorted(set(map(role_for, lacking)), key=lambda role: (role not in tuple(Role), role))
        more = ((role, _people_for(after, [task for task in lacking if role_for(task) == role])) for role in roles)
        return listing(
            count(n, f"more {role}") if role in tuple(Role) else f"{n} more for '{role}'" for role, n in more
        )
    return f"free: {', '.join(dict.fromkeys(names))}"


def _people_for(project: Project, tasks: list[Task]) -> int:
    """Roughly: each task goes to the first extra person who can reach it within one shift."""
    walks = walks_of(project.station, project.rules)
    extra: list[list[Task]] = []
    for task in tasks:
        for own in extra:
            in_time = own[-1].end + walks.changeover(own[-1], task) <= task.start
            if in_time and task.end - own[0].start <= project.rules.longest_shift:
                own.append(task)
                break
        else:
            extra.append([task])
    return len(extra)


def _at_once(before: Plan, after: Plan, moves: list[Move]) -> str:
    if not moves:
        return ""
    meanwhile = max(most_at_once(m for m in after.moves if m.start < own.end and own.start < m.end) for own in moves)
    is_peak = meanwhile > max(most_at_once(before.moves), 1)
    return f"{count(meanwhile, 'driver')} at once" + ", a new peak" * is_peak
