"""The greedy and the exact method, against the paper's examples and a plain exhaustive search."""

from dataclasses import replace
from itertools import count, islice, pairwise

import pytest

from shuntbench import plan_day
from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import TrackWish
from shuntbench.model.track_row import periods
from shuntbench.routing.proposals import never
from shuntbench.solvers.fewest_movements import exact, methods, polishing
from shuntbench.solvers.fewest_movements.beam_search import BeamParams, BeamSearch
from shuntbench.solvers.fewest_movements.methods import plan_fewest, plan_greedy
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming
from shuntbench.solvers.fewest_movements.rollout_tables import RolloutTables
from shuntbench.solvers.fewest_movements.scheduling import Scheduling
from shuntbench.solvers.fewest_movements.scope import scope_of
from shuntbench.solvers.fewest_movements.settings import Area, FewestSettings, Matching, SidingChoice
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from tests.random_yards import random_tables
from tests.shared_data import judge, needs_shared, night_files, table_files, worked_example_files
from tests.solvers.small_yards import (
    availability_of,
    exhaustive,
    fleet_of,
    random_night,
    random_yard,
    through_station,
    worked_example,
)
from tests.yards import at, project_of

EXAMPLE_1 = "in P2 C, in P1 A, in P2 BB, out P2 B, out P1 BA, in P2 AA, out P1 AA, out P2 C"
EXAMPLE_2 = "in P1 A, in P1 A, in P1 B, out P1 A, out P1 A, out P1 B"
NEEDS_NO_MOVE = "in P1 A, out P1 A, in P2 B, out P2 B"


def after(looks):
    """Stops at its so many-th look, whatever the machine's speed."""
    seen = count()
    return Control(1e6, stop=lambda: next(seen) >= looks)


def fewest(project, control=None, **settings):
    return plan_fewest(project, control or Control(1e6), settings=FewestSettings(**settings))


def greedy(project, **settings):
    return plan_greedy(project, Control(1e6), settings=FewestSettings(**settings))


def cost(outcome):
    assert check(outcome.project).valid, outcome.notes
    return outcome.figure("movements")


def is_proved(outcome):
    told = "proved optimal" in " ".join([*outcome.notes, *(figure.text for figure in outcome.figures)]).lower()
    assert told == outcome.figure("optimal")
    return told


def trips(outcome):
    return [(move.track, move.destination) for move in outcome.project.plan.moves]


def two_sidings(events, right=(400, 400)):
    """Two platforms and two dead ends on the left, so that `AB` has A at the open end as in the paper's figures."""
    rows = [event.split() for event in events.split(",")]
    station = through_station(left=(50,), right=right, neck=True)
    return availability_of([f"{way} {platform} Left {units}" for way, platform, units in rows], station)


def rearrangements(outcome):
    return [trip for trip in trips(outcome) if not any(track.startswith("P") for track in trip)]


@pytest.mark.parametrize(
    ("settings", "movements", "proved"),
    [
        ({}, 6, True),
        ({"symmetry": False, "upper_bound": False}, 6, True),
        ({"most_between": 2}, 7, False),
        ({"most_between": 3}, 6, False),
        ({"most_between": 3, "most_subtypes": 2, "apart": (("A", "B"), ("C", "D"))}, 6, False),
        ({"keep_states": 30}, 6, False),
        ({"horizon": 8}, 6, False),
    ],
)
def test_the_worked_example_costs_what_the_paper_says(settings, movements, proved):
    outcome = fewest(worked_example(), **settings)
    assert (cost(outcome), is_proved(outcome)) == (movements, proved)


@pytest.mark.parametrize("method", [greedy, fewest])
def test_the_limit_between_events_holds_in_the_timed_plan(method):
    project = method(worked_example(), most_between=2).project
    times = sorted(event.time for event in (*project.timetable.arrivals, *project.timetable.departures))
    for first, last in pairwise(times):
        moves = [move for move in project.plan.moves if first <= move.start < last]
        assert sum(1 + len(project.station.reversals(move.route)) for move in moves) <= 2
    assert check(project).valid


@pytest.mark.parametrize("seed", range(32))
def test_the_exact_method_equals_an_exhaustive_search_and_the_greedy_is_never_below(seed):
    project, events = random_yard(seed)
    least, outcome = exhaustive(project, events), fewest(project, upper_bound=bool(seed % 2))
    if least is None:
        assert "No plan meets all events" in outcome.notes[0] and not is_proved(outcome)
    else:
        assert cost(outcome) == least <= cost(greedy(project)) and is_proved(outcome)


