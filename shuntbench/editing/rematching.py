"""Giving trains another departure, by hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, permutations

from shuntbench.checking.checker import check
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit, edit_of, least_harmful, named
from shuntbench.editing.trips import TimeChoice, UnroutedMove
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Coupling, Match, Move, Plan, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.timing import couple_time
from shuntbench.model.trains import Departure
from shuntbench.stays.reserving import PLATFORM_TIME

_ORDERS = 24


def seatings(project: Project, trains: Sequence[Units], departure: Departure) -> Iterator[tuple[Match, ...]]:
    """The ways to give the trains places next to each other, those that take nobody's place first."""
    places, fixed = project.matching[departure.train], project.timetable.fixed_places[departure.train]
    found = []
    for order in islice(permutations(trains), _ORDERS):
        row = tuple(unit for train in order for unit in train)
        for units in (row, row[::-1]):
            for first in range(len(places) - len(units) + 1):
                span = slice(first, first + len(units))
                if departure.subtypes[span] == project.composition(units) and not any(fixed[span]):
                    ousted = sum(unit not in (None, *units) for unit in places[span])
                    found.append((ousted, tuple(Match(u, departure.train, i) for i, u in enumerate(units, first))))
    return (seating for _, seating in sorted(found, key=lambda item: item[0]))


def departures_for(project: Project, trains: Sequence[Units]) -> list[Departure]:
    """The other departures, in order of time, that have a place for these trains and leave after they have come."""
    timetable, units = project.timetable, [unit for train in trains for unit in train]
    if not units or not timetable.fixed_units.keys().isdisjoint(units):
        return []
    come = max(timetable.time_of(timetable.source_of[unit]) for unit in units)
    own = set(map(project.departure_of.get, units))
    later = (d for d in timetable.departures if d.time >= come and own != {d.train} and not all(d.fixed or [None]))
    return sorted((d for d in later if next(seatings(project, trains, d), None)), key=lambda d: d.time)


def rematch(project: Project, trains: Sequence[Units], name: str) -> Edit:
    """A like train that has the place gets this one's instead. A departure that becomes whole gets its moves."""
    departure, names = project.timetable.departure[name], named(project, trains)
    units = tuple(unit for train in trains for unit in train)
    if fixed := next((unit for unit in units if unit in project.timetable.fixed_units), None):
        raise InputError(f"{project.train_name((fixed,))} runs on by the timetable")
    seating = next(seatings(project, trains, departure), None)
    if seating is None:
        given, wanted = "+".join(project.composition(units)), "+".join(departure.subtypes)
        raise InputError(f"{name} leaves as {wanted}, and has no place for {given}")
    seated, title = tuple(match.unit for match in seating), f"Match {names} to {name}"
    rivals = tuple(u for m in seating if (u := project.matching[name][m.place]) and u not in units)

    def exchange() -> Edit:
        edit = swap(project, seated, rivals)
        return replace(edit, title=title, note=f"it swaps with {project.train_name(rivals)}")

    def take_over() -> Edit:
        base = _without_departure(project, (*units, *rivals), departure.time)
        # Parts that wait on the platform are brought anew, since this train may have to come before them.
        mates = [m for m in base.matches if m.departure == name and m.unit not in base.pinned]
        base = _without_departure(project.with_plan(base), tuple(m.unit for m in mates), None)
        base = base.adding((), (*mates, *seating))
        note = f"{project.train_name(rivals)} needs another departure" if rivals else ""
        return edit_of(project, _brought(project.with_plan(base), departure), title, units, note)

    swaps = len(rivals) == len(units) and all(unit in project.departure_of for unit in units)
    return least_harmful([exchange] * swaps + [take_over], "")


def unmatch(project: Project, trains: Sequence[Units]) -> Edit:
    """The trains stay where they were last parked."""
    units = tuple(unit for train in trains for unit in train if unit not in project.timetable.fixed_units)
    plan = _without_departure(project, units, None).adding(kept=units)
    return edit_of(project, plan, f"Leave {named(project, trains)} in the yard", units)


