"""Each rule with a plan that just keeps it and one that just breaks it; and every search under all of them."""

import random
from dataclasses import replace

import pytest

import shuntbench as sb
from shuntbench.checking.findings import ConflictKind
from shuntbench.cli.main import main
from shuntbench.editing.fixes import find_fixes
from shuntbench.editing.regrouping import split
from shuntbench.editing.relocating import send_on
from shuntbench.editing.rematching import rematch
from shuntbench.editing.shifting import slack
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Service, Split
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingSettings
from shuntbench.solvers.route_together import route_together
from tests.random_yards import random_tables
from tests.stays.test_workable import WAYS, planned_by
from tests.yards import STATION, at, move, planned, project_of, waiting, with_own

NIGHT = "x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,"
ALL = {"longest_platform_stand": 1200, "alighting_time": 400, "preparation_time": 500}


def messages(project):
    return [c.message for c in sb.check(project).conflicts if c.kind is ConflictKind.PLATFORM]


def night(rules, leaves="20:10", returns="05:40+1", station=STATION):
    project = project_of(NIGHT, station, rules)
    out, back = move(project, "x.1", "P1", "S1", leaves), move(project, "x.1", "S1", "P1", returns)
    return planned(project, out, back, d="x.1")


def test_the_defaults_allow_a_night_on_the_platform():
    assert sb.check(planned(project_of(NIGHT), d="x.1")).valid


def test_a_train_leaves_its_platform_within_the_longest_stand():
    rules = {"longest_platform_stand": 1800}
    assert sb.check(night(rules, "20:30")).valid
    assert messages(night(rules, "20:30:01")) == [
        "x stands on P1 from 20:00 until 20:30, but may stay for 30 min at most"
    ]


def test_a_train_is_not_brought_too_early_for_its_departure():
    stand = at("06:00+1") - night({}).plan.moves[-1].end
    assert sb.check(night({"longest_platform_stand": stand})).valid
    assert len(messages(night({"longest_platform_stand": stand - 1}))) == 1


@pytest.mark.parametrize("decided", [{}, {"d": "x.1"}, {"kept": ("x.1",)}])
def test_a_train_without_moves_is_an_open_task_from_the_end_of_its_longest_stand(decided):
    report = sb.check(planned(project_of(NIGHT, rules={"longest_platform_stand": 1800}), **decided))
    assert not report.conflicts and report.task_of(["x.1"]).leave_by == at("20:30")


def test_a_split_does_not_start_the_stand_anew():
    project = project_of("x,P1,Line,20:00,A+A,,,,", rules={"longest_platform_stand": 1800})
    split = Split("P1", at("20:20"), at("20:22"), (("x.1",), ("x.2",)))
    report = sb.check(planned(project, split, move(project, "x.1", "P1", "S1", "20:35")))
    assert "from 20:00 until 20:35" in report.conflicts[0].message
    assert report.task_of(["x.2"]).leave_by == at("20:30")


def test_a_call_as_timetabled_is_exempt_from_the_rules_on_time():
    calls = "long,P1,Line,20:00,A,Line,22:00,A,\nshort,P2,Line,21:00,A,Line,21:03,A,"
    assert sb.check(project_of(calls, rules=ALL)).valid


def test_a_wait_on_the_way_is_a_stand():
    project = project_of("x,P1,Line,20:00,A,,,,", with_own("longest_stand_s", "Wash", "600").replace("wash,1", ","))
    there, on = move(project, "x.1", "P1", "Wash", "20:10"), move(project, "x.1", "Wash", "S1", "20:10")
    over_wash = replace(there, steps=(*there.steps[:-1], *on.put_off(there.end + 200 - on.start).steps))
    turn = len(there.steps) - 1
    steps = list(over_wash.steps)
    steps[turn] = steps[turn]._replace(enter=there.steps[-1].enter)
    over_wash = replace(over_wash, steps=tuple(steps))
    assert not messages(planned(project, over_wash))
    assert len(messages(planned(project, waiting(over_wash, "Wash", 700)))) == 1