@pytest.mark.parametrize("seed", range(40, 50))
def test_under_a_rule_it_equals_an_exhaustive_search_with_that_rule(seed):
    project, events = random_yard(seed)

    def unmixed(rows):
        return all(len(set(row)) < 2 for track, row in rows.items() if not track.startswith("P"))

    for settings, least in (
        ({"most_between": 2}, exhaustive(project, events, most_between=2)),
        ({"most_subtypes": 1}, exhaustive(project, events, allows=unmixed)),
    ):
        outcome = fewest(project, **settings)
        assert (outcome.figure("movements") if check(outcome.project).valid else None) == least
        assert not is_proved(outcome)


def test_each_lossless_reduction_saves_states_and_no_movement():
    project = two_sidings(EXAMPLE_1)
    plain = {"symmetry": False, "upper_bound": False, "lower_bound": False}
    whole = fewest(project, **plain)
    for key in plain:
        reduced = fewest(project, **plain | {key: True})
        assert cost(reduced) == cost(whole) and is_proved(reduced)
        assert reduced.figure("states") < whole.figure("states")


@pytest.mark.parametrize("rule", SidingChoice)
def test_example_1_takes_the_papers_nine_moves_at_most_and_each_departure_is_ready_as_a_whole(rule):
    outcome = greedy(two_sidings(EXAMPLE_1), shortcuts=False, delay=False, assignment=rule)
    project = outcome.project
    assert cost(outcome) <= 9 and not rearrangements(outcome) and not outcome.notes
    brought = [move.units for move in project.plan.moves if move.destination.startswith("P")]
    assert brought == [project.matching[departure.train] for departure in project.timetable.departures]


def test_example_1_has_the_papers_shortcuts():
    project = two_sidings(EXAMPLE_1)
    outcome = greedy(project)
    assert cost(outcome) < cost(greedy(project, shortcuts=False))
    (stays,) = outcome.project.matching["e4"]
    assert not any(stays in move.units for move in outcome.project.plan.moves)


def test_example_1_with_a_delay_needs_no_rearranging():
    project = two_sidings("in P2 C, in P1 B, in P2 AB, out P2 B, out P1 BA, in P2 AA, out P1 AA, out P2 C")
    outcome = greedy(project, shortcuts=False)
    assert cost(outcome) <= cost(greedy(project, shortcuts=False, delay=False)) and not rearrangements(outcome)


@pytest.mark.parametrize("events", [EXAMPLE_2, "in P1 A, in P1 B, in P1 A, out P1 A, out P1 A, out P1 B"])
@pytest.mark.parametrize("rule", Matching)
def test_example_2_buries_nothing_by_looking_back(events, rule):
    outcome = greedy(
        two_sidings(events), shortcuts=False, delay=False, assignment=SidingChoice.ROUND_ROBIN, matching=rule
    )
    assert cost(outcome) == 6 and not rearrangements(outcome)


def test_without_looking_back_a_unit_gets_buried_and_is_dug_out():
    project = two_sidings("in P1 A, in P1 B, in P1 A, in P1 C, out P1 A, out P1 C, out P1 B, out P1 A")
    settings = {"shortcuts": False, "delay": False, "assignment": SidingChoice.ROUND_ROBIN}
    blind, seeing = greedy(project, look_back=0, **settings), greedy(project, **settings)
    assert cost(seeing) == 8 < cost(blind) and rearrangements(blind)


def test_the_assignment_rules_choose_other_sidings():
    project = two_sidings("in P1 A, out P1 A", right=(200, 400))
    assert [trips(greedy(project, shortcuts=False, assignment=rule))[0][1] for rule in SidingChoice] == [
        "R1",
        "R2",
        "R1",
    ]


@pytest.mark.parametrize("method", [greedy, fewest])
def test_groups_that_are_kept_apart_never_share_a_siding(method):
    project = method(worked_example(), apart=(("A", "B"), ("C", "D"))).project
    for track in ("L", "R1", "R2"):
        for _, _, stands in periods(check(project).occupancy.stands.get(track, ())):
            there = {subtype for stand in stands for subtype in project.composition(stand.units)}
            assert there <= {"A", "B"} or there <= {"C", "D"}
    assert check(project).valid


@pytest.mark.parametrize("method", [greedy, fewest])
def test_buried_stock_is_dug_out(method):
    stock = "train,track,composition\nfront,S1,D\nback,S1,A"
    outcome = method(project_of("x,P1,,,,Line,06:00,A,", stock=stock))
    assert cost(outcome) == 4 and outcome.project.matching["x"] == ("back.1",)


@pytest.mark.parametrize("method", [greedy, fewest])
def test_what_does_not_fit_in_time_is_an_open_task_with_its_reason(method):
    outcome = method(
        project_of("a,P1,Line,20:00,A,,,,\nx,P2,,,,Line,20:07,A,\nb,P1,Line,22:00,B,,,,\ny,P2,,,,Line,23:00,B,")
    )
    report = check(outcome.project)
    assert not report.conflicts and "y" in report.departed and "x" not in report.departed
    assert any(note.startswith("x is left open: ") for note in outcome.notes)
    assert method is greedy or not is_proved(outcome)


