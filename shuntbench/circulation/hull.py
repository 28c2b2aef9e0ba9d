"""The inequalities of the convex hull of whole-number points, in any dimension, by double description."""

from functools import lru_cache
from math import gcd

Vector = tuple[int, ...]


def _dot(one: Vector, other: Vector) -> int:
    return sum(a * b for a, b in zip(one, other, strict=True))


def _cancelling(point: Vector, row: Vector, pivot: Vector) -> Vector:
    """The mix of `row` and `pivot` that is zero at `point`, where `pivot` must be positive."""
    keep, take = _dot(pivot, point), _dot(row, point)
    mixed = [keep * a - take * b for a, b in zip(row, pivot, strict=True)]
    return tuple(value // gcd(*mixed) for value in mixed)


@lru_cache(1024)
def hull_rows(points: tuple[Vector, ...], *, open_ended: bool = False) -> tuple[Vector, ...]:
    """Each row `(b, *a)` says b + a·x ≥ 0. An `open_ended` hull also has all that lies above a point."""
    size = len(points[0]) + 1
    axes = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    equations = axes.copy()
    # Each facet has a bit for every point so far that lies on it.
    facets: dict[Vector, int] = {}
    for number, point in enumerate([*(axes[1:] if open_ended else ()), *((1, *point) for point in points)]):
        bit = 1 << number
        if pivot := next((row for row in equations if _dot(row, point)), None):
            equations.remove(pivot)
            pivot = pivot if _dot(pivot, point) > 0 else tuple(-value for value in pivot)
            equations = [_cancelling(point, row, pivot) for row in equations]
            facets = {_cancelling(point, row, pivot): on | bit for row, on in facets.items()} | {pivot: bit - 1}
            continue
        slack = {row: _dot(row, point) for row in facets}
        new = {row: on | bit * (not slack[row]) for row, on in facets.items() if slack[row] >= 0}
        for broken in (row for row in facets if slack[row] < 0):
            for kept in (row for row in facets if slack[row] > 0):
                shared = facets[broken] & facets[kept]
                if sum(on & shared == shared for on in facets.values()) == 2:
                    new[_cancelling(point, broken, kept)] = shared | bit
        facets = new
    rows = (*facets, *equations, *(tuple(-value for value in row) for row in equations))
    return tuple(row for row in rows if any(row[1:]))
