import multiprocessing
import random
from dataclasses import replace
from itertools import combinations

import pytest

from shuntbench import plan_day
from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.jobs.control import Control
from shuntbench.model.aims import Preset
from shuntbench.model.clock import DAY
from shuntbench.model.crew import Person, Role
from shuntbench.model.intentions import Booking, TrackWish
from shuntbench.model.plan import Match
from shuntbench.model.project import Project
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.solvers.plan_all.bound import least_moves
from shuntbench.solvers.plan_all.result import MoveBound, Point
from shuntbench.solvers.plan_all.scope import units_between
from shuntbench.solvers.plan_all.whole import improve
from tests.planner import plan_step_by_step
from tests.random_yards import random_tables
from tests.shared_data import judge, needs_shared, night_files, real_project
from tests.solvers.small_yards import exhaustive, random_yard
from tests.yards import at, move, planned, project_of, sample_project, without_catenary

LONG = 1e6
ONE = """a,P1,Line,20:00,A,,,,\nt,P1,Line,22:00,A+A,Line,22:05,A+A,
    u,P1,Line,04:00+1,A+A,Line,04:05+1,A+A,\nx,P1,,,,Line,06:00+1,A,"""
"""`a` must make way for `t` and `u`, and come back."""
TWO = ONE + "\nb,P2,Line,20:30,B,,,,wash 20\ny,P2,,,,Line,07:00+1,B,"


def plan(project, iterations=20, seed=0, units=(), **more):
    return improve(project, units, Control(LONG, seed, **more), iterations=iterations)


def night(seed, trains=5):
    return project_of(*random_tables(seed, trains))


def aiming(project, preset):
    return replace(project, aims=project.aims.for_preset(preset))


def undone_and_moves(project):
    report = check(project)
    return 3 * len(report.objections) + len(report.open_tasks), report.figures.moves


def stops(project, unit):
    return [step.destination for step in project.plan.moves if unit in step.units]


def test_an_empty_project_is_left_as_it_is():
    project = Project()
    result = plan_day(project)
    assert (result.project, result.bound, result.optimal) == (project, 0, True)


def test_a_plan_that_meets_the_bound_is_optimal_and_ends_the_search():
    result = plan(project_of(ONE), iterations=10_000)
    assert check(result.project).valid and result.optimal
    assert len(result.project.plan.moves) == result.bound == 2 and result.figure("iterations") < 1000


def test_two_arrivals_share_a_move_and_so_do_two_departures():
    calls = """a,P1,Line,20:00,A,,,,\nb,P1,Line,20:30,A,,,,\nt,P1,Line,22:00,A+A,Line,22:05,A+A,
        x,P1,,,,Line,06:00+1,A,\ny,P1,,,,Line,06:30+1,A,"""
    result = plan(project_of(calls))
    assert check(result.project).valid and [len(step.units) for step in result.project.plan.moves] == [2, 2]


@pytest.mark.parametrize("seed", range(8))
def test_random_nights_are_no_worse_than_by_first_cards_and_never_below_the_bound(seed):
    project = night(seed)
    if seed % 2:
        project = replace(project, rules=ROBUST_RAIL_RULES)
    result, by_cards = plan(aiming(project, Preset.MOVES), 300), plan_step_by_step(project)
    assert undone_and_moves(result.project) <= undone_and_moves(by_cards)
    assert len({p.plan for p in result.alternatives}) == len(result.alternatives) <= 5
    for found in (*result.alternatives, by_cards):
        assert not check(found).conflicts
        assert not check(found).valid or len(found.plan.moves) >= result.bound


def test_the_bound_lets_one_move_serve_an_arrival_and_a_departure():
    calls = "a,P1,Line,20:00,A,,,,\nt,P1,Line,21:00,A+A,Line,21:05,A+A,\nx,P2,,,,Line,23:00,A,"
    assert least_moves(project_of(calls)) == len(plan(project_of(calls)).project.plan.moves) == 1
    busy = project_of(calls + "\nu,P2,Line,22:40,A+A,Line,22:45,A+A,")
    assert least_moves(busy) == len(plan(busy).project.plan.moves) == 2


