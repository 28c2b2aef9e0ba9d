import random
from dataclasses import replace
from functools import cache
from itertools import count

import pytest

from shuntbench import Cancellation, Closure, Delay, InputError, PlatformChange, Recomposition, check, find_repairs
from shuntbench.checking.difference import difference
from shuntbench.model.assignments import assigning
from shuntbench.model.plan import Plan
from shuntbench.solvers.repair.disruptions import disrupted_timetable
from tests.planner import plan_step_by_step
from tests.random_disruptions import KINDS, random_disruption
from tests.random_yards import random_tables
from tests.yards import at, move, planned, project_of

CALLS = "x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,B,,,,\nd,P1,,,,Line,06:00+1,A,\ne,P2,,,,Line,07:00+1,B,"


def night(calls=CALLS, **more):
    yard = project_of(calls, **more)
    moves = ("x.1", "P1", "S1", "20:10"), ("y.1", "P2", "S2", "21:10"), ("x.1", "S1", "P1", "05:30+1")
    moves += (("y.1", "S2", "P2", "06:30+1"),)
    return planned(yard, *(move(yard, *one) for one in moves), d="x.1", e="y.1")


NIGHT = night()


def repairs(project, *disruptions, now=None, work=400):
    """Limited by work rather than by the clock."""
    asked = count()
    return find_repairs(project, disruptions, at(now), time_limit=600, stop=lambda: next(asked) > work).alternatives


def test_a_late_train_is_moved_later_and_nothing_else_changes():
    best, *others = repairs(NIGHT, Delay("x", 1200), now="20:00")
    assert (best.complete, check(best.project).valid, best.changed_moves) == (True, True, 1)
    (change,) = best.changes
    assert (change.before.route, change.after.start >= at("20:23")) == (change.after.route, True)
    assert all(other.complete and other.changed_moves >= 1 for other in others)


def test_a_delay_that_the_plan_absorbs_changes_nothing():
    (only,) = repairs(NIGHT, Delay("x", 120), now="20:00")
    assert (only.project.plan, only.project.timetable.arrivals[0].time) == (NIGHT.plan, at("20:02"))


def test_steps_before_now_that_cannot_have_happened_are_made_up_after_now():
    best = repairs(NIGHT, Delay("x", 1200), now="20:40")[0]
    assert check(best.project).valid
    assert min(step.start for step in best.project.plan.of_units(["x.1"])) >= at("20:40")


def test_a_train_leaves_a_track_that_closes_but_not_before_now():
    found = repairs(NIGHT, Closure("S1", at("23:00"), at("02:00+1")), now="22:00")
    for repair in found:
        assert check(repair.project).valid
        assert repair.project.plan.moves[:2] == NIGHT.plan.moves[:2]
        assert at("22:00") <= repair.project.plan.moves[2].start < at("23:00")
    assert 1 < len({repair.project.plan for repair in found}) == len(found) <= 5
    assert [r.changed_moves for r in found] == sorted(r.changed_moves for r in found)


@pytest.mark.parametrize("since", ["21:30", "22:00"])
def test_a_train_that_is_caught_by_a_closure_keeps_its_departure(since):
    best = repairs(NIGHT, Closure("S1", at(since), at("02:00+1")), now="22:00")[0]
    assert (best.changes, "the past cannot be changed" in best.notes[0]) == ((), True)
    best = repairs(NIGHT, Closure("S1", at(since), at("05:40+1")), now="22:00", work=3000)[0]
    assert (check(best.project).open_tasks, len(best.notes)) == ((), 1)
    assert best.project.plan.of_units(["x.1"])[1].start >= at("05:40+1")


def test_a_cancelled_arrival_leaves_its_departure_open_and_says_why():
    best = repairs(NIGHT, Cancellation("x"), now="19:00")[0]
    assert (best.complete, best.project.plan.moves) == (False, tuple(NIGHT.plan.of_units(["y.1"])))
    assert [task.train for task in check(best.project).open_tasks] == ["d"]
    assert "d lacks A at 06:00 +1" in best.notes[0]


