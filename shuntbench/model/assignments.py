"""Who does which task, and what becomes of that when the plan changes."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from shuntbench.model.crew import Assignment, Role
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Activity, Move, Plan, Service, Units

Task = Activity
"""An activity that needs a person."""
Key = tuple[Units, int, int]
Likeness = Callable[[Task, Task], bool]
_FOLLOWED = 2 * 3600
"""How far a task may be shifted by hand and still be the same task."""


def key_of(task: Task) -> Key:
    return tuple(sorted(task.units)), task.start, task.end


def role_for(task: Task) -> str:
    if isinstance(task, Service):
        return task.service
    return Role.DRIVER if isinstance(task, Move) else Role.SHUNTER


def ends_on(task: Task) -> str:
    return task.destination if isinstance(task, Move) else task.track


def assigning(plan: Plan, people: Mapping[Task, str | None]) -> Plan:
    """With each of these tasks given to the person named, or to nobody."""
    return _with(plan, {a.key: a.person for a in plan.assignments} | {key_of(t): name for t, name in people.items()})


def _with(plan: Plan, people: Mapping[Key, str | None]) -> Plan:
    keys = sorted(people, key=lambda key: (key[1], key))
    known = {(a.person, a.key): a for a in plan.assignments}
    assignments = tuple(known.get((name, key)) or Assignment(name, *key) for key in keys if (name := people[key]))
    return plan if assignments == plan.assignments else replace(plan, assignments=assignments)


def is_rerouted(old: Task, new: Task) -> bool:
    return (old.start, old.track, ends_on(old)) == (new.start, new.track, ends_on(new))


def is_adjusted(old: Task, new: Task) -> bool:
    """Shifted, rerouted, or with one of its ends on another track."""
    in_place = old.track == new.track or ends_on(old) == ends_on(new) or not isinstance(old, Move)
    return in_place and abs(old.start - new.start) <= _FOLLOWED


@by_identity(8)
def _by_key(plan: Plan) -> dict[Key, Task]:
    return {key_of(task): task for task in plan.activities}


def carried_over(before: Plan, after: Plan, same: Likeness = is_rerouted, aside: Plan | None = None) -> Plan:
    """`after`, in which a task keeps its person if it is unchanged or the `same` as one that has gone.

    Other assignments lapse, except those of the tasks that are put `aside`.
    """
    if not (before.assignments or after.assignments) or before.activities == after.activities:
        return after
    old, new = _by_key(before), _by_key(after)
    # An edit may take a train's plan back and make it again, and so lose assignments on the way.
    earlier = before.assignments if before.called_in == after.called_in else ()
    people = {assignment.key: assignment.person for assignment in (*earlier, *after.assignments)}
    gone = [key for key in people if key not in new and key in old]
    fresh = [key for key in new if key not in old and key not in people]
    pairs = [
        (abs(one[1] - two[1]), one, two)
        for one in gone
        for two in fresh
        if one[0] == two[0] and type(old[one]) is type(new[two]) and same(old[one], new[two])
    ]
    for _, one, two in sorted(pairs):
        if one in people and two not in people:
            people[two] = people.pop(one)
    waiting = _by_key(aside) if aside else {}
    return _with(after, {key: name for key, name in people.items() if key in new or key in waiting})
