"""A drawn station as the planner sees it: tracks and junctions, with rails between them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from shuntbench.editing.station.courses import Course, Outlet
from shuntbench.model.station import BUFFER, Element, Facility, Guess, Kind, Point, Side


class Port(NamedTuple):
    """One of the places at which an element lists a neighbour."""

    name: str
    side: Side
    leg: int = 0


class SketchPart(NamedTuple):
    """A track or junction. Its element's neighbours are out of date: the rails tell them."""

    element: Element
    line: Course
    left: Side = Side.A

    @property
    def ports(self) -> list[Port]:
        element = self.element
        return [Port(element.name, side, i) for side in Side for i in range(len(element.neighbours(side)))]

    @property
    def is_junction(self) -> bool:
        return self.element.kind not in (Kind.TRACK, Kind.LINK)


class Link(NamedTuple):
    """A link in a rail, which comes in by its side `entry`."""

    element: Element
    entry: Side = Side.A


class Rail(NamedTuple):
    """What leads from one port to another, or to a free end with a `stop`. Its course may be a single point."""

    start: Port
    end: Port | None
    course: Course
    links: tuple[Link, ...] = ()
    stop: str = BUFFER


Piece = str | Port
"""What can be selected: a part by its name, or a rail by one of its ports."""


@dataclass
class Sketch:
    """Edits change it in place, so make them on a copy. `rails` has a rail as seen from each of its ports."""

    parts: dict[str, SketchPart] = field(default_factory=dict)
    rails: dict[Port, Rail] = field(default_factory=dict)
    facilities: tuple[Facility, ...] = ()
    # Every name so far, in the station's order. A removed one stays, so that one edit never gives it to another.
    names: dict[str, None] = field(default_factory=dict)
    attribution: str = ""
    guesses: tuple[Guess, ...] = ()

    def copy(self) -> Sketch:
        return replace(self, parts=dict(self.parts), rails=dict(self.rails), names=dict(self.names))

    def new_name(self, prefix: str) -> str:
        name = next(name for number in count(1) if (name := f"{prefix}{number}") not in self.names)
        self.names[name] = None
        return name

    def new_link(self, length: float) -> Link:
        return Link(Element(self.new_name("r"), Kind.LINK, length, (BUFFER,), (BUFFER,)))

    def lay(self, rail: Rail) -> None:
        self.rails[rail.start] = rail
        if rail.end:
            links = tuple(Link(link.element, link.entry.other) for link in reversed(rail.links))
            self.rails[rail.end] = Rail(rail.end, rail.start, rail.course[::-1], links)

    def each_rail(self) -> Iterator[Rail]:
        return (rail for rail in self.rails.values() if rail.end is None or rail.start < rail.end)

    def free_ends(self) -> list[Port]:
        return [port for port, rail in self.rails.items() if rail.end is None]

    def outlet(self, port: Port) -> Outlet:
        part = self.parts[port.name]
        return Outlet(part.line[0 if port.side is Side.A else -1], -1 if port.side is part.left else 1)

    def tip(self, port: Port) -> Point:
        return self.rails[port].course[-1]

    def beside(self, port: Port) -> Rail | None:
        """The rail of the other leg on the same side of a junction."""
        return self.rails.get(port._replace(leg=1 - port.leg))

    def has(self, piece: Piece) -> bool:
        return piece in self.rails if isinstance(piece, Port) else piece in self.parts

    def key(self, port: Port) -> Port:
        """The same port for a rail, from whichever end it is seen."""
        return min(port, self.rails[port].end or port)

    def piece_of(self, name: str) -> Piece | None:
        """The part of this name, or the rail that has this link."""
        rails = (rail for rail in self.each_rail() if any(link.element.name == name for link in rail.links))
        return name if name in self.parts else next((rail.start for rail in rails), None)

    def course_of(self, piece: Piece) -> Course:
        return self.rails[piece].course if isinstance(piece, Port) else self.parts[piece].line

    def title(self, piece: Piece) -> str:
        if not isinstance(piece, Port):
            return piece
        end = self.rails[piece].end
        return f"the rail from {piece.name} to {end.name}" if end else f"the free end of {piece.name}"