@pytest.mark.parametrize(
    "disruptions",
    [
        [Cancellation("d")],
        [Recomposition("x", ("A", "B"))],
        [Recomposition("x", ("B",)), Recomposition("d", ("B",), departing=True)],
        [Recomposition("d", ("B",), departing=True), Recomposition("e", ("A",), departing=True)],
        [PlatformChange("x", "P2")],
        [PlatformChange("d", "P2"), Delay("e", -600)],
    ],
)
def test_other_disruptions_get_a_valid_plan(disruptions):
    best = repairs(NIGHT, *disruptions, now="19:00", work=3000)[0]
    assert (best.complete, check(best.project).valid) == (True, True)
    assert best.project.timetable == disrupted_timetable(NIGHT, disruptions) != NIGHT.timetable


def test_a_train_that_runs_on_keeps_its_stop_when_late():
    project = project_of("t,P1,Line,21:00,A,Line,21:10,A,\nu,P2,Line,22:00,A,Line,23:00,A,")
    timetable = disrupted_timetable(project, [Delay("t", 300), Delay("u", 300)])
    assert [departure.time for departure in timetable.departures] == [at("21:15"), at("23:00")]


def test_another_train_gives_way_to_one_that_must_clear_its_platform():
    calls = CALLS + "\nt,P1,Line,21:16,A+A,Line,21:40,A+A,"
    project = night(calls)
    best = repairs(project, Delay("x", 3900), now="20:00", work=3000)[0]
    assert (check(project).valid, check(best.project).valid) == (True, True)
    assert {change.units for change in best.changes} == {("x.1",), ("y.1",)}


def test_a_pinned_train_is_left_in_conflict_and_named():
    pinned = NIGHT.with_plan(NIGHT.plan.pinning(["x.1"]))
    best = repairs(pinned, Delay("x", 1200), now="20:00")[0]
    assert (best.complete, best.changes) == (False, ())
    assert "x must be unpinned first" in best.notes[0]
    with pytest.raises(InputError, match="unpin x first"):
        repairs(pinned, Recomposition("x", ("A", "B")))
    assert repairs(pinned, Cancellation("x"))[0].project.plan.pinned == ()


def test_without_a_disruption_the_plans_own_conflicts_are_repaired_unless_they_are_past():
    late = replace(NIGHT, timetable=disrupted_timetable(NIGHT, [Delay("x", 1200)]))
    assert (check(late).valid, check(repairs(late)[0].project).valid) == (False, True)
    closed = replace(NIGHT, timetable=disrupted_timetable(NIGHT, [Closure("S1", at("21:00"), at("22:00"))]))
    best = repairs(closed, now="23:00")[0]
    assert (best.complete, best.changes, "the past cannot be changed" in best.notes[0]) == (False, (), True)


def test_a_train_is_parked_although_a_shortage_strands_its_departure():
    project = project_of("x,P1,Line,20:00,A+A,,,,\nt,P1,Line,21:00,A+A,Line,21:10,A+A,\nd,P1,,,,Line,06:00+1,A+A,")
    best = repairs(plan_step_by_step(project), Recomposition("x", ("A",)), now="20:00", work=3000)[0]
    assert [(task.train, task.is_departure) for task in check(best.project).open_tasks] == [("d", True)]


def test_what_was_still_unplanned_is_left_alone():
    half = NIGHT.with_plan(NIGHT.plan.cut(["y.1"], 0).unmatched(["y.1"]))
    best = repairs(half, Delay("x", 1200))[0]
    assert (best.complete, best.project.plan.of_units(["y.1"])) == (True, [])
    assert repairs(project_of(""))[0].project.plan == Plan()


