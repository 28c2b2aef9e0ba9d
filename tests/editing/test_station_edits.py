import json
import random
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.station import building, placing, properties, strokes, wiring
from shuntbench.editing.station.carrying import renamed
from shuntbench.editing.station.conversion import sketch_of, station_of
from shuntbench.editing.station.courses import distance
from shuntbench.editing.station.lacks import lacks_of
from shuntbench.editing.station.sketch import Port
from shuntbench.editing.station.strokes import StrokeEnd
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Variant
from shuntbench.model.project import Project
from shuntbench.model.station import BUFFER, ENDS, OPEN, Element, Kind, Side, Station, Use
from shuntbench.schematic.freezing import with_drawing
from shuntbench.schematic.layout import lay_out
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from tests.formats.project.test_project_file import SAMPLE
from tests.planner import request_for
from tests.random_station_edits import edited, random_edit
from tests.random_yards import random_station
from tests.shared_data import needs_shared, real_project
from tests.yards import BALLOON, project_of


@cache
def planned():
    """A valid plan with every kind of activity, stock, a closure, a facility and a variant."""
    project = load_project(SAMPLE)
    return replace(project, station=with_drawing(project.station), variants=(Variant("first", project.plan),))


def middle(sketch, piece):
    (x1, y1), (x2, y2) = sketch.course_of(piece)[:2]
    return StrokeEnd(((x1 + x2) / 2, (y1 + y2) / 2), piece=piece)


def rails(schematic):
    return [*schematic.lines.values(), *(line for joint in schematic.joints.values() for line in joint)]


def assert_hangs_together(station):
    drawing = lay_out(station)
    assert set(drawing.lines) == set(station.by_name)
    assert len(drawing.ends) == sum(name in ENDS for e in station.elements for name in e.a_side + e.b_side)
    for element in station.elements:
        line = drawing.lines[element.name]
        assert not element.is_track or (len(line) == 2 and line[0][1] == line[1][1] and line[0] != line[1])
        for end, neighbours in ((0, element.a_side), (-1, element.b_side)):
            for name in (name for name in neighbours if name not in ENDS):
                lines = [drawing.lines[name], *drawing.joints.get(frozenset((name, element.name)), ())]
                assert any(line[end] == pytest.approx(other[i], abs=0.01) for other in lines for i in (0, -1))


@pytest.mark.parametrize("seed", range(12))
def test_every_half_finished_station_can_be_drawn_checked_searched_and_saved(seed, tmp_path):
    rng, project = random.Random(seed), (Project(), planned(), project_of(station=BALLOON))[seed % 3]
    for step in range(20):
        with suppress(InputError):
            project = random_edit(rng, project)
        station, report = project.station, check(project)
        assert_hangs_together(station)
        assert station_of(sketch_of(with_drawing(station))).elements == station.elements
        assert all(set(lack.elements) <= set(station.by_name) for lack in lacks_of(project))
        assert set(project.whole_timetable.units) == (set(planned().timetable.units) if seed % 3 == 1 else set())
        if step % 5 == 4:
            assert_hangs_together(replace(station, drawing=()))
            assert_hangs_together(with_drawing(replace(station, drawing=())))
            save_project(project, tmp_path / "p.shunt")
            assert load_project(tmp_path / "p.shunt") == project
            if len(station.tracks) > 1:
                one, two = (track.name for track in rng.sample(station.tracks, 2))
                found = find_routes(project, RouteRequest(origin=one, destination=two, length=50))
                assert found.alternatives or found.reason
            for task in report.open_tasks[:1]:
                found = find_stays(project, request_for(task))
                assert found.alternatives or found.reason


@pytest.mark.parametrize("seed", range(10))
def test_the_first_edit_starts_from_the_automatic_layout(seed):
    station = random_station(seed).station
    before, after = lay_out(station), lay_out(station_of(sketch_of(with_drawing(station))))
    top = min(y for line in rails(before) for _, y in line)
    for one, two, dy in ((before, after, -top), (after, before, top)):
        for (x1, y1), (x2, y2) in (piece for line in rails(one) for piece in pairwise(line)):
            assert min(distance(line, ((x1 + x2) / 2, (y1 + y2) / 2 + dy)) for line in rails(two)) < 0.01
    assert sorted(e.direction for e in before.ends) == sorted(e.direction for e in after.ends)


