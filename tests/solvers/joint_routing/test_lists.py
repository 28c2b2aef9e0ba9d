from dataclasses import replace
from itertools import product

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.formats.export.schedule_file import carried_from
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.solvers import cbc
from shuntbench.solvers.joint_routing import solving
from shuntbench.solvers.joint_routing.from_list import ListProblem
from shuntbench.solvers.joint_routing.grouping import groups
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import (
    GroupSelection,
    RoutingMethod,
    RoutingSettings,
    Sorting,
    settings_of,
)
from shuntbench.solvers.methods import plan_day
from shuntbench.solvers.route_together import route_together
from tests.movement_lists import COMPOSED, PARKING, STRANDING, THROAT, brute_force, listed, options, random_list
from tests.yards import THROUGH, at, drive, project_of

COLD = RoutingSettings(RoutingMethod.EXACT, warm=False)


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(solving, "_PATIENCE", 30)
    monkeypatch.setattr(solving, "_WARM_PATIENCE", 5)


def routed(project, settings=None, scope=None, **control):
    result = route_together(project, scope or RoutingScope(), settings or RoutingSettings(), Control(600, **control))
    assert not check(result.project).conflicts
    assert not any("refused" in note for note in result.notes)
    return result


def left(result):
    return [one.units[0] for one in result.unplanned]


def starts(result):
    return {move.units[0]: move.start for move in result.project.plan.moves}


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_model_equals_brute_force(seed):
    project = random_list(seed, trains=4, slack=5)
    best = brute_force(project)
    for settings in (COLD, RoutingSettings(RoutingMethod.EXACT)):
        result = routed(project, settings)
        assert (len(result.unplanned), result.figure("weight"), result.optimal) == (*best, True)
    found = routed(project)
    assert (len(found.unplanned), found.figure("weight")) >= best
    assert not found.optimal


@pytest.mark.parametrize(("seed", "method"), list(product(range(40, 44), RoutingMethod)))
def test_every_method_gives_a_schedule_that_the_checker_accepts(seed, method):
    project = random_list(seed, trains=7, slack=8)
    if seed > 41:
        project = replace(project, rules=replace(project.rules, point_trains=False))
    result = routed(project, replace(settings_of(method), size=2))
    assert len(result.project.plan.moves) == len(project.movements.rows) - len(result.unplanned) > 0


@pytest.mark.parametrize("method", RoutingMethod)
def test_only_one_at_a_time_strands_the_train_that_cannot_wait(method):
    assert left(routed(listed(STRANDING), settings_of(method))) == ["b"] * (method is RoutingMethod.SUCCESSIVE)


def test_fixed_routes_do_not_take_the_other_platform():
    station = project_of(station=THROUGH).station
    project = listed(f"{COMPOSED}\na,West,East,20:00,20:05", station, reservations="P1,19:00,21:00")
    assert left(routed(project, settings_of("fixed-routes"))) == ["a"]
    assert "P2" in routed(project, COLD).project.plan.moves[0].route


def test_the_search_looks_beyond_its_listed_routes(monkeypatch):
    for name in ("_FEW", "_DISTINCT", "_PLAIN"):
        monkeypatch.setattr(f"shuntbench.solvers.joint_routing.ways.{name}", 1)
    station = project_of(station=THROUGH).station
    project = listed(f"{COMPOSED}\na,West,East,20:00,20:05", station, reservations="P1,19:00,21:00")
    assert "P2" in routed(project).project.plan.moves[0].route


def test_a_shifted_deadline_can_cost_a_movement_and_proves_nothing():
    result = routed(listed(STRANDING), RoutingSettings(RoutingMethod.SHIFTED, longest=60))
    assert (len(result.unplanned), result.bound, result.optimal) == (1, 0, False)


def test_looking_ahead_saves_what_a_group_alone_would_strand():
    alone = RoutingSettings(RoutingMethod.DECOMPOSED, sorting=Sorting.RELEASE, selection=GroupSelection.SIZE, size=1)
    assert [left(routed(listed(STRANDING), replace(alone, ahead=n))) for n in (0, 1)] == [["b"], []]


FOUR = f"{PARKING}\na,P1,S1,20:00,20:30,A\nb,P2,S1,20:02,20:20,A\nc,P1,S2,20:04,20:08,A\nd,P2,S2,20:15,20:25,A"


