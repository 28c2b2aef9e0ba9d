import os
import random
import time
from dataclasses import replace
from itertools import product

import mip
import pytest

from shuntbench.circulation.answers import NONE_IN_TIME, usual_goals, with_answers
from shuntbench.circulation.best import Best
from shuntbench.circulation.counting import CountingProgram
from shuntbench.circulation.elimination import subproblem_elimination
from shuntbench.circulation.hull import hull_rows
from shuntbench.circulation.program import Program, value_of
from shuntbench.circulation.reasons import notes_on
from shuntbench.circulation.replay import replay
from shuntbench.circulation.solving import circulate, circulate_each
from shuntbench.circulation.transitions import Graphs
from shuntbench.jobs.control import Control
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import CirculationMethod, Line, StationRule, Terms, TrainEnd, Trip, UnitType
from shuntbench.model.errors import InputError
from shuntbench.solvers.cbc import Verdict
from tests.circulation.brute_force import all_figures, optimum
from tests.lines import shuttle, tiny_line

SEEDS = int(os.environ.get("SHUNTBENCH_TINY_LINES", "18"))


def solved(line, **changes):
    return circulate(replace(line, **changes), Control(600))


def value(line, answer):
    return answer.circulation and replay(line, answer.circulation).figures[answer.goal.objective]


@pytest.mark.parametrize("how", ["counting", "flow", "elimination"])
def test_both_models_equal_brute_force(how, monkeypatch):
    solvable = 0
    for seed in range(SEEDS):
        line, objective = tiny_line(seed, ordered=how != "counting"), list(Objective)[seed % 6]
        monkeypatch.setattr("shuntbench.circulation.solving._LARGE", 20)
        if how == "elimination":
            line = replace(line, terms=replace(line.terms, method=CirculationMethod.ELIMINATION))
        goal = random.Random(seed).choice((Goal(objective), Goal(objective, 11), Goal(objective, smallest_fleet=True)))
        if objective is Objective.SHORTAGE:
            # Any train may then run any trip, so brute force needs shorter ones.
            line, goal = replace(line, terms=replace(line.terms, max_carriages=5)), Goal(objective, 8)
        expected = optimum(list(all_figures(line, may_be_short=objective is Objective.SHORTAGE)), goal)
        offers = []
        answer = circulate(replace(line, goal=goal), Control(600, offer=offers.append), hull=seed % 5 > 0)
        assert value(line, answer) == expected, (seed, answer.reason)
        assert answer.circulation.proved if expected is not None else answer.reason not in (None, NONE_IN_TIME), seed
        for offer in offers:
            assert replay(line, offer.circulation).valid
            assert offer.circulation.bound <= expected
            assert value(line, offer) == expected or not offer.circulation.proved
        solvable += expected is not None
    assert SEEDS / 2 < solvable < SEEDS


def test_the_hull_is_that_of_the_papers_example():
    points = tuple((a, b) for a, b in product(range(5), range(4)) if 3 * a + 4 * b <= 12 and 166 * a + 224 * b >= 510)
    assert {(-4, 1, 2), (-3, 1, 1), (12, -3, -4)} == set(hull_rows(points))


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_a_hull_holds_exactly_the_whole_points_of_its_region(size):
    rng, box = random.Random(size), list(product(range(4), repeat=size))
    for _ in range(15):
        seats, lengths = ([rng.randint(1, 9) for _ in range(size)] for _ in range(2))
        seated = [p for p in box if sum(map(int.__mul__, p, seats)) >= 3 * min(seats)]
        short = [p for p in seated if sum(map(int.__mul__, p, lengths)) <= 3 * max(lengths)]
        for points, open_ended in ((seated, True), (short, False)):
            rows = hull_rows(tuple(points), open_ended=open_ended)
            assert [p for p in box if all(b + sum(map(int.__mul__, a, p)) >= 0 for b, *a in rows)] == points


