import random
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.model.plan import Coupling, Move, Service, Split, Step
from shuntbench.model.rules import ROBUST_RAIL_RULES
from tests.planner import plan_step_by_step
from tests.random_yards import random_tables
from tests.shared_data import STATIONS, judge, needs_shared, night_files, real_project, reference_plan, table_files
from tests.yards import STATION, THROUGH, at, drive, move, planned, project_of, without_catenary, write_tables

ONE = "x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,"
TWO = ONE + "\ny,P2,Line,21:00,B,,,,\ne,P2,,,,Line,07:00+1,B,"


def found(project):
    return [(conflict.kind, set(conflict.trains), conflict.element) for conflict in check(project).conflicts]


def kinds(project):
    return {conflict.kind for conflict in check(project).conflicts}


def park(project, units, platform, track, there, back):
    return move(project, units, platform, track, there), move(project, units, track, platform, back)


def test_a_sound_plan_is_valid_and_has_its_figures():
    project = project_of(ONE)
    report = check(planned(project, *park(project, "x.1", "P1", "S1", "20:03", "05:50+1"), d="x.1"))
    assert report.valid
    assert (report.figures.moves, report.figures.reversals, report.figures.distance) == (2, 2, 440)
    assert [(stand.units, stand.end) for stand in report.occupancy.stands["S1"]] == [(("x.1",), at("05:50+1"))]


def test_trains_still_to_be_planned_are_open_tasks_and_not_conflicts():
    report = check(project_of(ONE + "\nt,P1,Line,21:00,A+A,Line,21:10,A+A,"))
    assert not report.conflicts
    assert not report.valid
    assert [(t.train, t.is_departure, t.leave_by) for t in report.open_tasks] == [
        ("x", False, at("21:00")),
        ("d", True, None),
    ]


def test_a_spare_train_that_is_in_nobodys_way_is_no_task():
    assert check(project_of("x,P1,Line,20:00,A,,,,")).valid
    assert check(project_of("x,P1,Line,20:00,A,,,,wash 10")).open_tasks[0].message == "wash due"


@pytest.mark.parametrize("shunt_first", [False, True])
def test_headway_is_exact_to_the_second(shunt_first):
    project = project_of(ONE + "\nt,P2,Line,22:00,B,Line,22:30,B,")
    run = {s.element: s for s in check(project).occupancy.holds.by_element["W1"][1].by.steps}
    own = move(project, "x.1", "P1", "S1", 0).steps
    shared = [(step, run[step.element]) for step in own if step.element in run]
    start = (
        min(r.enter - 180 - s.leave for s, r in shared)
        if shunt_first
        else max(r.leave + 180 - s.enter for s, r in shared)
    )
    assert not found(planned(project, move(project, "x.1", "P1", "S1", start)))
    ((kind, trains, _),) = found(planned(project, move(project, "x.1", "P1", "S1", start + (1 if shunt_first else -1))))
    assert (kind, trains) == (ConflictKind.HEADWAY, {"x", "t"})


def test_two_moves_too_close_are_one_conflict():
    project = project_of(TWO)
    moves = move(project, "x.1", "P1", "S1", "22:00"), move(project, "y.1", "P2", "S2", "22:04")
    assert found(planned(project, *moves)) == [(ConflictKind.HEADWAY, {"x", "y"}, "Neck")]


def test_a_departure_without_units_still_holds_its_route():
    project = project_of(TWO)
    assert kinds(planned(project, move(project, "y.1", "P2", "S1", "06:01+1"))) == {ConflictKind.HEADWAY}


def test_clashes_between_timetabled_trains_are_warnings():
    report = check(project_of("a,P1,Line,10:00,A+A,Line,10:10,A+A,\nb,P1,Line,10:01,A,Line,10:19,A,"))
    assert report.valid
    assert {warning.kind for warning in report.warnings} == {
        ConflictKind.HEADWAY,
        ConflictKind.OVERFULL,
        ConflictKind.BLOCKED,
    }


