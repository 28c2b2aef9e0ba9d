from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Service, Split
from shuntbench.solvers.joint_routing import solving
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingMethod, RoutingSettings, settings_of
from shuntbench.solvers.joint_routing.visits import slid, visits_of
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.route_together import route_together
from shuntbench.solvers.steps.routing import fitting
from tests.planner import plan_step_by_step
from tests.random_yards import random_tables
from tests.yards import at, move, planned, project_of

# b must be off P2 before c comes, and a has all night.
NIGHT = """
    a,P1,Line,20:00,A,,,,
    b,P2,Line,20:05,B,,,,
    c,P2,Line,20:16,A+A,Line,20:18,A+A,
"""


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(solving, "_PATIENCE", 10)
    monkeypatch.setattr(solving, "_WARM_PATIENCE", 5)


def routed(project, settings=None, scope=None):
    return route_together(project, scope or RoutingScope(), settings or RoutingSettings(), Control(600))


def in_the_way():
    project = project_of(NIGHT)
    return planned(project, move(project, "a.1", "P1", "S1", "20:08:30"), kept=("a.1",))


def clashing():
    project = in_the_way()
    return planned(project, move(project, "b.1", "P2", "S2", "20:08:30"), kept=("b.1",))


@pytest.mark.parametrize("method", RoutingMethod)
def test_every_method_clears_a_clash_without_adding_one(method):
    assert check(clashing()).conflicts
    result = routed(clashing(), replace(settings_of(method), grid=120))
    assert not check(result.project).conflicts
    assert len(result.project.plan.moves) + len(result.unplanned) == 2
    assert method in (RoutingMethod.SUCCESSIVE, RoutingMethod.SHIFTED) or check(result.project).valid


def test_a_pinned_move_stays_and_the_other_is_taken_out():
    project = clashing()
    result = routed(project.with_plan(project.plan.pinning(["a.1"])))
    assert result.project.plan.moves == in_the_way().plan.moves
    assert [one.units for one in result.unplanned] == [("b.1",)]


def test_a_train_that_is_left_over_is_fitted_in_by_moving_another():
    project = in_the_way()
    assert check(project).task_of(["b.1"])
    (found,) = fitting.fitted_in(project, ("b.1",), Control(600))
    assert check(found).valid
    assert [m.destination for m in found.plan.of_units(["a.1"])] == ["S1"]
    assert found.plan.of_units(["a.1"]) != project.plan.of_units(["a.1"])
    assert not list(fitting.fitted_in(project, ("b.1",), Control(600), others=False))
    assert not list(fitting.fitted_in(project.with_plan(project.plan.pinning(["a.1"])), ("b.1",), Control(600)))


def test_the_route_step_fits_in_what_it_leaves_over(monkeypatch):
    """With the other ways to make room put out of action."""
    monkeypatch.setattr("shuntbench.solvers.steps.routing.step.by_stays", lambda *_, **__: ())
    project = run_step(in_the_way(), PlanningStep.PARK, (), Control(600)).project
    assert check(run_step(project, PlanningStep.ROUTE, (), Control(600)).project).valid


def test_booked_trains_are_routed_with_the_moves_that_there_are():
    project = run_step(in_the_way(), PlanningStep.PARK, (), Control(600)).project
    (booking,) = project.plan.bookings_of(["b.1"])
    result = routed(project).project
    assert (check(result).valid, result.plan.bookings) == (True, ())
    assert result.plan.of_units(["b.1"])[-1].destination == booking.track


@pytest.mark.parametrize("seed", range(5))
def test_a_valid_plan_stays_valid_and_stricter_rules_leave_no_conflict(seed):
    project = plan_step_by_step(project_of(*random_tables(seed, 5)))
    before, after = check(project), check(routed(project).project)
    assert (after.conflicts, after.departed, after.figures.moves) == ((), before.departed, before.figures.moves)
    assert after.figures.reversals <= before.figures.reversals
    assert routed(project, RoutingSettings(least_change=True)).project.plan == project.plan
    strict = replace(project, rules=replace(project.rules, headway=420, simultaneous_moves=1))
    assert not check(routed(strict, RoutingSettings(least_change=True)).project).conflicts


def test_work_slides_with_its_moves_by_as_little_as_it_can():
    project = project_of("a,P1,Line,20:00,A+A,,,,")
    units, parts = ("a.1", "a.2"), (("a.1",), ("a.2",))
    there = move(project, "a.1 a.2", "P1", "Wash", "20:05")
    service, split = (
        Service("wash", "Wash", at("20:12"), at("20:30"), units),
        Split("Wash", at("20:40"), at("20:42"), parts),
    )
    visits = visits_of(check(planned(project, there, service, split)))
    late = move(project, "a.1 a.2", "P1", "Wash", "20:25")
    moved = slid(visits, {there: late})
    assert (moved[service].start, moved[split].start) == (late.end, moved[service].end)
    assert list(slid(visits, {there: move(project, "a.1 a.2", "P1", "Wash", "20:15")})) == [service]
