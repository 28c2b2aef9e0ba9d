"""Types that a track bars, and the most types on one track. A and B are of type E, and D is a Diesel."""

import pytest

import shuntbench as sb
from shuntbench.checking.findings import ConflictKind
from shuntbench.editing.fit import Fit, fits
from tests.stays.test_workable import WAYS, planned_by
from tests.yards import STATION, move, planned, project_of, with_own

PASSING = "c,P1,Line,23:00,A+A,Line,23:05,A+A,\ne,P2,Line,23:30,A+A,Line,23:35,A+A,\n"
NIGHT = PASSING + "x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,B,,,,\nz,P2,Line,22:00,D,,,,\n"
NIGHT += "d,P1,,,,Line,05:00+1,D,\nf,P1,,,,Line,06:00+1,B,\ng,P1,,,,Line,07:00+1,A,"


def messages(project):
    return [c.message for c in sb.check(project).conflicts if c.kind is ConflictKind.UNIT_TYPE]


def on_s1(project, *units):
    moves = {"x.1": ("P1", "20:10"), "y.1": ("P2", "21:10"), "z.1": ("P2", "22:10")}
    return planned(project, *(move(project_of(NIGHT), u, moves[u][0], "S1", moves[u][1]) for u in units), kept=units)


@pytest.mark.parametrize("track", ["S1", "Neck"])
def test_a_barred_type_may_neither_stand_on_a_track_nor_pass_it(track):
    project = project_of(NIGHT, with_own("barred_types", track, "Diesel"))
    assert not messages(on_s1(project, "x.1"))
    assert messages(on_s1(project, "z.1")) == [f"z, moving at 22:10, may not use {track}, which is barred for Diesel"]


def test_a_timetabled_train_on_a_track_that_bars_it_is_impossible():
    project = project_of("z,P2,Line,22:00,D,,,,", with_own("barred_types", "P2", "Diesel"))
    assert messages(project) and "barred for Diesel" in sb.impossibilities(project)[0].message


def test_stock_may_leave_a_track_that_bars_it():
    stock = "train,track,composition\ns,S1,D\n"
    project = project_of("d,P1,,,,Line,05:00,D,", with_own("barred_types", "S1", "Diesel"), stock=stock)
    assert sb.check(planned_by("cards", project)).valid


def test_a_misspelt_type_gets_a_warning():
    (warning,) = sb.check(project_of(NIGHT, with_own("barred_types", "S1", "diesel"))).warnings
    assert warning.message.startswith("S1 bars an unknown type 'diesel'") and "Diesel" in warning.message


def test_the_panels_and_a_drag_say_that_the_type_is_barred():
    project = project_of(NIGHT, with_own("barred_types", "Neck", "Diesel"))
    found = sb.find_routes(project, sb.RouteRequest(origin="P2", destination="S1", train="z"))
    assert not found.alternatives and "may not use Neck, which is barred for Diesel" in found.reason
    stand = next(stand for stand in sb.check(project).occupancy.stands["P2"] if stand.units == ("z.1",))
    assert fits(project, stand)["Neck"] == (Fit.NEVER, "the train may not use Neck, which is barred for Diesel")


@pytest.mark.parametrize(
    ("station", "rules", "mixed"),
    [
        (STATION, {}, True),
        (STATION, {"most_types": 2}, True),
        (STATION, {"most_types": 1}, False),
        (with_own("most_types", "S1", "1"), {}, False),
        (with_own("most_types", "S1", "0"), {"most_types": 1}, True),
    ],
    ids=["no limit", "two", "one", "one on this track", "any on this track"],
)
def test_types_share_a_track_up_to_its_limit(station, rules, mixed):
    project = project_of(NIGHT, station, rules)
    assert not messages(on_s1(project, "x.1", "y.1"))
    told = messages(on_s1(project, "x.1", "z.1"))
    assert not told if mixed else told[0].endswith("S1 has Diesel and E on it, but may hold 1 type at a time")


def test_a_train_that_only_calls_does_not_count():
    project = project_of("z,P1,Line,20:00,D,,,,\nc,P1,Line,21:00,A,Line,21:05,A,", rules={"most_types": 1})
    assert sb.check(planned(project, kept=("z.1",))).valid


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("station", "rules"),
    [(with_own("barred_types", "S1", "E"), {}), (STATION, {"most_types": 1})],
    ids=["barred", "one type"],
)
def test_every_search_completes_a_night_under_the_rules(way, station, rules):
    night = NIGHT.replace(",D,", ",D+D,")
    assert sb.check(planned_by(way, project_of(night, station, rules))).valid
