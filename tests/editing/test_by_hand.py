import pickle
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.editing.edit import for_each, pin, unplan
from shuntbench.editing.fit import Fit, fits
from shuntbench.editing.itinerary import itinerary
from shuntbench.editing.regrouping import couple, split
from shuntbench.editing.relocating import relocate, send_on
from shuntbench.editing.rematching import departures_for, rematch, swap, unmatch
from shuntbench.editing.servicing import add_service, remove_service
from shuntbench.editing.shifting import shift, slack, snapped
from shuntbench.editing.standing import last_stand, stand_at
from shuntbench.model.errors import InputError
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest
from tests.planner import plan_step_by_step
from tests.random_edits import plan_edit
from tests.random_yards import random_tables
from tests.yards import BALLOON, at, move, planned, project_of, without_catenary

X, Y = ("x.1",), ("y.1",)
CALLS = "x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,A,,,,\nd,P1,,,,Line,06:00+1,A,\ne,P2,,,,Line,07:00+1,A,"


def night(project=None):
    """x sleeps on S1 and leaves as d; y sleeps on S2 and leaves as e."""
    p = project or project_of(CALLS)
    there = move(p, X, "P1", "S1", "20:05"), move(p, Y, "P2", "S2", "21:05")
    back = move(p, X, "S1", "P1", "05:45+1"), move(p, Y, "S2", "P2", "06:45+1")
    return planned(p, *there, *back, d="x.1", e="y.1")


def shut_in():
    """y sleeps in front of x, which leaves first."""
    p = project_of(CALLS)
    there = move(p, X, "P1", "S1", "20:05"), move(p, Y, "P2", "S1", "21:05")
    return planned(p, *there, move(p, X, "S1", "P1", "05:45+1"), move(p, Y, "S1", "P2", "06:45+1"), d="x.1", e="y.1")


def asleep(project, units):
    return stand_at(project, units, at("23:00"))


def course(edit, unit):
    return [(m.track, m.destination) for m in edit.plan.moves if unit in m.units]


def test_a_relocated_stay_keeps_its_times_and_nobody_else_changes():
    p = night()
    edit = relocate(p, asleep(p, X), "Wash")
    assert course(edit, "x.1") == [("P1", "Wash"), ("Wash", "P1")]
    assert [m.start for m in edit.plan.moves] == [m.start for m in p.plan.moves]
    assert edit.plan.of_units(Y) == p.plan.of_units(Y)
    assert edit.report.valid


def test_a_drop_that_cannot_work_is_made_and_flagged():
    p = night()
    assert [c.kind for c in relocate(p, asleep(p, X), "S2").conflicts] == [ConflictKind.OVERFULL, ConflictKind.BLOCKED]
    bare = night(project_of(CALLS, without_catenary("Wash")))
    assert {c.kind for c in relocate(bare, asleep(bare, X), "Wash").conflicts} == {ConflictKind.CATENARY}


def test_a_stay_put_on_the_track_before_or_after_it_saves_that_move():
    p = night()
    edit = relocate(p, asleep(p, X), "P1")
    assert (course(edit, "x.1"), edit.report.valid) == ([], True)
    again = relocate(edit.report.project, asleep(edit.report.project, X), "S1")
    assert (course(again, "x.1"), again.report.valid) == ([("P1", "S1"), ("S1", "P1")], True)


def test_a_stay_is_cut_at_the_minute():
    p = night()
    edit = relocate(p, asleep(p, X), "Wash", at("01:00+1"))
    assert course(edit, "x.1") == [("P1", "S1"), ("S1", "Wash"), ("Wash", "P1")]
    assert (edit.plan.of_units(X)[1].start, edit.report.valid) == (at("01:00+1"), True)


def test_a_new_move_waits_for_a_timetabled_train():
    p = project_of(CALLS + "\nt,P2,Line,20:05,B,Line,20:08,B,")
    edit = send_on(p, last_stand(p, X), "S1")
    assert not edit.conflicts
    assert edit.plan.moves[0].start > at("20:08")


