import json
import os
import re
import signal
import sys
from dataclasses import replace

import pytest

from shuntbench import load_project, plan_day, save_project
from shuntbench.cli import watching
from shuntbench.cli.main import main
from shuntbench.model.aims import MOVE, Aims, Preset
from shuntbench.model.preferences import Scenario
from shuntbench.solvers.methods import METHODS
from tests.jobs import sample_jobs
from tests.solvers.test_plan_all import TWO
from tests.yards import STATION, project_of

CALLS = "a,P1,Line,20:00,A,,,,\nx,P1,,,,Line,06:00+1,A,"


@pytest.fixture
def plan(tmp_path, capsys):
    def run(calls, *options):
        save_project(project_of(calls), tmp_path / "in.shunt")
        status = main(["plan", str(tmp_path / "in.shunt"), "-o", str(tmp_path / "out.shunt"), "--json", *options])
        printed = capsys.readouterr()
        return status, json.loads(printed.out), printed.err

    return run


def test_the_plan_is_written_and_told_with_the_keys_of_check(plan, tmp_path, capsys):
    status, told, _ = plan(CALLS, "--method", "four-step", "--seed", "3", "--scenario", "unmixed")
    assert (status, told["valid"], told["figures"]["match.blocks"]) == (0, True, 1)
    assert told["movements"] == told["moves"] + told["reversals"] and told["seconds"] > 0
    written = load_project(tmp_path / "out.shunt")
    assert written.preferences.scenario is Scenario.UNMIXED
    assert written.plan.matches == plan_day(project_of(CALLS), "four-step").project.plan.matches
    main(["check", str(tmp_path / "out.shunt"), "--json"])
    assert json.loads(capsys.readouterr().out).items() <= told.items()


def test_an_unbalanced_timetable_is_not_done(plan):
    status, told, aside = plan(CALLS + "\ny,P2,,,,Line,07:00+1,B,")
    assert (status, [task["train"] for task in told["open_tasks"]]) == (1, ["y"])
    assert aside.count("y lacks B at 07:00 +1") == 1


@pytest.mark.parametrize("options", [("--method", "best"), ("--time-limit", "0"), ("--time-limit", "nan")])
def test_bad_options_are_named(plan, options):
    status, told, _ = plan(CALLS, *options)
    assert status == 2 and options[1] in told["error"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize("how", ["stopped", "ended unexpectedly", "out of time"])
def test_the_best_so_far_is_written_however_it_ends(plan, tmp_path, monkeypatch, how):
    def interfere(text, aside):
        print(text, file=sys.stderr)
        if "deaf in" in text and how == "stopped":
            signal.raise_signal(signal.SIGINT)
        elif "deaf in" in text and how == "ended unexpectedly":
            os.kill(int(text.split()[-1]), signal.SIGKILL)

    monkeypatch.setitem(METHODS, "four-step", METHODS["four-step"]._replace(run=sample_jobs.deaf))
    monkeypatch.setattr(watching, "say", interfere)
    monkeypatch.setattr(watching, "_OVERTIME", 0)
    status, told, aside = plan(CALLS, "--method", "four-step", "--time-limit", "0.2" if how == "out of time" else "50")
    assert status == 1 and told["stopped"] != bool(told["error"])
    assert f"{how}; the best so far is kept" in aside
    assert load_project(tmp_path / "out.shunt").plan.pinned == ("a.1",)


def test_the_settings_of_fewest_moves_reach_it(plan):
    status, told, _ = plan(CALLS, "--method", "fewest-moves", "--no-symmetry", "--horizon", "3")
    assert (status, told["movements"], told["figures"]["optimal"]) == (0, 0, False)
    assert "the rolling horizon" in told["notes"][0]


@pytest.mark.parametrize(
    "options",
    [
        ("--most-between", "2"),
        ("--horizon", "3", "--method", "greedy"),
        ("--span", "20:00..21:00", "--method", "greedy"),
        ("--span", "20:00..soon", "--track", "P1", "--method", "greedy"),
    ],
)
def test_a_setting_that_would_go_unheeded_is_refused(plan, options):
    status, told, _ = plan(CALLS, *options)
    assert status == 2 and options[0] in told["error"]


def test_plan_all_is_the_default_and_a_count_of_iterations_makes_it_repeatable(plan, tmp_path):
    status, told, _ = plan(TWO, "--iterations", "7", "--seed", "2")
    assert (status, told["figures"]["iterations"]) == (0, 7) and 0 < told["figures"]["lower_bound"] <= told["moves"]
    assert load_project(tmp_path / "out.shunt").plan == plan_day(project_of(TWO), seed=2, iterations=7).project.plan


@pytest.mark.parametrize("options", [("--iterations", "-1"), ("--iterations", "5", "--method", "four-step")])
def test_iterations_that_make_no_sense_are_refused(plan, options):
    status, told, _ = plan(CALLS, *options)
    assert status == 2 and "iterations" in told["error"]


def test_the_aims_are_saved_and_the_cost_is_told_under_them(plan, tmp_path, capsys):
    _, told, aside = plan(TWO, "--iterations", "7", "--aims", "moves", "--scenario", "both")
    aims, costs = load_project(tmp_path / "out.shunt").aims, told["costs"]
    assert aims.preset is Preset.MOVES and costs["reversals"]["weight"] == aims.reversal
    assert costs["moves"] == {"amount": told["moves"], "weight": MOVE, "points": MOVE * told["moves"]}
    assert "changes" not in costs and "--scenario has no effect" in aside
    main(["plan", str(tmp_path / "out.shunt"), "-o", str(tmp_path / "again.shunt"), "--iterations", "0"])
    total = sum(cost["points"] for cost in costs.values())
    assert re.search(rf"^In all +{total:,.0f}$", capsys.readouterr().out, re.MULTILINE)


def test_aims_for_a_method_that_has_none_are_refused(plan):
    status, told, _ = plan(CALLS, "--aims", "people", "--method", "greedy")
    assert status == 2 and "greedy follows no aims" in told["error"]


def test_the_scenario_steers_plan_all(tmp_path):
    """Both trains must leave the platforms, they cannot couple, and only one siding is near."""
    calls = """a,P1,Line,20:00,A,,,,\nb,P1,Line,21:00,D,,,,\ny,P1,,,,Line,06:00+1,D,\nx,P1,,,,Line,07:00+1,A,
        t,P1,Line,22:00,A+A,Line,22:05,A+A,\nu,P2,Line,23:00,A+A,Line,23:05,A+A,"""
    station = STATION.replace("s2,link,70", "s2,link,900").replace("w,link,90", "w,link,900")
    aims = replace(Aims().for_preset(Preset.MOVES), platform=1000, distance=10, tidiness=100)
    save_project(replace(project_of(calls, station), aims=aims), file := tmp_path / "p.shunt")
    for scenario, sidings in (("most-parked", 1), ("unmixed", 2)):
        out = tmp_path / f"{scenario}.shunt"
        assert main(["plan", str(file), "-o", str(out), "--iterations", "100", "--scenario", scenario]) == 0
        assert len({move.destination for move in load_project(out).plan.moves} - {"P1"}) == sidings