def test_a_seed_and_a_count_give_one_plan_in_one_process_or_in_two():
    project, before = night(2, 7), multiprocessing.active_children()
    alone, together = (improve(project, (), Control(LONG, 5), iterations=25, parallel=p) for p in (False, True))
    assert (
        alone.figure("iterations") == together.figure("iterations") == 25
        and alone.alternatives == together.alternatives
    )
    assert set(multiprocessing.active_children()) <= set(before)


@pytest.mark.parametrize("seed", range(6))
def test_pins_are_kept_whatever_is_pinned_and_however_the_plan_is_damaged(seed):
    rng, project = random.Random(seed), plan_step_by_step(night(seed))
    units = list(project.timetable.units)
    damaged = project.plan.cut(rng.sample(units, 3), rng.choice([0, at("03:00+1")]))
    if damaged.moves and seed % 2:
        late = rng.choice(damaged.moves)
        steps = tuple(s._replace(enter=s.enter + 1500, leave=s.leave + 1500) for s in late.steps)
        damaged = damaged.with_activities(replace(a, steps=steps) if a is late else a for a in damaged.activities)
    project = project.with_plan(damaged.pinning(rng.sample(units, 2)))
    for found in plan(project, 15).alternatives:
        assert not project.plan.pins_broken_by(found.plan) and found.plan.pinned == project.plan.pinned
        assert undone_and_moves(found)[0] <= undone_and_moves(project)[0]


def test_a_pinned_match_is_carried_out_and_its_moves_are_still_improved():
    project = project_of(ONE + "\nc,P2,Line,23:00,A,,,,\nz,P2,,,,Line,08:00+1,A,")
    project = project.with_plan(project.plan.adding(matches=[Match("a.1", "z", 0)]).pinning(["a.1"]))
    result = plan(project, 40)
    assert check(result.project).valid and result.project.departure_of["a.1"] == "z"
    assert len(result.alternatives) > 1 or len(result.project.plan.moves) == result.bound


def test_a_plan_with_conflicts_is_mended():
    project = project_of(TWO)
    project = planned(project, move(project, "a.1", "P1", "S1", "21:00"), move(project, "b.1", "P2", "S2", "21:00"))
    assert check(project).conflicts and check(plan(project).project).valid


@pytest.mark.parametrize(
    "changes",
    [
        {"wishes": (TrackWish("a.1", allowed=("S2",)),)},
        {"wishes": (TrackWish("a.1", forbidden=("S1", "Wash", "P1", "P2")),)},
        {"bookings": (Booking(("a.1",), "S2", at("20:10"), at("05:50+1")),), "pinned": ("a.1",)},
    ],
)
def test_wishes_and_pinned_bookings_are_kept(changes):
    project = project_of(ONE)
    project = project.with_plan(replace(project.plan, **changes))
    for found in plan(project).alternatives:
        assert check(found).valid and stops(found, "a.1") == ["S2", "P1"]
        assert found.plan.wishes == project.plan.wishes


def test_improve_changes_only_the_chosen_trains():
    project = project_of(TWO)
    detour = [("P1", "S1", "21:00"), ("S1", "S2", "23:00"), ("S2", "P1", "05:30+1")]
    project = planned(project, *(move(project, "a.1", *step) for step in detour), x="a.1")
    assert len(stops(plan(project, units=("b.1",)).project, "a.1")) == 3
    improved = plan(project, units=("a.1",)).project
    assert len(stops(improved, "a.1")) == 2 and not stops(improved, "b.1")
    assert units_between(project, at("22:50"), at("23:10")) == ("a.1",)
    assert units_between(project, at("20:20"), at("20:40")) == ("b.1",)


def test_a_unit_can_be_given_to_a_train_that_runs_on_without_choosing_that_train():
    project = project_of("a,P2,Line,20:00,A,,,,\nt,P1,Line,22:00,B,Line,22:15,A+B,")
    assert check(plan(project, units=("a.1",)).project).valid