def test_passengers_alight_before_a_move_but_a_service_need_not_wait():
    assert sb.check(night({"alighting_time": 600})).valid
    assert messages(night({"alighting_time": 601})) == [
        "x is moved on P1 at 20:10, but its passengers alight until 20:10:01"
    ]
    project = project_of("x,P1,Line,20:00,A+A,,,,", rules={"alighting_time": 300})
    assert (
        "is split on P1" in messages(planned(project, Split("P1", at("20:04"), at("20:06"), (("x.1",), ("x.2",)))))[0]
    )
    assert not messages(planned(project, Service("clean", "P1", at("20:01"), at("20:31"), ("x.1", "x.2"))))


def test_a_departure_is_prepared_after_its_last_move_or_its_arrival():
    idle = at("06:00+1") - night({}).plan.moves[-1].end
    assert sb.check(night({"preparation_time": idle})).valid
    assert "before d leaves at 06:00 +1; preparing it takes" in messages(night({"preparation_time": idle + 1}))[0]
    turn = "x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,20:10,A,"
    verdicts = [messages(planned(project_of(turn, rules={"preparation_time": s}), d="x.1")) for s in (600, 601)]
    assert list(map(len, verdicts)) == [0, 1]


def test_no_train_arrives_on_an_occupied_platform():
    calls, rules = "x,P1,Line,20:00,A,,,,\ny,P1,Line,21:00,B,Line,21:05,B,", {"arrive_on_occupied_platform": False}
    assert sb.check(planned(project_of(calls), kept=("x.1",))).valid
    project = project_of(calls, rules=rules)
    assert messages(planned(project, kept=("x.1",))) == ["y may not arrive on P1 at 21:00: it is occupied by x"]
    assert at("20:55") < sb.check(project).task_of(["x.1"]).leave_by < at("21:00")


@pytest.mark.parametrize(
    ("column", "rule", "strict", "lax"),
    [
        ("longest_stand_s", "longest_platform_stand", 300, 0),
        ("alight_s", "alighting_time", 900, 0),
        ("prepare_s", "preparation_time", 1500, 0),
    ],
)
def test_a_tracks_own_rule_replaces_the_stations(column, rule, strict, lax):
    assert messages(night({}, station=with_own(column, "P1", str(strict))))
    assert not messages(night({}, station=with_own(column, "P2", str(strict))))
    assert not messages(night({rule: strict}, station=with_own(column, "P1", str(lax))))


def test_only_a_track_for_standing_has_such_rules():
    with pytest.raises(sb.InputError, match=r"row \d+.*'Neck' is neither a platform nor a siding"):
        project_of(station=with_own("alight_s", "Neck", "60"))


CALLS = "x,P1,Line,20:00,A+A,,,,\ny,P2,Line,20:40,B,,,,\nz,P2,Line,22:00,A,,,,\n"
CALLS += "d,P1,,,,Line,05:00+1,A,\ne,P1,,,,Line,06:00+1,A+A,\nf,P2,,,,Line,07:00+1,B,"


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("rules", [{rule: value} for rule, value in ALL.items()] + [ALL], ids=str)
def test_every_search_completes_a_night_under_the_rules(way, rules):
    assert sb.check(planned_by(way, project_of(CALLS, rules=rules))).valid


@pytest.mark.parametrize("way", WAYS)
def test_every_search_clears_a_platform_for_an_arrival(way):
    calls = NIGHT + "\ny,P1,Line,21:00,B,Line,21:05,B,"
    project = planned_by(way, project_of(calls, rules={"arrive_on_occupied_platform": False}))
    assert sb.check(project).valid and project.plan.moves[0].start < at("21:00")


