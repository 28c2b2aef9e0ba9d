"""Every way of planning keeps the rules for all traffic, numbered units, speeds and headways.

Each case is built so that the plan which would be best without its rule breaks it.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import pytest

import shuntbench as sb
from shuntbench.jobs.control import Control
from shuntbench.model.clock import DAY
from shuntbench.model.timing import Pace
from shuntbench.solvers.fewest_movements.scope import scope_of
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingSettings
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.route_together import route_together
from tests.solvers.raw_search import raw_plan
from tests.traffic import TWO_WAYS, comes, leaves, passes, project_with, with_cells
from tests.yards import FLEET, STATION, THROUGH, at

CLEANING = with_cells(STATION, S1={"services": "clean"})
HALF_AN_HOUR = {"longest_platform_stand": 1800}
EVENING, MORNING = comes("x", "20:00"), leaves("d", "06:00+1")


class Case(NamedTuple):
    """`shows` tells whether a valid plan is one in which the rule has had its say."""

    project: Callable[[], sb.Project]
    shows: Callable[[sb.Project], bool]


def case(*calls, shows, rules=None, **more):
    return Case(cache(lambda: project_with(*calls, rules=HALF_AN_HOUR | (rules or {}), **more)), shows)


def services(project):
    return [service.service for service in project.plan.services]


def in_order(first, second):
    return case(
        comes("x", "20:00", services="wash 20|clean 20"),
        MORNING,
        station=CLEANING,
        services=f"service,minutes,interval,order\n{first},,,1\n{second},,,2",
        shows=lambda project: services(project) == [first, second],
    )


def takes_longer_than_usual(project):
    usual = Pace.shunting(project.rules, project.profile(("x.1",))._replace(shunt_speed=None))
    station = project_with(EVENING).station
    return all(move.end > usual.steps(station, move.route, move.start)[-1].leave for move in project.plan.moves)


CASES = {
    # The freight train holds the slip, and P2 with it, until after 20:06.
    "passing train": case(
        comes("x", "20:00", line="West"),
        passes("f", "20:04", 1500, "P2"),
        leaves("d", "06:00+1", line="West"),
        station=THROUGH,
        shows=lambda project: project.plan.moves[0].start > at("20:09"),
    ),
    "given route": case(
        comes("x", "20:00"),
        comes("c", "20:04", "B", "P2") | leaves("c", "20:06", "B", "P2", "East", route="long|P2"),
        MORNING,
        station=TWO_WAYS,
        shows=lambda project: project.plan.moves[0].start > at("20:06"),
    ),
    "portions": case(
        comes("x", "20:00", coupled_to="y"),
        comes("y", "20:00", "B"),
        leaves("d", "06:00+1", coupled_to="e"),
        leaves("e", "06:00+1", "B"),
        shows=lambda project: [move.units for move in project.plan.moves] == [("x.1", "y.1")] * 2,
    ),
    "another number and platform": case(
        EVENING | leaves("x", "23:00", departing_train="d", departure_platform="P2"),
        shows=lambda project: project.plan.moves[-1].destination == "P2" and project.departure_of == {"x.1": "d"},
    ),
    "interval": case(
        comes("x", "20:00", units="2451"),
        MORNING,
        days=1,
        units="number,subtype,last_done\n2451,A,wash 2027-02-26 20:00",
        services="service,minutes,interval\nwash,20,3 days",
        shows=lambda project: services(project) == ["wash"],
    ),
    "wash before clean": in_order("wash", "clean"),
    "clean before wash": in_order("clean", "wash"),
    "order within one train": case(
        comes("x", "20:00", "A+B", units="2451+2452"),
        leaves("d", "06:00+1", "A+B"),
        station=CLEANING,
        days=1,
        units="number,subtype,last_done\n2451,A,\n2452,B,clean 2027-03-01 09:00",
        services="service,minutes,interval,order\nclean,20,3 days,1\nwash,20,3 days,2",
        shows=lambda project: services(project)[0] == "clean" or len(services(project)) > 2,
    ),
    "optional without time": case(
        comes("x", "20:00", services="wash 120"),
        leaves("d", "21:00"),
        services="service,minutes,interval,optional\nwash,,,yes",
        shows=lambda project: not services(project) and len(sb.check(project).warnings) == 1,
    ),
    # Last in, first out would send y with d.
    "ordered unit": case(
        comes("x", "20:00", units="2451"),
        comes("y", "21:00"),
        MORNING,
        leaves("e", "07:00+1"),
        units="number,subtype,leaves_with\n2451,A,d",
        shows=lambda project: project.departure_of == {"2451": "d", "y.1": "e"},
    ),
    "unit that returns": case(
        comes("x", "20:00", units="2451"),
        comes("y", "21:00"),
        MORNING,
        comes("z", "07:00+1", units="2451"),
        leaves("e", "09:00+1"),
        leaves("f", "10:00+1"),
        shows=lambda project: project.matching["d"] == ("2451",),
    ),
    "unit that returns, with one to spare": case(
        comes("y", "19:00"),
        comes("x", "20:00", units="2451"),
        comes("w", "21:00"),
        MORNING,
        comes("z", "07:00+1", units="2451"),
        shows=lambda project: project.matching["d"] == ("2451",),
    ),
    "repeating hours": case(
        comes("x", "20:00", services="wash 30", days="Tue"),
        leaves("d", "06:00+1", days="Tue"),
        station=with_cells(STATION, Wash={"hours": "23:00 - 02:00+1"}),
        days=2,
        shows=lambda project: project.plan.services[0].start >= DAY + at("23:00"),
    ),
    "speed of a track": case(
        EVENING, MORNING, station=with_cells(STATION, Neck={"speed_kmh": 5}), shows=takes_longer_than_usual
    ),
    "speed of a type": case(
        EVENING, MORNING, fleet=with_cells(FLEET, A={"speed_kmh": 10}), shows=takes_longer_than_usual
    ),
    # The move off P1 follows c out over W2 and W1, and comes back against it.
    "following headway": case(
        EVENING,
        comes("c", "19:50", "B", "P2") | leaves("c", "20:02", "B", "P2"),
        MORNING,
        rules={"following_headway": 600},
        shows=lambda project: project.plan.moves[0].start > at("20:12"),
    ),
    "headway of a track": case(
        EVENING,
        comes("y", "20:10", "B", "P2"),
        MORNING,
        leaves("e", "07:00+1", "B"),
        station=with_cells(STATION, Neck={"headway_s": 900}),
        shows=lambda project: project.plan.moves[1].start - project.plan.moves[0].start > 900,
    ),
}


def by_cards(project):
    while tasks := sb.check(project).open_tasks:
        found = sb.find_stays(project, sb.StayRequest(train=tasks[0].train, count=1))
        assert found.alternatives, found.reason
        project = project.with_plan(found.alternatives[0].plan)
    return project


def unaided(outcome):
    """Where the checker refuses a search's plan, a fallback takes over and would hide the fault."""
    assert not [
        note for note in outcome.notes for word in ("refused", "taken back", "search for stays") if word in note
    ]
    return outcome.project


