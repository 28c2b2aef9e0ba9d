"""Connecting and disconnecting rails."""

import math
from collections.abc import Iterable

from shuntbench.editing.station.courses import Course, Outlet, leave_alike, length, route, shifted, tidy
from shuntbench.editing.station.sketch import Port, Rail, Sketch
from shuntbench.model.errors import InputError
from shuntbench.model.station import BUFFER, OPEN, Point, Use

METRES_PER_COLUMN = 15
"""What a new rail is taken to measure until the planner gives its length."""
_TOUCHING = 0.3
_FLATTEST_CROSSOVER = 4
"""Columns for each level. Between switches that are further apart, the rail runs level for a part."""


def course_between(sketch: Sketch, start: Port, end: Port, wish: float | None = None) -> Course:
    """On the level wished for, unless that would hide another leg. Otherwise the slant lies at a fork."""
    one, two = sketch.outlet(start), sketch.outlet(end)
    near, far = one.point[1], two.point[1]
    levels = [far, near] if sketch.beside(start) or not sketch.beside(end) else [near, far]
    courses = [route(one, two, level) for level in (wish, *levels, near + 1, near - 1) if level is not None]
    ahead, climb = (two.point[0] - one.point[0]) * one.direction, abs(far - near)
    between_forks = sketch.beside(start) and sketch.beside(end) and one.direction != two.direction
    if between_forks and 0 < ahead <= _FLATTEST_CROSSOVER * climb and wish in (None, near, far):
        courses.insert(0, (one.point, two.point))

    def hides(port: Port, course: Course) -> bool:
        other = sketch.beside(port)
        return other is not None and leave_alike(other.course, course)

    return next((c for c in courses if not hides(start, c) and not hides(end, c[::-1])), courses[0])


def stub(outlet: Outlet, climb: float) -> Course:
    """The course of a junction's free leg."""
    x, y = outlet.point
    return tidy((outlet.point, (x + outlet.direction * max(1, abs(climb)), y + climb)))


def connect(sketch: Sketch, start: Port, end: Port) -> None:
    one, two = sketch.rails[start], sketch.rails[end]
    if start == end or one.end or two.end:
        raise InputError("only two free ends can be connected")
    course = course_between(sketch, start, end, _wished_level(sketch, one, two))
    links = (*one.links, *(link._replace(entry=link.entry.other) for link in reversed(two.links)))
    if not links and length(course) > _TOUCHING:
        links = (sketch.new_link(5 * round(length(course) * METRES_PER_COLUMN / 5)),)
    sketch.lay(Rail(start, end, course, links))


def _wished_level(sketch: Sketch, one: Rail, two: Rail) -> float | None:
    """A leg keeps its heading: a straight one stays level, and a diverging one goes on diverging."""
    for rail, other in ((one, two), (two, one)):
        here, tip, there = rail.course[0][1], rail.course[-1][1], other.course[0][1]
        if tip != here:
            return there if (there - here) * (tip - here) > 0 else tip
    return next((rail.course[0][1] for rail in (one, two) if sketch.beside(rail.start)), None)


def connect_touching(sketch: Sketch, names: Iterable[str]) -> None:
    """Join the free ends of these parts to those of others that they meet head on."""
    own = set(names)
    free = sketch.free_ends()
    for port in (port for port in free if port.name in own):
        for other in (other for other in free if other.name not in own):
            facing = sketch.outlet(port).direction != sketch.outlet(other).direction
            both_free = not (sketch.rails[port].end or sketch.rails[other].end)
            if facing and both_free and math.dist(sketch.tip(port), sketch.tip(other)) < _TOUCHING:
                connect(sketch, port, other)


def disconnect(sketch: Sketch, port: Port) -> None:
    """Take a rail away with its links, and leave a free end on each side."""
    ends = [end for end in (port, sketch.rails[port].end) if end]
    for end in ends:
        part, outlet, course = sketch.parts[end.name], sketch.outlet(end), sketch.rails[end].course
        leg: Course = (outlet.point,)
        if part.is_junction:
            rise = course[1][1] - course[0][1] if len(course) > 1 else 0
            beside = sketch.beside(end)
            stubs = [stub(outlet, climb) for climb in ((rise > 0) - (rise < 0), 0, 1)]
            leg = next(s for s in stubs if not (beside and leave_alike(beside.course, s)))
            if len(ends) > 1 and length(course) < 3.5:
                # Two free ends that lay on top of each other could not be told apart.
                (x, y), (to_x, to_y) = leg
                leg = tidy((leg[0], ((x + to_x) / 2, (y + to_y) / 2)))
        sketch.lay(Rail(end, None, leg, stop=OPEN if part.element.use is Use.LINE else BUFFER))


def set_stop(sketch: Sketch, port: Port, stop: str) -> None:
    """End the rail with a buffer stop, or leave it open."""
    if sketch.rails[port].end:
        disconnect(sketch, port)
    sketch.lay(sketch.rails[port]._replace(stop=stop))


def lead_to(sketch: Sketch, port: Port, point: Point) -> None:
    """Draw a free leg out to a place, or as near to it as a leg can point."""
    outlet = sketch.outlet(port)
    ahead = max(1, (point[0] - outlet.point[0]) * outlet.direction)
    tip = shifted((outlet.point,), ahead * outlet.direction, point[1] - outlet.point[1])[0]
    course = route(outlet, Outlet(tip, -outlet.direction), tip[1])
    if (beside := sketch.beside(port)) and leave_alike(beside.course, course):
        raise InputError(f"the two legs of {port.name} would lie on top of each other")
    sketch.lay(sketch.rails[port]._replace(course=course))