def test_a_service_that_is_due_is_done_where_the_train_is_dropped():
    p = project_of(CALLS.replace("20:00,A,,,,", "20:00,A,,,,wash 20"))
    (service,) = send_on(p, last_stand(p, X), "Wash").plan.services
    assert (service.track, service.end - service.start) == ("Wash", 1200)


def test_a_loop_is_taken_so_that_the_train_leaves_in_the_right_order():
    p = project_of("x,P,Line,20:00,A+B,,,,\nd,P,,,,Line,06:00+1,B+A,", BALLOON)
    p = send_on(p, last_stand(p, X), "Loop").report.project
    assert rematch(p, [("x.1", "x.2")], "d").report.valid


def test_a_move_snaps_to_the_minute_and_keeps_the_train_in_order():
    p = night()
    first = p.plan.moves[0]
    assert snapped(p, first, at("20:31:20")) == at("20:31")
    assert snapped(p, first, at("12:00")) == at("20:03")
    assert shift(p, first, at("20:31")).plan.moves[0].start == at("20:31")
    for step in p.plan.moves:
        for start in slack(p, step):
            assert not any(
                c.kind in (ConflictKind.TIME, ConflictKind.COMPOSITION) for c in shift(p, step, start).conflicts
            )


def test_a_later_move_pushes_the_service_after_it():
    p = night()
    p = relocate(p, asleep(p, X), "Wash").report.project
    p = add_service(p, asleep(p, X), "wash", at("20:00")).report.project
    edit = shift(p, p.plan.moves[0], at("20:30"))
    assert (edit.plan.services[0].start, edit.report.valid) == (edit.plan.moves[0].end, True)


def test_a_stay_dragged_away_from_its_service_is_served_first():
    p = night()
    p = relocate(p, asleep(p, X), "Wash").report.project
    p = add_service(p, asleep(p, X), "wash", at("20:00")).report.project
    edit = relocate(p, asleep(p, X), "S1")
    assert (course(edit, "x.1"), edit.report.valid) == ([("P1", "Wash"), ("Wash", "S1"), ("S1", "P1")], True)


def test_a_service_elsewhere_is_reached_by_a_detour_and_can_be_removed():
    p = night()
    edit = add_service(p, asleep(p, X), "wash", at("23:00"))
    assert course(edit, "x.1") == [("P1", "S1"), ("S1", "Wash"), ("Wash", "S1"), ("S1", "P1")]
    assert (len(edit.plan.services), edit.report.valid) == (1, True)
    assert not remove_service(edit.report.project, edit.plan.services[0]).plan.services


def test_taking_a_like_trains_departure_swaps_the_two():
    p = night()
    assert [d.train for d in departures_for(p, [X])] == ["e"]
    edit = rematch(p, [X], "e")
    assert (edit.report.project.departure_of, edit.report.valid) == ({"x.1": "e", "y.1": "d"}, True)
    assert edit.plan == swap(p, X, Y).plan
    assert course(edit, "x.1") == [("P1", "S1"), ("S1", "P2")]


def test_a_train_left_in_the_yard_frees_its_departure():
    edit = unmatch(night(), [X])
    assert (course(edit, "x.1"), [task.train for task in edit.report.open_tasks]) == ([("P1", "S1")], ["d"])


@pytest.mark.parametrize("composition", ["A+B", "B+A"])
def test_several_trains_are_matched_to_one_departure_and_coupled_in_its_order(composition):
    p = project_of(f"x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,B,,,,\nd,P1,,,,Line,06:00+1,{composition},")
    p = planned(p, move(p, X, "P1", "S1", "20:05"), move(p, Y, "P2", "S2", "21:05"))
    edit = rematch(p, [X, Y], "d")
    assert (len(edit.plan.couplings), edit.report.valid) == (1, True)
    with pytest.raises(InputError, match="has no place for A"):
        rematch(project_of(CALLS + "\nf,P1,,,,Line,08:00+1,B,"), [X], "f")