def test_a_later_train_blocks_an_earlier_one_on_a_dead_end():
    project = project_of(TWO)
    moves = *park(project, "x.1", "P1", "S1", "20:03", "05:50+1"), *park(project, "y.1", "P2", "S1", "21:03", "06:50+1")
    assert found(planned(project, *moves, d="x.1", e="y.1")) == [(ConflictKind.BLOCKED, {"x", "y"}, "S1")]


def test_a_train_without_a_further_plan_gets_a_deadline_instead_of_blocking():
    project = project_of(TWO)
    moves = *park(project, "x.1", "P1", "S1", "20:03", "05:50+1"), move(project, "y.1", "P2", "S1", "21:03")
    report = check(planned(project, *moves, d="x.1"))
    assert not report.conflicts
    assert report.open_tasks[0].leave_by == at("05:50+1")
    assert kinds(planned(project, *moves, d="x.1", kept=("y.1",))) == {ConflictKind.BLOCKED}


def test_nothing_passes_through_a_standing_train():
    project = project_of("x,P2,West,09:00,A,,,,\nt,P1,West,09:30,B,,,,", THROUGH)
    through = drive(project, "t.1", ["P1", "W2", "Spur", "W2", "P2", "W1", "West"], "10:00")
    assert (ConflictKind.BLOCKED, {"x", "t"}, "P2") in found(planned(project, through, kept=("x.1",)))


def test_an_overfull_track():
    project = project_of(TWO)
    moves = *park(project, "x.1", "P1", "S2", "20:03", "05:50+1"), move(project, "y.1", "P2", "S2", "21:03")
    assert (ConflictKind.OVERFULL, {"x", "y"}, "S2") in found(planned(project, *moves, d="x.1"))
    assert kinds(project_of("x,P1,Line,20:00,A+A+A,Line,20:10,A+A+A,")) == {ConflictKind.OVERFULL}
    assert kinds(project_of(stock="train,track,composition\na,S2,A\nb,S2,A")) == {ConflictKind.OVERFULL}


@pytest.mark.parametrize(
    ("route", "kind", "element"),
    [
        (["P1", "p1", "W2", "W4", "s1", "S1"], ConflictKind.ROUTE, "W4"),
        (["P1", "p1", "W2"], ConflictKind.ROUTE, "W2"),
        (["P1", "p1", "W2", "p2", "P2"], ConflictKind.REVERSAL, "W2"),
        (["P1", "p1", "W2", "W1", "in", "Line", "in", "W1", "W2", "p2", "P2"], ConflictKind.REVERSAL, "Line"),
    ],
)
def test_impossible_routes(route, kind, element):
    project = project_of(ONE)
    assert (kind, {"x"}, element) in found(planned(project, drive(project, "x.1", route, "21:00")))


def test_a_crossing_lets_no_train_change_rails():
    project = project_of("x,P1,West,09:00,A,,,,", THROUGH.replace("double_slip", "crossing"))
    assert found(planned(project, drive(project, "x.1", ["P1", "W2", "Spur"], "10:00"))) == [
        (ConflictKind.ROUTE, {"x"}, "W2")
    ]


def test_a_reversal_needs_room():
    project = project_of("x,P1,Line,20:00,A+B+B,,,,")
    assert found(planned(project, move(project, "x.1 x.2 x.3", "P1", "S1", "21:00"))) == [
        (ConflictKind.REVERSAL, {"x"}, "Neck")
    ]
    project = project_of("x,P1,West,09:00,A+A,,,,", THROUGH, stock="train,track,composition\ns,Spur,A+B")
    turn = drive(project, "x.1 x.2", ["P1", "W2", "Spur", "W2", "P2"], "10:00")
    assert found(planned(project, turn, kept=("s.1", "s.2"))) == [(ConflictKind.REVERSAL, {"x", "s"}, "Spur")]


