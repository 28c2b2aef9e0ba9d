from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from shuntbench.formats.examples import EXAMPLES, load_example
from shuntbench.model.station import ENDS, Station
from shuntbench.schematic.layout import lay_out
from tests.maps import little_town
from tests.random_yards import random_station
from tests.shared_data import STATIONS, needs_shared, real_project
from tests.yards import BALLOON, THROUGH, project_of


def assert_is_a_schematic(station):
    drawing = lay_out(station)
    assert set(drawing.lines) == set(station.by_name)
    for track in station.tracks:
        (x1, y1), (x2, y2) = drawing.lines[track.name]
        assert y1 == y2, track.name
        assert abs(x2 - x1) >= 0.5, track.name
    for one, two in combinations((drawing.lines[track.name] for track in station.tracks), 2):
        overlap = min(max(one)[0], max(two)[0]) - max(min(one)[0], min(two)[0])
        assert overlap < 1e-6 or abs(one[0][1] - two[0][1]) >= 1
    for element in station.elements:
        for end, neighbours in ((0, element.a_side), (-1, element.b_side)):
            for name in (name for name in neighbours if name not in ENDS):
                lines = [drawing.lines[name], *drawing.joints.get(frozenset((name, element.name)), ())]
                point = drawing.lines[element.name][end]
                assert any(point == pytest.approx(line[i]) for line in lines for i in (0, -1)), (element.name, name)
    assert len(drawing.ends) == sum(name in ENDS for e in station.elements for name in e.a_side + e.b_side)
    return drawing


def crossings(drawing):
    def side(a, b, c):
        area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        return (area > 1e-6) - (area < -1e-6)

    lines = [*drawing.lines.values(), *(line for joint in drawing.joints.values() for line in joint)]
    pieces = [piece for line in lines for piece in pairwise(line)]
    return sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in combinations(pieces, 2)
    )


def unplaced(station):
    return replace(station, elements=tuple(replace(element, position=None) for element in station.elements))


@needs_shared
@pytest.mark.parametrize("name", [*STATIONS, "binckhorst"])
def test_real_stations_are_drawn_without_crossings(name):
    station = real_project(name).station
    assert crossings(assert_is_a_schematic(station)) == 0
    assert crossings(assert_is_a_schematic(unplaced(station))) == 0


@needs_shared
def test_positions_decide_what_lies_above_what():
    lines = lay_out(real_project("enschede").station).lines
    levels = [lines[name][0][1] for name in ("408", "407", "406", "405b", "415", "414", "403", "402", "401")]
    assert levels == sorted(levels)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_drawn_without_crossings(name):
    assert crossings(assert_is_a_schematic(load_example(name).station)) == 0


def test_without_positions_sidings_lie_in_the_order_of_their_names():
    lines = lay_out(load_example("terminus").station).lines
    levels = [lines[str(number)][0][1] for number in range(11, 17)]
    assert levels in (sorted(levels), sorted(levels, reverse=True))


@pytest.mark.parametrize("seed", range(60))
def test_any_station_gives_a_connected_schematic(seed):
    assert_is_a_schematic(random_station(seed, 14).station)


@pytest.mark.parametrize(
    "table", [BALLOON, THROUGH, "name,kind,length_m,a_side,b_side,use,reverse\n1,track,9,open,buffer,siding,no"]
)
def test_odd_little_stations(table):
    assert crossings(assert_is_a_schematic(project_of(station=table).station)) == 0


def test_the_same_station_always_looks_the_same():
    one, two = (lay_out(random_station(7, 30).station) for _ in range(2))
    assert one == two
    assert lay_out(Station()).lines == {}


@pytest.mark.parametrize("north", [60, -60])
def test_parts_that_no_rail_joins_lie_apart_as_on_the_map(tmp_path, north):
    made = little_town().way([(-900, north), (0, north), (900, north)], ref="x")
    drawing = assert_is_a_schematic(made.way([(0, north), (600, north + 20)], ref="y").station(tmp_path))
    apart, town = ([drawing.lines[name][0][1] * north for name in names] for names in (["x", "y"], ["1", "3", "02"]))
    assert max(apart) < min(town)
    assert crossings(drawing) == 0
