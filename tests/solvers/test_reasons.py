"""What Plan all says of the tasks that it leaves open."""

import re
from dataclasses import replace
from random import Random

import pytest

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.intentions import TrackWish
from shuntbench.model.plan import Plan
from shuntbench.model.station import Use
from shuntbench.model.timetable import Closure
from shuntbench.routing.proposals import never
from shuntbench.solvers.plan_all.extra_people import extra_duties
from shuntbench.solvers.plan_all.likely_reliefs import LikelyReliefs
from shuntbench.solvers.plan_all.reasons import ENDED_EARLY, NO_WAY, OUT_OF_TIME, crew_notes, cures, explained
from shuntbench.solvers.plan_all.reliefs import LaterDeparture, LiftedClosures
from shuntbench.solvers.plan_all.trials import planned_again, tried
from shuntbench.solvers.plan_all.whole import plan_whole
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest
from tests.crews import night, person
from tests.random_yards import random_tables
from tests.yards import STATION, at, move, planned, project_of, sample_project

NIGHT = "a,P1,Line,20:00,A,,,,\nt,P1,Line,23:00,A+A,Line,23:10,A+A,\nx,P1,,,,Line,05:00+1,A,"
"""`a` must make way for `t`, and come back."""
FINDS = f"{NO_WAY}, but finds one if "
HEADER = "name,kind,length_m,a_side,b_side,use,reverse\n"
ONE_SIDING = (
    HEADER
    + """Line,track,500,open,W,line,yes
W,switch,0,Line,P1|S,,
P1,track,250,W,buffer,platform,yes
S,track,{},W,buffer,siding,yes"""
)


def reasons(project):
    """By the train or the departure."""
    plan = explained(project, None, Control(1e6)).plan
    return {h.departure or project.train_name(h.units): h.reason for h in plan.hindrances}


def after_plan_all(project):
    return reasons(plan_whole(project, Control(1e6), iterations=40).project)


def closed(project, *names, since="19:00", until="06:00+1"):
    closures = tuple(Closure(name, at(since), at(until)) for name in names)
    return replace(project, timetable=replace(project.timetable, closures=project.timetable.closures + closures))


def test_a_track_that_is_too_short_to_reverse_on_is_named():
    project = plan_whole(sample_project("short-line"), Control(1e6), iterations=40).project
    cure = "Line is 105 m long instead of 30 m, as it is too short to reverse on towards 2"
    assert [task.message.split(": ")[1] for task in check(project).open_tasks] == [FINDS + cure] * 2
    stays = find_stays(sample_project("short-line"), StayRequest(train="1"))
    assert stays.reason == "S cannot hold 105 m; Line is too short to reverse on towards 2"


def test_a_siding_that_is_too_short_for_the_train():
    assert reasons(project_of(NIGHT, ONE_SIDING.format(60)))["a"] == (
        FINDS + "S is 100 m long instead of 60 m, to stand on"
    )


def test_a_full_siding_gets_no_more_than_the_metres_that_it_lacks():
    project = project_of(NIGHT, ONE_SIDING.format(130), stock="train,track,composition\ns,S,B")
    project = closed(project, "P1", since="00:00+1", until="04:00+1")
    assert set(after_plan_all(project).values()) == {FINDS + "S is 170 m long instead of 130 m, to stand on"}


def test_a_service_track_that_is_too_short():
    calls = "a,P1,Line,20:00,A,,,,wash 10\nx,P1,,,,Line,23:00,A,"
    reason = reasons(project_of(calls, STATION.replace("Wash,track,220", "Wash,track,90")))["a"]
    assert reason.endswith("for A; it can be planned if Wash is 100 m long instead of 90 m, to stand on for 'wash'")


def test_a_platform_that_is_too_short():
    reason = reasons(project_of("a,P1,Line,20:00,A+A+A,,,,\nx,P1,,,,Line,21:00,A+A+A,"))["x"]
    assert reason.endswith("holds 250 m; it can be planned if P1 is 300 m long instead of 250 m, to stand on")


def test_of_several_closures_only_the_one_in_the_way_is_named():
    project = closed(project_of(NIGHT), "S2", "Wash", "Neck")
    assert set(reasons(project).values()) == {FINDS + "the closure of Neck from 19:00 is lifted"}


@pytest.mark.parametrize(("leaves", "cure"), [("20:06", "5 min later, at 20:11"), ("20:01", "10 min later, at 20:11")])
def test_a_proved_impossibility_comes_first_and_gets_the_least_delay_that_cures_it(leaves, cure):
    reason = reasons(project_of(f"a,P1,Line,20:00,A,,,,\nx,P2,,,,Line,{leaves},A,"))["x"]
    assert reason.startswith("x cannot get its A") and reason.endswith(f"; it can be planned if x leaves {cure}")


