import random
from dataclasses import replace
from itertools import product

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.examples import EXAMPLES, load_example
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Coupling, Service, Split
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.stays.search import find_stays
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import StayRequest
from tests.planner import plan_step_by_step, request_for
from tests.random_yards import random_tables
from tests.shared_data import DATA, judge, needs_shared, night_files, table_files
from tests.yards import BALLOON, FLEET, THROUGH, at, move, planned, project_of, without_catenary, write_tables

NIGHT = "x,P1,Line,20:00,A,,,,\nt,P1,Line,21:00,A+A,Line,21:10,A+A,\nd,P1,,,,Line,06:00+1,A,"


def stays(project, train="x", **more):
    return find_stays(project, StayRequest(train=train, **more))


def kinds(stay):
    return [type(activity) for activity in stay.activities]


def test_ranks_by_moves_then_distance_and_gives_the_consequences():
    found = stays(project_of(NIGHT)).alternatives
    assert [stay.tracks[1] for stay in found[:4]] == ["S1", "S2", "Wash", "P2"]
    assert [stay.figures.moves for stay in found] == [2, 2, 2, 2, 3]
    best = found[0]
    assert (best.departure, best.first_distance, best.figures.distance, best.figures.reversals) == ("d", 220, 440, 2)
    assert best.figures.driver_time == sum(m.end - m.start for m in best.plan.moves)