@pytest.mark.parametrize(("seconds", "expected"), [(3600, set()), (3601, {ConflictKind.STANDING})])
def test_a_move_cannot_be_used_to_park(seconds, expected):
    project = project_of("x,P1,Line,20:00,A,,,,")
    quick = move(project, "x.1", "P1", "S1", "21:00")
    slow = replace(quick, steps=(*quick.steps[:-1], quick.steps[-1]._replace(leave=quick.start + seconds)))
    assert kinds(planned(project, slow, kept=("x.1",))) == expected


def test_coupling_does_not_hide_a_wait_where_trains_may_not_stand():
    station = STATION.replace("p1,buffer,platform", "p1,buffer,running")
    project = project_of("x,P1,Line,20:00,A,,,,\ny,P1,Line,21:00,A,,,,", station, {"couple_time": 60})
    coupling = Coupling("P1", at("21:00"), at("21:01"), (("y.1",), ("x.1",)))
    away = move(project, "y.1 x.1", "P1", "S1", at("21:00") + project.profile(coupling.units).reversal_time)
    assert kinds(planned(project, coupling, away, kept=coupling.units)) == {ConflictKind.STANDING}


def test_standing_on_a_running_track():
    project = project_of(ONE)
    assert kinds(planned(project, *park(project, "x.1", "P1", "Neck", "20:03", "05:50+1"), d="x.1")) == {
        ConflictKind.STANDING
    }


@pytest.mark.parametrize(
    ("there", "back"), [("20:02:59", "05:50+1"), ("20:03", "05:55+1"), ("20:03", "20:06"), ("20:03", "20:05:45")]
)
def test_too_little_time_between_two_things(there, back):
    project = project_of(ONE)
    assert kinds(planned(project, *park(project, "x.1", "P1", "S1", there, back), d="x.1")) == {ConflictKind.TIME}


def test_a_train_that_comes_after_its_departure():
    project = project_of(ONE)
    report = check(planned(project, *park(project, "x.1", "P1", "S1", "20:03", "06:30+1"), d="x.1"))
    assert "is not ready on P1 when d leaves" in report.conflicts[0].message


def test_each_step_of_a_move_needs_its_time():
    project = project_of(ONE)
    sound = move(project, "x.1", "P1", "S1", "21:00")
    for i, step in enumerate(sound.steps):
        hasty = replace(sound, steps=(*sound.steps[:i], step._replace(leave=step.leave - 1), *sound.steps[i + 1 :]))
        assert kinds(planned(project, hasty)) == {ConflictKind.TIME}, step


def test_a_move_that_holds_its_whole_route_needs_its_whole_time():
    project = replace(project_of(ONE), rules=ROBUST_RAIL_RULES)
    sound = move(project, "x.1", "P1", "S1", "21:00")
    hasty = replace(sound, steps=(*sound.steps[:-1], sound.steps[-1]._replace(leave=sound.end - 1)))
    assert (kinds(planned(project, sound)), kinds(planned(project, hasty))) == (set(), {ConflictKind.TIME})


def test_wrong_compositions():
    project = project_of(TWO + "\nz,P1,Line,08:00+1,A+B,,,,\nf,P1,,,,Line,09:00+1,B+A,")
    assert (ConflictKind.COMPOSITION, {"x"}, "P2") in found(planned(project, e="x.1"))
    assert found(planned(project, f="z.2 z.1")) == [(ConflictKind.COMPOSITION, {"z"}, "P1")]
    assert kinds(planned(project, move(project, "z.1", "P1", "S1", "08:10+1"))) == {ConflictKind.COMPOSITION}
    assert kinds(planned(project, move(project, "x.1", "P2", "S1", "20:10"))) == {ConflictKind.COMPOSITION}