def booked(project):
    for step in (PlanningStep.MATCH, PlanningStep.PARK, PlanningStep.SERVICE):
        project = run_step(project, step, (), Control()).project
    return project


def together(project):
    return unaided(route_together(booked(project), RoutingScope(), RoutingSettings(), Control()))


def by_replan(project):
    """The first train comes so late that it misses its first move."""
    project = by_cards(project)
    late = sb.Delay(
        project.timetable.arrivals[0].train, 60 + project.plan.moves[0].start - project.timetable.arrivals[0].time - 180
    )
    repair = sb.find_repairs(project, [late]).alternatives[0]
    assert repair.changes
    return repair.project


def method(name):
    return lambda project: unaided(sb.plan_day(project, name))


METHODS = {"cards": by_cards, "together": together, "replan": by_replan}
METHODS["auto"] = lambda project: raw_plan(project, 20)
METHODS |= {name: method(name) for name in ("four-step", "greedy", "fewest-moves")}


@pytest.mark.parametrize("how", METHODS)
@pytest.mark.parametrize("name", CASES)
def test_every_method_keeps_the_rule(name, how):
    project = METHODS[how](CASES[name].project())
    report = sb.check(project)
    assert [finding.message for finding in (*report.conflicts, *report.open_tasks)] == []
    assert CASES[name].shows(project)


@pytest.mark.parametrize("name", ["wash before clean", "clean before wash"])
def test_the_service_step_books_in_order(name):
    bookings = booked(CASES[name].project()).plan.bookings
    assert [booking.service for booking in bookings if booking.service] == name.split(" before ")


def test_in_the_state_space_a_train_gets_no_service_that_one_of_its_units_must_get_later():
    space = StateSpace(scope_of(CASES["order within one train"].project(), None), FewestSettings())
    train, wash = space.events[0].kinds, space.numbers["Wash"]
    assert space.served(train, wash) == train and space.done_on(train, wash) == []
    assert not space.is_due(space.served(space.served(train, space.numbers["S1"]), wash))