def _without_departure(project: Project, units: Units, by: int | None) -> Plan:
    """Without the units' matches, their couplings to others, their last move to the platform, and what is too late."""
    plan = project.plan
    for unit in units:
        own, departures = plan.of_units([unit]), project.departures_of([unit])
        moves = [activity for activity in own if isinstance(activity, Move)]
        times = [move.start for move in moves[-1:] for d in departures if move.destination == d.track]
        times += [a.start for a in own if isinstance(a, Coupling) and not set(units).issuperset(a.units)]
        times += [a.start for a in own if by is not None and a.end > by - PLATFORM_TIME]
        plan = plan.cut([unit], min(times)) if times else plan
    return plan.unmatched(units)


def _brought(project: Project, departure: Departure) -> Plan:
    """With the moves to the platform and the coupling there, if the departure's trains need no split."""
    places = project.matching[departure.train]
    units = tuple(filter(None, places))
    trains = [train for train in check(project).loose if not set(units).isdisjoint(train.units)]
    if len(units) < len(places) or sorted(u for train in trains for u in train.units) != sorted(units):
        return project.plan
    old = course_of(project.plan, units)
    if len(trains) == 1:
        trip = UnroutedMove(trains[0].units, departure.track, departure.time, TimeChoice.JUST_IN_TIME)
        return planned(project, old, [*old, trip])
    duration = couple_time(project.rules, project.subtypes_of(units)) * (len(trains) - 1)
    trains.sort(key=lambda train: units.index(train.units[0]))
    attempts = []
    # Which part must come first depends on the side by which they come in.
    for order in (trains, trains[::-1]):
        starts = [departure.time - PLATFORM_TIME * (len(order) - i) - duration for i in range(len(order))]
        trips = [UnroutedMove(train.units, departure.track, start) for train, start in zip(order, starts, strict=True)]
        start = max(starts[-1], *(train.ready for train in trains))
        coupling = Coupling(departure.track, start, start + duration, tuple(train.units for train in trains))
        attempts.append(partial(edit_of, project, planned(project, old, [*old, *trips, coupling]), "", units))
    return least_harmful(attempts, "").plan


def swap(project: Project, one: Units, two: Units) -> Edit:
    """Two like trains exchange their departures, and all that they do from their last move alone."""
    names = f"{project.train_name(one)} and {project.train_name(two)}"
    if project.composition(one) != project.composition(two):
        two = two[::-1]
    if project.composition(one) != project.composition(two) or not set(one).isdisjoint(two):
        raise InputError(f"{names} are not alike")
    if not project.timetable.fixed_units.keys().isdisjoint(one + two):
        raise InputError("a train that runs on by the timetable cannot be swapped")
    other = dict(zip(one + two, two + one, strict=True))
    old = course_of(project.plan, one + two)
    handed: dict[Activity, Activity | UnroutedMove] = {}
    for train in (one, two):
        for i, activity in enumerate(_last_leg(project, train)):
            handed[activity] = _relabelled(activity, other)
            if not i and isinstance(move := handed[activity], Move):
                handed[activity] = UnroutedMove.instead_of(move)
    course = [activity for activity in old if activity not in handed] + [handed[a] for a in old if a in handed]
    plan = replace(
        project.plan,
        matches=tuple(replace(match, unit=other.get(match.unit, match.unit)) for match in project.plan.matches),
        kept=tuple(other.get(unit, unit) for unit in project.plan.kept),
    )
    return edit_of(project, planned(project, old, course, plan), f"Swap {names}", one + two)


def _last_leg(project: Project, train: Units) -> list[Activity]:
    """The train's last move alone towards a departure, and all that builds on it."""
    own = project.plan.of_units(train)
    if not project.departures_of(train):
        return []
    alone = [a for a in own if isinstance(a, Move) and set(a.units) == set(train)]
    if not alone:
        raise InputError(f"{project.train_name(train)} makes no move of its own at which it could be swapped")
    left = set(project.plan.cut(train, alone[-1].start).activities)
    return [activity for activity in project.plan.activities if activity not in left]


def _relabelled(activity: Activity, other: dict[str, str]) -> Activity:
    if isinstance(activity, Move | Service):
        return replace(activity, units=tuple(other.get(unit, unit) for unit in activity.units))
    return replace(activity, parts=tuple(tuple(other.get(unit, unit) for unit in part) for part in activity.parts))