def test_splits_and_couplings():
    project = project_of("x,P1,Line,20:00,A+B,,,,\ny,P1,Line,21:00,D,,,,")
    parts, start = (("x.1",), ("x.2",)), at("20:10")
    assert check(
        planned(project, Split("P1", start, start + 120, parts), Coupling("P1", start + 120, start + 300, parts))
    ).valid
    assert kinds(planned(project, Split("P1", start, start + 119, parts))) == {ConflictKind.TIME}
    assert kinds(planned(project, Split("P1", start, start + 120, parts[::-1]))) == {ConflictKind.COMPOSITION}
    assert kinds(planned(project, Split("S1", start, start + 120, parts))) == {ConflictKind.COMPOSITION}
    assert kinds(planned(project, Coupling("P1", at("22:00"), at("22:05"), (("y.1",), ("x.1", "x.2"))))) == {
        ConflictKind.COMPOSITION
    }


def test_services():
    project = project_of(ONE.replace(",,,,\n", ",,,,wash 20\n"))
    moves = park(project, "x.1", "P1", "Wash", "20:03", "05:50+1")

    def served(service, track, start, end):
        return kinds(planned(project, *moves, Service(service, track, at(start), at(end), ("x.1",)), d="x.1"))

    assert kinds(planned(project, *moves, d="x.1")) == {ConflictKind.SERVICE}
    assert served("wash", "Wash", "21:00", "21:20") == set()
    assert served("wash", "Wash", "21:00", "21:19") == {ConflictKind.TIME}
    assert served("wash", "S1", "21:00", "21:20") == {ConflictKind.SERVICE}
    assert served("paint", "Wash", "21:00", "21:20") == {ConflictKind.SERVICE}
    hours = replace(project.station.facilities[0], hours=(at("21:10"), at("23:00")))
    project = replace(project, station=replace(project.station, facilities=(hours,)))
    assert served("wash", "Wash", "21:00", "21:20") == {ConflictKind.SERVICE}


def test_a_service_needs_its_train_on_its_track():
    project = project_of(ONE)
    assert found(planned(project, Service("wash", "Wash", at("21:00"), at("21:30"), ("x.1",)))) == [
        (ConflictKind.SERVICE, {"x"}, "Wash")
    ]


@pytest.mark.parametrize("in_turn", [False, True])
def test_coupled_units_are_served_in_turn_where_the_rules_say_so(in_turn):
    stock = "train,track,composition\na,Wash,A+B"
    project = project_of("", STATION.replace("wash,1", "wash,"), {"services_in_turn": in_turn}, stock=stock)
    both = [Service("wash", "Wash", 0, 1200, (unit,)) for unit in ("a.1", "a.2")]
    assert kinds(planned(project, *both)) == ({ConflictKind.TIME} if in_turn else set())


@pytest.mark.parametrize(("end", "expected"), [("06:00+1", set()), ("06:00:01+1", {ConflictKind.TIME})])
def test_a_train_cannot_depart_while_it_is_served(end, expected):
    project = project_of(ONE, STATION.replace("p1,buffer,platform,yes,", "p1,buffer,platform,yes,clean"))
    assert kinds(planned(project, Service("clean", "P1", at("05:30+1"), at(end), ("x.1",)), d="x.1")) == expected


def test_a_facility_over_its_capacity():
    project = project_of(stock="train,track,composition,services\na,Wash,A,wash 20\nb,Wash,B,wash 20")
    first = Service("wash", "Wash", 0, 1200, ("a.1",))
    assert found(planned(project, first, Service("wash", "Wash", 1199, 2399, ("b.1",)))) == [
        (ConflictKind.CAPACITY, {"b"}, "Wash")
    ]
    assert check(planned(project, first, Service("wash", "Wash", 1200, 2400, ("b.1",)))).valid


def test_missing_catenary():
    project = project_of(ONE + "\ny,P2,Line,21:00,D,,,,", without_catenary("s1"))
    assert found(planned(project, move(project, "x.1", "P1", "S1", "20:03"))) == [(ConflictKind.CATENARY, {"x"}, "s1")]
    assert not found(planned(project, move(project, "y.1", "P2", "S1", "21:03")))
    assert kinds(project_of(ONE, without_catenary("p1"))) == {ConflictKind.CATENARY}


