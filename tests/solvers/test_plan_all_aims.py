"""Each aim of Plan all moves its own figure, and the people and the like days get what they need."""

from dataclasses import replace
from functools import cache

import pytest

from shuntbench import plan_day
from shuntbench.checking.checker import check
from shuntbench.checking.roster import roster_of
from shuntbench.model.aims import Aims, Preset
from shuntbench.solvers.plan_all.breakdown import breakdown_of
from shuntbench.solvers.plan_all.costs import Aim
from shuntbench.solvers.plan_all.whole import scope_for
from shuntbench.solvers.plan_all.writing import with_found
from tests.random_yards import random_tables
from tests.solvers.raw_search import raw_plan
from tests.traffic import comes, leaves, project_with, with_cells
from tests.weeks import CALLS, moves_on, week_of
from tests.yards import STATION, THROUGH, at, project_of

MOVES = Aims().for_preset(Preset.MOVES)
NOTHING = replace(MOVES, regrouping=0, reversal=0, distance=0)
OFF_THE_PLATFORM = {"longest_platform_stand": 1800}
SHIFTS = "name,role,from,until\n"


@cache
def night(seed):
    return project_of(*random_tables(seed, 5))


def amount(aim, aims, project, **preferences):
    project = replace(project, aims=aims, preferences=replace(project.preferences, **preferences))
    found = raw_plan(project, 60)
    assert check(found).valid
    return breakdown_of(found).amounts[aim]


@pytest.mark.parametrize(
    ("aim", "low", "high"),
    [
        (Aim.REGROUPING, {}, {"regrouping": 300}),
        (Aim.DISTANCE, {}, {"distance": 300}),
        (Aim.PLATFORM, {}, {"platform": 300}),
        (Aim.MARGIN, {}, {"short_margin": 100}),
        (Aim.PEOPLE, {"walking": 1}, {"person": 400}),
        (Aim.WALKING, {"person": 1}, {"walking": 1000}),
    ],
)
def test_an_aim_lessens_its_own_figure(aim, low, high):
    without, with_it = (
        sum(amount(aim, replace(NOTHING, **weights), night(seed)) for seed in (1, 2, 4))
        for weights in (low, low | high)
    )
    assert with_it < without


def test_a_train_leaves_a_service_track_that_others_need():
    calls = [comes("x", "20:00", "B", services="wash 20"), comes("y", "22:00", "D", services="wash 20")]
    project = project_with(*calls, leaves("e", "05:00+1", "D"), leaves("d", "07:00+1", "B"))
    hours = [amount(Aim.SERVICE_TRACK, replace(MOVES, service_track=points), project) for points in (0, 100)]
    assert hours[1] == 0 < hours[0]


def test_a_longer_way_is_taken_to_save_a_reversal():
    """Spur lies straight ahead, and Near, which is much closer, only by way of a reversal."""
    station = THROUGH.replace("W1,switch,0,West,", "W1,double_slip,0,West|up,").replace("East|Spur", "East|far")
    station = station.replace("Spur,track,300,W2,", "far,link,3000,W2,Spur,,\nSpur,track,300,far,")
    station += "up,track,150,W0,W1,running,yes\nW0,switch,0,Neck,up|Near,,\nNeck,track,150,buffer,W0,running,yes\n"
    station += "Near,track,150,W0,buffer,siding,yes"
    calls = comes("x", "20:00", line="West"), leaves("d", "06:00+1", line="West")
    project = project_with(*calls, station=station, rules=OFF_THE_PLATFORM)
    assert [amount(Aim.REVERSALS, replace(MOVES, reversal=points), project) for points in (0, 100)] == [2, 0]


def test_a_train_that_may_come_late_is_not_moved_just_ahead_of_a_departure():
    calling = comes("c", "19:40", "B", "P2") | leaves("c", "20:10", "B", "P2")
    project = project_with(comes("x", "20:00"), calling, leaves("d", "06:00+1"), rules=OFF_THE_PLATFORM)
    late = [amount(Aim.LATENESS, replace(MOVES, lateness=points), project) for points in (0, 1000)]
    assert late[1] < late[0] / 2


def test_unlike_units_get_sidings_of_their_own():
    calls = comes("x", "20:00"), comes("y", "21:00", "D"), leaves("e", "05:00+1", "D"), leaves("d", "07:00+1")
    project, aims = project_with(*calls, rules=OFF_THE_PLATFORM), replace(MOVES, distance=100)
    assert [amount(Aim.MIXED, replace(aims, tidiness=share), project) for share in (0, 1000)] == [1, 0]


