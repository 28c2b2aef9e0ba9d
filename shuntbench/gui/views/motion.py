"""Where in the diagram a train under way is at any moment."""

import math
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.plan import Step
from shuntbench.model.station import Side, Station
from shuntbench.schematic.shapes import Point, Schematic

_DRAWN_LENGTH = 1.6
"""In the diagram's columns. Tracks are not drawn to one scale, so a moving train cannot be either."""


class Motion(NamedTuple):
    """A route as `points` with the distance `along` it of each, and the head's distance at some `times`."""

    points: list[Point]
    along: list[float]
    times: list[tuple[float, float]]

    def train_at(self, time: float) -> list[Point]:
        """From the tail to the head."""
        head = _interpolated(self.times, time)
        tail = max(head - _DRAWN_LENGTH, 0)
        inner = [point for point, at in zip(self.points, self.along, strict=True) if tail < at < head]
        return [self._point(tail), *inner, self._point(head)]

    def _point(self, distance: float) -> Point:
        x, y = ([(at, point[i]) for at, point in zip(self.along, self.points, strict=True)] for i in (0, 1))
        return _interpolated(x, distance), _interpolated(y, distance)


def _interpolated(knots: list[tuple[float, float]], at: float) -> float:
    for (x1, y1), (x2, y2) in pairwise(knots):
        if at < x2 and x1 < x2:
            return y1 + (y2 - y1) * max(0, (at - x1) / (x2 - x1))
    return knots[-1][1]


def motion_of(station: Station, schematic: Schematic, steps: tuple[Step, ...]) -> Motion:
    route = tuple(step.element for step in steps)
    turns, last = station.reversals(route), len(route) - 1
    motion = Motion([], [], [])

    def go(*points: Point) -> float:
        for point in points:
            motion.along.append(motion.along[-1] + math.dist(motion.points[-1], point) if motion.points else 0)
            motion.points.append(point)
        return motion.along[-1]

    def be_there(time: float, distance: float) -> None:
        # A switch takes no time but is drawn with a length, which the next element's time then covers too.
        if not motion.times or time > motion.times[-1][0]:
            motion.times.append((time, distance))

    for i, (name, enter, leave) in enumerate(steps):
        line = schematic.lines[name]
        forwards = station.side(name, route[i - 1]) is Side.A if i else station.side(name, route[1]) is Side.B
        line = line if forwards else line[::-1]
        middle = (line[0][0] + line[-1][0]) / 2, (line[0][1] + line[-1][1]) / 2
        if not i:
            be_there(enter, go(middle, line[-1]))
            continue
        be_there(enter, motion.along[-1])
        joints = list(schematic.joints.get(frozenset((route[i - 1], name)), ()))
        while joints:
            ways = [
                (math.dist(motion.points[-1], way[0]), way, joint) for joint in joints for way in (joint, joint[::-1])
            ]
            _, way, joint = min(ways)
            joints.remove(joint)
            go(*way)
        if i == last:
            be_there(leave, go(line[0], middle))
        elif i in turns:
            stop, pause = go(line[0], middle), steps[i + 1].enter - enter
            be_there(enter + pause / 5, stop)
            be_there(enter + pause * 4 / 5, stop)
            go(line[0])
        else:
            go(*line)
    return motion
