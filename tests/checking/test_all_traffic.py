"""Passing trains, given routes, portions, other numbers and platforms, speeds and headways."""

from dataclasses import replace

import pytest

import shuntbench as sb
from shuntbench.model.runs import runs_of
from tests.traffic import TWO_WAYS, comes, leaves, passes, project_with, with_cells
from tests.yards import FLEET, STATION, THROUGH, at, move, planned

PARKED = comes("x", "20:00", line="West")


def messages(project):
    return [conflict.message for conflict in sb.check(project).conflicts]


def first_route(project, origin, destination, train="x"):
    request = sb.RouteRequest(origin=origin, destination=destination, train=train, at=at("20:03"), until=at("21:00"))
    route = sb.find_routes(project, request).alternatives[0]
    assert not route.conflicts
    return route.plan.moves[0]


def assert_first_possible(project, found, message):
    """The routes panel has offered this move. It is sound, and a second earlier it is not."""
    assert messages(planned(project, found)) == []
    assert messages(planned(project, found.put_off(-1))) == [message]


def test_a_passing_train_may_be_longer_than_its_track_and_needs_no_plan():
    project = project_with(passes("f", "20:04", 1500), station=THROUGH)
    assert sb.check(project).valid and not sb.impossibilities(project)


def test_a_passing_train_holds_its_route_until_its_tail_has_left():
    def start(length):
        project = project_with(PARKED, passes("f", "20:04", length, "P2"), station=THROUGH)
        return project, first_route(project, "P1", "Spur")

    (_, short), (project, long) = start(100), start(1500)
    assert long.start - short.start == 1400 / (40 / 3.6)
    assert_first_possible(project, long, "x enters W2 at 20:09, 179 s after f; 180 s are needed")


def test_a_train_that_stands_in_the_way_of_a_passing_train_blocks_it():
    project = project_with(PARKED, passes("f", "20:30", 600), station=THROUGH)
    assert sb.check(project).open_tasks[0].leave_by == at("20:30")
    assert messages(planned(project, move(project, "x.1", "P1", "Spur", "21:00"))) == [
        "f cannot pass P1 at 20:30: it is taken by x"
    ]


def test_a_given_route_replaces_the_shortest():
    def project_by(route):
        call = comes("c", "20:04", "B", "P2") | leaves("c", "20:06", "B", "P2", "East", route=route)
        return project_with(comes("x", "20:00"), call, station=TWO_WAYS)

    assert first_route(project_by(""), "P1", "Siding").start == at("20:03")
    assert_first_possible(
        project := project_by("long|P2"),
        first_route(project, "P1", "Siding"),
        "x enters W2 at 20:06, 179 s after c; 180 s are needed",
    )


def test_portions_are_one_train_with_both_numbers():
    project = project_with(comes("x", "20:00", coupled_to="y"), comes("y", "20:00", "B"))
    assert not sb.check(project).warnings and first_route(project, "P1", "S1", "y").units == ("x.1", "y.1")
    assert messages(planned(project, move(project, "x.1", "P1", "S1", "20:10"))) == [
        "x does not stand on P1 as one train in that order at 20:10"
    ]


def test_a_train_that_leaves_under_another_number_needs_no_plan():
    project = project_with(comes("x", "20:00") | leaves("x", "20:10", departing_train="d"))
    assert sb.check(project).valid and project.departure_of == {"x.1": "d"}


def test_a_train_that_leaves_from_another_platform_must_be_brought_there():
    project = project_with(comes("x", "20:00") | leaves("x", "20:15", departure_platform="P2"))
    assert [task.message for task in sb.check(project).open_tasks] == ["to be brought to P2 for x at 20:15"]
    assert sb.check(planned(project, first_route(project, "P1", "P2"))).valid


@pytest.mark.parametrize(
    "slow", [{"station": with_cells(STATION, Neck={"speed_kmh": 5})}, {"fleet": with_cells(FLEET, A={"speed_kmh": 10})}]
)
def test_a_move_keeps_the_speed_of_its_tracks_and_of_its_slowest_unit(slow):
    usual, project = (project_with(comes("x", "20:00", "A+B"), **tables) for tables in ({}, slow))
    fast, found = (first_route(one, "P1", "S1") for one in (usual, project))
    assert found.end > fast.end + 30 and messages(planned(project, found)) == []
    assert [c.kind for c in sb.check(planned(project, fast)).conflicts] == ["time"]


def test_a_timetabled_train_keeps_the_speed_of_a_track():
    def seconds(station):
        steps = runs_of(project_with(passes("f", "20:00", 100), station=station)).passing[0].steps
        return steps[-1].leave - steps[0].enter

    # 300 m of track and 100 m of train, at 10 km/h instead of 40.
    assert seconds(with_cells(THROUGH, P1={"speed_kmh": 10})) - seconds(THROUGH) == 144 - 36


@pytest.mark.parametrize(
    ("origin", "line", "message"),
    [
        ("West", "East", "x enters W2 at 20:05, 89 s after f; 90 s are needed to follow it"),
        ("East", "West", "x enters W2 at 20:07, 239 s after f; 240 s are needed to cross it"),
    ],
)
def test_following_and_crossing_have_their_own_headways(origin, line, message):
    station = THROUGH.replace("East,track,500,W2,open", "East,track,500,W3,open").replace(
        "Spur,track,300,W2", "Spur,track,300,W3"
    )
    station = station.replace(
        "W2,double_slip,0,P1|P2,East|Spur,,", "W2,switch,0,P1|P2,W3,,\nW3,switch,0,W2,East|Spur,,"
    )
    project = project_with(PARKED, passes("f", "20:03", 100, "P2", origin, line), station=station)
    project = replace(project, rules=replace(project.rules, headway=240, following_headway=90))
    assert_first_possible(project, first_route(project, "P1", "Spur"), message)


def test_a_track_may_have_its_own_headway():
    project = project_with(
        comes("x", "20:00"), comes("y", "19:50", "B", "P2"), station=with_cells(STATION, Neck={"headway_s": 900})
    )
    project = planned(project, move(project, "y.1", "P2", "S2", "19:55"))
    found = sb.find_routes(
        project, sb.RouteRequest(origin="P1", destination="S1", train="x", at=at("20:03"), until=at("21:00"))
    )
    assert_first_possible(
        project, found.alternatives[0].plan.moves[1], "x enters Neck at 20:12, 899 s after y; 900 s are needed"
    )
