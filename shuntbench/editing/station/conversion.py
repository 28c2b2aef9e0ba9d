"""Between a station with a drawing and its sketch."""

from dataclasses import replace

from shuntbench.editing.station.courses import Course, shared_out, tidy
from shuntbench.editing.station.guesses import still_open
from shuntbench.editing.station.sketch import Link, Port, Rail, Sketch, SketchPart
from shuntbench.model.station import ENDS, Element, Kind, Shape, Side, Station


def sketch_of(station: Station) -> Sketch:
    shapes = {shape.name: shape for shape in station.drawing}
    sketch = Sketch(facilities=station.facilities, names=dict.fromkeys(station.by_name))
    sketch.attribution, sketch.guesses = station.attribution, station.guesses

    def leg(port: Port) -> Course:
        shape, on_a = shapes[port.name], port.side is Side.A
        place = port.leg + (0 if on_a else len(station[port.name].a_side))
        return (shape.line[0 if on_a else -1], *shape.legs[place])

    def follow(start: Port) -> Rail:
        port, course = start, leg(start)
        links: tuple[Link, ...] = ()
        while (name := station[port.name].neighbours(port.side)[port.leg]) not in ENDS:
            side = station.side(name, port.name)
            entry = Port(name, side, station[name].neighbours(side).index(port.name))
            course += leg(entry)[::-1]
            if name in sketch.parts:
                return Rail(start, entry, tidy(course), links)
            port, links = Port(name, side.other), (*links, Link(station[name], side))
            course += shapes[name].line[:: 1 if side is Side.A else -1] + leg(port)
        return Rail(start, None, tidy(course), links, name)

    def take(elements: list[Element]) -> None:
        parts = {e.name: SketchPart(e, shapes[e.name].line, shapes[e.name].left) for e in elements}
        sketch.parts |= parts
        for port in (port for part in parts.values() for port in part.ports if port not in sketch.rails):
            sketch.lay(rail := follow(port))
            in_rails.update(link.element.name for link in rail.links)

    in_rails: set[str] = set()
    take([element for element in station.elements if element.kind is not Kind.LINK])
    # Links that touch no track or junction need one of their own to hang on.
    for element in station.elements:
        if element.name not in in_rails and element.name not in sketch.parts:
            take([element])
    return sketch


def station_of(sketch: Sketch) -> Station:
    sketch = sketch.copy()
    _separate_twins(sketch)
    elements: dict[str, Element] = {}
    shapes: dict[str, Shape] = {}
    for rail in sketch.each_rail():
        names = [rail.start.name, *(link.element.name for link in rail.links), rail.end.name if rail.end else rail.stop]
        for i, (link, line) in enumerate(zip(rail.links, shared_out(rail.course, len(rail.links)), strict=False)):
            order = 1 if link.entry is Side.A else -1
            a, name, b = names[i : i + 3][::order]
            left = link.entry if sketch.outlet(rail.start).direction == 1 else link.entry.other
            elements[name] = replace(link.element, a_side=(a,), b_side=(b,))
            shapes[name] = Shape(name, line[::order], left, ((), ()))
    for name, part in sketch.parts.items():
        rails = [sketch.rails[port] for port in part.ports]
        a_side, b_side = (tuple(_neighbour(rail) for rail in rails if rail.start.side is side) for side in Side)
        elements[name] = replace(part.element, a_side=a_side, b_side=b_side)
        shapes[name] = Shape(name, part.line, part.left, tuple(map(_leg, rails)))
    order_of_names = [name for name in sketch.names if name in elements]
    return Station(
        tuple(elements[name] for name in order_of_names),
        sketch.facilities,
        tuple(shapes[name] for name in order_of_names),
        sketch.attribution if elements else "",
        still_open(sketch.guesses, lambda _, name: name in elements),
    )


def _neighbour(rail: Rail) -> str:
    return rail.links[0].element.name if rail.links else rail.end.name if rail.end else rail.stop


def _leg(rail: Rail) -> Course:
    """Links carry their rail's course; without any, the first of its ports does."""
    if rail.links:
        return ()
    return rail.course[1:] if rail.end is None else rail.course[1:-1] if rail.start < rail.end else ()


def _separate_twins(sketch: Sketch) -> None:
    """An element lists its neighbours by name, so it cannot touch itself, or another one twice."""
    touching = set()
    for rail in list(sketch.each_rail()):
        if rail.end:
            pair = rail.start.name, rail.end.name
            needed = 2 if pair[0] == pair[1] else pair in touching
            if not rail.links:
                touching.add(pair)
            if (lacking := needed - len(rail.links)) > 0:
                sketch.lay(rail._replace(links=(*rail.links, *(sketch.new_link(0) for _ in range(lacking)))))