def test_a_train_that_can_stay_where_it_is_needs_no_move():
    best = stays(project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,")).alternatives[0]
    assert (best.tracks, best.figures.moves, best.departure) == (("P1",), 0, "d")


def test_keeps_off_blocked_tracks_and_says_so():
    found = stays(project_of(NIGHT), blocked=frozenset({"S1", "S2", "P2"}))
    assert {stay.tracks for stay in found.alternatives} == {("P1", "Wash", "P1")}
    assert "you have blocked S1 and S2" in found.reason


@pytest.mark.parametrize(("due", "via", "minutes"), [("wash 50", None, 50), ("wash 50", "wash", 50), ("", "wash", 30)])
def test_goes_via_a_service_for_long_enough(due, via, minutes):
    found = stays(project_of(NIGHT.replace("A,,,,", f"A,,,,{due}", 1)), via=via).alternatives
    assert len(found) == 5
    for stay in found:
        assert [(s.track, s.end - s.start) for s in stay.plan.services] == [("Wash", 60 * minutes)]


def test_waits_for_a_facility_that_is_full():
    project = project_of(
        "y,P2,Line,19:40,B,,,,wash 90\ne,P2,,,,Line,07:00+1,B,\n" + NIGHT.replace("A,,,,", "A,,,,wash 20", 1)
    )
    project = project.with_plan(stays(project, "y").alternatives[0].plan)
    first = project.plan.services[0]
    assert all(stay.plan.services[1].start >= first.end for stay in stays(project).alternatives)


def test_offers_the_matching_departures_with_the_split_or_coupling_that_each_needs():
    project = project_of("""
        x,P1,Line,20:00,A+B,,,,
        t,P1,Line,21:00,A+A,Line,21:10,A+A,
        y,P1,Line,22:00,A+B,,,,
        z,P2,Line,22:30,A,,,,
        whole,P1,,,,Line,05:00+1,A+B,
        part,P1,,,,Line,06:00+1,B,
        pair,P2,,,,Line,07:00+1,A+A,
        other,P2,,,,Line,08:00+1,D,""")
    by_departure = {name: stay for stay in stays(project).alternatives[::-1] for name in stay.departures}
    assert set(by_departure) == {"whole", "part", "pair"}
    assert Split not in kinds(by_departure["whole"])
    assert Split in kinds(by_departure["part"])
    assert {Split, Coupling} <= set(kinds(by_departure["pair"]))


def test_a_departure_that_only_this_train_can_make_comes_before_all_others():
    project = project_of("""
        x,P1,Line,08:00,A,,,,
        early,P2,,,,Line,12:00,A,
        y,P1,Line,20:00,A,,,,
        late,P1,,,,Line,23:00,A,""")
    assert {stay.departure for stay in stays(project).alternatives} == {"early"}
    assert all(stay.strands for stay in stays(project, departure="late", make_room=False).alternatives)


def test_units_are_put_in_the_other_order_by_splitting_and_coupling():
    project = project_of("x,P1,Line,20:00,A+B,,,,\nd,P1,,,,Line,06:00+1,B+A,")
    best = stays(project).alternatives[0]
    assert {Split, Coupling} <= set(kinds(best))
    assert check(project.with_plan(best.plan)).valid


def test_a_loop_turns_a_train_round_instead():
    project = project_of("x,P,Line,20:00,A+B,,,,\nd,P,,,,Line,06:00+1,B+A,", BALLOON)
    best = stays(project).alternatives[0]
    assert (best.tracks, best.figures.splits) == (("P", "Loop", "P"), 0)
    assert check(project.with_plan(best.plan)).valid


def test_a_calling_train_drops_a_unit_and_another_picks_it_up():
    project = project_of(
        "x,P1,West,09:00,A+B,East,09:04,B,\nt,P1,West,10:00,A+A+B,East,10:04,A+A+B,\nd,P1,West,15:00,B,East,15:04,B+A,",
        THROUGH,
    )
    found = stays(project).alternatives
    assert {stay.tracks[1] for stay in found if stay.figures.moves == 2} == {"Spur", "P2"}
    assert all(check(project.with_plan(stay.plan)).valid for stay in found)
    assert check(project.with_plan(stays(project, "d").alternatives[0].plan)).valid


def test_a_spare_train_stays_in_the_yard():
    project = project_of("x,P1,Line,20:00,D,,,,wash 20\n" + NIGHT.replace("x,P1,Line,20:00", "y,P2,Line,22:00"))
    best = stays(project).alternatives[0]
    assert (best.departure, best.tracks, best.plan.kept) == (None, ("P1", "Wash"), ("x.1",))


def test_stock_at_the_start_leaves_in_its_order():
    project = project_of(
        "d,P1,,,,Line,06:00,A,\ne,P2,,,,Line,07:00,B,", stock="train,track,composition\nouter,S1,B\ninner,S1,A"
    )
    assert check(plan_step_by_step(project)).valid
    inner_first = project.with_plan(stays(project, "inner").alternatives[0].plan)
    assert check(inner_first).open_tasks[0].leave_by == inner_first.plan.moves[0].start
    assert check(plan_step_by_step(inner_first)).valid


def test_a_long_call_makes_way_and_comes_back():
    project = project_of("x,P1,Line,20:00,A,Line,06:00+1,A,\nt,P1,Line,21:00,A+A,Line,21:10,A+A,")
    assert check(project.with_plan(stays(project).alternatives[0].plan)).valid


def test_plans_anew_from_a_later_moment():
    project = project_of(NIGHT)
    project = project.with_plan(stays(project).alternatives[0].plan)
    found = stays(project, since=at("02:00+1"), via="wash").alternatives
    assert found[0].tracks == ("S1", "Wash", "P1")
    for stay in found:
        assert stay.plan.moves[0] == project.plan.moves[0]
        assert all(activity.start >= at("02:00+1") for activity in stay.activities)
        assert check(project.with_plan(stay.plan)).valid


def test_a_planned_train_keeps_its_departure_unless_asked():
    project = project_of(NIGHT + "\ne,P2,,,,Line,07:00+1,A,\ny,P2,Line,23:00,A,,,,")
    project = project.with_plan(stays(project, departure="d").alternatives[0].plan)
    assert {stay.departure for stay in stays(project).alternatives} == {"d"}
    assert {stay.departure for stay in stays(project, rematch=True).alternatives} == {"d", "e"}


def test_the_next_move_alone_leaves_the_train_open_and_can_be_continued():
    project = project_of(NIGHT)
    part = project.with_plan(stays(project).alternatives[0].next_move_only(project))
    assert [(task.train, task.track) for task in check(part).open_tasks] == [("x", "S1")]
    assert stays(part).alternatives[0].tracks == ("S1", "P1")


def test_keeps_through_routes_free():
    calls = "x,P1,West,20:00,A,,,,\nd,P1,,,,East,06:00+1,A,"
    assert stays(project_of(calls, THROUGH)).alternatives[0].tracks == ("P1",)
    project = project_of(
        calls + "\ny,P2,West,19:00,B,,,,\ne,P2,,,,East,07:00+1,B,", THROUGH, {"free_through_routes": 1}
    )
    done = plan_step_by_step(project)
    assert check(done).valid
    assert done.plan.moves


def test_makes_room_by_planning_another_train_anew_only_if_nothing_else_fits():
    project = project_of(
        """
        y,P2,Line,19:00,A,,,,
        x,P1,Line,20:00,L,,,,
        t,P1,Line,21:00,A+A,Line,21:10,A+A,
        u,P2,Line,21:06,A+A,Line,21:16,A+A,
        e,P2,,,,Line,07:00+1,A,
        d,P1,,,,Line,06:00+1,L,""",
        fleet=FLEET + "L,E,8,200,yes",
    )
    hog = planned(
        project, move(project, "y.1", "P2", "Wash", "19:05"), move(project, "y.1", "Wash", "P2", "06:40+1"), e="y.1"
    )
    small = {"blocked": frozenset({"S1"})}
    refused, made = stays(hog, make_room=False, **small), stays(hog, **small)
    assert not refused.alternatives
    assert "Wash is blocked by y until 06:40 +1" in refused.reason
    assert made.alternatives[0].replans == ("y",)
    assert check(hog.with_plan(made.alternatives[0].plan)).valid
    assert not any(stay.replans for stay in stays(hog).alternatives)


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (
            project_of(NIGHT.replace("A,,,,", "A+B+B,,,,", 1).replace("06:00+1,A", "06:00+1,A+B+B")),
            "no reversing track between P1 and S1 holds 240 m",
        ),
        (project_of(NIGHT.replace("A,,,,", "A,,,,paint 20", 1)), "no track offers 'paint'"),
        (project_of(NIGHT.replace("A,,,,", "A,,,,wash 20", 1), without_catenary("Wash")), "no catenary on Wash"),
        (
            project_of(NIGHT, closures="track,from,until\nup,19:00,23:00"),
            "no route to S1, S2 or Wash is free in time (up is closed",
        ),
        (project_of(NIGHT.replace("21:00", "20:02")), "x has no time to get away"),
    ],
)
def test_says_why_there_is_no_stay(project, reason):
    found = stays(project, departure="d")
    assert not found.alternatives
    assert reason in found.reason


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"train": "xx"}, "unknown train 'xx'"),
        ({"train": None}, "name a train or a departure"),
        ({"departure": "q"}, "unknown departure 'q'"),
        ({"via": "paint"}, "no track offers the service 'paint'"),
        ({"blocked": frozenset({"S9"})}, "unknown track 'S9'"),
        ({"train": "t", "keep": True}, "runs on by the timetable"),
    ],
)
def test_a_senseless_request_is_refused(more, message):
    with pytest.raises(InputError, match=message):
        stays(project_of(NIGHT), **more)