def test_unwanted_tracks_are_shunned():
    project = project_with(comes("x", "20:00"), leaves("d", "06:00+1"), rules=OFF_THE_PLATFORM)
    track = raw_plan(replace(project, aims=MOVES), 30).plan.moves[0].destination
    assert amount(Aim.UNWANTED, MOVES, project, unwanted_tracks=(track,)) == 0


def test_likeness_keeps_the_moves_of_the_present_plan():
    present = plan_day(night(2), iterations=0, aims="margin").project
    changed = [
        len(set(present.plan.moves) - set(plan_day(replace(present, aims=aims), iterations=100).project.plan.moves))
        for aims in (MOVES, replace(MOVES, likeness=300))
    ]
    assert changed[1] == 0 < changed[0]


def test_moves_wait_for_their_driver():
    crew = SHIFTS + "Ann,driver,20:20,20:40\nBob,driver,05:35+1,05:45+1"
    found = raw_plan(project_with(comes("x", "20:00"), leaves("d", "06:00+1"), rules=OFF_THE_PLATFORM, crew=crew), 0)
    assert check(found).valid and not check(found).crew_tasks
    assert found.plan.moves[0].start >= at("20:20") and found.plan.moves[1].end <= at("05:45+1")


def test_trains_wait_on_a_siding_for_cleaners_who_only_come_at_night():
    """The cleaning track holds one train, and neither may stay on its platform."""
    times = ("20:00", "20:40")
    arrivals = (comes(f"x{n}", time, services="wash 30") for n, time in enumerate(times))
    departures = (leaves(f"d{n}", f"0{6 + n}:00+1") for n in range(2))
    crew, station = (
        SHIFTS + "Ann,driver,19:00,09:00+1\nBob,wash,01:00+1,05:00+1",
        with_cells(STATION, Wash={"length_m": 120}),
    )
    found = raw_plan(project_with(*arrivals, *departures, station=station, rules=OFF_THE_PLATFORM, crew=crew), 40)
    assert [task.message for task in (*check(found).open_tasks, *check(found).crew_tasks)] == []
    assert check(found).valid and len(found.plan.services) == 2


def test_a_task_that_the_search_leaves_without_a_person_does_not_get_its_former_one_back():
    crew = SHIFTS + "Ann,driver,19:00,07:00+1"
    project = project_with(comes("x", "20:00"), leaves("d", "06:00+1"), rules=OFF_THE_PLATFORM, crew=crew)
    planned = plan_day(project, iterations=0).project
    unstaffed = replace(planned.plan.with_activities(planned.plan.moves[:1]), assignments=())
    assert planned.with_plan(unstaffed).plan.assignments
    assert not with_found(planned, unstaffed, scope_for(planned, None)).plan.assignments


@pytest.mark.parametrize("crew", [{}, {"crew": "name,days,role,from,until\nAnn,daily,driver|shunter,19:00,10:00+1"}])
def test_like_days_get_the_same_moves_and_all_their_people(crew):
    found = plan_day(week_of(**crew), iterations=60).project
    assert check(found).valid and not check(found).crew_tasks
    assert moves_on(found, 0) == moves_on(found, 1) == moves_on(found, 2) == moves_on(found, 3) != []
    assert sum(len(duty.tasks) for duty in roster_of(found).duties) == len(found.tasks)


def test_only_the_day_with_a_closure_departs_from_its_like_days():
    usual = moves_on(plan_day(week_of(), iterations=60).project, 0)
    closed = next(route[-1] for route, _ in usual if route[-1] in ("S1", "S2", "Wash"))
    found = plan_day(week_of(closures=f"track,days,from,until\n{closed},Wed,03:00+1,03:30+1"), iterations=60).project
    assert check(found).valid and moves_on(found, 0) == moves_on(found, 1) == moves_on(found, 3) != moves_on(found, 2)


def test_like_days_get_the_same_moves_while_a_unit_stands_all_week():
    found = plan_day(week_of(stock="train,track,composition\nspare,S2,D"), iterations=100).project
    assert check(found).valid and moves_on(found, 1) == moves_on(found, 2) != []


def test_a_unit_stands_over_the_weekend():
    found = plan_day(week_of(CALLS + "f3,P1,Line,23:00,B,,,,,Fri\nm1,P1,,,,Line,07:00+1,B,,Sun"), iterations=60).project
    assert check(found).valid and found.departure_of["f3.1 Fri"] == "m1 Sun"
