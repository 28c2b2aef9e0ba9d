import random
import subprocess
import sys
from dataclasses import replace
from itertools import count

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.booking import set_wishes
from shuntbench.editing.edit import pin
from shuntbench.jobs.control import Control
from shuntbench.model.intentions import TrackWish
from shuntbench.model.plan import Match
from shuntbench.model.station import Side, Use
from shuntbench.model.timetable import Closure
from shuntbench.routing.cheapest_route import Backwards, RouteCosts, cheapest, spread
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import ANY_GATE
from shuntbench.solvers.plan_in_steps import PlanningStep, plan_in_steps, run_step
from shuntbench.solvers.stages import steps_done
from shuntbench.solvers.steps.routing.routing_jobs import RoutedJobs
from shuntbench.stays.reserving import availability_of
from tests.random_yards import random_station, random_tables
from tests.shared_data import needs_shared, real_project
from tests.solvers.steps.test_parking import NIGHT, matched, only_sidings, preferring, step, tracks_of
from tests.yards import BALLOON, at, project_of


def through(project, *names):
    for name in names:
        outcome = step(project, name)
        project = outcome.project
    return outcome


def routed(project, **preferences):
    return through(preferring(project, **preferences), "match", "park", "service", "route")


@pytest.mark.parametrize("seed", range(12))
def test_random_nights_get_no_conflict_and_a_reason_for_what_is_left(seed):
    project = project_of(*random_tables(seed))
    outcome = routed(project, repair=False)
    report = check(outcome.project)
    assert not report.conflicts
    assert all(": " in task.message for task in report.open_tasks)
    assert bool(report.open_tasks) == bool(outcome.notes)
    assert outcome.figure("routed") == outcome.figure("routed_after_repair")
    if report.valid:
        assert outcome.figure("routed") == 1
        assert not outcome.project.plan.bookings + outcome.project.plan.hindrances


@needs_shared
def test_a_real_night_is_planned_whole_and_alike_each_time():
    first, second = (routed(replace(real_project("binckhorst"))) for _ in range(2))
    assert check(first.project).valid
    assert first.project.plan == second.project.plan


def test_all_steps_offer_sound_plans_and_report_each_step():
    offers, shares = [], []
    control = Control(offer=offers.append, progress=lambda _, share: shares.append(share))
    outcome = plan_in_steps(project_of(NIGHT), control)
    assert check(outcome.project).valid
    assert [table.title.lower() for table in outcome.tables] == list(PlanningStep)
    assert outcome.figure("route.routed") == 1
    assert offers[-1] == outcome
    assert not any(check(offer.project).conflicts for offer in offers)
    assert 0 <= min(shares) < max(shares) <= 1


@pytest.mark.parametrize("after", [0, 3, 10, 20, 35, 50, 80])
def test_a_stop_at_any_moment_leaves_a_plan_without_conflicts(after):
    asked = count()
    outcome = plan_in_steps(project_of(*random_tables(1)), Control(stop=lambda: next(asked) >= after))
    assert not check(outcome.project).conflicts


@pytest.mark.parametrize("after", range(4))
def test_a_route_step_that_is_cut_short_still_waits_and_can_go_on(after):
    booked, asked = step(only_sidings(project_of(NIGHT)), "park").project, count()
    outcome = run_step(booked, PlanningStep.ROUTE, (), Control(stop=lambda: next(asked) >= after))
    assert len(outcome.project.plan.moves) == after
    assert "cut short" in outcome.notes[0]
    assert PlanningStep.ROUTE not in steps_done(outcome.project)
    assert check(step(outcome.project, "route").project).valid


@pytest.mark.parametrize("name", PlanningStep)
def test_a_step_has_nothing_to_do_on_an_empty_or_finished_project(name):
    for project in (project_of(), routed(project_of(NIGHT)).project):
        assert step(project, name).project.plan.activities == project.plan.activities


def test_an_unbalanced_timetable_is_planned_as_far_as_it_goes():
    outcome = plan_in_steps(project_of(NIGHT + "\nf,P2,,,,Line,07:00+1,D,"), Control())
    report = check(outcome.project)
    assert report.departed == {"d", "e"}
    assert [task.train for task in report.open_tasks] == ["f"]
    assert outcome.notes


