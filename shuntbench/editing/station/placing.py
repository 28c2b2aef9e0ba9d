"""Moving, resizing and flipping what is drawn. Rails follow their parts."""

from collections.abc import Collection, Iterable

from shuntbench.editing.station.courses import Course, level_of, rounded, shifted
from shuntbench.editing.station.sketch import Port, Sketch
from shuntbench.editing.station.wiring import connect_touching, course_between
from shuntbench.model.errors import InputError
from shuntbench.model.station import Kind, Side

SHORTEST = 1
"""The fewest columns that a track can be given."""


def require_room(sketch: Sketch, names: Collection[str]) -> None:
    """A part that lay on top of another could not be seen or picked."""
    others = [(name, part.line) for name, part in sketch.parts.items() if name not in names]
    for name in names:
        line = sketch.parts[name].line
        (left, level), (right, _) = min(line), max(line)
        for other, (first, *rest) in others:
            if abs(first[1] - level) < 0.3:
                low, high = sorted((first[0], (rest or [first])[-1][0]))
                if (left < high - 0.01 and low < right - 0.01) or (first, *rest) == line:
                    raise InputError(f"{name} would lie on top of {other}")


def _redraw(sketch: Sketch, lines: dict[str, Course]) -> None:
    for name, line in lines.items():
        sketch.parts[name] = sketch.parts[name]._replace(line=line)
    require_room(sketch, lines)
    stretched = []
    for rail in [
        rail for rail in sketch.each_rail() if rail.start.name in lines or (rail.end and rail.end[0] in lines)
    ]:
        (x, y), (old_x, old_y) = sketch.outlet(rail.start).point, rail.course[0]
        sketch.lay(rail._replace(course=(carried := shifted(rail.course, x - old_x, y - old_y))))
        if rail.end and carried[-1] != sketch.outlet(rail.end).point:
            stretched.append((rail, rail.end))
    for rail, end in stretched:
        # A run that was level with one end stays so; one on a level of its own stays there.
        level, first, last = level_of(rail.course), rail.course[0][1], rail.course[-1][1]
        if level in (first, last):
            level = None if first == last else sketch.outlet(rail.start if level == first else end).point[1]
        sketch.lay(rail._replace(course=course_between(sketch, rail.start, end, level)))
    connect_touching(sketch, lines)


def move(sketch: Sketch, names: Iterable[str], dx: float, dy: float) -> None:
    if dx or dy:
        _redraw(sketch, {name: shifted(sketch.parts[name].line, dx, dy) for name in sorted(names)})


def resize(sketch: Sketch, port: Port, x: float) -> None:
    """Put one end of a track at `x`. Its length in metres stays."""
    line, direction = sketch.parts[port.name].line, sketch.outlet(port).direction
    fixed = line[-1 if port.side is Side.A else 0]
    end = rounded(fixed[0] + direction * max(SHORTEST, (x - fixed[0]) * direction), fixed[1])
    _redraw(sketch, {port.name: (end, fixed) if port.side is Side.A else (fixed, end)})


def set_level(sketch: Sketch, port: Port, level: float) -> None:
    """Let a rail between two parts run on another level."""
    rail = sketch.rails[port]
    if rail.end:
        sketch.lay(rail._replace(course=course_between(sketch, port, rail.end, level)))


def flip(sketch: Sketch, name: str) -> None:
    """Mirror a junction's free legs from top to bottom. A single slip gets its curve on the other side."""
    part = sketch.parts[name]
    level = part.line[0][1]
    rails = [sketch.rails[port] for port in part.ports]
    slanted = [rail for rail in rails if rail.end is None and any(y != level for _, y in rail.course)]
    if part.element.kind is Kind.SINGLE_SLIP and any(rail.end for rail in rails):
        _exchange(sketch, {port: port._replace(leg=1 - port.leg) for port in part.ports})
    elif not part.is_junction or not slanted:
        raise InputError(f"{name} has no free diverging leg to flip; move what it leads to instead")
    else:
        for rail in slanted:
            sketch.lay(rail._replace(course=tuple(rounded(x, 2 * level - y) for x, y in rail.course)))


def turn_round(sketch: Sketch, name: str) -> None:
    """Let a switch fork the other way. The rails that run through it stay where they are."""
    part = sketch.parts[name]
    x, level = part.line[0]
    free = [port for port in part.ports if sketch.beside(port) and sketch.rails[port].end is None]
    if part.element.kind is not Kind.SWITCH or not free:
        raise InputError(f"{name} cannot be turned round: only a switch with a free leg can")
    branch = max(free, key=lambda port: abs(sketch.tip(port)[1] - level))
    toe, straight = Port(name, branch.side.other), branch._replace(leg=1 - branch.leg)
    sketch.parts[name] = part._replace(left=part.left.other)
    _exchange(sketch, {toe: straight, straight: toe})
    rail = sketch.rails[branch]
    sketch.lay(rail._replace(course=tuple(rounded(2 * x - px, py) for px, py in rail.course)))


def _exchange(sketch: Sketch, ports: dict[Port, Port]) -> None:
    for rail in [sketch.rails[port] for port in ports]:
        sketch.lay(rail._replace(start=ports[rail.start], end=rail.end and ports.get(rail.end, rail.end)))