@pytest.mark.parametrize(
    ("sorting", "selection", "size", "expected"),
    [
        ("release", "size", 3, "abc d"),
        ("release-backward", "size", 3, "dcb a"),
        ("deadline", "size", 2, "cb da"),
        ("deadline-backward", "size", 2, "ad bc"),
        ("window", "size", 1, "c d b a"),
        ("release", "span", 1, "abc d"),
        ("release", "span-and-size", 2, "ab c d"),
        ("release", "span-or-size", 2, "abc d"),
        ("listed", "destination", 1, "ab cd"),
        ("window", "origin", 1, "ca db"),
        ("release", "tightest", 1, "bcd a"),
    ],
)
def test_the_groups_of_each_sorting_and_selection(sorting, selection, size, expected):
    tasks = ListProblem(listed(FOUR), range(4)).problem.tasks
    found = groups(
        tasks, range(4), RoutingSettings(sorting=Sorting(sorting), selection=GroupSelection(selection), size=size)
    )
    assert ["".join("abcd"[i] for i in group) for group, _ in found] == expected.split()


def test_a_model_that_would_not_fit_is_refused_before_it_is_built():
    with pytest.raises(InputError, match=r"arcs and need about \d+ MB, but 1 MB are allowed; use the default"):
        routed(listed(FOUR), replace(COLD, memory=1))


@pytest.mark.parametrize("settings", [RoutingSettings(), COLD])
def test_trains_are_parked_in_the_order_of_their_release(settings):
    assert len(left(routed(listed(STRANDING.replace("S2", "S1")), settings))) == 1


@pytest.mark.parametrize("settings", [RoutingSettings(), COLD])
def test_a_train_stands_and_is_served_between_its_movements_and_is_not_blocked_in(settings):
    text = f"""{COMPOSED},service
        a,P1,S1,20:00,20:03,wash
        a,S1,P1,20:20,20:22,
        b,P2,S1,20:04,20:30,
        b,S1,P2,20:40,20:42,"""
    result = routed(listed(text), settings)
    (service,), moves = result.project.plan.services, result.project.plan.of_units(["b"])
    assert (service.start, service.end, left(result)) == (at("20:03"), at("20:20"), [])
    assert moves[0].end > at("20:20")


def test_after_an_unplanned_movement_the_later_ones_are_unplanned_too():
    result = routed(listed(f"{COMPOSED}\na,P1,S1,20:00,20:00:30\na,S1,P1,20:20,20:30"))
    assert [(one.row, one.delay) for one in result.unplanned] == [(1, 20), (2, None)]


@pytest.mark.parametrize(("length", "unplanned"), [(None, 0), (120, 0), (130, 1), (260, 2)])
def test_real_lengths_must_fit_the_tracks(length, unplanned):
    project = listed(f"{PARKING}\na,P1,S1,20:00,20:10,A\nb,P2,S1,20:00,20:10,A", length=length)
    assert len(left(routed(project))) == unplanned


def test_a_long_train_holds_the_throat_until_its_tail_has_left():
    text = f"{PARKING}\na,P1,S1,20:00,20:10,A\nb,P2,S2,20:00,20:10,A"
    point, long = (max(starts(routed(listed(text, length=length))).values()) for length in (None, 200))
    assert long - point == 24


@pytest.mark.parametrize("settings", [RoutingSettings(), COLD])
def test_a_limit_on_simultaneous_moves(settings):
    station = project_of(station=THROUGH).station
    text = f"{COMPOSED}\na,West,P1,20:00,20:03\nb,Spur,P2,20:00,20:03"
    free, limited = (routed(listed(text, station, simultaneous_moves=n), settings) for n in (0, 1))
    assert (limited.figure("simultaneous"), left(limited)) == (1, [])
    both = [
        drive(free.project, "a", ["West", "W1", "P1"], "20:00"),
        drive(free.project, "b", ["Spur", "W2", "P2"], "20:00"),
    ]
    crowded = limited.project.with_plan(limited.project.plan.with_activities(both))
    assert [conflict.kind for conflict in check(crowded).conflicts] == [ConflictKind.CAPACITY]