@pytest.mark.parametrize("method", [greedy, fewest])
def test_a_forbidden_track_is_not_used(method):
    project = project_of("a,P1,Line,20:00,A,,,,\nb,P1,Line,21:00,D,Line,21:10,D,\nc,P1,Line,22:00,A+A,Line,22:10,A+A,")
    usual = trips(method(project))[0][1]
    project = project.with_plan(replace(project.plan, wishes=(TrackWish("a.1", forbidden=(usual,)),)))
    outcome = method(project)
    assert cost(outcome) and trips(outcome)[0][1] != usual


def test_pins_stay_even_if_they_cost_movements():
    project = greedy(two_sidings(NEEDS_NO_MOVE), shortcuts=False).project
    pinned = project.with_plan(project.plan.pinning(["e1.1"]))
    outcome = fewest(pinned)
    assert not pinned.plan.pins_broken_by(outcome.project.plan) and is_proved(outcome)
    assert outcome.notes[0] == "Proved optimal: no further movement is needed."
    assert (cost(fewest(project)), cost(outcome), cost(greedy(pinned))) == (0, 2, 2)


def test_a_proof_says_that_it_only_holds_with_the_pins():
    project = greedy(two_sidings("in P1 A, out P1 A, in P1 B, out P2 B"), shortcuts=False).project
    outcome = fewest(project.with_plan(project.plan.pinning(["e1.1"])))
    assert is_proved(outcome) and "keeps the pins" in outcome.notes[0]


def test_an_area_is_improved_and_all_else_stays():
    before = greedy(two_sidings(NEEDS_NO_MOVE), shortcuts=False).project
    outcome = fewest(before, area=Area(at("05:00"), at("08:30"), ("P1", "P2", "R1", "R2")))
    assert outcome.project.plan.moves == before.plan.moves[:2] and cost(outcome) == 2 and is_proved(outcome)


@pytest.mark.parametrize("seed", [21, 22, 23, 24, 25, 26, 27, 28, 30, 31, 61])
def test_no_night_gets_a_conflict_or_loses_a_pin_and_the_bound_holds(seed):
    project, area = random_night(seed)
    before = check(project)
    for outcome in (greedy(project, area=area), fewest(project, after(500), area=area)):
        assert not check(outcome.project).added_since(before) and not project.plan.pins_broken_by(outcome.project.plan)
    assert len(check(outcome.project).open_tasks) <= len(before.open_tasks)
    assert "does not consider" not in outcome.notes[0]


def test_polishing_mends_and_then_improves_a_list_of_moves():
    space = StateSpace(scope_of(worked_example(), None), FewestSettings())
    timing = MoveTiming(space)
    tries = islice(polishing.polished(timing, RolloutTables(space), [], Control(1e6)), 60)
    ends = [Scheduling(timing, lines).end for lines in tries if lines is not None]
    worths = [(len(end.missed), end.cost) for end in ends]
    assert len(worths) > 1 and (0, 6) <= worths[-1] <= (0, 7)


def test_a_scan_gathers_arrivals_on_a_platform_and_shunts_them_as_one():
    calls = "a,P1,Line,20:00,A,,,,\nb,P1,Line,21:00,A,,,,\nc,P1,Line,22:00,A+A,Line,22:10,A+A,"
    space = StateSpace(scope_of(project_of(calls), None), FewestSettings())
    timing = MoveTiming(space)
    end = BeamSearch(timing, RolloutTables(space), BeamParams()).run(timing.start, Control(1e6))
    assert [run.units for run in end.runs] == [("b.1", "a.1")] and not end.missed