def test_the_hull_tightens_the_relaxation_and_elimination_thins_the_graphs():
    line, bounds = shuttle(), []
    for hull in (False, True):
        program = CountingProgram(line, Goal(Objective.CARRIAGE_KM), hull=hull)
        assert program.solve(600, relax=True) is Verdict.PROVED
        bounds.append(value_of(program.objective))
    best = solved(line, goal=program.goal)
    assert bounds[0] < bounds[1] <= value(line, best)
    program.row(program.objective, "<", value(line, best))
    graphs = Graphs.of(line, may_be_short=False).connected()
    reduced = subproblem_elimination(graphs, program, Control(600))
    assert reduced.size < graphs.size
    assert all(best.circulation.composition(trip.key) in nodes for trip, nodes in reduced.nodes.items())


def test_the_order_of_units_can_cost_carriages():
    types = (UnitType("S", 2, 0, 100), UnitType("L", 3, 0, 160))
    trips = (
        Trip("1", "A", 0, "B", 600, pinned=("S", "L")),
        Trip("1", "B", 900, "C", 1500, 0, 100),
        Trip("2", "B", 1200, "A", 1800, pinned=("S",)),
    )
    line = Line(trips, types)
    assert value(line, solved(line, terms=Terms(ordered=False))) == 5
    assert (
        value(line, solved(line)) == value(line, solved(line, terms=Terms(method=CirculationMethod.ELIMINATION))) == 7
    )
    assert value(line, solved(line, rules=(StationRule("B", uncouple=TrainEnd.FRONT),))) == 5


def test_a_solver_that_runs_out_of_time_proves_nothing(monkeypatch):
    line, real = replace(shuttle(), goal=Goal(Objective.CARRIAGE_KM)), Program.solve
    expected = value(line, solved(line))

    def unsure(program, seconds, **how):
        verdict = real(program, seconds, **how)
        return verdict if how.get("relax") else Verdict.FEASIBLE if verdict.has_solution else Verdict.UNKNOWN

    monkeypatch.setattr(Program, "solve", unsure)
    monkeypatch.setattr("shuntbench.circulation.searching.value_of", lambda terms: value_of(terms) / 4)
    found = solved(line).circulation
    assert not found.proved
    assert found.bound < expected
    assert circulate(line, Control(600, stop=lambda: True)).reason == NONE_IN_TIME


def test_a_bound_is_only_rounded_up_past_the_solvers_tolerance():
    for bound, step, expected in ((80.00001, 1, 80), (80.2, 1, 81), (83_300.001, 1, 83_300), (7.1, 2.5, 7.5)):
        best = Best(shuttle(), Goal(), print)
        best.raise_bound(bound, step)
        assert best.bound == expected


def test_goals_side_by_side_each_win_their_own_figure():
    line, offers = shuttle(), []
    answers = circulate_each(line, usual_goals(line), Control(600, offer=offers.append))
    assert offers[-1] == answers
    figures = [replay(line, answer.circulation).figures for answer in answers]
    assert len(answers) == 6
    assert len({tuple(f.values()) for f in figures}) > 2
    for answer in answers:
        assert value(line, answer) == optimum(figures, answer.goal)
    kept, fewest = with_answers(line, answers), answers[0]
    worse = replace(fewest, circulation=replace(answers[2].circulation, goal=fewest.goal, proved=False))
    assert with_answers(kept, [worse]) == kept
    assert with_answers(with_answers(line, [worse]), [fewest]).circulation == fewest.circulation