def test_links_that_touch_nothing_else_survive_an_edit():
    ring = [Element(a, Kind.LINK, 9, (b,), (c,)) for a, b, c in ("abc", "bca", "cab")]
    station = Station((*ring, Element("alone", Kind.LINK, 5, (OPEN,), (BUFFER,))))
    assert station_of(sketch_of(with_drawing(station))).elements == station.elements


@needs_shared
def test_a_siding_added_to_a_real_station_moves_nothing_else():
    project = real_project("alkmaar")
    sketch = sketch_of(with_drawing(project.station))
    rail = max(sketch.each_rail(), key=lambda rail: abs(rail.course[0][0] - rail.course[-1][0]))
    start = middle(sketch, rail.start)
    after = edited(project, strokes.draw_track, Use.SIDING, start, StrokeEnd((start.point[0] + 9, -2)))
    assert len(after.station.tracks) == len(project.station.tracks) + 1
    assert all(sketch_of(after.station).parts[name].line == part.line for name, part in sketch.parts.items())
    assert not after.misfits


def test_a_switch_put_into_any_rail_and_taken_out_again_leaves_the_plan_valid():
    project = planned()
    sketch = sketch_of(project.station)
    for rail in (rail for rail in sketch.each_rail() if rail.end):
        forked = edited(project, strokes.draw_junction, Kind.SWITCH, middle(sketch, rail.start))
        (new,) = forked.station.by_name.keys() - project.station.by_name.keys()
        assert check(forked).valid
        assert forked.variants[0].plan == forked.plan
        back = edited(forked, building.remove, [new])
        assert (back.station.elements, back.plan) == (project.station.elements, project.plan)


def test_any_rail_that_is_taken_away_and_laid_again_brings_the_plan_back():
    project = planned()
    for rail in (rail for rail in sketch_of(project.station).each_rail() if rail.end):
        again = edited(edited(project, wiring.disconnect, rail.start), wiring.connect, rail.start, rail.end)
        assert not again.misfits
        assert [move.destination for move in again.plan.moves] == [move.destination for move in project.plan.moves]
        assert not any(conflict.kind == "route" for conflict in check(again).conflicts)


def test_a_switch_in_the_middle_of_a_track_cuts_it_in_two_and_one_near_its_end_does_not():
    project = edited(Project(), strokes.draw_track, Use.SIDING, StrokeEnd((0, 0)), StrokeEnd((12, 0)))
    for x, lengths in ((8, [200, 100]), (3, [225, 75]), (11.5, [300]), (12, [300]), (0, [300])):
        station = edited(project, strokes.draw_junction, Kind.SWITCH, StrokeEnd((x, 0), piece="S1")).station
        assert [track.length for track in station.tracks] == lengths
        assert station["W1"].side_of("S1")
        assert lay_out(station).lines["W1"][0][1] == 0


@pytest.mark.parametrize("across", [-3, -1, 1, 3])
@pytest.mark.parametrize("down", [-2, -1, 1, 2])
def test_a_crossover_runs_straight_from_one_track_to_the_other_in_every_direction(across, down):
    project = Project()
    for level in (0, down):
        project = edited(project, strokes.draw_track, Use.RUNNING, StrokeEnd((0, level)), StrokeEnd((20, level)))
    ends = StrokeEnd((10, 0), piece="R1"), StrokeEnd((10 + across, down), piece="R2")
    rail = sketch_of(edited(project, strokes.draw_junction, Kind.SWITCH, *ends).station).rails[Port("W1", Side.B, 1)]
    assert (rail.course, rail.end) == (((10, 0), (10 + across, down)), Port("W2", Side.B, 1))