def test_an_infeasible_wish_is_told_and_kept():
    project = project_of("a,P1,Line,20:00,A+A,,,,\nx,P1,Line,22:00,B,Line,22:05,B,\nd,P1,,,,Line,05:00+1,A+A,")
    project = set_wishes(project, [("a.1", "a.2")], ["S2"], ()).report.project
    outcome = plan_in_steps(project, Control())
    assert any("S2 holds 150 m, less than the train's 200 m" in note for note in outcome.notes)
    assert "S2 holds 150 m" in check(outcome.project).open_tasks[0].message
    assert (outcome.project.plan.wishes, outcome.project.plan.moves) == (project.plan.wishes, ())


def test_an_infeasible_pin_is_told_and_kept():
    project = step(only_sidings(project_of(NIGHT)), "park").project
    project, track = pin(project, [("a.1",)], pinned=True).report.project, tracks_of(project, "a.1")[0]
    closed = replace(project.timetable, closures=(Closure(track, at("19:00"), at("06:00+1")),))
    outcome = plan_in_steps(replace(project, timetable=closed), Control())
    assert any(f"a is pinned, but {track} is closed" in note for note in outcome.notes)
    assert outcome.project.plan.bookings_of(["a.1"]) == project.plan.bookings_of(["a.1"])
    report = check(outcome.project)
    assert (report.departed, report.conflicts) == ({"e"}, ())
    assert [task.train for task in report.open_tasks if f"{track} is closed" in task.message] == ["a"]


def test_a_booking_that_is_pinned_by_one_of_its_units_outlasts_every_step():
    project = project_of("a,P1,Line,20:00,A+B,,,,\nd,P2,,,,Line,05:00+1,B,\ne,P2,,,,Line,06:00+1,A,")
    project = step(set_wishes(project, [("a.1", "a.2")], ["S1"], ()).report.project, "park").project
    project = project.with_plan(project.plan.pinning(["a.1"]))
    for name in PlanningStep:
        before, project = project, step(project, name).project
        assert not before.plan.pins_broken_by(project.plan)
    assert project.plan.moves[0].destination == "S1"
    assert not check(project).conflicts


WASHING = """a,P1,Line,20:00,A+A,,,,wash 60
b,P2,Line,20:20,A+B,,,,wash 60
d,P1,,,,Line,05:00+1,A+B,
e,P2,,,,Line,06:00+1,A+A,"""


def test_two_trains_take_turns_in_a_scarce_facility_within_its_hours():
    project = project_of(WASHING)
    wash = replace(project.station.facilities[0], hours=(at("22:00"), at("03:00+1")))
    project = replace(project, station=replace(project.station, facilities=(wash,)))
    # Parked first, one train would keep the other off the track all night.
    assert through(preferring(project, service_first=False), "match", "park", "service").figure("unserved") == 1
    booked = through(project, "match", "park", "service")
    one, two = (booking for booking in booked.project.plan.bookings if booking.service)
    assert at("22:00") <= one.start < one.end <= two.start < two.end <= at("03:00+1")
    assert check(step(preferring(booked.project, repair=False), "route").project).valid


def test_a_service_that_cannot_be_had_is_told():
    project = project_of(WASHING)
    wash = replace(project.station.facilities[0], hours=(at("22:00"), at("22:30")))
    outcome = routed(replace(project, station=replace(project.station, facilities=(wash,))), repair=False)
    assert not check(outcome.project).conflicts
    assert "no track for 'wash' is open" in outcome.notes[0]


def test_a_train_that_could_stay_at_its_platform_is_taken_to_its_service():
    project = step(project_of("a,P1,Line,20:00,A,,,,wash 30\nd,P1,,,,Line,05:00+1,A,"), "match").project
    assert not check(project).conflicts
    assert check(project).open_tasks[0].message == "wash due"
    assert check(routed(project, repair=False).project).valid


def test_running_trains_drop_and_pick_up_units():
    outcome = routed(project_of("a,P1,Line,20:00,A+B,Line,20:20,A,\nb,P1,Line,23:00,A,Line,23:20,A+B,"), repair=False)
    report = check(outcome.project)
    assert report.valid
    assert (report.figures.splits, report.figures.couplings) == (1, 1)


def test_stock_makes_way_for_the_stock_behind_it():
    stock = "train,track,composition\nfront,S1,B\nback,S1,A\n"
    project = project_of("x,P2,Line,03:00,D,Line,03:05,D,\nd,P1,,,,Line,06:00,A,", stock=stock)
    assert check(routed(project, repair=False).project).valid


