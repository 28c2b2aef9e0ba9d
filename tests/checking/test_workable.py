"""Plans that keep each rule of a single move, and that no station could work all the same."""

from dataclasses import replace
from itertools import pairwise

import pytest

from shuntbench import impossibilities
from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.editing.fixes import find_fixes
from shuntbench.editing.relocating import relocate
from shuntbench.model.intentions import TrackWish
from shuntbench.model.plan import Service
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.model.timing import LONGEST_HALT
from tests.checking.test_checker import ONE, found, kinds, park
from tests.yards import STATION, THROUGH, at, drive, move, planned, project_of, sample_project, waiting

ROUND_THE_LOOP = ["P1", "V", "t", "W", "k1", "k3", "k2", "W", "t", "V", "P2"]


def with_length(project, name, length):
    elements = tuple(replace(e, length=length) if e.name == name else e for e in project.station.elements)
    return replace(project, station=replace(project.station, elements=elements))


@pytest.mark.parametrize(("loop", "expected"), [(180, 1), (269.9, 1), (270, 0)])
def test_a_train_cannot_meet_its_own_tail(loop, expected):
    project = with_length(sample_project("train-meets-its-own-tail"), "k3", loop - 120)
    project = planned(project, drive(project, "1.1 1.2", ROUND_THE_LOOP, "10:10"), **{"2": "1.2 1.1"})
    assert found(project) == [(ConflictKind.ROUTE, {"1"}, "W")] * expected
    assert check(project).valid != expected


def test_nor_can_a_timetabled_train():
    station = """name,kind,length_m,a_side,b_side,use,reverse
    Line,track,500,open,X,line,no
    X,crossing,0,Line|back,out|P,,
    out,link,40,X,back,,
    back,link,40,out,X,,
    P,track,300,X,buffer,platform,yes""".replace("    ", "")
    assert check(project_of("x,P,Line,10:00,B,,,,", station)).valid
    project = project_of("x,P,Line,10:00,A,,,,", station)
    assert found(project) == [(ConflictKind.ROUTE, {"x"}, "X")]
    assert "would meet its own tail on X" in impossibilities(project)[0].message


def test_a_reversal_made_of_two_moves_obeys_reverse():
    project = sample_project("forbidden-reversal-as-two-moves", with_plan=True)
    assert found(project) == [(ConflictKind.REVERSAL, {"1"}, "L")]
    allowed = tuple(replace(e, reverse=e.is_track) for e in project.station.elements)
    assert check(replace(project, station=replace(project.station, elements=allowed))).valid


def test_a_train_that_is_parked_may_leave_the_way_it_came():
    project = project_of(ONE, STATION.replace("s1,buffer,siding,yes", "s1,buffer,siding,no"))
    assert check(planned(project, *park(project, "x.1", "P1", "S1", "20:03", "05:50+1"), d="x.1")).valid


def test_a_train_that_crawls_along_a_running_track_stands_there():
    project = sample_project("valid-and-impossible", with_plan=True)
    assert found(project).count((ConflictKind.STANDING, {"1"}, "M")) == 2
    assert impossibilities(project)


@pytest.mark.parametrize(
    ("element", "blamed"), [("P1", None), ("p1", "P1"), ("Neck", "Neck"), ("s1", "Neck"), ("S1", None)]
)
def test_a_train_may_wait_on_its_way_only_where_it_may_stand_with_all_its_length(element, blamed):
    project = project_of("x,P1,Line,20:00,A,,,,")
    quick = move(project, "x.1", "P1", "S1", "21:00")
    assert check(planned(project, waiting(quick, element, LONGEST_HALT), kept=("x.1",))).valid
    slow = planned(project, waiting(quick, element, LONGEST_HALT + 1), kept=("x.1",))
    assert found(slow) == [(ConflictKind.STANDING, {"x"}, blamed)] * bool(blamed)


def test_short_halts_add_up():
    project = project_of("x,P1,Line,20:00,A,,,,")
    slow = waiting(waiting(move(project, "x.1", "P1", "S1", "21:00"), "up", 100), "s1", 100)
    assert kinds(planned(project, slow, kept=("x.1",))) == {ConflictKind.STANDING}