def test_what_a_removal_leaves_without_a_place_is_flagged_and_comes_back():
    project = planned()
    for track in project.station.tracks:
        gone = edited(project, building.remove, [track.name])
        assert gone.whole_timetable.units == project.timetable.units
        assert bool(gone.misfits) == any(c.kind == "misfit" for c in check(gone).conflicts)
    cut = edited(project, wiring.disconnect, Port("Line", Side.B))
    assert not cut.timetable.arrivals
    joined = edited(cut, wiring.connect, Port("Line", Side.B), Port("W1", Side.A, 0))
    assert (joined.plan, joined.misfits) == (project.plan, project.misfits)


@pytest.mark.parametrize("broken", [False, True])
def test_a_new_name_replaces_the_old_one_everywhere(broken, tmp_path):
    project = edited(planned(), wiring.disconnect, Port("Line", Side.B)) if broken else planned()
    changed = project
    for element in project.station.elements:
        changed = renamed(changed, element.name, f"new {element.name}")
    save_project(changed, tmp_path / "p.shunt")
    text = (tmp_path / "p.shunt").read_text()
    assert [element.name for element in project.station.elements if f'"{element.name}"' in text] == []
    assert len(check(changed).conflicts) == len(check(project).conflicts)


@pytest.mark.parametrize(
    ("name", "cause"), [("P2", "already a track"), ("", "a name"), ("open", "other"), ("a|b", "tab")]
)
def test_a_bad_name_is_refused_with_its_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        renamed(planned(), "P1", name)


@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1,5", "-3", "0", "1e9"])
def test_a_bad_length_is_refused(text):
    with pytest.raises(InputError, match=r"is not a length|cannot be"):
        edited(planned(), properties.change, ["P1"], length=properties.parse_length(text))


def test_a_switch_can_be_flipped_and_turned_round_in_its_rail():
    project = edited(Project(), strokes.draw_track, Use.RUNNING, StrokeEnd((0, 0)), StrokeEnd((12, 0)))
    project = edited(project, strokes.draw_junction, Kind.SWITCH, StrokeEnd((8, 0), piece="R1"))
    branch = Port("W1", Side.B, 1)
    assert sketch_of(edited(project, placing.flip, "W1").station).tip(branch) == (9, -1)
    turned = edited(project, placing.turn_round, "W1").station
    assert sketch_of(turned).tip(branch) == (7, 1)
    assert (project.station["W1"].a_side, turned["W1"].a_side) == (("R1",), ("R1-1",))


def test_hints_go_as_the_station_gets_what_it_lacks():
    def hints():
        return " ".join(lack.message for lack in lacks_of(project))

    project = edited(Project(), strokes.draw_track, Use.PLATFORM, StrokeEnd((10, 0)))
    assert "no line" in hints()
    assert "no siding" in hints()
    project = edited(project, strokes.draw_track, Use.LINE, StrokeEnd((0, 0)))
    project = edited(project, strokes.draw_track, Use.SIDING, StrokeEnd((0, 1)))
    assert "No line reaches P1" in hints()
    assert "from a platform to S1" in hints()
    project = edited(project, wiring.connect, Port("Line1", Side.B), Port("P1", Side.A))
    project = edited(project, building.branch_to, Port("S1", Side.B), Port("Line1", Side.B), (8, 0))
    assert hints() == ""
    project = edited(project, properties.change, ["S1"], reverse=False)
    assert "dead end S1" in hints()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda shapes: shapes.pop(0), "lacks 'Line'"),
        (lambda shapes: shapes.append(shapes[0]), "listed twice"),
        (lambda shapes: shapes[0].update(name="Lime"), "unknown element 'Lime'"),
        (lambda shapes: shapes[0].update(line=[[0, 0], [1, 1]]), "'Line' must be two points on one level"),
        (lambda shapes: shapes[0].update(line=[[0, 0], [1e300, 0]]), "too far out"),
        (lambda shapes: shapes[0].update(legs=[]), "one leg for each neighbour"),
        (lambda shapes: shapes[1].update(line=[]), "at least two points"),
        (lambda shapes: shapes[2].update(line=[]), "must be one point"),
    ],
)
def test_a_damaged_drawing_in_a_file_is_refused_with_its_cause(damage, cause, tmp_path):
    save_project(planned(), path := tmp_path / "p.shunt")
    data = json.loads(path.read_text())
    damage(data["project"]["station"]["drawing"])
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match=cause):
        load_project(path)
