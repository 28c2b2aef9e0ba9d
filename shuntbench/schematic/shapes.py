"""What the layout hands to whoever draws it."""

from dataclasses import dataclass

from shuntbench.model.station import Point as Point


@dataclass(frozen=True)
class DrawnEnd:
    """A buffer stop or an open end. `direction` is 1 where the rail runs out to the right, and -1 to the left."""

    point: Point
    direction: int
    buffer: bool


@dataclass(frozen=True)
class Schematic:
    """Each element as a polyline from its side A to its side B.

    A track is one level stretch of two points. A switch, slip or crossing is one point. `joints` holds the rail
    between two neighbours whose lines do not touch.
    """

    lines: dict[str, tuple[Point, ...]]
    joints: dict[frozenset[str], tuple[tuple[Point, ...], ...]]
    ends: tuple[DrawnEnd, ...]
    width: float
    height: float
