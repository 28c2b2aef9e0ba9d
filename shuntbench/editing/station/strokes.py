"""What one stroke of a drawing tool makes, given what lies under its two ends."""

from typing import NamedTuple

from shuntbench.editing.station import building, placing, wiring
from shuntbench.editing.station.courses import distance
from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.model.station import Kind, Point, Side, Use


class StrokeEnd(NamedTuple):
    """A place on the grid, with the free end that is there, or else the rail or part."""

    point: Point
    end: Port | None = None
    piece: Piece | None = None


def _rail_at(sketch: Sketch, aim: StrokeEnd) -> Piece | None:
    """What a switch could be put into."""
    piece = aim.piece
    return piece if piece is None or isinstance(piece, Port) or sketch.parts[piece].element.is_track else None


def _sign(number: float) -> int:
    return -1 if number < 0 else 1


def draw_track(sketch: Sketch, use: Use, start: StrokeEnd, stop: StrokeEnd | None = None) -> str:
    """A track that begins or ends on a free end is connected to it, and one on a rail branches off by a switch.

    Without `stop` it gets the usual size.
    """
    (x, y), rail = start.point, _rail_at(sketch, start)
    if stop is None:
        out = sketch.outlet(start.end).direction if start.end else 1
        branches = rail is not None
        stop = StrokeEnd((x + out * (building.USUAL_COLUMNS + 1.5 * branches), y + branches))
    far_rail = _rail_at(sketch, stop)
    far_x, direction = stop.point[0], _sign(stop.point[0] - x)
    level = y
    if rail is not None:
        # From one rail to another, or along one, it is a loop beside them.
        level = y + 1 if far_rail is not None or stop.point[1] == y else stop.point[1]
    elif start.end and far_rail is None and not stop.end:
        level = stop.point[1]
    near = x + direction * (abs(level - y) + 0.5 * (rail is not None))
    far = far_x
    if far_rail is not None or stop.end:
        far -= direction * (abs(level - stop.point[1]) + 0.5 * (far_rail is not None))
    far = near + direction * max(placing.SHORTEST, (far - near) * direction)
    name = building.add_track(sketch, use, (near, level), far)
    first = Side.A if direction == 1 else Side.B
    _attach(sketch, Port(name, first), start)
    if far_rail is not None:
        # The first switch may have cut the rail under the stroke's other end in two.
        stop = stop._replace(piece=_nearest_rail(sketch, stop.point, name))
    _attach(sketch, Port(name, first.other), stop)
    wiring.connect_touching(sketch, [name])
    return name


def _nearest_rail(sketch: Sketch, point: Point, but: str) -> Piece:
    pieces: list[Piece] = [name for name, part in sketch.parts.items() if part.element.is_track and name != but]
    pieces += [rail.start for rail in sketch.each_rail() if len(rail.course) > 1]
    return min(pieces, key=lambda piece: distance(sketch.course_of(piece), point))


def _attach(sketch: Sketch, port: Port, aim: StrokeEnd) -> bool:
    if aim.end and aim.end != port and sketch.rails[aim.end].end is None:
        wiring.connect(sketch, port, aim.end)
    elif (rail := _rail_at(sketch, aim)) not in (None, port, port.name) and rail is not None:
        building.branch_to(sketch, port, rail, aim.point)
    else:
        return False
    return True


def draw_junction(sketch: Sketch, kind: Kind, start: StrokeEnd, stop: StrokeEnd | None = None) -> str:
    """The stroke points the way of the diverging leg. One from a rail to another makes a crossover."""
    (x, y), (to_x, to_y) = start.point, (stop or start).point
    direction, climb = _sign(to_x - x), _sign(to_y - y)
    if start.end:
        direction = sketch.outlet(start.end).direction
        name = building.add_junction(sketch, kind, (x + direction, y), direction, climb)
        placing.require_room(sketch, [name])
        wiring.connect(sketch, start.end, Port(name, Side.A))
    elif (rail := _rail_at(sketch, start)) is not None:
        name = building.insert_junction(sketch, kind, rail, start.point, direction, climb)
    else:
        name = building.place_junction(sketch, kind, start.point, direction, climb)
    branch = Port(name, Side.B, 1)
    if stop and to_y != y and sketch.rails[branch].end is None and not _attach(sketch, branch, stop):
        wiring.lead_to(sketch, branch, stop.point)
    return name


def pull_end(sketch: Sketch, port: Port, aim: StrokeEnd) -> str:
    """Drop a free end on another, on a rail, or on nothing. Returns what was done, in words."""
    is_track = sketch.parts[port.name].element.is_track and len(sketch.rails[port].course) == 1
    if _attach(sketch, port, aim):
        return f"Connect {port.name}" + (f" to {aim.end.name}" if aim.end else " by a new switch")
    if is_track:
        placing.resize(sketch, port, aim.point[0])
        return f"Resize {port.name}"
    wiring.lead_to(sketch, port, aim.point)
    return f"Move the free end of {port.name}"
