"""A station: a graph of elements, each with a side A and a side B."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from shuntbench.model.days import Days
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.memo import by_identity

BUFFER = "buffer"
OPEN = "open"
ENDS = (BUFFER, OPEN)
LENGTH_SLACK = 1e-6
"""Metres by which summed lengths may exceed a track through rounding alone."""
MAX_LENGTH = 1_000_000
SPEEDS = 1, 400
"""The lowest and highest speed of a track or a subtype, in km/h."""
MAX_DRAWN = 100_000
"""How far from the origin anything may be drawn, in columns and levels."""
_ROUTES_KEPT = 5000
_NONE: frozenset[str] = frozenset()
_LARGEST_RULE = 10**7

Point = tuple[float, float]
"""A place in the diagram: x runs to the right and y downwards. Neighbouring parallel tracks are 1 apart."""


class Side(StrEnum):
    A = "A"
    B = "B"

    @cached_property
    def other(self) -> Side:
        return Side.B if self is Side.A else Side.A


# Looking a member up on its enum is slow.
_A, _B = Side.A, Side.B


class Kind(StrEnum):
    TRACK = "track"
    LINK = "link"
    SWITCH = "switch"
    DOUBLE_SLIP = "double_slip"
    SINGLE_SLIP = "single_slip"
    CROSSING = "crossing"


class Use(StrEnum):
    """What a track is for."""

    PLATFORM = "platform"
    SIDING = "siding"
    RUNNING = "running"
    LINE = "line"


_SHAPES = {
    Kind.TRACK: ([1, 1], "one neighbour on each side"),
    Kind.LINK: ([1, 1], "one neighbour on each side"),
    Kind.SWITCH: ([1, 2], "one neighbour on one side and two on the other"),
}
_FOUR_WAY = ([2, 2], "two neighbours on each side")


@dataclass(frozen=True)
class Element:
    """A track, link, switch, slip or crossing. A side lists neighbours by name, or `buffer` or `open`.

    The fields from `longest_stand` on are the track's own rules. Where they are None, the station's hold.
    """

    name: str
    kind: Kind
    length: float
    a_side: tuple[str, ...]
    b_side: tuple[str, ...]
    use: Use | None = None
    reverse: bool = False
    catenary: bool = True
    position: tuple[float, float] | None = None
    traverse_time: int | None = None
    wait_weight: float | None = None
    reverse_weight: float | None = None
    longest_stand: int | None = None
    arrive_on_occupied: bool | None = None
    alighting_time: int | None = None
    preparation_time: int | None = None
    most_types: int | None = None
    barred_types: tuple[str, ...] = ()
    speed: float | None = None
    headway: int | None = None
    following_headway: int | None = None

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise InputError(f"{self.kind.replace('_', ' ')} '{self.name}' {problem}", ("element", self.name))

    def _problem(self) -> str | None:
        shape, in_words = _SHAPES.get(self.kind, _FOUR_WAY)
        if not self.name or self.name in ENDS:
            return "needs a name other than 'buffer' or 'open'"
        if sorted((len(self.a_side), len(self.b_side))) != shape:
            return f"needs {in_words}, but has {len(self.a_side)} on side A and {len(self.b_side)} on side B"
        if not 0 <= self.length <= MAX_LENGTH or (self.is_track and not self.length):
            return f"cannot be {self.length:g} m long"
        if self.is_track and self.use is None:
            return "needs a use: platform, siding, running or line"
        if not self.is_track and (self.use or self.reverse):
            return "is not a track, so trains can neither stand nor reverse on it"
        if self.traverse_time is not None and self.traverse_time < 0:
            return "has a negative crossing time"
        numbers = self.longest_stand, self.alighting_time, self.preparation_time, self.most_types
        own = [number for number in numbers if number is not None]
        if self.barred_types and not self.is_track:
            return "is not a track, so it cannot bar unit types"
        if (own or self.arrive_on_occupied is not None) and self.use not in (Use.PLATFORM, Use.SIDING):
            return "is neither a platform nor a siding, so it cannot have rules for standing"
        if any(not 0 <= number <= _LARGEST_RULE for number in own):
            return "has a rule for standing whose value is negative or too large"
        headways = [number for number in (self.headway, self.following_headway) if number is not None]
        if (headways or self.speed is not None) and not self.is_track:
            return "is not a track, so it cannot have a speed or a headway of its own"
        if any(not 0 <= number <= _LARGEST_RULE for number in headways):
            return "has a headway that is negative or too large"
        if self.speed is not None and not SPEEDS[0] <= self.speed <= SPEEDS[1]:
            return f"needs a speed from {SPEEDS[0]} to {SPEEDS[1]} km/h"
        if self.position and not all(map(math.isfinite, self.position)):
            return "has a position that is not a number"
        return None

    @cached_property
    def is_track(self) -> bool:
        return self.kind is Kind.TRACK

    @cached_property
    def is_four_way(self) -> bool:
        return self.kind not in _SHAPES

    def neighbours(self, side: Side) -> tuple[str, ...]:
        return self.a_side if side is _A else self.b_side

    @property
    def neighbours_by_rail(self) -> list[str]:
        """On both sides, without the ends."""
        return [name for name in self.a_side + self.b_side if name not in ENDS]

    def side_of(self, neighbour: str) -> Side | None:
        return _A if neighbour in self.a_side else _B if neighbour in self.b_side else None

    def ways_on(self, came_from: str) -> tuple[str, ...]:
        """The elements that a train from `came_from` can reach without reversing."""
        side = self.side_of(came_from)
        if side is None:
            return ()
        beyond = self.neighbours(side.other)
        port = self.neighbours(side).index(came_from)
        # A single slip curves only between A's first and B's second.
        curves = self.kind is Kind.SINGLE_SLIP and port == (0 if side is Side.A else 1)
        if self.kind in (Kind.CROSSING, Kind.SINGLE_SLIP) and not curves:
            beyond = (beyond[port],)
        return tuple(name for name in beyond if name not in ENDS)

    def holds(self, length: float) -> bool:
        return length <= self.length + LENGTH_SLACK


@dataclass(frozen=True)
class DayHours:
    """From `start` until `end`, counted from 00:00 of each of the `days`."""

    days: Days
    start: int
    end: int


@dataclass(frozen=True)
class Facility:
    """Where services are done. `capacity` counts trains over all its tracks; None is no limit.

    It is open in its `hours` and its `hours_by_day`, or always if it has neither.
    """

    name: str
    services: tuple[str, ...]
    tracks: tuple[str, ...]
    capacity: int | None = None
    hours: tuple[int, int] | None = None
    hours_by_day: tuple[DayHours, ...] = ()

    def __post_init__(self) -> None:
        if self.capacity is not None and self.capacity < 0:
            raise InputError(f"facility '{self.name}' has a negative capacity")
        if (self.hours and self.hours[0] > self.hours[1]) or any(h.start > h.end for h in self.hours_by_day):
            raise InputError(f"facility '{self.name}' closes before it opens")


@dataclass(frozen=True)
class Shape:
    """Where the planner has drawn an element: its `line` from side A to side B, and which side faces `left`.

    `legs` has an entry for each neighbour, those of side A first: the rail's further points on the way there.
    """

    name: str
    line: tuple[Point, ...]
    left: Side
    legs: tuple[tuple[Point, ...], ...]

    def problem(self, element: Element) -> str | None:
        line = self.line
        if not all(abs(n) <= MAX_DRAWN for points in (line, *self.legs) for point in points for n in point):
            return "lies too far out"
        if len(self.legs) != len(element.a_side + element.b_side):
            return "needs one leg for each neighbour"
        if element.is_track:
            level = len(line) == 2 and line[0][1] == line[1][1] and line[0][0] != line[1][0]
            return None if level else "must be two points on one level"
        if element.kind is Kind.LINK:
            return None if len(line) > 1 else "needs at least two points"
        return None if len(line) == 1 else "must be one point"


@dataclass(frozen=True)
class Guess:
    """What an import assumed about some elements. It is kept until the planner has confirmed it."""

    text: str
    elements: tuple[str, ...]


@dataclass(frozen=True)
class Station:
    """`drawing` has a shape for every element, or none if the diagram is laid out automatically.

    `attribution` credits the source of the data, and goes on every diagram.
    """

    elements: tuple[Element, ...] = ()
    facilities: tuple[Facility, ...] = ()
    drawing: tuple[Shape, ...] = ()
    attribution: str = ""
    guesses: tuple[Guess, ...] = ()

    def __post_init__(self) -> None:
        refuse_repeats("element", (element.name for element in self.elements))
        # Unknown names first: a misspelt neighbour also looks like a one-sided connection from the other end.
        for element, side, name in self._connections():
            if name not in self.by_name:
                problem = unknown("neighbour", name, self.by_name)
                raise InputError(f"side {side} of '{element.name}' has an {problem}", ("element", element.name))
        for element, side, name in self._connections():
            if name == element.name:
                problem = "is joined to itself"
            elif (element.a_side + element.b_side).count(name) > 1:
                problem = f"is joined to '{name}' twice; put a link in one of the two connections"
            elif self[name].side_of(element.name) is None:
                problem = f"lists '{name}' on side {side}, but '{name}' does not list it back (one-sided connection)"
            else:
                continue
            raise InputError(f"'{element.name}' {problem}", ("element", element.name))
        for facility in self.facilities:
            for track in facility.tracks:
                self.track(track)
        for name in (name for guess in self.guesses for name in guess.elements if name not in self.by_name):
            raise InputError(f"a guess is about an {unknown('element', name, self.by_name)}")
        if self.drawing:
            self._validate_drawing()

    def _validate_drawing(self) -> None:
        refuse_repeats("drawn element", (shape.name for shape in self.drawing))
        for shape in self.drawing:
            if shape.name not in self.by_name:
                raise InputError(f"the drawing has an {unknown('element', shape.name, self.by_name)}")
            if problem := shape.problem(self[shape.name]):
                raise InputError(f"the drawing of '{shape.name}' {problem}", ("element", shape.name))
        if missing := self.by_name.keys() - {shape.name for shape in self.drawing}:
            raise InputError(f"the drawing lacks '{min(missing)}'; an empty drawing is laid out automatically")

    def _connections(self) -> Iterator[tuple[Element, Side, str]]:
        for element in self.elements:
            for side in Side:
                yield from ((element, side, name) for name in element.neighbours(side) if name not in ENDS)

    @cached_property
    def by_name(self) -> dict[str, Element]:
        return {element.name: element for element in self.elements}

    @cached_property
    def tracks(self) -> tuple[Element, ...]:
        return tuple(element for element in self.elements if element.is_track)

    @cached_property
    def services(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(service for facility in self.facilities for service in facility.services))

    def __getitem__(self, name: str) -> Element:
        return self.by_name[name]

    def element(self, name: str) -> Element:
        """The element of a name that a user gave."""
        if name not in self.by_name:
            raise InputError(unknown("track", name, (track.name for track in self.tracks)))
        return self[name]

    def track(self, name: str) -> Element:
        """The track of a name that a user gave."""
        element = self.element(name)
        if not element.is_track:
            raise InputError(f"'{name}' is a {element.kind.replace('_', ' ')}, not a track")
        return element

    def side(self, element: str, neighbour: str) -> Side:
        """The side of `element` that faces `neighbour`, which must touch it."""
        return _A if neighbour in self.by_name[element].a_side else _B

    def steps_on(self, before: str, name: str) -> Iterator[tuple[str, str]]:
        """The pairs of elements that can follow this pair, without reversal."""
        return ((name, onward) for onward in self[name].ways_on(before))

    def barred_for(self, types: Iterable[str]) -> frozenset[str]:
        """The tracks that a train with these unit types may not enter."""
        barring = self._barring
        return frozenset(track for name in types for track in barring.get(name, ())) if barring else _NONE

    @cached_property
    def _barring(self) -> dict[str, list[str]]:
        names = {name for track in self.tracks for name in track.barred_types}
        return {name: [track.name for track in self.tracks if name in track.barred_types] for name in names}

    def facility(self, track: str, service: str) -> Facility | None:
        return next((f for f in self.facilities if track in f.tracks and service in f.services), None)

    def services_on(self, track: str) -> tuple[str, ...]:
        return self._services_by_track.get(track, ())

    @cached_property
    def _services_by_track(self) -> dict[str, tuple[str, ...]]:
        return {
            track: tuple(dict.fromkeys(s for f in self.facilities if track in f.tracks for s in f.services))
            for facility in self.facilities
            for track in facility.tracks
        }

    def reversals(self, route: tuple[str, ...]) -> tuple[int, ...]:
        """The places in a route at which the train goes back the way it came."""
        known = _known_reversals(self)
        if (found := known.get(route)) is None:
            if len(known) > _ROUTES_KEPT:
                known.clear()
            sides = enumerate((self.by_name[name].a_side for name in route[1:-1]), 1)
            known[route] = found = tuple(i for i, a in sides if (route[i - 1] in a) == (route[i + 1] in a))
        return found

    @cached_property
    def can_turn_trains(self) -> bool:
        """Whether some side meets a like side, without which no train can be turned round."""
        return any(
            self.side(name, element.name) is side
            for element in self.elements
            for side in Side
            for name in element.neighbours(side)
            if name not in ENDS
        )

    def turns_round(self, route: tuple[str, ...]) -> bool:
        """Whether the A-to-B order of a train's units is mirrored after this route, as after a loop or triangle."""
        same_side = self.side(route[0], route[1]) is self.side(route[-1], route[-2])
        return same_side != (len(self.reversals(route)) % 2 == 1)

    def distance(self, route: tuple[str, ...], train_length: float) -> float:
        """Metres between a route's ends. A reversal adds the train's length, not the track's."""
        turns = self.reversals(route)
        return sum(train_length if i in turns else self.by_name[route[i]].length for i in range(1, len(route) - 1))


@by_identity(2)
def _known_reversals(station: Station) -> dict[tuple[str, ...], tuple[int, ...]]:
    return {}