@pytest.mark.parametrize("method", [RoutingMethod.SEARCH, RoutingMethod.EXACT])
def test_one_more_movement_changes_only_the_move_in_its_way(method):
    first = f"{PARKING}\na,P1,S1,20:00,20:10,A\nc,P1,S1,20:12,20:20,A"
    before = listed(first)
    moves = [drive(before, unit, ["P1", "W1", "T", "W2", "S1"], t) for unit, t in (("a", "20:00"), ("c", "20:15"))]
    project = carried_from(before.with_plan(before.plan.adding(moves)), listed(f"{first}\nb,P2,S2,20:00:10,20:01,A"))
    result = routed(project, RoutingSettings(method, least_change=True))
    assert (left(result), result.figure("changed"), starts(result)["c"]) == ([], 1, at("20:15"))
    assert starts(routed(project, RoutingSettings(method)))["c"] == at("20:12")


@pytest.mark.parametrize("seed", [2, 5, 7, 12])
def test_no_smaller_delay_would_do(seed):
    project = random_list(seed, trains=4)
    result = routed(project, COLD)
    late = [one for one in result.unplanned if one.delay is not None and "out of turn" not in one.reason]
    assert late
    for one in late[:1]:

        def runs(delay, one=one):
            """With all planned moves pinned, and without what the train is to do afterwards."""
            for later in range(0, delay + 1, 10) if project.movements.by_unit[one.units[0]][0] == one.row - 1 else [0]:
                rows = list(project.movements.rows)
                rows[one.row - 1] = replace(
                    rows[one.row - 1], release=one.release + later, deadline=one.deadline + delay
                )
                arrivals = [
                    replace(a, time=a.time + later * (a.train == one.units[0])) for a in project.timetable.arrivals
                ]
                changed = replace(
                    result.project,
                    movements=replace(project.movements, rows=tuple(rows)),
                    timetable=replace(project.timetable, arrivals=tuple(arrivals)),
                )
                moves = (move for _, move in options(changed, rows[one.row - 1]))
                if any(not check(changed.with_plan(changed.plan.adding([move]))).conflicts for move in moves):
                    return True
            return False

        assert runs(one.delay)
        assert not runs(one.delay - 10)


def test_pins_and_moves_outside_the_scope_stay():
    project = listed(STRANDING)
    first = routed(project, scope=RoutingScope(("a",))).project
    assert [move.units for move in first.plan.moves] == [("a",)]
    pinned = first.with_plan(first.plan.pinning(["a"]))
    for result in (routed(pinned), routed(first, scope=RoutingScope(("b",)))):
        assert (result.project.plan.moves, left(result)) == (first.plan.moves, ["b"])
    assert not left(routed(first))


def test_the_same_seed_gives_the_same_schedule_and_stop_gives_the_best_so_far():
    project, offers = random_list(44, trains=8, slack=8), []
    assert routed(project, seed=3).project == routed(project, seed=3).project
    stopped = routed(project, offer=offers.append, stop=lambda: bool(offers))
    assert len(stopped.project.plan.moves) >= len(offers[0].project.plan.moves) > 0


@pytest.mark.parametrize("method", ["auto", "four-step"])
def test_planning_a_whole_list_routes_it_together(method):
    assert check(plan_day(listed(STRANDING), method, time_limit=600).project).valid


def test_the_search_lets_the_train_wait_whose_waiting_weighs_least():
    station = project_of(station=THROAT.replace("yes,,20,1,100\nW1", "yes,,20,50,100\nW1")).station
    project = listed(f"{PARKING}\na,P1,S1,20:00,20:02,A\nb,P2,S2,20:00:10,20:02,A", station)
    result = routed(project)
    assert (left(result), result.figure("weight")) == ([], brute_force(project)[1])
    assert starts(result)["b"] < starts(result)["a"]


def test_moves_from_a_coarse_grid_then_get_their_lightest_times():
    project = listed(f"{PARKING}\na,P1,S1,20:00,20:05,A\nb,P2,S2,20:00,20:05,A")
    coarse, fine = (routed(project, replace(COLD, grid=grid)) for grid in (60, 10))
    assert (left(coarse), coarse.figure("weight")) == ([], fine.figure("weight"))


def test_a_solver_that_runs_out_of_time_leaves_the_warm_start_and_proves_nothing(monkeypatch):
    monkeypatch.setattr(cbc, "solve", lambda *_, **__: cbc.Verdict.UNKNOWN)
    warm, cold = (routed(listed(STRANDING), settings) for settings in (RoutingSettings(RoutingMethod.EXACT), COLD))
    assert (left(warm), left(cold), cold.bound) == ([], ["a", "b"], 0)
    assert all(not result.optimal and "The time ran out" in result.notes[0] for result in (warm, cold))