def test_a_later_departure_where_nothing_is_proved():
    """The way back is only free once `t` has gone."""
    project = project_of(NIGHT.replace("05:00+1", "23:14"), ONE_SIDING.format(200))
    assert after_plan_all(project)["x"] == FINDS + "x leaves 5 min later, at 23:19"


def test_a_later_departure_that_clashes_with_another_train_is_no_cure():
    calls = "a,P1,Line,20:00,A,,,,\nx,P1,,,,Line,20:01,A,"
    relief = LaterDeparture("x", 300)
    assert tried(project_of(calls), relief, None, never).relief == relief
    assert tried(project_of(calls + "\nt,P2,Line,19:50,B,Line,20:06,B,"), relief, None, never) is None


@pytest.mark.parametrize(("leaves", "span"), [("20:38", "40 min"), ("22:00", "2 h 00 min")])
def test_a_longer_platform_stand_is_as_long_as_needed(leaves, span):
    station = f"{HEADER}Line,track,500,open,P1,line,no\nP1,track,250,Line,buffer,platform,yes"
    project = project_of(f"a,P1,Line,20:00,A,,,,\nx,P1,,,,Line,{leaves},A,", station, {"longest_platform_stand": 1800})
    assert reasons(project)["x"] == f"{FINDS}trains may stand on P1 for {span} instead of 30 min"


def test_only_the_wish_that_is_in_the_way_is_named():
    wishes = TrackWish("a.1", (), ("S1", "S2", "Wash", "P2")), TrackWish("t.1", (), ("S1",))
    project = replace(project_of(NIGHT), plan=Plan(wishes=wishes))
    assert reasons(project)["a"] == FINDS + "a may use the tracks that you have barred for it"


def test_the_pin_of_another_train():
    project = project_of("b,P1,Line,19:00,B,,,,\n" + NIGHT.replace("05:00+1,A", "05:00+1,B"))
    project = planned(project, move(project, "b.1", "P1", "S1", "19:10"), kept=("b.1",))
    project = project.with_plan(project.plan.pinning(["b.1"]))
    assert after_plan_all(project) == {"x": FINDS + "b is unpinned"}


def test_one_more_unit():
    reason = after_plan_all(project_of(NIGHT + "\nz,P2,,,,Line,06:00+1,B,"))["z"]
    assert re.fullmatch(r"z lacks B .*; it can be planned if one more B stands on S[12] at the start", reason)


def test_a_train_that_could_only_be_planned_without_a_driver_gets_the_hours_of_one():
    project = replace(project_of(NIGHT), crew=(person("Ann", "04:00+1", "08:00+1"),))
    assert re.fullmatch(FINDS + r"one more driver is on duty from 2\d:\d\d until 2\d:\d\d", reasons(project)["a"])


def test_tasks_without_a_person_say_when_which_role_lacks_and_who_would_do():
    project = night((person("Cy", "22:00", "22:50"),))
    first, _, third, _ = (task.message for task in check(project).crew_tasks)
    assert first == "needs a driver at 20:05 for the move of a to S1, and no driver is on duty then"
    assert third == "needs a driver at 22:40 for the move of a to P1"
    assert crew_notes(project, None, Control(1e6)) == (
        "The crew can do 2 more tasks if one more driver is on duty from 20:05 until 20:40.",
        "The crew can do 2 more tasks if one more driver is on duty from 22:40 until 23:15.",
    )
    assert [len(check(duty.planned).crew_tasks) for duty in extra_duties(project, None)] == [2, 2]


def test_plan_all_tells_who_would_do():
    project = replace(project_of(NIGHT), crew=(person("Ann", "04:00+1", "08:00+1"),))
    (note,) = plan_whole(project, Control(1e6), iterations=100).notes
    assert note.startswith("The crew can do 1 more task if one more driver is on duty from 2")


def test_no_relief_gets_the_credit_for_what_a_longer_search_finds():
    project = closed(project_of(NIGHT), "S2")
    assert set(reasons(project).values()) == {ENDED_EARLY}
    assert tried(project, LiftedClosures(project.timetable.closures), None, never).relief is None


def test_without_a_cure_it_says_no_more_than_is_known():
    """Both the line and the siding would have to be longer."""
    project = project_of(NIGHT, ONE_SIDING.format(60).replace("Line,track,500", "Line,track,30"))
    assert reasons(project) == {"a": f"{NO_WAY} (no siding holds 100 m)", "x": NO_WAY}


