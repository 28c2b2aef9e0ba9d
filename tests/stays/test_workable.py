"""Every search keeps the rules on loops, reversals, waits and turns."""

from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shuntbench as sb
from shuntbench.checking.driving import check_move
from shuntbench.checking.log import Log
from shuntbench.jobs.control import Control
from shuntbench.model.loops import meets_own_tail
from shuntbench.model.plan import Move
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.solvers.joint_routing.from_plan import PlanProblem
from shuntbench.solvers.joint_routing.placing import lightest
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.ways import TaskWays
from shuntbench.solvers.methods import METHODS
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.steps.matching.running import RunningTimes
from tests.planner import plan_step_by_step
from tests.route_oracle import route_graph, shortest_routes
from tests.shared_data import DATA, judge, needs_shared
from tests.strategies import examples, stations
from tests.yards import STATION, at, drive, move, planned, project_of, sample_project

WAYS = ("cards", *METHODS)
#   Line --- V0 --- P1 --- V --- t --- W --- k1 --- Z1 --- short or long --- Z2 --- k2 (back to W)
#               \--- P2 ---/
TWO_LOOPS = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,V0,line,no
V0,switch,0,Line,P1|P2,,
P1,track,400,V0,V,platform,no
P2,track,400,V0,V,platform,no
V,switch,0,P1|P2,t,,
t,link,300,V,W,,
W,switch,0,t,k1|k2,,
k1,link,20,W,Z1,,
Z1,switch,0,k1,short|long,,
short,link,40,Z1,Z2,,
long,link,200,Z1,Z2,,
Z2,switch,0,short|long,k2,,
k2,link,20,W,Z2,,
"""
TURNED = "x,P1,Line,10:00,A+B,,,,\nd,P2,,,,Line,11:00,B+A,"


def planned_by(way, project):
    if way == "cards":
        return plan_step_by_step(project)
    return sb.plan_day(project, way, **({"iterations": 20} if way == "auto" else {})).project


def test_no_route_leads_round_a_loop_that_is_shorter_than_the_train():
    project = sample_project("train-meets-its-own-tail")
    long, short = (
        sb.find_routes(project, sb.RouteRequest(origin="P1", destination="P2", length=metres, electric=False))
        for metres in (181, 180)
    )
    assert short.alternatives and not long.alternatives
    assert long.reason.startswith("a train of 181 m would meet its own tail on W")


@examples(40)
@given(stations(), st.sampled_from([50, 100, 170]))
def test_routes_are_the_best_of_all_on_which_the_train_does_not_meet_its_tail(station, length):
    project = project_of("", station)
    for origin, destination in permutations(["P1", "P2", "M"], 2):
        every = shortest_routes(route_graph(project.station, origin, destination, length), origin)
        best = [route[:2] for route in every if not meets_own_tail(project.station, route[2], length)][:5]
        request = sb.RouteRequest(origin=origin, destination=destination, length=length, distinct=False)
        assert [(r.reversals, r.distance) for r in sb.find_routes(project, request).alternatives] == best


@pytest.mark.parametrize("way", WAYS)
def test_a_train_that_is_too_long_for_the_loop_goes_round_in_parts(way):
    report = sb.check(planned_by(way, sample_project("train-meets-its-own-tail")))
    assert (report.valid, report.figures.moves, report.figures.splits) == (True, 2, 1)


@pytest.mark.parametrize("way", WAYS)
def test_a_train_takes_the_longer_loop_where_it_is_too_long_for_the_shorter(way):
    project = planned_by(way, project_of(TURNED, TWO_LOOPS))
    assert sb.check(project).valid
    assert ["long" in move.route for move in project.plan.moves] == [True]


def test_matching_reckons_with_the_longer_loop():
    project = project_of(TURNED, TWO_LOOPS)
    (whole,) = planned_by("cards", project).plan.moves
    assert RunningTimes(project).between("P1", ("P2", True), project.profile(whole.units)) == whole.end - whole.start


def alone(project):
    """The first move of a plan by itself, as routing together sees it."""
    problem = PlanProblem(project, project.plan.moves[:1]).problem
    return FreeTime(ReservationTable(problem), 0), TaskWays(problem).graph(problem.tasks[0])


def test_routing_together_takes_the_longer_loop():
    project = planned_by("cards", project_of(TURNED, TWO_LOOPS))
    assert "long" in [step.element for step in lightest(*alone(project)).steps]


@pytest.mark.parametrize(("use", "waits"), [("siding", True), ("running", False)])
def test_routing_together_lets_a_train_wait_only_where_it_may_stand(use, waits):
    """The way out of P1 closes before the way into S1 opens, and Neck is the nearest place to wait."""
    closures = "track,from,until\np1,20:10,23:00\nS1,19:00,20:30"
    project = project_of("x,P1,Line,20:00,A,,,,", STATION.replace("running", use), closures=closures)
    placed = lightest(*alone(planned(project, move(project, "x.1", "P1", "S1", "20:03"), kept=("x.1",))))
    assert any(step.element == "Neck" and step.leave - step.enter > 600 for step in placed.steps) == waits
    check_move(log := Log(project), Move(("x.1",), placed.steps))
    assert not log.conflicts


#   Line --- P --- Wash --- End |
NO_REVERSAL = """name,kind,length_m,a_side,b_side,use,reverse,services
Line,track,500,open,P,line,no,
P,track,200,Line,Wash,platform,yes,
Wash,track,200,P,End,running,no,wash
End,track,200,Wash,buffer,siding,yes,
"""


@pytest.mark.parametrize("way", WAYS)
def test_a_train_runs_on_from_a_track_where_it_may_neither_stand_nor_reverse(way):
    calls = "x,P,Line,20:00,A,,,,wash 20\nd,P,,,,Line,23:00,A,"
    report = sb.check(planned_by(way, project_of(calls, NO_REVERSAL, {"stand_on_service_tracks": False})))
    assert report.valid
    assert any("End" in move.route for move in report.project.plan.moves)


def test_the_routes_of_a_train_that_has_stopped_say_that_it_may_not_reverse():
    project = sample_project("forbidden-reversal-as-two-moves")
    project = planned(project, drive(project, "1.1", ["P1", "W", "L"], "10:10"))
    found = sb.find_routes(project, sb.RouteRequest(origin="L", destination="P2", train="1", at=at("10:11:59")))
    assert (found.alternatives, found.reason) == ((), "1 may not reverse on L")


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("leaves", "matched"), [("06:38", 0), ("06:40:51", 0), ("06:40:52", 1)])
def test_no_search_matches_a_train_that_has_too_little_time_to_turn(way, leaves, matched):
    project = sample_project("turn-too-short", "two-numbers.csv")
    departures = (replace(project.timetable.departures[0], time=at(leaves)),)
    project = planned_by(way, replace(project, timetable=replace(project.timetable, departures=departures)))
    assert (len(project.plan.matches), sb.check(project).valid) == (matched, bool(matched))


def test_match_says_why_a_short_turn_is_left_open():
    project = sample_project("turn-too-short", "two-numbers.csv")
    assert "1 needs 232 s to turn on 1" in sb.find_stays(project, sb.StayRequest(departure="2")).reason
    assert "has 60 s" in run_step(project, PlanningStep.MATCH, (), Control(60)).notes[0]


def test_a_delay_that_leaves_too_little_time_to_turn_is_repaired():
    calls = "x,P1,Line,06:30,A,,,,\nd,P1,,,,Line,06:40,A,"
    project = planned(project_of(calls, stock="train,track,composition\ns,S1,A"), d="x.1")
    assert not sb.check(project).warnings
    repairs = sb.find_repairs(project, [sb.Delay("x", 540)], at("05:00")).alternatives
    assert repairs and all(repair.project.matching["d"] != ("x.1",) for repair in repairs)


GATEWAY = STATION.replace("p1,buffer,platform", "p1,buffer,running")


@pytest.mark.parametrize("way", WAYS)
def test_a_train_is_not_left_on_its_departure_track_where_it_may_not_stand(way):
    project = replace(project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,22:00,A,", GATEWAY), rules=ROBUST_RAIL_RULES)
    report = sb.check(planned_by(way, project))
    assert (report.valid, report.figures.moves) == (True, 2)


@needs_shared
@pytest.mark.parametrize("name", ["s05", "s06"])
def test_tight_scenarios_where_arrivals_and_departures_alternate(name, tmp_path):
    rail = DATA / "robust-rail"
    inputs = rail / "kleine-binckhorst/location.json", rail / f"tight/scenario_feasible_small_{name}.json"
    sb.save_work_list(plan_step_by_step(sb.import_project(*inputs).project), tmp_path / "work.json")
    assert judge(tmp_path / "work.json", inputs) == "0 faults, 8 moves"
