from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.booking import fullest_shares, rebook, set_wishes
from shuntbench.editing.edit import pin, unplan
from shuntbench.editing.renaming_trains import with_trains_renamed
from shuntbench.editing.station.carrying import renamed
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Booking, Hindrance, TrackWish
from shuntbench.model.preferences import Preferences
from shuntbench.model.refitting import refitted
from shuntbench.model.settings import settings_in
from shuntbench.model.station import Side
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest
from tests.yards import at, planned, project_of

CALLS = """a,P1,Line,20:00,A,,,,
b,P1,Line,21:00,B,,,,
x,P1,Line,23:00,A+A,Line,23:05,A+A,
d,P1,,,,Line,05:00+1,A,
e,P1,,,,Line,06:00+1,B,"""
A = Booking(("a.1",), "S2", at("20:10"), at("04:50+1"), Side.A, Side.A)
B = Booking(("b.1",), "S1", at("21:10"), at("05:50+1"), Side.A, Side.A)


@pytest.fixture(scope="module")
def booked():
    project = planned(project_of(CALLS), d="a.1", e="b.1")
    hindrance, wish = Hindrance(("b.1",), None, "no route is free"), TrackWish("b.1", forbidden=("Wash",))
    return project.with_plan(replace(project.plan, bookings=(A, B), hindrances=(hindrance,), wishes=(wish,)))


def test_open_tasks_tell_the_booking_and_the_hindrance(booked):
    first, second = (task.message for task in check(booked).open_tasks)
    assert first.startswith("to be routed to S2")
    assert second.endswith(": no route is free")


def test_rebooking_says_what_it_crosses_or_overfills(booked):
    assert rebook(booked, A, "Wash").note == ""
    assert "past b" in rebook(booked, A, "S1").note
    assert "S2 is overfull at 21:10: 170 m on 150 m" in rebook(booked, B, "S2").note
    assert fullest_shares(rebook(booked, B, "S2").report.project) == {"S1": 0, "S2": 170 / 150, "Wash": 0}
    for track, cause in (("Neck", "may not stand"), ("Wash", "allowed"), ("W1", "not a track")):
        with pytest.raises(InputError, match=cause):
            rebook(booked, B, track)


def test_a_pinned_booking_is_kept_until_it_is_carried_out(booked):
    project = pin(booked, [("a.1",)], pinned=True).report.project
    for edit in (lambda: rebook(project, A, "S1"), lambda: set_wishes(project, [("a.1",)], ["S1"], ())):
        with pytest.raises(InputError, match="pinned"):
            edit()
    stays = find_stays(project, StayRequest(train="a")).alternatives
    assert {stay.tracks for stay in stays} == {("P1", "S2", "P1")}
    after = project.with_plan(stays[0].plan).plan
    assert after.bookings == (B,)
    assert not project.plan.pins_broken_by(after)


def test_bookings_and_hindrances_go_when_the_train_is_planned_otherwise(booked):
    stay = find_stays(booked, StayRequest(train="b")).alternatives[0]
    for plan in (stay.plan, booked.plan.unmatched(["b.1"]), unplan(booked, [("b.1",)]).plan):
        after = booked.with_plan(plan).plan
        assert (after.bookings, after.hindrances, after.wishes) == ((A,), (), booked.plan.wishes)


@pytest.mark.parametrize(("allowed", "forbidden"), [(["S2"], []), ([], ["S1", "Wash", "P2"])])
def test_wishes_bind_the_stays_search(booked, allowed, forbidden):
    edit = set_wishes(booked, [("b.1",)], allowed, forbidden)
    assert edit.plan.bookings == (A,)
    stays = find_stays(edit.report.project, StayRequest(train="b")).alternatives
    assert {track for stay in stays for track in stay.tracks} == {"P1", "S2"}


def test_new_names_reach_bookings_wishes_and_preferences(booked):
    project = replace(booked, preferences=Preferences(unwanted_tracks=("S1",)))
    project = renamed(renamed(project, "S1", "North"), "Wash", "Shed")
    a, b, x = project.timetable.arrivals
    timetable = replace(project.timetable, arrivals=(a, replace(b, units=(replace(b.units[0], id="z"),)), x))
    plan = with_trains_renamed(project, timetable, {"b.1": "z"}, {}).plan
    assert plan.bookings == (A, replace(B, units=("z",), track="North"))
    assert (plan.wishes, plan.hindrances[0].units) == ((TrackWish("z", (), ("Shed",)),), ("z",))
    assert project.preferences.unwanted_tracks == ("North",)


def test_bookings_and_wishes_come_back_with_their_train(booked):
    without = refitted(booked, fleet=booked.fleet[::2])
    assert (without.plan.bookings, without.plan.wishes) == ((A,), ())
    back = refitted(without, fleet=booked.fleet).plan
    assert (back.bookings, back.wishes) == (booked.plan.bookings, booked.plan.wishes)


@pytest.mark.parametrize(
    "change",
    [
        {"bookings": (replace(A, track="W1"),)},
        {"bookings": (replace(A, units=("x",)),)},
        {"wishes": (TrackWish("x"),)},
        {"wishes": (TrackWish("a.1"), TrackWish("a.1"))},
        {"hindrances": (Hindrance((), "y", ""),)},
    ],
)
def test_intentions_must_name_what_exists(booked, change):
    with pytest.raises(InputError):
        booked.with_plan(replace(booked.plan, **change))


def test_every_number_of_the_preferences_has_limits():
    for setting in settings_in(Preferences):
        if not isinstance(getattr(Preferences(), setting.key), tuple | bool):
            for value in (setting.least - 1, setting.most + 1):
                with pytest.raises(InputError, match=setting.title):
                    Preferences(**{setting.key: value})