def test_at_its_memory_limit_it_gives_the_best_so_far(monkeypatch):
    monkeypatch.setattr(exact, "_BYTES_PER_STATE", 2**20 // 50)
    monkeypatch.setattr(polishing, "_TRIES_PER_EVENT", 0)
    outcome = fewest(worked_example(), memory=1)
    assert cost(outcome) >= 6 > outcome.figure("lower_bound") and not is_proved(outcome)
    assert "memory limit" in outcome.notes[0] and outcome.figure("states") < 150


@pytest.mark.parametrize("looks", [0, 30, 200, 500])
def test_stopped_at_any_moment_it_has_no_conflict_and_its_last_offer_is_its_result(looks):
    offers = []
    outcome = fewest(worked_example(), replace(after(looks), offer=offers.append))
    assert not check(outcome.project).conflicts and offers[-1].project == outcome.project
    assert not is_proved(outcome) or cost(outcome) == 6


@pytest.mark.parametrize("method", ["greedy", "fewest-moves"])
def test_a_station_without_trains_and_a_departure_without_units_are_no_trouble(method):
    assert cost(plan_day(project_of(), method)) == 0
    outcome = plan_day(
        availability_of(["in P1 Left A", "out P2 Left B", "out P2 Left A"], fleet=fleet_of({"A": "U", "B": "U"})),
        method,
    )
    assert [task.train for task in check(outcome.project).open_tasks] == ["e2"] and "no B has come" in outcome.notes[-1]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"horizon": -1}, "must be at least 0, not -1"),
        ({"apart": (("A",), ("Z",))}, "'Z'"),
        ({"apart": (("A",), ("A", "B"))}, "two groups"),
        ({"area": Area(9, 3, ("P1",))}, "must end after"),
        ({"area": Area(3, 9, ("P9",))}, "'P9'"),
    ],
)
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        fewest(worked_example(), **settings)


@needs_shared
@pytest.mark.parametrize("files", [table_files("alkmaar"), night_files("10t_s1001")])
def test_the_judge_accepts_the_greedys_plan(files, tmp_path):
    outcome = greedy(import_project(*files).project)
    save_work_list(outcome.project, tmp_path / "work.json")
    assert cost(outcome) and judge(tmp_path / "work.json", files).startswith("0 faults")


@needs_shared
def test_the_judge_accepts_the_worked_example(tmp_path):
    files = worked_example_files(tmp_path)
    outcome = fewest(import_project(*files).project)
    save_work_list(outcome.project, tmp_path / "work.json")
    assert cost(outcome) == 6 and judge(tmp_path / "work.json", files).startswith("0 faults")


@pytest.mark.parametrize("seed", [70, 82])
def test_the_greedy_scans_forwards_if_the_backward_scan_leaves_tasks_open(seed):
    outcome = greedy(project_of(*random_tables(seed, 4)), shortcuts=False)
    assert cost(outcome) and "from a scan forwards" in outcome.notes[0]


def test_a_scan_goes_back_with_more_states_when_an_event_fails():
    space = StateSpace(scope_of(project_of(*random_tables(54, 4)), None), FewestSettings())
    timing, tables = MoveTiming(space), RolloutTables(space)
    without, rescued = (
        BeamSearch(timing, tables, BeamParams(shortcuts=False, rescues=n)).run(timing.start, Control(1e6))
        for n in (0, 8)
    )
    assert len(rescued.missed) < len(without.missed)


@pytest.fixture
def _without_the_exact_search(monkeypatch):
    monkeypatch.setattr(exact.ExactSearch, "run", lambda *_: None)


@pytest.mark.usefixtures("_without_the_exact_search")
def test_the_search_for_stays_does_what_the_scans_leave(monkeypatch):
    monkeypatch.setattr(BeamSearch, "_level", lambda *_: [])
    outcome = greedy(project_of("a,P1,Line,20:00,A,,,,\nx,P2,,,,Line,23:00,A,"))
    assert cost(outcome) and "The search for stays has done" in outcome.notes[0]


@pytest.mark.usefixtures("_without_the_exact_search")
@pytest.mark.parametrize(("widths", "tries"), [(methods._WIDTHS, 0), ((), 2)], ids=["wider scans", "polishing"])
def test_wider_scans_and_polishing_each_beat_the_greedy(widths, tries, monkeypatch):
    monkeypatch.setattr(methods, "_WIDTHS", widths)
    monkeypatch.setattr(polishing, "_TRIES_PER_EVENT", tries)
    yards = [random_yard(seed, 6)[0] for seed in (7, 9)]
    assert sum(cost(fewest(yard)) for yard in yards) < sum(cost(greedy(yard)) for yard in yards)


@pytest.mark.usefixtures("_without_the_exact_search")
@pytest.mark.parametrize("limit", [{"keep_states": 4}, {"horizon": 3}])
def test_with_a_limit_on_the_states_a_timed_scan_makes_a_plan(limit):
    outcome = fewest(two_sidings(EXAMPLE_2), upper_bound=False, **limit)
    assert cost(outcome) and "search for stays" not in " ".join(outcome.notes)


@pytest.mark.parametrize("limit", [{"keep_states": 1}, {"horizon": 1}])
def test_a_limit_on_the_states_spares_the_exact_search_some(limit):
    def states(**settings):
        search = exact.ExactSearch(
            StateSpace(scope_of(two_sidings(EXAMPLE_1), None), FewestSettings(**settings)), never
        )
        search.run(exact.NO_BOUND, never)
        return search.states

    assert states(lower_bound=False, most_between=1, **limit) < states(lower_bound=False, most_between=1)
