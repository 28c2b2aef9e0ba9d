import cmath
import json
import math
import random
from collections import Counter
from functools import cache

import pytest

from shuntbench.cli.main import main
from shuntbench.editing.station.lacks import lacks_of
from shuntbench.formats.importing import import_project
from shuntbench.formats.osm.area import MapArea
from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.rails import SHARPEST
from shuntbench.formats.osm.reading import read_extract
from shuntbench.formats.osm.station import station_of
from shuntbench.model.errors import InputError
from shuntbench.model.line_routes import line_route
from shuntbench.model.project import Project
from shuntbench.model.station import ENDS
from shuntbench.schematic.layout import lay_out
from tests.maps import EXTRACTS, MAIN, YARD, Map, extract_path, is_junction, little_town, turns_in
from tests.schematic.test_layout import assert_is_a_schematic, crossings
from tests.shared_data import needs_shared


def guessed(station, doubt):
    return next((set(guess.elements) for guess in station.guesses if guess.text == doubt), set())


def through(station):
    """The pairs of tracks that a train gets between without reversing."""
    pairs = set()
    for track in station.tracks:
        ways = [(track.name, name) for name in track.a_side + track.b_side if name not in ENDS]
        for before, name in ways:
            if station[name].is_track:
                pairs.add("".join(sorted((track.name, name))))
            else:
                ways += [(name, onward) for onward in station[name].ways_on(before)]
    return pairs


def star(*angles):
    """Tracks a, b, c and so on, which leave one node in these directions."""
    made = Map()
    for name, angle in zip("abcdefg", angles, strict=False):
        end = cmath.rect(300, math.radians(angle))
        made.way([(0, 0), (end.real, end.imag)], ref=name)
    return made


def test_what_the_tags_say_about_tracks(tmp_path):
    station = little_town().station(tmp_path)
    assert {track.name: track.use for track in station.tracks} == {
        **{"1": "platform", "3": "platform", "2": "siding", "02": "siding", "9": "running"},
        **{"77 E1": "line", "Valley line W1": "line"},
    }
    assert [track.name for track in station.tracks if not track.catenary] == ["2"]
    assert station.services_on("02") == ("wash",)
    assert {"W1", "W7"} <= set(station.by_name)
    assert (station["9"].a_side, station["2"].b_side, station["77 E1"].b_side) == (("buffer",), ("buffer",), ("open",))
    # Tracks that part at 1:9 are 3.5 m apart after 32 m.
    assert station["2"].length == pytest.approx(330 - 32, abs=1)
    assert sum(element.length for element in station.elements) == pytest.approx(3952, abs=2)
    assert (guessed(station, Doubt.BUFFER), guessed(station, Doubt.PLATFORM)) == ({"02"}, {"3"})
    assert len(guessed(station, Doubt.SWITCH)) == 2
    assert not lacks_of(Project(station=station))


@pytest.mark.parametrize("turned", [0, 85, 200])
@pytest.mark.parametrize(
    ("angles", "tags", "kinds", "ways"),
    [
        ((180, 0, 6), {}, ["switch"], "ab ac"),
        ((180, -40, 40), {}, ["switch"], "ab ac"),
        ((180, 0, 6, -6), {"railway:switch": "three_way"}, ["switch"] * 2, "ab ac ad"),
        ((180, 0, 5, 10, -5), {}, ["switch"] * 3, "ab ac ad ae"),
        ((180, 0, 186, 6), {}, ["double_slip"], "ab cd ad bc"),
        ((180, 0, 194, 14), {}, ["crossing"], "ab cd"),
        ((180, 0, 194, 14), {"railway:switch": "double_slip"}, ["double_slip"], "ab cd ad bc"),
        ((180, 0, 186, 6), {"railway": "railway_crossing"}, ["crossing"], "ab cd"),
        ((180, 0, 270, 90), {"railway:switch": "double_slip"}, ["crossing"], "ab cd"),
        ((180, 0, 186, 6, -6), {}, ["double_slip", "switch"], "ab ad ae bc cd ce"),
        ((180, 0, 90), {"railway": "switch"}, [], "ab"),
        ((0, 120, 240), {}, ["switch"], None),
        ((180, 0, 6), {"railway": "turntable"}, [], ""),
    ],
)
def test_the_ways_through_a_node(tmp_path, turned, angles, tags, kinds, ways):
    made = star(*(angle + turned for angle in angles))
    station = (made.node((0, 0), "switch", tags) if tags else made).station(tmp_path)
    assert sorted(element.kind for element in station.elements if is_junction(element)) == kinds
    assert through(station) == set(ways.split()) if ways is not None else len(through(station)) == 2