def staffed(*more, people=("Ann", "Ann", "Bo", "Bo")):
    shifts = "Ann,driver,19:00,23:00", "Bo,driver,04:00+1,08:00+1", *more
    project = night(crew="\n".join(["name,role,from,until", *shifts]))
    return project.with_plan(assigning(project.plan, dict(zip(project.plan.moves, people, strict=True))))


def drivers(project):
    return [(one.units[0], one.person) for one in project.plan.assignments]


@pytest.mark.parametrize("driver", ["Ann", "Cy"])
def test_a_changed_move_keeps_its_driver(driver):
    project = staffed("Cy,driver,19:00,23:00", people=(driver, "Ann", "Bo", "Bo"))
    found = repairs(project, Delay("x", 1200), now="20:00")
    assert (check(project).valid, drivers(found[0].project)) == (True, drivers(project))
    assert all(check(repair.project).valid for repair in found)


def test_a_move_passes_to_another_driver_if_its_own_has_gone_home():
    best = repairs(staffed("Cy,driver,22:00,02:00+1"), Delay("x", 3 * 3600), now="20:00")[0]
    assert (check(best.project).valid, best.changed_moves) == (True, 1)
    assert drivers(best.project) == [("y.1", "Ann"), ("x.1", "Cy"), ("x.1", "Bo"), ("y.1", "Bo")]


def test_a_task_that_had_no_person_is_left_alone():
    project = staffed(people=("Ann", "Ann", "Bo", None))
    best = repairs(project, Delay("x", 1200), now="20:00")[0]
    assert (best.complete, best.changed_moves, drivers(best.project)) == (True, 1, drivers(project))


def test_a_move_for_which_nobody_is_free_is_planned_all_the_same_and_named():
    best = repairs(staffed(), Closure("S1", at("01:00+1"), at("02:00+1")), now="23:30")[0]
    report = check(best.project)
    assert (best.complete, report.conflicts, report.open_tasks, len(report.crew_tasks)) == (False, (), (), 1)
    assert "nobody is free" in best.notes[0]


@pytest.mark.parametrize(
    ("disruption", "words"),
    [
        (Delay("z", 60), "z is 1 min late: unknown train 'z'"),
        (Recomposition("x", ("Q",)), "unknown subtype 'Q'"),
        (Recomposition("x", ("A", "D")), "do not couple"),
        (Recomposition("x", ("A",), departing=True), "x does not depart"),
        (Recomposition("x", ()), "x arrives as"),
        (PlatformChange("x", "W1"), "x uses W1"),
        (Closure("Nowhere", 0, 60), "Nowhere"),
    ],
)
def test_a_disruption_that_makes_no_sense_is_refused(disruption, words):
    with pytest.raises(InputError, match=words):
        repairs(NIGHT, disruption)