def test_moves_keep_to_the_preferred_times():
    project = only_sidings(project_of("a,P1,Line,20:00,A,,,,\nd,P1,,,,Line,05:00+1,A,"))
    there, back = routed(project, after_arrival=12, before_departure=20).project.plan.moves
    assert there.start == at("20:12")
    assert abs(back.end - at("04:40+1")) < 120


def test_more_passes_and_the_repair_never_do_worse():
    gains = []
    for seed in range(20, 32):
        project = through(matched(seed), "park", "service").project
        none, once = (step(preferring(project, two_opt_passes=n, repair=False), "route") for n in (0, 1))
        assert (once.figure("unrouted"), once.figure("cost")) <= (none.figure("unrouted"), none.figure("cost"))
        repaired = step(preferring(project, repair_rounds=1), "route")
        assert repaired.figure("routed") == once.figure("routed")
        assert not check(repaired.project).conflicts
        gains.append(once.figure("open_tasks") - repaired.figure("open_tasks"))
    assert min(gains) >= 0 < max(gains)


TWO_AT_ONCE = "a,P1,Line,20:00,A,,,,\nb,P2,Line,20:05,B,,,,\nd,P1,,,,Line,05:00+1,B,\ne,P2,,,,Line,06:00+1,A,"


def test_the_weight_of_simultaneous_moves_spreads_them():
    project = only_sidings(project_of(TWO_AT_ONCE))
    figures = [routed(project, simultaneous_weight=weight).figure("simultaneous") for weight in (0, 5000)]
    assert figures == [1, 0]


