"""The chances to do with fewer moves than one for each train that comes and one for each that goes."""

from __future__ import annotations

from dataclasses import dataclass, field

from shuntbench.checking.checker import check
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.convoys import convoys, followers
from shuntbench.stays.effort import Effort, first_limits
from shuntbench.stays.goals import departing
from shuntbench.stays.journeys import JourneySearch
from shuntbench.stays.reserving import availability_of

Turn = tuple[str, str]
"""A unit, and the departure that its train is to get."""


@dataclass(frozen=True)
class Savings:
    """`turns` has the moves of trains that could wait on their platform for a departure, or go straight to it.

    `arrivals`, by a unit of each, and `departures` are pairs that could share a move.
    """

    turns: dict[Turn, int] = field(default_factory=dict)
    arrivals: tuple[tuple[str, str], ...] = ()
    departures: tuple[tuple[str, str], ...] = ()

    def plus(self, other: Savings) -> Savings:
        arrivals, departures = self.arrivals + other.arrivals, self.departures + other.departures
        return Savings(self.turns | other.turns, tuple(dict.fromkeys(arrivals)), tuple(dict.fromkeys(departures)))


def savings_of(project: Project, stop: Stop) -> Savings:
    """For the open trains and departures."""
    report, effort = check(project), Effort(frozenset(), stop, first_limits(project.station))
    availability, turns = availability_of(report, False), {}
    waiting = [departure for departure in project.timetable.departures if departure.train not in report.departed]
    trains = [train for train in report.loose if project.departure_of.keys().isdisjoint(train.units)]
    for departure in waiting:
        freed, goal = availability.releasing(departure=departure.train), departing(project, departure)
        for train in () if stop() or any(project.matching[departure.train]) else trains:
            alike = project.composition(train.units) in (departure.subtypes, departure.subtypes[::-1])
            if alike and train.ready <= departure.time:
                moves = JourneySearch(freed, train, goal, effort).least_moves()
                if moves < 2:
                    turns[train.units[0], departure.train] = moves
    if stop():
        return Savings(turns)
    return Savings(
        turns,
        tuple((first.units[0], second.units[0]) for first, second in followers(availability, trains)),
        tuple((convoy.train, convoy.second.train) for convoy in convoys(availability, waiting)),
    )
