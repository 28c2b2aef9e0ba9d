from dataclasses import replace

import pytest

from shuntbench.model.clock import parse_time, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.line_routes import line_route
from shuntbench.model.plan import Match, Plan, Service, Split
from shuntbench.model.rules import Rules
from shuntbench.model.through_routes import through_routes
from shuntbench.model.wording import sentence
from tests.yards import BALLOON, THROUGH, at, move, planned, project_of


@pytest.mark.parametrize(
    ("text", "seconds"), [("05:30", 19_800), ("5:30:15", 19_815), ("05:30+1", 106_200), ("29:30", 106_200)]
)
def test_times_read_back_as_they_are_shown(text, seconds):
    assert parse_time(text) == seconds == parse_time(show_time(seconds, seconds=True))


@pytest.mark.parametrize("text", ["", "530", "05:60", "05:30+", "-1:00", "05:30 pm", "٠٥:٣٠"])
def test_other_texts_are_no_times(text):
    with pytest.raises(InputError, match="is not a time"):
        parse_time(text)


def test_a_move_is_timed_by_the_default_rules():
    steps = move(project_of("x,P1,Line,20:00,A,,,,"), "x.1", "P1", "S1", 0).steps
    # 100 m clear in 12 s; the reversal takes 12 + 60 + 72 s.
    assert [tuple(step) for step in steps if step.element in ("P1", "p1", "Neck", "S1")] == [
        ("P1", 0, 12),
        ("p1", 0, 18),
        ("Neck", 11, 167),
        ("S1", 159, 171),
    ]


def test_a_loop_turns_a_train_round_and_a_reversal_does_not():
    station = project_of(station=BALLOON).station
    there, back = ("Neck", "W0", "W1", "W2", "one", "Loop"), ("Loop", "two", "W2", "W1", "W0", "Neck")
    assert station.turns_round(there) != station.turns_round(back)
    assert not station.turns_round(("P", "W1", "W0", "Neck", "W0", "W1", "W2", "one", "Loop"))


def test_a_timetabled_train_avoids_sidings():
    table = THROUGH.replace("P1,track,300,W1,W2,platform", "P1,track,300,W1,W2,siding")
    assert line_route(project_of(station=THROUGH).station, "West", "East")[2] == "P1"
    assert line_route(project_of(station=table).station, "West", "East")[2] == "P2"


@pytest.mark.parametrize(
    ("call", "fixed"),
    [
        ("West,09:00,A+B,East,09:05,A+B", ("x.1", "x.2")),
        ("West,09:00,A+A,East,09:05,A", ("x.2",)),
        ("West,09:00,A+A,West,09:05,A", ("x.1",)),
        ("West,09:00,A,East,09:05,A+A", ("x.1", None)),
        ("East,09:00,A,West,09:05,A+A", (None, "x.1")),
        ("West,09:00,A,East,09:05,B", ()),
    ],
)
def test_which_units_of_a_call_run_on(call, fixed):
    timetable = project_of(f"x,P1,{call},wash 5", THROUGH).timetable
    assert timetable.departures[0].fixed == fixed
    assert all(bool(unit.needs) != (unit.id in fixed) for unit in timetable.units.values())


def test_through_routes_share_no_track():
    routes = through_routes(project_of(station=THROUGH).station)
    assert [routes.free(frozenset(taken)) for taken in ((), ("P1",), ("Spur",), ("P1", "P2"))] == [2, 1, 2, 0]
    assert through_routes(project_of().station).free(frozenset()) == 0


def test_cutting_a_plan_takes_along_what_builds_on_it():
    project = project_of("x,P1,Line,20:00,A+B,,,,\ny,P2,Line,21:00,A,,,,")
    first, split = (
        move(project, "x.1 x.2", "P1", "S1", "20:05"),
        Split("S1", at("20:30"), at("20:32"), (("x.1",), ("x.2",))),
    )
    other = move(project, "y.1", "P2", "S2", "21:05")
    plan = planned(project, first, split, other, move(project, "x.1", "S1", "Wash", "22:00")).plan
    assert plan.cut(["x.2"], at("20:10")).activities == (first, other)
    assert plan.cut(["x.2"], at("20:40")) == plan


def test_every_name_of_a_train_leads_back_to_its_units():
    project = project_of("x,P1,Line,20:00,A+B,,,,\ny+z,P2,Line,21:00,A,,,,\nw,P2,Line,22:00,A,,,,")
    for units in (("x.1", "x.2"), ("x.2",), ("y+z.1",), ("x.1", "w.1")):
        assert project.units_named(project.train_name(units)) == units


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (Plan(kept=("q",)), "unknown unit 'q'"),
        (Plan(matches=(Match("x.1", "q", 0),)), "unknown departure 'q'"),
        (Plan(matches=(Match("x.1", "d", 1),)), "no free place 1"),
        (Plan(matches=(Match("x.1", "d", 0),), kept=("x.1",)), "listed twice"),
        (Plan(services=(Service("wash", "S9", 0, 1, ("x.1",)),)), "unknown track 'S9'"),
    ],
)
def test_a_plan_cannot_name_what_does_not_exist(plan, message):
    with pytest.raises(InputError, match=message):
        project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,22:00,A,").with_plan(plan)


@pytest.mark.parametrize("change", [{"shunt_speed": 0}, {"headway": -1}, {"walking_speed": float("inf")}])
def test_senseless_rules_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(Rules(), **change)


def test_a_sentence_never_changes_a_name_at_its_start():
    assert sentence("no route to b3 is free") == "No route to b3 is free."
    assert sentence("b3 is blocked") == "b3 is blocked."
