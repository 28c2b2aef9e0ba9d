"""The lower bound on the moves: what raises it, and that no valid plan is below it."""

from bisect import bisect_left
from dataclasses import replace
from itertools import permutations
from random import Random

import pytest
from hypothesis import given

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Coupling, Service, Split
from shuntbench.solvers.plan_all.bound import _most_pairs, least_moves
from shuntbench.solvers.plan_all.whole import plan_whole
from tests.random_yards import random_tables
from tests.shared_data import needs_shared, real_week
from tests.solvers.small_yards import exhaustive, random_yard
from tests.strategies import examples, valid_projects
from tests.yards import STATION, at, move, planned, project_of

HALF_AN_HOUR = {"longest_platform_stand": 1800}
STOCK = "train,track,composition,services\n"


def moves_planned(project, iterations=60):
    report = check(plan_whole(project, Control(1e6), iterations=iterations).project)
    return report.figures.moves if report.valid else None


def with_limit(project, seconds):
    return replace(project, rules=replace(project.rules, longest_platform_stand=seconds))


@pytest.mark.parametrize(("leaves", "moves"), [("20:30", 0), ("20:31", 1), ("23:00", 2)])
def test_a_train_must_leave_its_platform_after_the_longest_stand(leaves, moves):
    """One second too long might be spent in one move that comes back, but hours cannot."""
    project = project_of(f"a,P1,Line,20:00,A,,,,\nx,P1,,,,Line,{leaves},A,")
    assert (least_moves(project), least_moves(with_limit(project, 1800))) == (0, moves)


def test_a_train_that_runs_on_may_stand_for_any_time():
    project = project_of("a,P1,Line,20:00,A,Line,23:00,A,", rules=HALF_AN_HOUR)
    assert least_moves(project) == moves_planned(project) == 0


@pytest.mark.parametrize(("leaves", "moves"), [("20:30", 0), ("23:00", 2)])
def test_the_stock_on_a_platform_stands_there_from_the_start(leaves, moves):
    project = project_of(f"x,P1,,,,Line,{leaves},A,", rules=HALF_AN_HOUR, stock=STOCK + "s,P1,A,")
    project = replace(project, timetable=replace(project.timetable, start=at("20:00")))
    assert least_moves(project) == moves_planned(project) == moves


@pytest.mark.parametrize(("second", "moves"), [("B", 2), ("D", 4)])
def test_trains_share_their_moves_only_if_they_couple(second, moves):
    calls = f"""a,P1,Line,20:00,A,,,,\nb,P1,Line,20:10,{second},,,,
        y,P1,,,,Line,05:00+1,{second},\nx,P1,,,,Line,05:10+1,A,"""
    assert least_moves(project_of(calls, rules=HALF_AN_HOUR)) == moves


def test_types_that_arrive_coupled_may_move_together():
    project = project_of("a,P1,Line,20:00,A+B,,,,\nx,P1,,,,Line,05:00+1,A+B,", rules=HALF_AN_HOUR)
    project = replace(project, fleet=tuple(replace(subtype, type=subtype.name) for subtype in project.fleet))
    assert least_moves(project) == moves_planned(project) == 2


def test_a_move_from_platform_to_platform_counts_once():
    project = project_of("a,P1,Line,20:00,A,,,,\nx,P2,,,,Line,20:50,A,", rules=HALF_AN_HOUR)
    assert least_moves(project) == moves_planned(project) == 1


@pytest.mark.parametrize(("services", "moves"), [("", 1), ("wash 10", 2), ("wash 10|clean 10", 3)])
def test_each_place_of_service_takes_a_move(services, moves):
    station = STATION.replace("s1,buffer,siding,yes,,,", "s1,buffer,siding,yes,clean,,")
    project = project_of(f"a,P1,Line,20:00,A,,,,{services}\nx,P2,,,,Line,23:00,A,", station)
    assert least_moves(project) == moves_planned(project) == moves


def test_services_on_one_track_take_one_visit():
    station = STATION.replace("yes,wash,1", "yes,wash|clean,1")
    project = project_of("a,P1,Line,20:00,A,,,,wash 10|clean 10\nx,P2,,,,Line,23:00,A,", station)
    assert least_moves(project) == moves_planned(project) == 2


@pytest.mark.parametrize(("units", "moves"), [("A+A", 1), ("A+A+A", 2)])
def test_what_is_longer_than_the_service_track_comes_in_parts(units, moves):
    assert least_moves(project_of(stock=f"{STOCK}s,S1,{units},wash 10")) == moves


def test_coupled_trains_are_moved_and_served_together():
    calls = """a,P1,Line,20:00,A,,,,wash 10\nb,P1,Line,20:10,B,,,,wash 10
        y,P2,,,,Line,23:00,B,\nx,P2,,,,Line,23:10,A,"""
    project, both, parts = project_of(calls, rules=HALF_AN_HOUR), ("b.1", "a.1"), (("b.1",), ("a.1",))
    activities = (
        Coupling("P1", at("20:11"), at("20:14"), parts),
        move(project, both, "P1", "Wash", "20:15"),
        Service("wash", "Wash", at("21:00"), at("21:10"), both),
        move(project, both, "Wash", "P2", "22:42"),
        Split("P2", at("22:50"), at("22:52"), parts),
    )
    assert check(planned(project, *activities, x="a.1", y="b.1")).valid
    assert least_moves(project) == 2


@examples(20)
@given(valid_projects())
def test_no_valid_plan_is_below_it_with_the_shortest_limit_that_the_plan_keeps(project):
    stands = (stand for name in ("P1", "P2") for stand in check(project).occupancy.stands.get(name, ()))
    times = {time for stand in stands for time in (stand.start, stand.end)} | {m.end for m in project.plan.moves}
    limits = sorted({end - start for start, end in permutations(times, 2) if 0 < end - start < 86_400})
    kept = limits[bisect_left(limits, True, key=lambda limit: check(with_limit(project, limit)).valid) :]
    project = with_limit(project, kept[0]) if kept else project
    assert check(project).valid
    assert least_moves(project) <= len(project.plan.moves)


def test_it_is_never_above_the_fewest_moves_of_an_exhaustive_search_and_often_meets_them():
    yards = [random_yard(seed, 3) for seed in range(20)]
    pairs = [(least_moves(yard), exhaustive(yard, events, moves=True)) for yard, events in yards]
    pairs = [(bound, fewest) for bound, fewest in pairs if fewest]
    assert all(bound <= fewest for bound, fewest in pairs)
    assert sum(bound == fewest for bound, fewest in pairs) >= 5


def test_it_is_never_above_plan_all_on_nights_with_services_and_a_platform_limit():
    projects = [project_of(*random_tables(seed, 4), HALF_AN_HOUR) for seed in range(4)]
    pairs = [(least_moves(project), moves) for project in projects if (moves := moves_planned(project))]
    assert all(bound <= moves for bound, moves in pairs)
    assert any(bound == moves for bound, moves in pairs)


def test_the_pairs_are_as_many_as_any_order_gives():
    rng = Random(0)
    for _ in range(60):
        partners = [rng.sample(range(5), rng.randint(0, 2)) for _ in range(5)]
        most = max(sum(j in own for j, own in zip(order, partners, strict=True)) for order in permutations(range(5)))
        assert _most_pairs(partners) == most


@needs_shared
@pytest.mark.parametrize(("station", "bound"), [("enschede", 27), ("alkmaar", 38)])
def test_a_real_monday(station, bound):
    assert least_moves(real_week(station, 1)) == bound