# From P, S is near by reversing on Head, or far by driving straight on.
ROUND_ABOUT = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,W1,line,no
W1,switch,0,Line|W2,P,,
P,track,200,W1,far,platform,yes
far,link,2000,P,W3,,
Head,track,200,buffer,W2,running,yes
W2,switch,0,Head,W1|W3,,
W3,switch,0,far|W2,S,,
S,track,200,W3,buffer,siding,yes
"""


def test_the_weight_of_reversals_buys_a_longer_way_round():
    project = project_of("a,P,Line,20:00,A,,,,", ROUND_ABOUT)
    project = set_wishes(project, [("a.1",)], ["S"], ()).report.project
    assert [routed(project, reversal_weight=weight).figure("reversals") for weight in (0, 5000)] == [1, 0]


def test_the_weight_of_deviation_keeps_moves_near_their_preferred_time():
    project = preferring(only_sidings(project_of(TWO_AT_ONCE)), simultaneous_weight=500)
    starts = [[m.start for m in routed(project, deviation_weight=w).project.plan.moves[:2]] for w in (1, 5000)]
    light, heavy = (abs(a - at("20:03")) + abs(b - at("20:08")) for a, b in starts)
    assert heavy < light


def test_a_train_that_may_not_wait_at_its_platform_is_an_open_task():
    project = project_of("a,P1,Line,20:00,A,,,,\nd,P1,,,,Line,05:00+1,A,")
    assert check(step(project, "match").project).valid
    assert check(only_sidings(project)).open_tasks[0].message == "may not wait on P1 for d at 05:00 +1"


def test_a_matched_train_that_stands_the_wrong_way_round_is_an_open_task_and_is_turned():
    project = step(project_of("a,P,Line,20:00,B+A,,,,\nd,P,,,,Line,05:00+1,A+B,", BALLOON), "match").project
    assert not check(project).conflicts
    assert check(project).open_tasks[0].message == "stands the wrong way round for d at 05:00 +1"
    assert check(routed(project).project).valid


def test_a_matched_train_that_is_shut_in_at_its_platform_is_an_open_task():
    project = project_of("a,P1,Line,20:00,A,,,,\nb,P1,Line,21:00,B,,,,\nd,P1,,,,Line,05:00+1,A,")
    project = project.with_plan(project.plan.adding((), [Match("a.1", "d", 0)], ("b.1",)))
    assert not check(project).conflicts
    assert "is shut in" in check(project).open_tasks[0].message
    assert not check(routed(project).project).conflicts


@pytest.mark.parametrize("seed", range(12))
def test_no_step_or_repair_parks_a_train_against_its_wishes(seed):
    rng, project = random.Random(seed), preferring(matched(seed), repair_rounds=1)
    sidings = [track.name for track in project.station.tracks if track.use is Use.SIDING]
    barred = {}
    for unit in rng.sample(sorted(project.timetable.units), 3):
        tracks, allow = rng.sample(sidings, 2), rng.random() < 0.5
        project = set_wishes(project, [(unit,)], tracks * allow, tracks[:1] * (not allow)).report.project
        barred[unit] = set(sidings) - set(tracks) if allow else set(tracks[:1])
    plan = through(project, "park", "service", "route").project.plan
    served = {(unit, service.track) for service in plan.services for unit in service.units}
    stays = {(unit, move.destination) for move in plan.moves for unit in move.units}
    assert stays
    assert not [(unit, track) for unit, track in stays - served if track in barred.get(unit, ())]


@pytest.mark.parametrize("seed", range(150, 156))
def test_the_repair_takes_no_pinned_train_on_to_another_siding(seed):
    # Unmatched, every train is booked for good, and the repair then seeks units for the departures.
    booked = step(project_of(*random_tables(seed)), "park").project
    booked = pin(booked, [booking.units for booking in booked.plan.bookings], pinned=True).report.project
    plan = step(preferring(booked, repair_rounds=0), "route").project.plan
    served = {(service.units, service.track) for service in plan.services}
    parked = [m for m in plan.moves if booked.station[m.destination].use is Use.SIDING]
    assert parked
    assert all(booked.plan.may_stand(m.units, m.destination) or (m.units, m.destination) in served for m in parked)


@pytest.mark.parametrize("limit", [{"most_reversals": 0}, {"most_iterations": 2}, {"most_route_cost": 300}])
def test_each_stop_limit_stops_the_search(limit):
    booked = step(only_sidings(project_of(NIGHT)), "park").project
    outcome = step(preferring(booked, repair=False, **limit), "route")
    assert outcome.figure("routed") == 0
    assert not outcome.project.plan.moves
    assert "to be routed to" in check(outcome.project).open_tasks[0].message


@pytest.mark.parametrize("seed", range(20))
def test_the_weighed_route_is_the_cheapest_of_all_routes_and_starts(seed):
    rng, project = random.Random(seed), random_station(seed, size=9, loops=False)
    # Closures that outlast any move keep a slower route from gaining by its arrival time alone.
    closures = tuple(Closure(e.name, 0, rng.choice([4000, 8000])) for e in rng.sample(project.station.elements, 3))
    weight = rng.choice([0, 200, 5000])
    project = preferring(
        replace(project, timetable=replace(project.timetable, closures=closures)), reversal_weight=weight
    )
    project = preferring(project, most_reversals=20, most_route_cost=10**6, deviation_weight=rng.choice([0, 5, 60]))
    profile, traffic = (
        project_of("a,P1,Line,20:00,D,,,,").profile(("a.1",)),
        Traffic(availability_of(check(project), False)),
    )
    exits, route_costs = (
        dict.fromkeys(Side, ((0, 0), (5000, 5600), (9000, 9000))),
        RouteCosts(project.preferences, 5200, [(5100, 5300)]),
    )
    for _ in range(5):
        origin, goal = (track.name for track in rng.sample(project.station.tracks, 2))
        ways = Router(project, profile, frozenset(), traffic).ranked(origin, exits, goal, ANY_GATE, False)
        costs = [
            way.distance + weight * way.reversals + route_costs.deviation(t) + 100 * (4500 - way.duration < t < 5900)
            for way in ways
            for first, last in way.starts
            for t in range(first, last + 1)
        ]
        found = cheapest(
            Router(project, profile, frozenset(), traffic, weight), origin, exits, goal, ANY_GATE, None, route_costs
        )
        assert (found and found.cost) == (pytest.approx(min(costs)) if costs else None)


def test_an_estimate_backwards_meets_the_same_traffic_as_the_move():
    project = project_of("x,P2,Line,20:00,B,Line,20:20,B,\na,P1,Line,10:00,A,,,,")
    yard, profile = availability_of(check(project), False).releasing(["a.1"]), project.profile(("a.1",))
    forward, backward = (Router(project, profile, frozenset(), kind(yard), 500) for kind in (Traffic, Backwards))
    route_costs, always = (
        RouteCosts(project.preferences, at("20:00")),
        dict.fromkeys(Side, ((at("19:30"), at("20:50")),)),
    )
    way = cheapest(forward, "S1", always, "P1", ANY_GATE, None, route_costs).way
    verdicts = set()
    for end in range(at("19:50"), at("20:30"), 17):
        reached = ("S1", Side.A) in spread(backward, "P1", dict.fromkeys(Side, ((end, end),)), route_costs, {})
        assert reached == any(first <= end - way.duration <= last for first, last in way.starts)
        verdicts.add(reached)
    assert verdicts == {False, True}


def test_estimate_gives_the_costs_and_changes_nothing():
    project = only_sidings(project_of(NIGHT))
    outcome = step(preferring(project, deviation_weight=0), "estimate")
    assert outcome.project.plan == project.plan
    # 50 m, 40 m and 30 m of links, and a reversal of 100 m of train with its weight of 500.
    assert ("a", "S1", "720 m", "", "720 m", "") in outcome.tables[0].rows


def test_the_solver_is_silent_and_not_loaded_before_it_is_needed():
    script = """