def test_a_stopped_search_returns_at_once():
    asked = []
    found = find_stays(project_of(NIGHT), StayRequest(train="x"), lambda: asked.append(1) or True)
    assert not found.alternatives
    assert "stopped" in found.reason
    assert len(asked) < 20


def test_finds_every_place_that_trying_all_times_on_the_checker_finds():
    compared = 0
    for seed in range(16):
        done = plan_step_by_step(project_of(*random_tables(seed)))
        for match in done.plan.matches if check(done).valid else ():
            units, arrival = (match.unit,), done.timetable.source_of[match.unit]
            departure = done.timetable.departure[match.departure]
            if len(arrival.units) > 1 or len(departure.subtypes) > 1 or arrival.units[0].needs:
                continue
            base = done.with_plan(done.plan.cut(units, 0))
            possible = {}
            for track in (t.name for t in done.station.tracks if t.use == "siding"):
                for there, back in product(range(3, 25, 3), range(7, 25, 3)):
                    moves = (
                        move(base, units, arrival.track, track, arrival.time + 60 * there),
                        move(base, units, track, departure.track, departure.time - 60 * back),
                    )
                    if (report := check(planned(base, *moves))).valid:
                        possible[track] = report.figures.reversals, report.figures.distance
                        break
            found = stays(done, arrival.train, count=30).alternatives
            offered = {
                stay.tracks[1]: check(done.with_plan(stay.plan)).figures for stay in found if stay.figures.moves == 2
            }
            for track, cost in possible.items():
                assert (offered[track].reversals, offered[track].distance) <= cost, (seed, arrival.train, track)
            compared += len(possible)
    assert compared > 20


