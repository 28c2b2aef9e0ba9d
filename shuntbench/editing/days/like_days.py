"""Days with much the same trains to shunt, the plan that they have in common, and edits for all of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from enum import StrEnum

from shuntbench.editing.days.copying import copied, pieces_of
from shuntbench.editing.days.counterparts import Counterparts
from shuntbench.model.assignments import key_of
from shuntbench.model.clock import DAY
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Plan, Service
from shuntbench.model.project import Project
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Stock
from shuntbench.model.wording import listing

_ALIKE = 0.75
"""The share of their shunted trains that two like days have in common, at the least."""


class DayState(StrEnum):
    UNPLANNED = "not planned"
    ALONE = "has no like day"
    PATTERN = "follows the pattern"
    DEPARTS = "departs from the pattern"


@by_identity(4)
def like_days(timetable: Timetable) -> list[list[int]]:
    """For each day, all that are like it, itself among them."""
    trains: list[set[Hashable]] = [set() for _ in range(timetable.calendar.days)]
    shunted: list[Arrival | Departure] = [
        *(a for a in timetable.arrivals if any(unit.id not in timetable.fixed_units for unit in a.units)),
        *(d for d in timetable.departures if not (d.fixed and all(d.fixed) and not d.ordered)),
    ]
    for train in shunted or timetable.calling:
        if (day := timetable.day_of(train)) < len(trains):
            units = tuple(unit.subtype for unit in train.units) if isinstance(train, Arrival) else train.subtypes
            trains[day].add((isinstance(train, Arrival), *_place(timetable, train, day), units))
    groups: list[list[int]] = []
    for day, own in enumerate(trains):
        alike = (g for g in groups if own and len(own & trains[g[0]]) >= _ALIKE * len(own | trains[g[0]]))
        if not (group := next(alike, [])):
            groups.append(group)
        group.append(day)
    return [next(group for group in groups if day in group) for day in range(len(trains))]


def _place(timetable: Timetable, train: Arrival | Departure, day: int) -> tuple[str, int]:
    return train.track, timetable.calendar.on_the_clock(train.time) - day * DAY


@by_identity(2)
def day_states(project: Project) -> list[DayState]:
    """The pattern of like days is the plan that most of them have, or else that of the first."""
    plans, states = _day_plans(project), []
    for day, group in enumerate(like_days(project.timetable)):
        usual = Counter(frozenset(plans[other]) for other in group if plans[other]).most_common(1)
        if not plans[day]:
            states.append(DayState.UNPLANNED)
        else:
            follows = DayState.PATTERN if plans[day] == usual[0][0] else DayState.DEPARTS
            states.append(follows if len(group) > 1 else DayState.ALONE)
    return states


def _day_plans(project: Project) -> dict[int, set[Hashable]]:
    """What is decided for the trains that come on each day, in a form that is equal for equal days."""
    timetable, plan, clock = project.timetable, project.plan, project.calendar.on_the_clock
    days, names = dict[str, int](), dict[str, Hashable]()
    for unit in plan.units:
        if not isinstance(source := timetable.source_of[unit], Stock):
            days[unit] = timetable.day_of(source)
            names[unit] = *_place(timetable, source, days[unit]), [one.id for one in source.units].index(unit)
    plans: dict[int, set[Hashable]] = defaultdict(set)
    people = {assignment.key: assignment.person for assignment in plan.assignments}
    for a in (a for a in plan.activities if days.keys() >= set(a.units)):
        day, what = min(days[unit] for unit in a.units), a.service if isinstance(a, Service) else type(a).__name__
        where, units = a.route if isinstance(a, Move) else a.track, tuple([names[unit] for unit in a.units])
        plans[day].add((what, where, clock(a.start) - day * DAY, a.end - a.start, units, people.get(key_of(a))))
    for match in (match for match in plan.matches if match.unit in days):
        day = days[match.unit]
        plans[day].add((names[match.unit], _place(timetable, timetable.departure[match.departure], day), match.place))
    for unit in days.keys() & set(plan.kept):
        plans[days[unit]].add(names[unit])
    return plans


def on_like_days(before: Project, after: Project) -> tuple[Project, str]:
    """`after`, with its change of the plan made on the like days too, and that in words.

    A day on which the change does not fit stays as it was.
    """
    timetable, changed = after.timetable, set(_changed_units(before.plan, after.plan))
    days = {unit: timetable.day_of(timetable.source_of[unit]) for unit in changed}
    if not days or (day := min(days.values())) >= timetable.calendar.days:
        return after, ""
    tied = (piece.units for plan in (before.plan, after.plan) for piece in pieces_of(plan, plan.partners(changed)))
    units = sorted(u for u in changed.union(*tied) if timetable.day_of(timetable.source_of[u]) == day)
    done, refused, project = list[str](), list[str](), after
    for other in (other for other in like_days(timetable)[day] if other != day):
        counterparts = Counterparts(timetable, timetable, other - day)
        theirs = list(map(counterparts.unit, units))
        is_free = all(theirs) and set(theirs).isdisjoint(project.plan.partners(project.plan.pinned))
        result = copied(after, units, project, counterparts) if is_free else None
        if result and not result.opened:
            project = result.project
        (done if result and not result.opened else refused).append(timetable.calendar.day_name(other))
    told = [f"also on {listing(done)}"] * bool(done) + [f"it does not fit on {listing(refused)}"] * bool(refused)
    return project, "; ".join(told)


def _changed_units(before: Plan, after: Plan) -> Iterator[str]:
    yield from (unit for activity in set(before.activities) ^ set(after.activities) for unit in activity.units)
    yield from (unit for assignment in set(before.assignments) ^ set(after.assignments) for unit in assignment.units)
    yield from (unit for booking in set(before.bookings) ^ set(after.bookings) for unit in booking.units)
    yield from (match.unit for match in set(before.matches) ^ set(after.matches))
    yield from (wish.unit for wish in set(before.wishes) ^ set(after.wishes))
    yield from set(before.kept) ^ set(after.kept)
