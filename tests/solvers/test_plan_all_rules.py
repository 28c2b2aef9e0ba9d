"""Plan all keeps the railway in a form of its own, which must agree with the checker's."""

import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from shuntbench.checking.checker import check
from shuntbench.model.plan import Move
from shuntbench.model.reservations import clashing_offsets, route_reservations
from shuntbench.model.rules import ROBUST_RAIL_RULES, Rules
from shuntbench.routing.windows import union
from shuntbench.solvers.plan_all.instance import Instance
from tests.random_yards import random_station, random_tables
from tests.solvers.raw_search import raw_plan, raw_plans
from tests.yards import project_of

CONVENTIONS = Rules(), ROBUST_RAIL_RULES, Rules(hold_ahead=True), Rules(point_trains=True), Rules(following_headway=40)
RULES = {
    "longest_platform_stand": 1500,
    "alighting_time": 300,
    "preparation_time": 400,
    "arrive_on_occupied_platform": False,
    "simultaneous_moves": 1,
    "services_in_turn": True,
    "stand_on_service_tracks": False,
    "hold_whole_route": True,
    "following_headway": 400,
}
CREW = """name,role,from,until,breaks
Ann,driver|shunter,18:00,02:00+1,22:00-22:30
Bob,driver,01:00+1,10:00+1,
Cas,shunter|clean,20:00,10:00+1,03:00+1-03:30+1"""


@pytest.mark.parametrize("rules", CONVENTIONS)
def test_routes_that_are_put_together_from_runs_clash_just_when_their_reservations_do(rules):
    clashes = 0
    for seed in range(4):
        project = replace(random_station(seed), rules=rules)
        instance, station, timed = Instance(project), project.station, []
        consist = instance.routes.consist(("A",))
        for one, other in permutations(instance.tracks, 2):
            timed += [instance.routes.at_full_speed(o, consist) for o in instance.routes.options(one, other, consist)]
        timed = random.Random(seed).sample(timed, min(len(timed), 12))
        steps = [consist.pace.steps(station, route.route, 0) for route in timed]
        assert [route.duration for route in timed] == [Move(("u",), own).end for own in steps]
        held = [route_reservations(station, consist.pace, own) for own in steps]
        for (one, own), (other, theirs) in product(zip(timed, held, strict=True), repeat=2):
            expected = union(list(clashing_offsets(project.headways, own, theirs)))
            assert one.footprint.clashes(other.footprint, project.headways) == expected
            clashes += bool(expected)
    assert clashes > 100


@pytest.mark.parametrize("seed", range(16))
def test_no_plan_on_the_way_has_a_conflict_and_the_score_is_true(seed):
    rng = random.Random(seed)
    rules, tables = dict(rng.sample(sorted(RULES.items()), 3)), {"crew": CREW} if seed % 2 else {}
    if seed % 3 == 0:
        tables["closures"] = f"track,from,until\n{rng.choice(['S0', 'S2', 'l1', 'Neck'])},01:00+1,04:00+1"
    project = project_of(*random_tables(seed), rules, **tables)
    for done, (search, written) in enumerate(raw_plans(project, 30, seed)):
        if not done % 5:
            report = check(written(search.schedule.snapshot()))
            assert [conflict.message for conflict in report.added_since(check(project))] == []
            assert bool(report.open_tasks) == bool(search.score.unplanned)
            assert len(report.crew_tasks) == search.score.unstaffed


def test_the_cost_that_is_kept_up_change_by_change_is_that_of_the_plan():
    *_, (search, _) = raw_plans(project_of(*random_tables(1)), 60)
    kept, snapshot = search.schedule.cost, search.schedule.snapshot()
    search.schedule.restore([])
    assert search.schedule.cost == pytest.approx(0, abs=1e-6)
    search.schedule.restore(snapshot)
    assert search.schedule.cost == pytest.approx(kept) and kept > 1


@pytest.mark.parametrize("units", ["A+B", "B+A", "B+B+B"])
def test_a_stay_leaves_room_for_all_units_of_a_train_that_is_still_to_be_planned(units):
    calls = (
        f"a,P1,Line,20:00,A,,,,\nb,P1,Line,20:10,{units},,,,\nx,P1,,,,Line,05:00+1,A,\ny,P2,,,,Line,06:00+1,{units},"
    )
    project = project_of(calls)
    *_, (search, _) = raw_plans(project, 0)
    search.schedule.restore([])
    first, second = search.loaded.sources
    assert search.loaded.dispatcher.stay(first, second.ready + 3600).deadline < second.ready
    assert check(raw_plan(project, 10)).valid