def test_a_train_that_can_reach_no_departure_is_still_parked():
    project = project_of("a,P1,Line,20:00,A,,,,\nx,P2,,,,Line,06:00+1,A,", without_catenary("p2"))
    result = plan(project, 0).project
    assert result.plan.kept == ("a.1",) and [task.train for task in check(result).open_tasks] == ["x"]


def test_a_plan_that_cannot_be_bettered_stays():
    best = plan(aiming(project_of(ONE), Preset.MOVES), 60).project
    assert plan(best, seed=1).project is best


def test_the_causes_are_told_first_and_the_rest_is_planned():
    news = []
    result = plan(project_of(TWO + "\nz,P2,,,,Line,08:00+1,D,"), tell=news.append)
    assert [type(told) for told in news[:3]] == [str, MoveBound, Point] and "z lacks D" in news[0]
    (task,) = check(result.project).open_tasks
    assert task.train == "z" and "z lacks D" in task.message and result.notes == (news[0],) and not result.optimal


@pytest.mark.parametrize("questions", [0, 5, 60, 600])
def test_whenever_it_is_stopped_its_plan_has_no_conflict(questions):
    asked, offers = iter(range(questions)), []
    result = plan(night(1), None, stop=lambda: next(asked, None) is None, offer=offers.append)
    assert offers and not any(check(outcome.project).conflicts for outcome in (*offers, result))


def test_a_crew_list_gets_its_duties():
    project = replace(project_of(TWO), crew=(Person("Driver 1", (Role.DRIVER, Role.SHUNTER), 0, 2 * DAY),))
    result = plan(project, 5)
    assert result.project.plan.assignments and check(result.project).valid


@needs_shared
def test_the_judge_accepts_a_night_under_robust_rail_rules(tmp_path):
    result = plan(real_project("binckhorst"), 10)
    save_work_list(result.project, tmp_path / "work.json")
    assert check(result.project).valid
    assert judge(tmp_path / "work.json", night_files("10t_s1001")).startswith("0 faults")


@pytest.mark.parametrize("seed", [0, 3, 4])
def test_the_iterations_save_moves_on_the_first_plan(seed):
    first, improved = (check(plan_day(night(seed, 6), iterations=n, aims="moves").project) for n in (0, 200))
    assert first.valid and improved.valid and improved.figures.moves < first.figures.moves


def test_a_small_day_gets_plans_on_other_sidings_too():
    result = plan_day(project_of(ONE), iterations=200)
    assert len({stops(found, "a.1")[0] for found in result.alternatives}) > 1


@pytest.mark.parametrize(
    ("name", "moves"), [("unit-swap", 3), ("five-trains", 5), ("turn-on-a-loop", 1), ("needless-coupling", 0)]
)
def test_small_yards_on_which_a_whole_plan_is_hard_to_find(name, moves):
    found = plan_day(sample_project(name), iterations=1000, aims="moves").project
    assert check(found).valid and len(found.plan.moves) == moves
    assert name != "needless-coupling" or not found.plan.activities


def test_small_random_yards_get_the_fewest_moves_of_an_exhaustive_search():
    yards = [random_yard(seed, 3) for seed in range(12)]
    for project, events in yards:
        found = check(plan_day(project, iterations=400, aims="moves").project)
        assert exhaustive(project, events, moves=True) == (found.figures.moves if found.valid else None), events


@pytest.mark.parametrize("seed", range(4))
def test_no_plan_has_a_split_a_coupling_or_a_move_that_could_simply_be_left_out(seed):
    found = plan(aiming(night(seed), Preset.MOVES), 100).project
    assert check(found).valid
    activities = found.plan.activities
    for left_out in (*combinations(activities, 1), *combinations(activities, 2)):
        rest = replace(
            found.plan.with_activities(a for a in activities if a not in left_out), assignments=(), called_in=()
        )
        assert not check(replace(found, plan=rest)).valid, left_out
