"""The geometry of rails: level runs joined by slanted legs."""

import math
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.station import Point

Course = tuple[Point, ...]
_EXACT = 0.004
"""Points are kept to three decimals, so anything nearer than this is the same place."""


class Outlet(NamedTuple):
    """Where a rail leaves something: to the right if `direction` is 1, and to the left if it is -1."""

    point: Point
    direction: int


def rounded(x: float, y: float) -> Point:
    return round(float(x), 3), round(float(y), 3)


def shifted(course: Course, dx: float, dy: float) -> Course:
    return tuple(rounded(x + dx, y + dy) for x, y in course)


def length(course: Course) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(course))


def _foot(a: Point, b: Point, point: Point) -> Point:
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)
    share = min(max(share, 0), 1)
    return a[0] + share * dx, a[1] + share * dy


def nearest(course: Course, point: Point) -> tuple[int, Point]:
    """The number of the piece that comes nearest to `point`, and the place on it."""
    feet = [_foot(a, b, point) for a, b in pairwise(course)] or [course[0]]
    return min(enumerate(feet), key=lambda foot: math.dist(foot[1], point))


def tidy(course: Course) -> Course:
    """Without the points at which nothing bends."""
    kept: list[Point] = []
    for point in (rounded(*point) for point in course):
        while len(kept) > 1 and math.dist(_foot(kept[-2], point, kept[-1]), kept[-1]) < _EXACT:
            kept.pop()
        if not kept or point != kept[-1]:
            kept.append(point)
    return tuple(kept)


def cut(course: Course, point: Point) -> tuple[Course, Course]:
    piece, foot = nearest(course, point)
    return tidy((*course[: piece + 1], foot)), tidy((foot, *course[piece + 1 :]))


def shared_out(course: Course, count: int) -> list[Course]:
    """`count` parts of equal length, each of at least two points."""
    parts, rest = [], list(course)
    for _ in range(count - 1):
        part, lacking = [rest.pop(0)], length(course) / count
        while rest and (step := math.dist(part[-1], rest[0])) <= lacking:
            part.append(rest.pop(0))
            lacking -= step
        (x, y), (to_x, to_y) = part[-1], (rest or part)[0 if rest else -1]
        share = lacking / (math.dist((x, y), (to_x, to_y)) or 1)
        part.append(rounded(x + share * (to_x - x), y + share * (to_y - y)))
        parts.append(tuple(part))
        rest.insert(0, part[-1])
    return [*parts, tuple(rest) if len(rest) > 1 else (rest[0], rest[0])]


def level_of(course: Course) -> float | None:
    """The level of the longest level run."""
    runs = [(abs(a[0] - b[0]), a[1]) for a, b in pairwise(course) if a[1] == b[1]]
    return max(runs)[1] if runs else None


def leave_alike(one: Course, two: Course) -> bool:
    """Whether two rails from one point would be drawn on top of each other."""
    if min(len(one), len(two)) < 2:
        return False
    angles = [math.atan2(b[1] - a[1], abs(b[0] - a[0])) for a, b, *_ in (one, two)]
    return abs(angles[0] - angles[1]) < 0.1


def route(start: Outlet, end: Outlet, level: float) -> Course:
    """A slant from each outlet to a run on `level`; straight if there is no room, and round if they face apart."""
    (x1, y1), (x2, y2) = start.point, end.point
    out, back = abs(level - y1), abs(level - y2)
    ahead = (x2 - x1) * start.direction
    if start.direction != end.direction and ahead >= 0:
        squeeze = min(1, ahead / (out + back or 1))
        out, back = out * squeeze, back * squeeze
        return tidy((start.point, (x1 + start.direction * out, level), (x2 + end.direction * back, level), end.point))
    if start.direction == end.direction and y1 != y2:
        turn = start.direction * (max(x1 * start.direction, x2 * start.direction) + 1)
        return tidy((start.point, (turn, y1), (turn + start.direction * 0.5, (y1 + y2) / 2), (turn, y2), end.point))
    if level in (y1, y2):
        level = (y1 + y2) / 2 if y1 != y2 else y1 + 1
    first, last = x1 + start.direction * 0.5, x2 + end.direction * 0.5
    bends = (first + start.direction * 0.5, (y1 + level) / 2), (last + end.direction * 0.5, (y2 + level) / 2)
    return tidy((start.point, (first, y1), bends[0], (first, level), (last, level), bends[1], (last, y2), end.point))


def distance(course: Course, point: Point) -> float:
    return math.dist(nearest(course, point)[1], point)