import sys
from shuntbench.solvers.plan_in_steps import Control, plan_in_steps
assert "mip" not in sys.modules
from tests.solvers.steps.test_steps import project_of, random_tables
assert plan_in_steps(project_of(*random_tables(2)), Control()).project.plan.moves
print("done")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (result.stdout, result.stderr) == ("done\n", "")


@pytest.mark.parametrize(
    ("parked_on", "allowed", "closed", "tracks"),
    [
        ("Wash", ["Wash"], None, ["Wash"]),
        ("S1", ["S1"], None, ["Wash", "S1"]),
        ("S1", ["S1", "Wash"], ("19:00", "01:00+1"), ["S1", "Wash"]),
        ("S1", ["S1"], ("19:00", "01:00+1"), ["S1", "Wash", "S1"]),
    ],
)
def test_a_block_is_served_in_place_on_its_way_in_or_out_or_in_between(parked_on, allowed, closed, tracks):
    project = preferring(project_of("a,P1,Line,20:00,A,,,,wash 30\nd,P1,,,,Line,05:00+1,A,"), service_first=False)
    if closed:
        project = replace(project, timetable=replace(project.timetable, closures=(Closure("Wash", *map(at, closed)),)))
    project = through(set_wishes(project, [("a.1",)], [parked_on], ()).report.project, "match", "park").project
    project = project.with_plan(replace(project.plan, wishes=(TrackWish("a.1", allowed=tuple(allowed)),)))
    served = step(project, "service")
    assert (served.figure("unserved"), tracks_of(served.project, "a.1")) == (0, tracks)
    assert check(step(preferring(served.project, repair=False), "route").project).valid


def booked_night(seed, trains=5):
    return through(project_of(*random_tables(seed, trains)), "match", "park", "service").project


@pytest.mark.parametrize(("refused", "seeds"), [(("stops", 1), (27, 46, 48)), (("with_bookings", False), (111,))])
def test_a_job_that_fails_is_tried_with_a_stop_and_without_leaving_room(refused, seeds, monkeypatch):
    nights, attempt = (
        [preferring(booked_night(seed), two_opt_passes=0, repair=False) for seed in seeds],
        RoutedJobs.attempt,
    )
    unrouted = sum(step(night, "route").figure("unrouted") for night in nights)
    monkeypatch.setattr(
        RoutedJobs, "attempt", lambda *job, **how: None if refused in how.items() else attempt(*job, **how)
    )
    assert unrouted < sum(step(night, "route").figure("unrouted") for night in nights)


def test_two_opt_routes_what_the_order_of_time_leaves():
    nights = [booked_night(0), booked_night(38, 7), booked_night(61, 7)]
    none, once = (
        sum(step(preferring(night, two_opt_passes=n, repair=False), "route").figure("unrouted") for night in nights)
        for n in (0, 1)
    )
    assert once < none


@pytest.mark.parametrize("repair", ["parked_again", "by_stays"])
def test_each_repair_does_open_tasks_by_itself(repair, monkeypatch):
    for other in {"parked_again", "by_stays", "fitted_in"} - {repair}:
        monkeypatch.setattr(f"shuntbench.solvers.steps.routing.step.{other}", lambda *_, **__: ())
    nights = [preferring(booked_night(seed), two_opt_passes=0, repair_rounds=1) for seed in (2, 13, 25)]
    before, after = (
        sum(step(preferring(night, repair=on), "route").figure("open_tasks") for night in nights)
        for on in (False, True)
    )
    assert after < before
