"""What lies under the pointer, and where the grid puts it."""

import math
from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF

from shuntbench.editing.station.courses import Course, distance, nearest, rounded
from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.editing.station.strokes import StrokeEnd
from shuntbench.gui.views.projection import Projection
from shuntbench.model.station import Point

COLUMN_STEP = 0.5
_REACH, _RAIL_REACH = 10, 7
"""Pixels by which a free end or junction, and a rail, can be missed."""


def level_step(sketch: Sketch) -> float:
    """Half levels only where the automatic layout has put tracks on them, since tracks so close are hard to read."""
    return 0.5 if any(part.line[0][1] % 1 for part in sketch.parts.values() if part.element.is_track) else 1


def snapped(value: float, step: float) -> float:
    return round(value / step) * step


def _pixels(view: Projection, course: Course) -> Course:
    return tuple((view.x(x), view.y(y)) for x, y in course)


def end_mark(sketch: Sketch, view: Projection, port: Port) -> QPointF:
    """Where a free end's ring is. It lies just inside the end, so that two ends that meet can be told apart."""
    course = _pixels(view, sketch.rails[port].course)
    (x, y), (from_x, from_y) = course[-1], course[-2:][0]
    if (size := math.dist((x, y), (from_x, from_y))) == 0:
        return QPointF(x - 2 * sketch.outlet(port).direction, y)
    return QPointF(x + 2 * (from_x - x) / size, y + 2 * (from_y - y) / size)


def aim_at(sketch: Sketch, view: Projection, pixel: QPointF, ignoring: Collection[Piece] = ()) -> StrokeEnd:
    place, world = (pixel.x(), pixel.y()), view.to_world(pixel)
    column = snapped(world.x(), COLUMN_STEP)
    spots: list[tuple[float, StrokeEnd]] = []
    for port in (port for port in sketch.free_ends() if port not in ignoring):
        mark = end_mark(sketch, view, port)
        spots.append((math.dist(place, (mark.x(), mark.y())), StrokeEnd(sketch.tip(port), port)))
    lines: list[Piece] = []
    for name, part in sketch.parts.items():
        if part.is_junction and name not in ignoring:
            spots.append((math.dist(place, *_pixels(view, part.line)), StrokeEnd(part.line[0], piece=name)))
        elif not part.is_junction:
            lines.append(name)
    # In a large station seen whole, a generous reach would leave nothing of the rails to point at.
    if spots and (best := min(spots, key=lambda spot: spot[0]))[0] <= min(_REACH, max(4, view.kx / 2)):
        return best[1]
    lines += [rail.start for rail in sketch.each_rail() if len(rail.course) > 1]
    near = [(distance(_pixels(view, sketch.course_of(p)), place), p) for p in lines if p not in ignoring]
    if near and (line := min(near, key=lambda found: found[0]))[0] <= min(_RAIL_REACH, view.ky / 3):
        return StrokeEnd(rounded(*nearest(sketch.course_of(line[1]), (column, world.y()))[1]), piece=line[1])
    return StrokeEnd((column, snapped(world.y(), level_step(sketch))))


def handles(sketch: Sketch, selection: Collection[Piece]) -> dict[Port, Point]:
    """The connected ends of a track that is selected alone, by which it can be resized."""
    parts = [sketch.parts[piece] for piece in selection if not isinstance(piece, Port)]
    ports = parts[0].ports if len(parts) == len(selection) == 1 and parts[0].element.is_track else []
    rails = [sketch.rails[port] for port in ports]
    return {rail.start: rail.course[0] for rail in rails if rail.end or len(rail.course) > 1}


def parts_within(sketch: Sketch, view: Projection, box: QRectF) -> list[str]:
    return [name for name, part in sketch.parts.items() if all(box.contains(view.point(p)) for p in part.line)]