@pytest.mark.parametrize("turned", [0, 180])
@pytest.mark.parametrize(("angles", "curve"), [((180, 0, 188, 4), "ad"), ((180, 0, 184, 8), "bc")])
def test_a_single_slip_gets_its_gentler_curve_as_a_guess(tmp_path, turned, angles, curve):
    made = star(*(angle + turned for angle in angles)).node(
        (0, 0), "switch", {"railway:switch": "single_slip"}, ref="V"
    )
    station = made.station(tmp_path)
    assert (through(station), guessed(station, Doubt.SLIP_SIDE)) == ({"ab", "cd", curve}, {"V"})


def test_a_switch_at_the_edge_of_the_map_is_no_way_from_leg_to_leg(tmp_path):
    made = star(0, 6).way([(0, 0), (-99, 0)], ref="c")
    made.missing.add((-99, 0))
    station = made.station(tmp_path)
    assert through(station) == {"ac", "bc"}
    assert len(guessed(station, Doubt.NO_TOE)) == 1


def test_a_way_is_not_joined_over_nodes_that_the_file_lacks(tmp_path):
    made = Map().way([(0, 0), (300, 0), (400, 0), (500, 0), (800, 0)])
    made.missing.add((400, 0))
    assert [(t.length, t.a_side + t.b_side) for t in made.station(tmp_path).tracks] == [(300, ("open", "open"))] * 2


def test_a_flyover_is_no_junction_and_sloppy_joints_are_mended(tmp_path):
    made = star(180, 0, 6).way([(100, -200), (100, 200)], ref="over").way([(300.2, 0), (600, 0)], ref="b")
    made.way([(0, 0), (-300, 0)], {"railway": "rail"})
    imported = import_project(made.write(tmp_path))
    assert through(imported.project.station) == {"ab", "ac"}
    assert imported.project.station["b"].length > 550
    assert imported.notes[0] == "left out 1 piece of track (400 m) with no switch and no platform"


@pytest.mark.parametrize("lead", [True, False])
def test_loops_and_circles(tmp_path, lead):
    ring = [(round(200 * math.sin(n * math.pi / 10)), round(200 - 200 * math.cos(n * math.pi / 10))) for n in range(21)]
    made = Map().way(ring).way([(0, 0), (-500, 0)][: 1 + lead])
    station = made.station(tmp_path)
    assert sum(element.length for element in station.elements) == pytest.approx(1251 + 500 * lead, abs=3)
    assert_is_a_schematic(station)


def test_names_are_never_given_twice_and_fit_a_table(tmp_path):
    made = Map().way([(-500, 0), *((60 * n, 6 * n) for n in range(9))])
    for n, ref in enumerate(["4", "4", "4b", "S1", None, "open", "7|8", "<b>x"]):
        made.way([(60 * n, 6 * n), (60 * n + 400 - n, 6 * n)], YARD, ref)
    names = {track.name for track in made.station(tmp_path).tracks if track.use == "siding"}
    assert names == {"4", "4c", "4b", "S1", "S2", "S3", "7/8", "<b>x"}


def test_a_halt_on_the_open_line_is_cut_out_of_it(tmp_path):
    made = Map().way([(0, 0), (3000, 0)]).way([(1000, 3), (1200, 3)], {"railway": "platform", "ref": "2"})
    made.way([(2000, 3), (2200, 3)], {"railway": "platform", "tram": "yes"})
    station = made.station(tmp_path)
    assert [station[name].length for name in line_route(station, "Line W1", "Line E1")] == [1000, 200, 1800]
    assert station["2"].use == "platform"


def test_a_mapped_length_counts_if_it_fits_the_way(tmp_path):
    def length(tag):
        return Map().way([(0, 0), (200, 0), (400, 0)], MAIN, length=tag).station(tmp_path).tracks[0].length

    assert [length(tag) for tag in ("420", "0.38 km", "4000", "long")] == [420, 380, 400, 400]