@pytest.mark.parametrize("whole_route", [False, True])
def test_no_alternative_adds_a_conflict_whichever_the_planner_takes(whole_route):
    complete = 0
    for seed in range(10):
        rng, project = random.Random(seed), project_of(*random_tables(seed))
        if whole_route:
            project = replace(project, rules=ROBUST_RAIL_RULES)
        for _ in range(25):
            if not (tasks := check(project).open_tasks):
                break
            found = find_stays(project, request_for(rng.choice(tasks[:2]) if rng.random() < 0.8 else rng.choice(tasks)))
            assert (found.reason is None) == (len(found.alternatives) == 5)
            assert list(found.alternatives) == sorted(found.alternatives, key=Stay.rank)
            assert len({stay.choice for stay in found.alternatives}) == len(found.alternatives)
            plans = [plan for stay in found.alternatives for plan in (stay.plan, stay.next_move_only(project))]
            assert not any(check(project.with_plan(plan)).conflicts for plan in plans)
            if not plans:
                break
            project = project.with_plan(rng.choice(plans))
        complete += check(project).valid
    assert complete >= 6


def test_the_same_question_gets_the_same_answer():
    one, two = (plan_step_by_step(project_of(*random_tables(3))) for _ in range(2))
    assert one.plan.moves
    assert one == two


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_can_be_planned(name):
    assert check(plan_step_by_step(load_example(name))).valid


def judged(project, inputs, folder):
    save_work_list(project, folder / "work.json")
    return judge(folder / "work.json", inputs)


@needs_shared
def test_the_judge_accepts_random_nights(tmp_path):
    accepted = 0
    for seed in range(20):
        files = write_tables(tmp_path, *random_tables(seed))
        done = plan_step_by_step(import_project(**files).project, random.Random(seed).choice)
        if check(done).valid:
            assert judged(done, files.values(), tmp_path).startswith("0 faults"), seed
            accepted += 1
    assert accepted >= 15


@needs_shared
@pytest.mark.parametrize(
    "inputs", [table_files("enschede"), night_files("06t_s602"), night_files("10t_s1003")], ids=str
)
def test_the_judge_accepts_real_days(inputs, tmp_path):
    done = plan_step_by_step(import_project(*inputs).project)
    assert check(done).valid
    assert judged(done, inputs, tmp_path).startswith("0 faults")


@needs_shared
def test_robust_rail_trains_that_stand_at_the_start_and_the_end():
    folder = DATA / "robust-rail/kleine-binckhorst"
    project = import_project(
        folder / "location.json", folder / "scenarios/scenario_KleineBinckhorst_8t_custom_example2.json"
    ).project
    done = plan_step_by_step(project)
    assert any(not departure.leaves for departure in project.timetable.departures)
    assert check(done).valid
    assert any(isinstance(activity, Service) for activity in done.plan.activities)
