"""What an activity takes, and for how long: elements, room on a track, a facility, a person.

The timing conventions of `Rules` become reservations here. The checker and the searches both start from these.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.model.assignments import role_for
from shuntbench.model.crew import Role
from shuntbench.model.headways import Heading, Headways, headings
from shuntbench.model.plan import Activity, Move, Service, Step
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules
from shuntbench.model.station import Facility, Station
from shuntbench.model.timing import Entry, Pace
from shuntbench.model.trains import Arrival

WHOLE_TRACK = math.inf


class Reservation(NamedTuple):
    """A train on its way has an element from `start` until `end`.

    `room` is the metres of it that must be free of standing trains: none where the train starts or stops.
    """

    element: str
    room: float
    start: int
    end: int
    heading: Heading = None


@dataclass(frozen=True)
class Staff:
    """The people of one role, of whom `capacity` can work at a time; any number if it is None."""

    role: Role
    capacity: int | None


Resource = Facility | Staff
"""What serves so many activities at a time."""


class Reservations(NamedTuple):
    """The `resources` are taken from the start of the activity until its end."""

    elements: list[Reservation]
    resources: tuple[Resource, ...]


def reservations_of(project: Project, activity: Activity) -> Reservations:
    if isinstance(activity, Service):
        facility = project.station.facility(activity.track, activity.service)
        return Reservations([], (facility,) if facility else ())
    staff = staff_of(project.rules, Role(role_for(activity)))
    if not isinstance(activity, Move):
        return Reservations([], (staff,))
    pace = Pace.shunting(project.rules, project.profile(activity.units))
    elements = route_reservations(project.station, pace, activity.steps)
    source = project.timetable.source_of[activity.units[0]]
    # Under that convention a train without a line holds its track from when it appears there.
    appears = pace.ahead and isinstance(source, Arrival) and source.line is None
    if appears and project.plan.of_units(activity.units)[:1] == [activity]:
        elements[0] = elements[0]._replace(start=min(activity.start, project.timetable.time_of(source)))
    return Reservations(elements, (staff,))


def staff_of(rules: Rules, role: Role) -> Staff:
    return Staff(role, (rules.simultaneous_moves or None) if role is Role.DRIVER else None)


def route_reservations(
    station: Station,
    pace: Pace,
    steps: Sequence[Step],
    *,
    first: bool = True,
    last: bool = True,
    reverses: bool = False,
) -> list[Reservation]:
    """Of a whole route, or of a piece that is not the `first` or not the `last` of its route.

    Such a piece begins as the head enters its first element, where it `reverses` or runs on. It ends as the head
    enters its last element, so the pieces of a route join up.
    """
    route = tuple([step.element for step in steps])
    turns, final, found = (0,) * reverses + station.reversals(route), len(steps) - 1, []
    bound_for = headings(station, route)
    # Of its neighbours in the route, a piece knows only one at each end.
    bound_for[0] = None if reverses else bound_for[0]
    bound_for[-1] = bound_for[-1] if last else None
    for i, ((name, enter, leave), heading) in enumerate(zip(steps, bound_for, strict=True)):
        stops = (first and i == 0) or (last and i == final)
        room = 0 if stops or not station.by_name[name].is_track else pace.room_to_turn if i in turns else WHOLE_TRACK
        if pace.whole_route:
            if (i or not first) and (last or i < final):
                found.append(Reservation(name, room, steps[0].enter, steps[-1].leave, heading))
            continue
        start = enter - pace.lead(station[route[i - 1]]) if i and pace.ahead else enter
        if last or i < final:
            found.append(Reservation(name, room, start, leave, heading))
        elif start < enter:
            found.append(Reservation(name, room, start, enter, heading))
    return found


def joins_row_at(rules: Rules, move: Move) -> int:
    """When the train takes its place, and its room, on its destination."""
    return move.start if rules.hold_whole_route else move.steps[-1].enter


def entry_after(station: Station, move: Move) -> Entry:
    return Entry(station.side(move.destination, move.route[-2]), move.end, True)


def with_headway(headway: int, reservation: Reservation) -> Reservation:
    """Until the next train may come. Two trains clash exactly if their reservations overlap in this form."""
    return reservation._replace(end=max(reservation.end + headway, reservation.start + 1))


def clashing_offsets(
    headways: Headways, one: Sequence[Reservation], other: Sequence[Reservation]
) -> Iterator[tuple[int, int]]:
    """The first and last second of each span by which `one` may not be put off, if it is to keep clear of `other`."""
    theirs: dict[str, list[Reservation]] = {}
    for reservation in other:
        theirs.setdefault(reservation.element, []).append(reservation)
    for element, _, start, end, heading in one:
        for _, _, since, until, other_heading in theirs.get(element, ()):
            headway = headways.between(element, heading, other_heading)
            yield since - end - headway + 1, until + headway - start - 1
