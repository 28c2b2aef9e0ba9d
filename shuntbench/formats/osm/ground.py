"""Flat geometry. A place is a complex number: metres east, and metres north."""

import cmath
import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from shuntbench.formats.osm.extract import MapPoint

_RADIUS, _ECCENTRICITY = 6_378_137, 0.00669438
"""Of the WGS 84 ellipsoid; the second is squared."""


class Ground:
    """A plane that touches the earth at `middle`. Over the size of a station it keeps lengths and angles."""

    def __init__(self, middle: MapPoint) -> None:
        self._middle = middle
        self._east, self._north = _metres_a_degree(middle.lat)

    def place(self, spot: MapPoint) -> complex:
        east = (spot.lon - self._middle.lon + 180) % 360 - 180
        return complex(east * self._east, (spot.lat - self._middle.lat) * self._north)

    def spot(self, place: complex) -> MapPoint:
        return MapPoint(self._middle.lon + place.real / self._east, self._middle.lat + place.imag / self._north)


def _metres_a_degree(latitude: float) -> tuple[float, float]:
    angle = math.radians(latitude)
    squeeze = 1 - _ECCENTRICITY * math.sin(angle) ** 2
    across = math.radians(_RADIUS) / math.sqrt(squeeze)
    return max(across * math.cos(angle), 1), across * (1 - _ECCENTRICITY) / squeeze


def ground_of(spots: Iterable[MapPoint]) -> Ground:
    lons, lats = map(sorted, zip(*spots, strict=True))
    return Ground(MapPoint(lons[len(lons) // 2], lats[len(lats) // 2]))


def turn(one: complex, other: complex) -> float:
    """Degrees from one direction to another; positive to the left."""
    return math.degrees(cmath.phase(other * one.conjugate()))


def nearest_share(place: complex, start: complex, end: complex) -> float:
    """How far from `start` (0) to `end` (1) a straight piece comes nearest to a place."""
    return min(max(((place - start) / (end - start)).real, 0), 1) if start != end else 0


def encloses(ring: Sequence[complex], place: complex) -> bool:
    passing = ((a - place, b - place) for a, b in pairwise(ring) if (a.imag > place.imag) != (b.imag > place.imag))
    return sum(a.real - a.imag * (b.real - a.real) / (b.imag - a.imag) > 0 for a, b in passing) % 2 == 1


class Polyline:
    """A line on the ground, with the metres along it to each of its points."""

    def __init__(self, points: Sequence[complex]) -> None:
        self.points = points
        self.marks = list(accumulate((abs(b - a) for a, b in pairwise(points)), initial=0.0))
        self.length = self.marks[-1]

    def piece_at(self, mark: float) -> int:
        return min(max(bisect_right(self.marks, mark), 1), len(self.marks) - 1) - 1

    def at(self, mark: float) -> complex:
        i = self.piece_at(mark)
        share = (min(max(mark, 0), self.length) - self.marks[i]) / (self.marks[i + 1] - self.marks[i] or 1)
        return self.points[i] + share * (self.points[i + 1] - self.points[i])

    def heading(self, mark: float) -> complex:
        i = self.piece_at(mark)
        return self.points[i + 1] - self.points[i]

    def steps(self, spacing: float) -> list[float]:
        """Marks from end to end, at most `spacing` apart."""
        number = math.ceil(self.length / spacing) or 1
        return [self.length * i / number for i in range(number + 1)]