def test_without_time_no_cure_is_named():
    project = closed(project_of(NIGHT), "Neck")
    for control in (None, Control(0)):
        assert {hindrance.reason for hindrance in explained(project, None, control).plan.hindrances} == {OUT_OF_TIME}


def hard_night(seed):
    """With short sidings, and by chance a closure, a platform limit, a wish or a crew that goes home."""
    rng = Random(seed)
    calls, station = random_tables(seed, 3)
    station = re.sub(r"(?m)^(S\d|Neck),track,\d+", lambda m: f"{m[1]},track,{rng.choice([60, 90, 110, 220])}", station)
    project = project_of(calls, station, {"longest_platform_stand": rng.choice([0, 1800, 1800])})
    project = closed(project, *rng.sample(["Neck", "S0", "l1", "up"], rng.randint(0, 1)))
    wishes = (TrackWish(rng.choice(list(project.timetable.units)), ("S0",)),) * (rng.random() < 0.4)
    crew = (person("Ann", "19:00", "23:00", ("driver", "shunter")),) * (rng.random() < 0.3)
    project = replace(project, plan=Plan(wishes=wishes), crew=crew)
    return planned_again(project, project, None, never)


def assert_cures(project, task, trial):
    """The plan is checked on the project as the relief alone changes it."""
    eased = trial.relief.applied(project) if trial.relief else project
    plan = replace(trial.planned.plan, pinned=eased.plan.pinned, wishes=eased.plan.wishes)
    eased.require_pins_kept(plan)
    before, after = check(project), check(replace(eased, plan=plan))
    assert len(after.open_tasks) < len(before.open_tasks) and len(after.crew_tasks) <= len(before.crew_tasks)
    assert len(after.conflicts) <= len(before.conflicts) and not after.plan_warnings_since(before)
    assert task.train in after.departed if task.is_departure else not after.task_of(task.units)


def test_on_random_nights_each_cure_cures_and_each_fact_is_true():
    kinds = set()
    for seed in range(5):
        project = hard_night(seed)
        for task, trial in cures(project, None, never):
            if trial:
                assert_cures(project, task, trial)
                kinds.add(type(trial.relief))
            if task.units:
                assert_facts(project, task)
    assert len(kinds) >= 3


def assert_facts(project, task):
    profile, station = project.profile(task.units), project.station
    origin = project.timetable.source_of[task.units[0]].track
    for tracks, towards in LikelyReliefs(project, task).short_reversals:
        assert all(station[name].length < profile.length <= station[towards[0]].length for name in tracks)
        sidings = (track.name for track in station.tracks if track.use is Use.SIDING and track.holds(profile.length))
        requests = (
            RouteRequest(origin=start, destination=towards[0], length=profile.length, electric=True, count=1)
            for start in {origin, *sidings} - {towards[0]}
        )
        assert not all(find_routes(project, request).alternatives for request in requests)


def test_stays_do_not_say_that_parked_units_are_not_here():
    project = replace(sample_project("unit-swap"), plan=Plan(kept=("1.1", "1.2", "2.1", "2.2")))
    reason = find_stays(project, StayRequest(departure="3")).reason
    assert reason == "3 leaves at 05:00 +1 as B+C, and no B is free then (planned to stay in the yard: 2.1)"


@pytest.mark.parametrize(
    ("calls", "matches", "text"),
    [
        ("a,P1,Line,22:00,A,,,,", {}, "no A has come by then"),
        ("a,P1,Line,20:00,A,Line,20:05,A,", {}, "every A that has come by then is in an earlier departure"),
        (
            "a,P1,Line,20:00,A,,,,\ny,P1,,,,Line,23:00,A,",
            {"y": "a.1"},
            "no A is free then (meant for another departure: a)",
        ),
    ],
)
def test_stays_say_where_the_units_of_a_departure_are(calls, matches, text):
    project = planned(project_of(calls + "\nx,P2,,,,Line,21:00,A,"), **matches)
    assert f"x leaves at 21:00 as A, and {text}" in find_stays(project, StayRequest(departure="x")).reason


def test_stays_name_a_unit_whose_service_takes_too_long():
    project = project_of("a,P1,Line,20:00,A,,,,wash 90\nb,P2,Line,20:10,B,,,,\nx,P2,,,,Line,21:00,A+B,")
    reason = find_stays(project, StayRequest(train="b", departure="x")).reason
    assert reason.endswith("no A is free then (not through with 'wash' in time: a)")
