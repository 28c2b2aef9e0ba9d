"""Seeded random edits of a station, as the editor's tools make them."""

from shuntbench.editing.station import building, placing, properties, strokes, wiring
from shuntbench.editing.station.carrying import renamed, with_station
from shuntbench.editing.station.conversion import sketch_of, station_of
from shuntbench.editing.station.courses import nearest
from shuntbench.editing.station.strokes import StrokeEnd
from shuntbench.model.station import ENDS, Kind, Use
from shuntbench.schematic.freezing import with_drawing

JUNCTIONS = [Kind.SWITCH, Kind.SWITCH, Kind.DOUBLE_SLIP, Kind.SINGLE_SLIP, Kind.CROSSING]


def edited(project, edit, *args, **values):
    sketch = sketch_of(with_drawing(project.station))
    edit(sketch, *args, **values)
    return with_station(project, station_of(sketch))


def random_edit(rng, project):
    """Raises InputError where the editor would refuse."""
    sketch = sketch_of(with_drawing(project.station))
    names, ports, free = list(sketch.parts), list(sketch.rails), sketch.free_ends()

    def aim():
        point, what = (rng.randrange(-10, 60) / 2, rng.randrange(-3, 6)), rng.random()
        if what < 0.35 and free:
            return StrokeEnd(sketch.tip(end := rng.choice(free)), end)
        if what < 0.7 and names:
            piece = rng.choice(names + [sketch.key(port) for port in ports])
            return StrokeEnd(nearest(sketch.course_of(piece), point)[1], piece=piece)
        return StrokeEnd(point)

    edits = [
        lambda: edited(project, strokes.draw_track, rng.choice(list(Use)), aim(), rng.choice([None, aim()])),
        lambda: edited(project, strokes.draw_junction, rng.choice(JUNCTIONS), aim(), rng.choice([None, aim()])),
    ]
    if names:
        name, port, some = rng.choice(names), rng.choice(ports), rng.sample(names, min(len(names), 2))
        edits += [
            lambda: edited(project, building.remove, {*some[: rng.randint(0, 2)], rng.choice([name, port])}),
            lambda: edited(project, placing.move, some, rng.randint(-6, 6), rng.randint(-2, 2)),
            lambda: edited(project, rng.choice([placing.flip, placing.turn_round]), name),
            lambda: edited(project, placing.set_level, port, rng.randint(-2, 4)),
            lambda: edited(project, wiring.set_stop, port, rng.choice(ENDS)),
            lambda: edited(project, properties.change, [name], length=rng.randrange(400)),
            lambda: edited(project, properties.add_link, port, 20),
            lambda: renamed(project, rng.choice(project.station.elements).name, f"n{rng.randrange(30)}"),
        ]
    if free:
        edits += [lambda: edited(project, strokes.pull_end, rng.choice(free), aim())] * 3
    return rng.choice(edits)()