def test_the_exact_search_claims_no_proof_under_a_longest_stand():
    assert sb.plan_day(project_of(NIGHT), "fewest-moves").optimal
    result = sb.plan_day(project_of(NIGHT, rules=ALL), "fewest-moves")
    assert sb.check(result.project).valid and not result.optimal and "the longest stand" in result.notes[0]


@pytest.mark.parametrize(("leaves", "returns"), [("20:04", "05:45+1"), ("20:40", "05:45+1"), ("20:10", "05:10+1")])
def test_routing_together_and_a_repair_put_a_move_right(leaves, returns):
    project = night(ALL, leaves, returns)
    assert messages(project)
    assert sb.check(route_together(project, RoutingScope(), RoutingSettings(), Control(20)).project).valid
    assert sb.check(sb.find_repairs(project, []).alternatives[0].project).valid


@pytest.mark.parametrize("seed", range(6))
def test_no_search_breaks_the_rules_on_a_random_yard(seed):
    rng = random.Random(seed)
    rules = {rule: rng.choice((0, value, 2 * value)) for rule, value in ALL.items()}
    project = project_of(*random_tables(seed)[:2], rules | {"arrive_on_occupied_platform": rng.random() < 0.5})
    for way in ("cards", "auto", "four-step", "greedy"):
        assert not sb.check(planned_by(way, project)).added_since(sb.check(project)), way


def test_changes_by_hand_keep_the_rules():
    project = project_of(NIGHT, rules=ALL)
    (stand,) = sb.check(project).occupancy.stands["P1"]
    parked = project.with_plan(send_on(project, stand, "S1").plan)
    assert parked.plan.moves[0].start >= at("20:00") + ALL["alighting_time"]
    assert sb.check(parked.with_plan(rematch(parked, [("x.1",)], "d").plan)).valid


@pytest.mark.parametrize(("leaves", "returns"), [("20:04", "05:45+1"), ("20:40", "05:45+1"), ("20:10", "05:10+1")])
def test_a_conflict_with_the_rules_has_a_fix_that_only_changes_a_time(leaves, returns):
    project = night(ALL, leaves, returns)
    fix = find_fixes(project, sb.check(project).conflicts[0]).alternatives[0]
    assert fix.kind == "Wait" and sb.check(project.with_plan(fix.plan)).valid


def test_a_split_by_hand_waits_for_the_passengers():
    project = project_of("x,P1,Line,20:00,A+A,,,,", rules=ALL)
    plan = split(project, sb.check(project).occupancy.stands["P1"][0], at("20:01")).plan
    assert (
        plan.splits[0].start == at("20:00") + ALL["alighting_time"] == slack(project.with_plan(plan), *plan.splits)[0]
    )


def test_the_rules_are_exported_and_imported_again(tmp_path):
    project = project_of(NIGHT, with_own("arrive_on_occupied", "S1", "no"), ALL)
    own = {"longest_stand": 0, "alighting_time": 30, "preparation_time": 45, "arrive_on_occupied": True}
    own |= {"most_types": 2, "barred_types": ("one", "two")}
    elements = tuple(replace(e, **own) if e.name == "P2" else e for e in project.station.elements)
    sb.save_project(project := replace(project, station=replace(project.station, elements=elements)), tmp_path / "p")
    main(["export", str(tmp_path / "p"), "-o", str(tmp_path / "all.xlsx")])
    again = sb.import_project(tmp_path / "all.xlsx").project
    assert (again.station, again.rules) == (project.station, project.rules)
    assert again.local_rules["P2"] == (FOREVER, True, 30, 45, 2) and not again.local_rules["S1"].arrive_on_occupied


def test_the_time_to_prepare_is_no_slack():
    def slack(rules):
        found = sb.simulate_delays(night(rules), sb.Lateness(share=1, mean=36_000, days=50))
        return [one.slack for one in sorted(found.tightest, key=lambda one: one.move.start)]

    assert slack({})[-1] - slack({"preparation_time": 500})[-1] == 500 - 180