@pytest.mark.parametrize("seed", range(40))
def test_any_tangle_gives_a_station_on_which_no_train_turns_back(tmp_path, seed):
    rng, made = random.Random(seed), Map()
    for _ in range(rng.randrange(2, 14)):
        points = [(60 * rng.randrange(6), rng.choice([5, 60][: 1 + seed % 2]) * rng.randrange(4))]
        for _ in range(rng.randrange(1, 5)):
            points.append((points[-1][0] + rng.choice([60, 60, -60]), points[-1][1] + rng.choice([0, 0, 5, -5, 60])))
        made.way(points, rng.choice([MAIN, YARD]), rng.choice([None, "1", "2"]))
        kind = rng.choice(["switch", "railway_crossing", "buffer_stop", "stop"])
        made.node(rng.choice(points), kind, {"railway:switch": rng.choice(["", "single_slip", "double_slip"])})
    made.missing.update(rng.sample(list(made.ids), seed % 3))
    try:
        station = station_of(extract := read_extract(made.write(tmp_path))).station
    except InputError as error:
        assert "no track" in str(error)
    else:
        assert max(turns_in(station, extract), default=0) <= SHARPEST + 1


def test_on_the_command_line_with_a_timetable(tmp_path, capsys):
    (tmp_path / "fleet.csv").write_text("subtype,type,carriages,length_m,electric\nA,A,3,70,yes\n")
    (tmp_path / "timetable.csv").write_text(
        "train,platform,from,arrival,arrives_as,to,departure,departs_as,services\n"
        "11,1,77 E1,22:00,A,,,,wash 20\n12,3,,,,77 E1,06:00+1,A,\n"
    )
    files = [f"--{name}={tmp_path / name}.csv" for name in ("fleet", "timetable")]
    project, station = str(tmp_path / "p.shunt"), f"--station={little_town().write(tmp_path, 'pbf')}"
    assert main(["import", station, *files, "--area", "Münchwald", "-o", project, "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert (told["switches"], told["arrivals"]) == (5, 1)
    assert "OpenStreetMap contributors" in told["attribution"]
    assert {"text": Doubt.BUFFER, "elements": ["02"]} in told["guesses"]
    assert main(["stays", project, "--train", "11", "--accept", "1", "-o", project]) == 0
    assert main(["check", project]) == 0


def test_a_line_that_does_not_serve_a_platform_is_answered_with_those_that_do(tmp_path):
    station = star(180, 0, 6).node((300, 0), "buffer_stop").station(tmp_path)
    with pytest.raises(InputError, match=r"from 'c' to 'b'; 'b' has one to a$"):
        line_route(station, "c", "b")


@cache
def real(name):
    extract = read_extract(extract_path(name))
    return extract, station_of(extract).station


@needs_shared
@pytest.mark.parametrize(
    ("name", "km", "three_legs", "four_legs", "most_crossings"),
    [
        ("aachen-hbf.osm", 18.2, 77, 8, 0),
        ("koeln-deutzerfeld.osm.pbf", 67.7, 173, 26, 15),
        ("massy-palaiseau.osm", 32.2, 58, 8, 0),
        ("helsinki.osm", 16.2, 28, 41, 0),
        ("sankt-poelten-hbf.overpass.json", 30.6, 73, 16, 0),
        ("ventimiglia-albenga.geojson", 116.8, 92, 5, 0),
    ],
)
def test_real_extracts(name, km, three_legs, four_legs, most_crossings):
    extract, station = real(name)
    kinds = Counter(element.kind for element in station.elements if is_junction(element))
    switches = kinds.pop("switch") - len(guessed(station, Doubt.NO_TOE))
    assert (switches, kinds.total()) == (three_legs, four_legs)
    assert sum(element.length for element in station.elements) == pytest.approx(1000 * km, rel=0.025)
    refs = {way.tags.get("railway:track_ref") for way in extract.ways if way.tags.get("railway") == "rail"}
    assert refs - {None} <= {track.name for track in station.tracks}
    assert len(turns := turns_in(station, extract)) >= 4 * (three_legs + four_legs)
    assert max(turns) < 45
    assert {"platform", "siding", "line"} <= {track.use for track in station.tracks}
    assert crossings(assert_is_a_schematic(station)) <= most_crossings


@needs_shared
@pytest.mark.parametrize("seed", range(6))
def test_any_area_of_a_real_extract(seed):
    extract, rng = real(EXTRACTS[seed])[0], random.Random(seed)
    lon, lat = extract.spots[rng.choice([way for way in extract.ways if way.tags.get("service")]).nodes[0]]
    area = MapArea(*(value + sign * rng.uniform(0.001, 0.004) for sign in (-1, 1) for value in (lon, lat)))
    station = station_of(extract, area).station
    assert max(turns_in(station, extract, area), default=0) < 45
    assert set(lay_out(station).lines) == set(station.by_name)
