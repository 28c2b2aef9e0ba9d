import bz2
import gzip
import json
import random
import re

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats import limits
from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.model.errors import InputError
from tests.maps import FORMATS, Map, as_pbf, degrees, little_town


def read(tmp_path, data):
    path = tmp_path / "map"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return import_project(path).project


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_project(tmp_path, form):
    town = little_town()
    expected = read(tmp_path, town.xml())
    random.Random(1).shuffle(town.ways)
    town.ways = [(points[::-1], tags) for points, tags in town.ways]
    assert import_project(town.write(tmp_path, form)).project == expected
    assert expected.name == "Münchwald"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
@pytest.mark.parametrize("form", ["xml", "overpass", "geojson"])
def test_byte_order_marks_and_utf_16(tmp_path, form, encoding):
    text = getattr(little_town(), form)()
    assert read(tmp_path, text.encode(encoding)) == read(tmp_path, text)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_packed_files(tmp_path, pack):
    text = little_town().xml()
    assert read(tmp_path, pack(text.encode())) == read(tmp_path, text)
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, pack(text.encode() + random.Random(0).randbytes(200_000))[:-20])


@pytest.mark.parametrize("form", ["json", "xml"])
@pytest.mark.parametrize("mode", ["geom", "tags geom"])
def test_stops_and_switches_lie_on_ways_that_have_only_places(tmp_path, mode, form):
    assert read(tmp_path, little_town().overpass_mode(mode, form)) == read(tmp_path, little_town().xml())


@pytest.mark.parametrize("form", ["json", "xml"])
@pytest.mark.parametrize("mode", ["center", "body", "tags", "tags center"])
def test_an_overpass_answer_without_the_places_of_its_tracks_is_refused(tmp_path, mode, form):
    with pytest.raises(InputError, match="not their nodes; in Overpass, end the query with 'out geom;'"):
        read(tmp_path, little_town().overpass_mode(mode, form))


def test_centres_do_no_harm_as_long_as_all_nodes_are_there(tmp_path):
    town = little_town()
    whole, town.missing = town.xml(), {(-900, 0)}
    centre = '<center lon="8" lat="50"/></way>'
    assert read(tmp_path, whole.replace("</way>", centre)) == read(tmp_path, whole)
    for text in (town.xml().replace("</way>", centre), town.overpass().replace('"nodes"', '"center": {}, "nodes"')):
        with pytest.raises(InputError, match="out geom"):
            read(tmp_path, text)


def test_a_platform_without_a_place_is_named(tmp_path):
    town = little_town()
    town.missing = {point for points, tags in town.ways if tags["railway"] == "platform" for point in points}
    assert any("left out 1 platform" in note for note in import_project(town.write(tmp_path)).notes)


def test_geojson_as_converters_write_it(tmp_path):
    text = little_town().geojson()
    nested, gdal = json.loads(text), json.loads(text)
    for feature in nested["features"]:
        feature["properties"] = {"tags": feature["properties"], "service": None}
        shape = feature["geometry"]
        shape |= {"type": "Multi" + shape["type"], "coordinates": [shape["coordinates"]]}
    for feature in gdal["features"]:
        feature["properties"] = {"other_tags": ",".join(f'"{k}"=>"{v}"' for k, v in feature["properties"].items())}
    gdal["features"].append({"type": "Feature", "properties": None, "geometry": None})
    assert read(tmp_path, json.dumps(nested)) == read(tmp_path, json.dumps(gdal)) == read(tmp_path, text)


def test_what_an_editor_has_deleted_is_not_read(tmp_path):
    text = little_town().xml()
    gone = '<way id="-5" action="delete"><nd ref="1"/><nd ref="9"/><tag k="railway" v="rail"/></way></osm>'
    assert read(tmp_path, text.replace("</osm>", gone)) == read(tmp_path, text)


