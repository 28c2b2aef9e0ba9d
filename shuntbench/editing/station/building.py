"""Adding and removing tracks and junctions."""

from collections.abc import Collection
from dataclasses import replace

from shuntbench.editing.station.courses import cut, length, nearest, rounded, tidy
from shuntbench.editing.station.placing import SHORTEST, require_room
from shuntbench.editing.station.sketch import Piece, Port, Rail, Sketch, SketchPart
from shuntbench.editing.station.wiring import connect, connect_touching, disconnect, stub
from shuntbench.model.errors import InputError
from shuntbench.model.station import BUFFER, OPEN, Element, Kind, Point, Side, Use

USUAL_COLUMNS = 6
_TRACKS = {Use.PLATFORM: ("P", 300), Use.SIDING: ("S", 300), Use.RUNNING: ("R", 250), Use.LINE: ("Line", 500)}
"""How a new track's name starts, and its metres."""


def add_track(sketch: Sketch, use: Use, start: Point, x: float) -> str:
    """From `start` along its level to `x`."""
    prefix, metres = _TRACKS[use]
    name, stop = sketch.new_name(prefix), OPEN if use is Use.LINE else BUFFER
    if abs(x - start[0]) < SHORTEST:
        x = start[0] + (SHORTEST if x >= start[0] else -SHORTEST)
    element = Element(name, Kind.TRACK, metres, (stop,), (stop,), use, reverse=use is not Use.LINE)
    sketch.parts[name] = part = SketchPart(element, tuple(sorted((rounded(*start), rounded(x, start[1])))))
    for port in part.ports:
        sketch.lay(Rail(port, None, (sketch.outlet(port).point,), stop=stop))
    require_room(sketch, [name])
    return name


def add_junction(sketch: Sketch, kind: Kind, point: Point, direction: int = 1, climb: int = 1) -> str:
    """Its diverging leg points in `direction`, and down if `climb` is 1."""
    name = sketch.new_name("W" if kind is Kind.SWITCH else "X")
    element = Element(name, kind, 0, (BUFFER,) * (1 if kind is Kind.SWITCH else 2), (BUFFER,) * 2)
    sketch.parts[name] = part = SketchPart(element, (rounded(*point),), Side.A if direction == 1 else Side.B)
    # First runs on to first, so those are the level legs, and the second ones lie in one line too.
    for port in part.ports:
        sketch.lay(Rail(port, None, stub(sketch.outlet(port), port.leg * (climb if port.side is Side.B else -climb))))
    return name


def place_junction(sketch: Sketch, kind: Kind, point: Point, direction: int = 1, climb: int = 1) -> str:
    name = add_junction(sketch, kind, point, direction, climb)
    require_room(sketch, [name])
    connect_touching(sketch, [name])
    return name


def insert_junction(sketch: Sketch, kind: Kind, on: Piece, point: Point, direction: int = 1, climb: int = 1) -> str:
    """Put it into a rail or a track, which then runs straight over it."""
    if not isinstance(on, Port):
        on, point = _make_gap(sketch, on, point)
    rail = sketch.rails[on]
    piece, place = nearest(rail.course, point)
    before, after = cut(rail.course, place)
    run = rail.course[piece + 1][0] - rail.course[piece][0] if len(rail.course) > 1 else 0
    heading = (run > 0) - (run < 0) or sketch.outlet(on).direction
    name = add_junction(sketch, kind, after[0], direction, climb)
    require_room(sketch, [name])
    entry = Side.A if heading == direction else Side.B
    # Links stay whole, so that the trains that run over them keep their times to the second.
    share = round(len(rail.links) * length(before) / (length(rail.course) or 1))
    sketch.lay(Rail(on, Port(name, entry), before, rail.links[:share]))
    sketch.lay(Rail(Port(name, entry.other), rail.end, after, rail.links[share:], rail.stop))
    return name


def _make_gap(sketch: Sketch, name: str, point: Point) -> tuple[Port, Point]:
    """Plain rail where a track was. Near an end the track is only drawn shorter; elsewhere it is cut in two."""
    part = sketch.parts[name]
    if not part.element.is_track:
        raise InputError(f"{name} is neither a track nor a rail")
    (a, level), (b, _) = part.line
    x = min(max(point[0], min(a, b)), max(a, b))
    port = Port(name, Side.A if abs(x - a) < abs(x - b) else Side.B)
    (end_x, _), out = sketch.outlet(port)
    inner, outer, rail = rounded(x - out * 0.5, level), rounded(x + out * 0.5, level), sketch.rails[port]
    fixed = part.line[-1 if port.side is Side.A else 0]
    if (inner[0] - fixed[0]) * out < 0.5:
        raise InputError(f"{name} is drawn too short to take a switch")
    order = -1 if port.side is Side.A else 1
    sketch.parts[name] = part = part._replace(line=(fixed, inner)[::order])
    if (end_x - outer[0]) * out < SHORTEST:
        beyond = () if rail.end or (end_x - outer[0]) * out >= 0 or len(rail.course) > 1 else (outer,)
        sketch.lay(rail._replace(course=tidy((inner, *rail.course, *beyond))))
        return port, (x, level)
    old, other = part.element, sketch.new_name(f"{name}-")
    metres = old.length * abs(end_x - x) / abs(b - a)
    metres = round(metres) or metres
    sketch.parts[name] = part._replace(element=replace(old, length=old.length - metres))
    sketch.parts[other] = SketchPart(
        replace(old, name=other, length=metres), (outer, (end_x, level))[::order], part.left
    )
    sketch.lay(rail._replace(start=Port(other, port.side)))
    sketch.lay(Rail(port, Port(other, port.side.other), (inner, outer)))
    return port, (x, level)


def branch_to(sketch: Sketch, port: Port, on: Piece, point: Point) -> str:
    """Connect a free end to a rail or track, through a new switch that forks towards it."""
    if on in (port, port.name):
        raise InputError(f"{port.name} cannot branch off itself")
    climb = 1 if (sketch.outlet(port).point[1] - point[1] or sketch.tip(port)[1] - point[1]) >= 0 else -1
    name = insert_junction(sketch, Kind.SWITCH, on, point, -sketch.outlet(port).direction, climb)
    connect(sketch, Port(name, Side.B, 1), port)
    return name


def remove(sketch: Sketch, pieces: Collection[Piece]) -> None:
    """A rail that only ran through a removed junction is made whole again."""
    for port in sorted(piece for piece in pieces if isinstance(piece, Port)):
        disconnect(sketch, port)
    names = [piece for piece in pieces if not isinstance(piece, Port)]
    # Tracks first: a switch that is removed with its siding then has nothing left but the through rail.
    for name in sorted(names, key=lambda name: (sketch.parts[name].is_junction, name)):
        part = sketch.parts[name]
        if not _close_gap(sketch, part):
            for port in part.ports:
                disconnect(sketch, port)
        for port in part.ports:
            del sketch.rails[port]
        del sketch.parts[name]
    kept = (replace(f, tracks=tuple(t for t in f.tracks if t not in names)) for f in sketch.facilities)
    sketch.facilities = tuple(facility for facility in kept if facility.tracks)


def _close_gap(sketch: Sketch, part: SketchPart) -> bool:
    used = [rail for port in part.ports if (rail := sketch.rails[port]).end]
    if not part.is_junction or [rail.start.side for rail in used] != [Side.A, Side.B]:
        return False
    one, two = used
    if not one.end or one.end.name == part.element.name:
        return False
    back = sketch.rails[one.end]
    sketch.lay(Rail(one.end, two.end, tidy(back.course + two.course), back.links + two.links))
    return True