def test_a_move_that_holds_its_whole_route_waits_on_its_destination():
    project = replace(project_of("x,P1,Line,20:00,A,,,,"), rules=ROBUST_RAIL_RULES)
    for track, expected in (("S1", set()), ("Neck", {ConflictKind.STANDING})):
        assert kinds(planned(project, waiting(move(project, "x.1", "P1", track, "21:00"), track, 600))) == expected


def test_a_wait_on_the_way_counts_against_through_routes_and_wishes():
    project = project_of("", THROUGH.replace("no", "yes"), stock="train,track,composition\ns,Spur,A")
    way = drive(project, "s.1", ["Spur", "W2", "P2", "W1", "West", "W1", "P1", "W2", "Spur"], "10:00")
    project = replace(project, rules=replace(project.rules, free_through_routes=2))
    project = project.with_plan(replace(project.plan, wishes=(TrackWish("s.1", forbidden=("P2",)),)))
    quick, slow = (check(planned(project, waiting(way, "P2", seconds), kept=("s.1",))) for seconds in (0, 600))
    assert (quick.conflicts, quick.warnings) == ((), ())
    assert [(c.kind, c.element) for c in slow.conflicts + slow.warnings] == [
        (ConflictKind.THROUGH_ROUTES, "P2"),
        (ConflictKind.STANDING, "P2"),
    ]


#   | N1 --- M --- W --- P |
#   Line ---------/  \--- N2 |
SHUTTLE = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,W,line,no
N1,track,200,buffer,M,running,yes
M,link,5000,N1,W,,
W,double_slip,0,Line|M,P|N2,,
P,track,110,W,buffer,platform,yes
N2,track,200,W,buffer,running,yes
"""


def driving_about(project, unit, start, tracks):
    """From track to track over N1, without a second to spare."""
    moves, time = [], at(start)
    for origin, destination in pairwise(tracks):
        moves.append(drive(project, unit, [origin, "W", "M", "N1", "M", "W", destination], time))
        time = moves[-1].end + project.profile((unit,)).reversal_time
    return moves


@pytest.mark.parametrize(("tracks", "expected"), [("P N2 P", set()), ("P N2 N2 P", {ConflictKind.STANDING})])
def test_moves_with_no_stand_between_them_last_an_hour_at_most(tracks, expected):
    project = project_of("x,P,Line,10:00,A,,,,", SHUTTLE)
    assert kinds(planned(project, *driving_about(project, "x.1", "10:03", tracks.split()), kept=("x.1",))) == expected


#   Line --- W --- P --- out --- back --- (to W again)
RING = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,W,line,no
W,switch,0,Line|back,P,,
P,track,110,W,out,platform,yes
out,link,10000,P,back,,
back,link,10000,out,W,,
"""


@pytest.mark.parametrize("rounds", [1, 2])
def test_trains_cannot_take_turns_to_drive_about_for_want_of_room(rounds):
    """No move is long or slow, but P holds only one of the two trains."""
    end = at("10:40") + 2880 * rounds
    calls = "x,P,Line,10:00,A,,,,\ny,P,Line,10:30,A,,,,"
    calls += f"\nd,P,,,,Line,{end // 3600}:{end // 60 % 60:02},A,"
    project = project_of(calls, RING, {"headway": 10})
    starts = [at("10:20") + 1440 * i for i in range(2 * rounds + 1)]
    moves = [drive(project, "xy"[i % 2] + ".1", ["P", "out", "back", "W", "P"], t) for i, t in enumerate(starts)]
    report = check(planned(project, *moves, d="y.1", kept=("x.1",)))
    assert [c.kind for c in report.conflicts] == [ConflictKind.STANDING] * (rounds - 1)
    assert report.valid == (not impossibilities(project))


@pytest.mark.parametrize(("leaves", "warned"), [("06:38", True), ("06:40:51", True), ("06:40:52", False)])
def test_a_timetabled_turn_that_is_shorter_than_the_reversal_is_a_warning(leaves, warned):
    project = sample_project("turn-too-short")
    departures = (replace(project.timetable.departures[0], time=at(leaves)),)
    report = check(replace(project, timetable=replace(project.timetable, departures=departures)))
    assert report.valid
    assert not report.objections
    assert [(w.kind, w.message[-14:]) for w in report.warnings] == [(ConflictKind.TIME, "it needs 232 s")] * warned