def test_couple_brings_the_trains_together_and_split_parts_them():
    p = night()
    coupled = couple(p, [asleep(p, X), asleep(p, Y)], at("23:00"))
    p = coupled.report.project
    assert (coupled.conflicts, coupled.note) == ((), "2 later steps unplanned")
    assert (last_stand(p, X).units, last_stand(p, X).track) == (Y + X, "S1")
    parted = split(p, last_stand(p, X), at("01:00+1"))
    assert (parted.conflicts, parted.plan.splits[0].parts) == ((), (Y, X))


def test_unlike_types_do_not_couple_and_one_unit_does_not_split():
    p = project_of("x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,D,,,,")
    with pytest.raises(InputError, match="different types"):
        couple(p, [last_stand(p, X), last_stand(p, Y)], 0)
    with pytest.raises(InputError, match="single unit"):
        split(p, last_stand(p, X), 0)


def test_a_pinned_train_is_changed_by_no_edit_and_no_search():
    p = pin(night(), [X], pinned=True).report.project
    for attempt in (
        lambda: relocate(p, asleep(p, X), "Wash"),
        lambda: shift(p, p.plan.moves[0], at("20:30")),
        lambda: rematch(p, [Y], "d"),
        lambda: for_each(p, [Y, X], lambda now, train: unplan(now, [train]), ""),
        lambda: find_stays(p, StayRequest(train="x")),
        lambda: find_stays(p, StayRequest(departure="d")),
        lambda: find_routes(p, RouteRequest(origin="S1", destination="Wash", train="x", at=at("23:00"))),
    ):
        with pytest.raises(InputError, match="x is pinned"):
            attempt()
    assert unplan(pin(p, [X], pinned=False).report.project, [X, Y]).plan.activities == ()


def test_the_first_look_at_the_tracks_gives_reasons():
    p = night()
    found = fits(p, asleep(p, X))
    assert found["Wash"] == (Fit.FREE, "")
    assert found["S2"] == (Fit.CLASH, "S2 is blocked by y until 06:45 +1")
    assert found["Neck"] == (Fit.NEVER, "trains may not stand on Neck")


def test_the_itinerary_tells_the_whole_day_in_order():
    assert [line.what for line in itinerary(night(), X)] == [
        *("x arrives on P1", "Stands on P1", "Moves P1 → S1", "Stands on S1"),
        *("Moves S1 → P1", "Stands on P1", "Leaves as d"),
    ]


@cache
def random_night(seed):
    project = project_of(*random_tables(seed))
    return plan_step_by_step(replace(project, rules=ROBUST_RAIL_RULES) if seed % 3 == 2 else project)


@pytest.mark.parametrize("seed", range(6))
def test_any_edit_of_a_sound_plan_can_be_replayed_and_keeps_the_pins(seed):
    rng, project, made = random.Random(seed), random_night(seed), 0
    for _ in range(250):
        try:
            edit = plan_edit(project, rng)
        except InputError:
            continue
        made += 1
        broken = [c for c in edit.conflicts if c.kind is ConflictKind.ROUTE or "does not stand on" in c.message]
        assert not broken, edit.title
        assert set(edit.report.conflicts) >= set(edit.conflicts)
        for unit in project.plan.pinned:
            assert set(project.plan.of_units([unit])) <= set(edit.plan.activities)
        if not edit.conflicts:
            project = edit.report.project if rng.random() < 0.9 else random_night(seed)
    assert made > 100
    assert not check(project).conflicts


@pytest.mark.parametrize("seed", range(3))
def test_what_the_checker_keeps_between_edits_changes_no_finding(seed):
    rng, project = random.Random(seed), random_night(seed)
    for _ in range(80):
        with suppress(InputError):
            report = plan_edit(project, rng).report
            fresh = check(pickle.loads(pickle.dumps(project := report.project)))
            assert Counter(c.identity for c in report.conflicts) == Counter(c.identity for c in fresh.conflicts)