@cache
def random_night(seed):
    return plan_step_by_step(project_of(*random_tables(seed, trains=4)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_past_stays_frozen_pins_are_kept_and_complete_means_valid(kind):
    checked = 0
    for seed in range(4):
        rng, project = random.Random(f"{kind}{seed}"), random_night(seed)
        disruption, now = random_disruption(project, kind, rng)
        hit = project.plan.partners(
            u for u, source in project.timetable.source_of.items() if source.train == getattr(disruption, "train", "")
        )
        free = sorted(project.timetable.units.keys() - hit)
        project = replace(project, plan=project.plan.pinning(rng.sample(free, min(len(free), seed % 3))))
        for repair in repairs(project, disruption, now=now, work=120):
            plan, old = repair.project.plan, project.plan
            assert [a for a in plan.activities if a.start < now] == [a for a in old.activities if a.start < now]
            assert set(old.of_units(old.pinned)) <= set(plan.activities)
            assert plan.pinned == old.pinned
            still_run = [m for m in old.matches if m.departure != getattr(disruption, "train", "")]
            made = {d.train for d in project.timetable.departures if d.time < now}
            assert {m for m in still_run if m.unit in old.pinned or m.departure in made} <= set(plan.matches)
            assert repair.changes == difference(old, plan)
            assert not check(project).valid or repair.complete == check(repair.project).valid
            checked += bool(repair.changes)
    assert checked or kind in ("early", "leaves late")


@pytest.mark.parametrize(
    ("disruption", "now", "words"),
    [
        (Closure("S1", at("01:00"), at("04:00")), "18:00", "which is in the past at 18:00"),
        (Closure("S1", at("17:00"), at("18:00")), "18:00", "in the past"),
        (Closure("S1", at("01:00"), at("04:00")), "00:30", "before the first train"),
        (Closure("S1", at("01:00"), at("04:00")), None, "before the first train"),
        (Closure("Wash", at("20:00"), at("22:00")), "21:00", None),
        (Delay("d", 60), "06:30+1", "was to leave at 06:01 +1"),
        (Delay("d", 3600), "06:30+1", None),
        (Delay("d", 60), None, None),
        (Delay("x", 60), "23:00", "arrived at 20:01"),
        (Delay("x", 1200), "20:40", None),
        (Cancellation("x"), "23:00", None),
        (Cancellation("x"), "06:30+1", "were to leave by 06:00 +1"),
        (Cancellation("d"), "06:30+1", "in the past"),
        (PlatformChange("d", "P2"), "06:30+1", "in the past"),
        (Recomposition("d", ("B",), departing=True), "06:30+1", "in the past"),
        (Recomposition("x", ("B",)), "06:30+1", "in the past"),
    ],
)
def test_a_disruption_that_is_wholly_in_the_past_is_named(disruption, now, words):
    found = find_repairs(NIGHT, [disruption], at(now), stop=lambda: True)
    past = found.alternatives[0].past
    assert (words in past[0] and past[0] in found.reason) if words else past == ()


def test_a_move_waits_for_a_closed_track_on_its_way_and_nothing_else_changes():
    best = repairs(NIGHT, Closure("Neck", at("20:05"), at("20:20")), now="20:00")[0]
    assert (best.complete, len(best.changes), best.project.plan.moves[0].start >= at("20:19")) == (True, 1, True)


def test_a_move_of_another_train_is_put_off_for_one_that_has_no_time_to_lose():
    """b must be off P2 before c comes, but now that it is late, a has the throat just then."""
    yard = project_of("a,P1,Line,20:00,A,,,,\nb,P2,Line,19:05,B,,,,\nc,P2,Line,20:16,A+A,Line,20:18,A+A,")
    moves = move(yard, "a.1", "P1", "S1", "20:08:30"), move(yard, "b.1", "P2", "S2", "19:10")
    best = repairs(planned(yard, *moves, kept=("a.1", "b.1")), Delay("b", 3600), now="19:00")[0]
    assert (check(best.project).valid, {change.units for change in best.changes}) == (True, {("a.1",), ("b.1",)})


def test_an_unplanned_train_is_taken_for_a_departure_that_has_lost_its_own():
    best = repairs(night(CALLS + "\nz,P1,Line,23:00,A,,,,"), Cancellation("x"), now="19:00")[0]
    assert (check(best.project).valid, best.project.matching["d"]) == (True, ("z.1",))


def test_what_stood_in_the_way_before_now_does_not_hold_a_train():
    closed = replace(NIGHT, timetable=disrupted_timetable(NIGHT, [Closure("S1", at("21:00"), at("22:00"))]))
    best = repairs(closed, Delay("d", -3600), now="23:00")[0]
    assert (best.complete, check(best.project).open_tasks, best.changed_moves) == (True, (), 1)


def test_the_same_question_gets_the_same_repairs():
    one, two = (repairs(NIGHT, Closure("S1", at("23:00"), at("02:00+1")), now="22:00") for _ in range(2))
    assert len(one) > 1 and one == two