def test_a_short_call_in_one_direction_is_no_turn():
    assert not check(project_of("x,P1,West,09:00,A+A,East,09:01,A+A,", THROUGH)).warnings


def test_a_short_turn_by_the_planners_own_match_is_a_warning_that_no_search_may_cause():
    project = sample_project("turn-too-short", "two-numbers.csv")
    report = check(planned(project, **{"2": "1.1"}))
    assert report.valid
    assert [w.message for w in report.warnings] == ["1 has 60 s to turn on 1 and leave as 2 at 06:38; it needs 232 s"]
    assert report.objections_since(check(project)) == report.warnings
    assert "another train" in find_fixes(report.project, report.warnings[0]).reason


@pytest.mark.parametrize(
    ("wish", "tracks"),
    [
        ({"forbidden": ("S1",)}, ["S1"]),
        ({"forbidden": ("S2", "P1")}, []),
        ({"forbidden": ("Wash",)}, ["Wash"]),
        ({"allowed": ("S2",)}, ["S1"]),
        ({"allowed": ("S1",)}, []),
    ],
)
def test_a_train_on_a_barred_track_is_a_warning(wish, tracks):
    """Its short stands on the platform, and its service on a track that is merely not allowed, are no parking."""
    project = project_of(ONE)
    moves = [move(project, "x.1", *way) for way in (("P1", "Wash", "20:03"), ("Wash", "S1", "21:00"))]
    wash = Service("wash", "Wash", at("20:20"), at("20:50"), ("x.1",))
    project = planned(project, *moves, wash, move(project, "x.1", "S1", "P1", "05:50+1"), d="x.1")
    report = check(project.with_plan(replace(project.plan, wishes=(TrackWish("x.1", **wish),))))
    assert report.valid
    assert [(w.kind, w.element) for w in report.warnings] == [(ConflictKind.STANDING, track) for track in tracks]


def test_a_train_that_is_left_or_dragged_on_a_forbidden_track_is_warned_of():
    project = project_of("x,P1,Line,20:00,A,,,,")
    project = project.with_plan(replace(project.plan, wishes=(TrackWish("x.1", forbidden=("P1", "S2")),)))
    assert [w.element for w in check(project).warnings] == ["P1"]
    edit = relocate(project, next(check(project).occupancy.all_stands()), "S2")
    assert "S2 from 20:0" in edit.note and edit.note.endswith("which is forbidden for it")


CLOSED = {"closures": "track,from,until\nS1,23:00,23:30"}
PAIR = "x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,B,,,,"


def test_a_second_train_on_a_closed_siding_is_a_new_conflict():
    project = project_of(PAIR, **CLOSED)
    x, y = move(project, "x.1", "P1", "S1", "20:03"), move(project, "y.1", "P2", "S1", "21:03")
    one, other = planned(project, x, kept=("x.1",)), planned(project, y, kept=("y.1",))
    both = planned(project, x, y, kept=("x.1", "y.1"))
    assert [c.trains for c in check(both).added_since(check(one))] == [("y",)]
    assert [c.trains for c in check(other).added_since(check(one))] == [("y",)]
    assert not check(one).added_since(check(both))


def test_a_conflict_is_not_new_because_its_departure_has_got_units():
    project = project_of(ONE, closures="track,from,until\nin,05:00+1,07:00+1")
    matched = planned(project, d="x.1")
    assert check(matched).conflicts[0].units != check(project).conflicts[0].units
    assert not check(matched).added_since(check(project))


def test_a_train_more_in_the_way_is_new_and_a_train_fewer_is_not():
    project = project_of("t,P1,West,09:00,B,,,,", THROUGH, stock="train,track,composition\na,P2,A\nb,P2,B")
    through = drive(project, "t.1", ["P1", "W2", "Spur", "W2", "P2", "W1", "West"], "10:00")
    one, two = (check(planned(project, through, kept=kept)) for kept in (("a.1",), ("a.1", "b.1")))
    assert [set(c.trains) for c in two.added_since(one)] == [{"t", "a", "b"}]
    assert not one.added_since(two)