@pytest.mark.parametrize(
    ("closure", "closed"),
    [("S1,23:00,23:30", True), ("W4,20:00,20:30", True), ("W4,23:00,23:30", False), ("in,19:50,20:10", True)],
)
def test_closures(closure, closed):
    project = project_of(ONE, closures=f"track,from,until\n{closure}")
    plan = planned(project, *park(project, "x.1", "P1", "S1", "20:03", "05:50+1"), d="x.1")
    assert kinds(plan) == ({ConflictKind.CLOSURE} if closed else set())


@pytest.mark.parametrize(
    ("needed", "spans"),
    [(0, []), (1, [("21:00", "06:00+1")]), (2, [("20:00", "21:00"), ("21:00", "06:00+1"), ("06:00+1", "07:00+1")])],
)
def test_too_few_free_through_routes(needed, spans):
    calls = TWO.replace("Line", "West")
    report = check(planned(project_of(calls, THROUGH, {"free_through_routes": needed}), d="x.1", e="y.1"))
    assert [(c.kind, c.start, c.end) for c in report.conflicts] == [
        (ConflictKind.THROUGH_ROUTES, at(a), at(b)) for a, b in spans
    ]


def test_under_robust_rail_rules_a_move_holds_its_whole_route():
    rules = replace(ROBUST_RAIL_RULES, reversal_time=0)
    project = replace(project_of(TWO, STATION), rules=rules)
    first = move(project, "x.1", "P1", "S1", "22:00")
    assert kinds(planned(project, first, move(project, "y.1", "P2", "S2", first.end - 1))) == {ConflictKind.HEADWAY}
    assert not found(planned(project, first, move(project, "y.1", "P2", "S2", first.end)))


@needs_shared
@pytest.mark.parametrize("name", [*STATIONS, "zwolle-tight"])
def test_real_timetables_start_without_conflict(name):
    report = check(real_project(name))
    trains = {"enschede": 22, "alkmaar": 22, "eindhoven": 53, "zwolle": 47, "zwolle-tight": 55}[name]
    assert (report.conflicts, report.warnings) == ((), ())
    assert sum(not task.is_departure for task in report.open_tasks) == trains


@needs_shared
def test_the_published_enschede_plan_is_valid(tmp_path):
    assert check(reference_plan()).valid
    save_work_list(reference_plan(), tmp_path / "work.json")
    assert judge(tmp_path / "work.json", table_files("enschede")) == "0 faults, 51 moves"


def disturbed(project, rng):
    activities = list(project.plan.activities)
    activity = activities.pop(rng.randrange(len(activities)))
    shift = rng.choice([-1, 1]) * rng.choice([20, 100, 400, 2000])
    if isinstance(activity, Move):
        activities.append(
            replace(activity, steps=tuple(Step(name, a + shift, b + shift) for name, a, b in activity.steps))
        )
    elif rng.random() < 0.8:
        activities.append(replace(activity, start=activity.start + shift, end=activity.end + shift))
    return project.with_plan(project.plan.with_activities(activities))


@needs_shared
def test_agrees_with_the_judge_on_disturbed_plans(tmp_path):
    cases = [(reference_plan(), table_files("enschede"))]
    for inputs in (night_files("10t_s1001"), tuple(write_tables(tmp_path, *random_tables(4, 8)).values())):
        cases.append((plan_step_by_step(import_project(*inputs).project), inputs))
    verdicts, rng = [], random.Random(0)
    for project, inputs in cases:
        for _ in range(16):
            changed = disturbed(project, rng)
            save_work_list(changed, tmp_path / "work.json")
            verdict = judge(tmp_path / "work.json", inputs)
            assert check(changed).valid == verdict.startswith("0 faults"), (verdict, check(changed))
            verdicts.append(check(changed).valid)
    assert 5 < sum(verdicts) < 40