@pytest.mark.parametrize("ordered", [True, False])
def test_the_reason_for_no_circulation_is_told(ordered):
    line = shuttle(ordered=ordered)
    first, second = line.trains["1"][:2]
    closed = (StationRule("Mid", couple=TrainEnd.NO, uncouple=TrainEnd.NO),)
    pinned = line.with_pins({first.key: ("S",), second.key: ("L", "L")})
    for changed, words in (
        (replace(line, terms=replace(line.terms, max_carriages=4)), "need 5 carriages, and at most 4 are allowed"),
        (replace(line, unit_types=(UnitType("S", 2, 0, 100),)), "no train of the available types"),
        (line.with_pins({first.key: ("L",) * 4}), f"{first} cannot be served: it is pinned to 12 carriages"),
        (replace(line, goal=Goal(Objective.UNIT_KM, 5)), "5 carriages are too few"),
        (replace(pinned, rules=closed), f"after the pinned {first}" if ordered else f"keeps the pins on {first}"),
        (replace(line, trips=line.trips[:1], terms=replace(line.terms, cyclic=True)), "not as many trains leave West"),
    ):
        answer = solved(changed)
        assert answer.circulation is None
        assert words in answer.reason


def test_without_a_longest_train_only_an_ordered_one_gets_a_limit():
    line = Line((Trip("1", "A", 0, "B", 600, 0, 1500),), (UnitType("S", 2, 0, 100), UnitType("L", 3, 0, 160)))
    assert "at most 30 carriages" in next(notes_on(replace(line, unit_types=line.unit_types[:1])))
    assert value(line, solved(line, terms=Terms(ordered=False))) == 29
    with pytest.raises(InputError, match="ignore the order"):
        solved(line, terms=Terms(max_carriages=60))


@pytest.mark.parametrize("how", ["counting", "flow", "elimination"])
def test_a_solver_that_says_infeasible_when_its_time_is_over_is_not_believed(how, monkeypatch):
    line, clock = shuttle(ordered=how != "counting"), [0]
    if how == "elimination":
        line = replace(line, terms=replace(line.terms, method=CirculationMethod.ELIMINATION))

    def out_of_time(_model, max_seconds, **_):
        clock[0] += max_seconds
        return mip.OptimizationStatus.INFEASIBLE

    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(mip.Model, "optimize", out_of_time)
    assert solved(line).reason == NONE_IN_TIME


@pytest.mark.parametrize("stopped", [False, True])
def test_no_cause_is_named_if_the_time_runs_out_while_it_is_looked_for(stopped, monkeypatch):
    said, real = [], Program.solve

    def is_navigation():
        return any("why" in text for text in said)

    monkeypatch.setattr(
        Program, "solve", lambda *given, **how: Verdict.UNKNOWN if is_navigation() else real(*given, **how)
    )
    control = Control(600, stop=lambda: stopped and is_navigation(), progress=lambda text, _: said.append(text))
    answer = circulate(replace(shuttle(), goal=Goal(Objective.UNIT_KM, 5)), control)
    assert answer.reason == "there is no circulation, and the time ran out before the cause was found"


@pytest.mark.parametrize(("other", "found", "bound"), [("follow_counts", 1740, 1740), ("approach", 1860, 1590)])
def test_the_relaxation_and_model_1_each_give_a_circulation_and_a_bound(other, found, bound, monkeypatch):
    for name in (other, "prove", "tidy"):
        monkeypatch.setattr(f"shuntbench.circulation.solving.{name}", lambda *_: None)
    answer = solved(shuttle(), goal=Goal(Objective.CARRIAGE_KM))
    assert answer.circulation.bound == bound
    assert 1740 <= value(shuttle(), answer) <= found


def test_needless_units_are_left_out():
    line = shuttle(ordered=False)
    figures = replay(line, solved(line, goal=Goal(Objective.SHORTAGE)).circulation).figures
    assert figures[Objective.SHORTAGE] == 0
    assert figures[Objective.CARRIAGES] <= 15


def test_only_compositions_on_a_path_through_the_day_stay_in_the_graphs():
    line = replace(shuttle(), rules=(StationRule("Mid", couple=TrainEnd.NO, uncouple=TrainEnd.NO),))
    graphs = Graphs.of(line, may_be_short=False).connected()
    for first, second in line.successor.items():
        assert {old for old, _ in graphs.arcs[second]} == set(graphs.nodes[first])
        assert {new for _, new in graphs.arcs[second]} == set(graphs.nodes[second]) != set()