@pytest.mark.parametrize("packed", [False, True])
def test_a_platform_that_is_a_relation(tmp_path, packed):
    town = little_town()
    number = next(n for n, (_, tags) in enumerate(town.ways) if tags["railway"] == "platform")
    town.ways[number] = town.ways[number][0], {}
    tags = '<tag k="type" v="multipolygon"/><tag k="railway" v="platform"/>'
    relation = f'<relation id="1"><member type="way" ref="{number + 1}" role="outer"/>{tags}</relation></osm>'
    assert read(tmp_path, town.xml()).station["3"].use == "siding"
    text = town.xml().replace("</osm>", relation)
    assert read(tmp_path, as_pbf(text, tmp_path) if packed else text).station["3"].use == "platform"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm>&a;</osm>', "declares XML entities"),
        ('<!DOCTYPE osm [<!ENTITY a SYSTEM "other.txt">]><osm>&a;</osm>', "declares XML entities"),
        ("<osm>" + "<a>" * 200, "100 levels of nesting"),
        ('{"elements": ' + "[" * 200, "100 levels of nesting"),
        ('<osm>\n<node id="1"', "line 2, column 1: broken XML"),
        ('<osm><node id="7" lat="north" lon="8"/></osm>', "node 7: has no longitude and latitude"),
        ('<osm><node id="7" lat="nan" lon="8"/></osm>', "node 7: lies at 8, nan"),
        ('<osm><way id="x"/></osm>', "a way has the id 'x'"),
        ("<osm><remark>runtime error: timed out</remark></osm>", "the query failed"),
        ('{"elements": [], "remark": "runtime error: timed out"}', "is incomplete.*timed out"),
        ('{"elements": [{"type": "way", "id": 1, "nodes": 3}]}', "element 1: 'nodes' must be a list"),
        ('{"elements": [{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"railway": "rail"}}]}', "not their nodes"),
        ('{"elements": [{"type": "node", "id": 1}]}', "no longitude and latitude; in Overpass"),
        (Map().node((0, 0), "rail").geojson(), "only a point for each track; in Overpass"),
        (Map().way([(0, 0), (500, 0)], {"railway": "tram"}).xml(), "nothing in it is tagged railway=rail"),
        (Map().way([(3e7, 0), (3e7, 500)]).geojson(), "feature 1: lies at .* no longitude and latitude in degrees"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cause(tmp_path, data, message):
    with pytest.raises(InputError, match=f"^{re.escape(str(tmp_path / 'map'))}: .*{message}"):
        read(tmp_path, data)


@pytest.mark.parametrize(
    ("module", "name", "form"),
    [
        ("extract", "MAP_NODES", "xml"),
        ("extract", "MAP_NODES", "pbf"),
        ("extract", "MAP_NODES", "geojson"),
        ("pbf_blocks", "UNPACKED_SIZE", "pbf"),
        ("reading", "UNPACKED_SIZE", "xml"),
        ("rails", "MAP_JUNCTIONS", "xml"),
        ("rails", "MAP_RAILS", "xml"),
    ],
)
def test_the_limits_apply(tmp_path, monkeypatch, module, name, form):
    monkeypatch.setattr(f"shuntbench.formats.osm.{module}.{name}", getattr(limits, name)._replace(most=3))
    with pytest.raises(InputError, match="which is the limit"):
        import_project(little_town().write(tmp_path, form))


def damaged(data, rng):
    place = rng.randrange(len(data))
    values = list(re.finditer(rb'"[^"]*"|-?[\d.]+', data))
    match rng.randrange(6 if values else 3):
        case 0:
            return data[:place]
        case 1:
            return data[:place] + rng.randbytes(1) + data[place + 1 :]
        case 2:
            return data[:place] + data[place + rng.randrange(1, 200) :]
    value = rng.choice(values)
    odd = [b'""', b"null", b"[]", b"{}", b"true", b"-1", b"1e999", b"0", b'"open"', b'"a|b"', b'"\\ud800"', b"9" * 30]
    return data[: value.start()] + rng.choice([rng.choice(odd), rng.choice(values)[0]]) + data[value.end() :]


@pytest.mark.parametrize("form", [*FORMATS, "plain pbf"])
def test_a_damaged_file_gives_a_clear_error_or_a_sound_project(tmp_path, form, rounds=60):
    town, rng, sound = little_town(), random.Random(form), 0
    plain = form == "plain pbf"
    whole = as_pbf(town.xml(), tmp_path, ",pbf_compression=none") if plain else town.write(tmp_path, form).read_bytes()
    for _ in range(rounds):
        try:
            project = read(tmp_path, damaged(whole, rng))
        except InputError as error:
            assert str(error).startswith(str(tmp_path / "map"))
        else:
            sound += 1
            save_project(project, tmp_path / "p.shunt")
            assert load_project(tmp_path / "p.shunt") == project
            assert check(project).valid
    assert sound < rounds


@pytest.mark.parametrize("text", [b"railway", b"switch", b"Valley"])
def test_a_zero_inside_a_text_does_not_crash_the_pbf_reader(tmp_path, text):
    whole = as_pbf(little_town().xml(), tmp_path, ",pbf_compression=none")
    with pytest.raises(InputError, match=r"broken PBF: the block at byte .* is damaged"):
        read(tmp_path, whole.replace(text, text[:2] + b"\0" + text[3:]))


def test_the_area_is_four_numbers_or_a_name(tmp_path):
    town = little_town().way([(1400, 0), (9000, 0), (9500, 0)]).node((9000, 0), "halt", name="Far End")
    box = ",".join(map(str, (*degrees(-300, -100), *degrees(800, 100))))
    lines = [track.length for track in town.station(tmp_path, area=box).tracks if track.use == "line"]
    assert sorted(lines) == pytest.approx([200, 300], abs=1)
    assert max(track.length for track in town.station(tmp_path, area="münch").tracks) == pytest.approx(1200, abs=2)
    for area, message in (
        ("Nowhere", "unknown station 'Nowhere'; the map has Far End, Münchwald"),
        ("8,50,9", "is not four numbers"),
        ("9,50,8,51", "the smaller of each first"),
        ("49.9,7.9,50.1,8.1", "no tracks in the area .*; they lie within 7.98"),
    ):
        with pytest.raises(InputError, match=message):
            town.station(tmp_path, area=area)
