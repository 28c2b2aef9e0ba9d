"""Estimate: what it costs to bring each block to and from each side of each track, around the timetabled trains."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.jobs.control import Control
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import split_time
from shuntbench.model.wording import metres, natural
from shuntbench.routing.cheapest_route import Backwards, Reached, RouteCosts, spread
from shuntbench.routing.proposals import without_collecting
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.windows import clip
from shuntbench.solvers.outcome import Figure, Outcome, Table
from shuntbench.solvers.steps.blocks import Block, blocks_of, goal_at_platform, tied_to
from shuntbench.solvers.steps.booking_calendar import GRACE, BookingCalendar
from shuntbench.solvers.steps.driving import exits_between, free_cost, preferred_start, router_for

Costs = dict[tuple[str, Side], Reached]
"""By track and side. On the way out, `start` is when the move ends."""

_SPAN = 40 * 60


class Estimates:
    """Other blocks' moves are not known yet, so routes only pay a toll for each siding that they need to be free."""

    def __init__(self, calendar: BookingCalendar) -> None:
        self._calendar, self._project = calendar, calendar.project
        station, weight = calendar.project.station, calendar.project.preferences.in_the_way_weight
        self._tolls = {
            t.name: weight / (3 if t.use is Use.SIDING else 10) for t in station.tracks if self._parks(t.name)
        }
        calling = [stand for block in calendar.blocks if block.direct for stand in calendar.booked_stands(block)]
        self._availability = calendar.availability_with(calling, calendar.optional_claims, ())
        self._known: dict[object, Costs] = {}

    def _parks(self, track: str) -> bool:
        return self._project.is_for_parking(track)

    def way_in(self, block: Block, origin: LooseTrain) -> Costs:
        """From where the block stands, or will stand after a service."""
        if (block, origin) not in self._known:
            project, served = self._project, origin is not block.part
            mates = [other for other in self._calendar.blocks if other.train is block.train]
            availability, train = (
                self._availability.releasing(units_of(other for other in mates if not other.direct)),
                origin,
            )
            availability = self._calendar.beside_running_on(availability, mates)
            if not served and any(other.direct for other in mates):
                train = replace(
                    origin, ready=origin.ready + split_time(project.rules, project.subtypes_of(block.train.units))
                )
            exits = exits_between(availability, train, train.since, train.ready + _SPAN, served=served)
            router = router_for(project, block.units, Traffic(availability, block.train.units))
            route_costs = RouteCosts(project.preferences, preferred_start(project, train))
            found = spread(router, train.track, exits, route_costs, self._tolls)
            self._known[block, origin] = self._completed(block, train.track, found, train.ready + GRACE)
        return self._known[block, origin]

    def way_out(self, block: Block) -> Costs:
        if block not in self._known and (departure := block.departure):
            project, goal = self._project, goal_at_platform(self._project, [block])
            units = tuple(filter(None, project.matching[departure.train]))
            availability = self._availability.releasing(units, departure.train)
            gates = goal.gates(
                availability, project.profile(block.units), max(block.part.ready, goal.by - PARKING_TIME)
            )
            ends = {side: clip(gate.entries, *gate.ends) for side, gate in gates.items()}
            router = router_for(project, block.units, Backwards(availability, units, departure.train))
            preferred = min(goal.by, departure.time - project.preferences.before_departure * 60)
            found = spread(router, departure.track, ends, RouteCosts(project.preferences, preferred), self._tolls)
            self._known[block] = self._completed(block, departure.track, found, goal.by - GRACE)
        return self._known.get(block, {})

    def _completed(self, block: Block, platform: str, found: Costs, time: int) -> Costs:
        """A track that cannot be reached in time may still be reached with a stop on the way, as a last resort."""
        project, costs = self._project, {}
        for track in project.station.tracks:
            name = track.name
            if name == platform or not self._parks(name) or not track.holds(project.length(block.units)):
                continue
            timed = {(name, side): found[name, side] for side in Side if (name, side) in found}
            costs.update(timed)
            for side in () if timed else Side:
                if (cost := free_cost(project, block.units, name, [side], platform)) < math.inf:
                    costs[name, side] = Reached(
                        cost, 4 * project.preferences.move_weight, time, GRACE, False, (), False
                    )
        return costs


@by_identity(2)
def estimates_of(project: Project) -> Estimates:
    """Kept, so that Park does not repeat the work of Estimate."""
    return Estimates(BookingCalendar(project))


@without_collecting()
def estimate(project: Project, units: Units, control: Control) -> Outcome:
    """It changes nothing in the plan."""
    estimates, blocks = (
        estimates_of(project),
        [block for block in tied_to(blocks_of(project), units) if not block.direct],
    )
    rows: list[tuple[str, ...]] = []
    least, notes = [], []
    for i, block in enumerate(blocks):
        if control.is_over():
            notes.append(f"Stopped after {i} of {len(blocks)} blocks.")
            break
        control.progress(f"Estimating {project.train_name(block.units)}", i / len(blocks))
        coming, going = estimates.way_in(block, block.part), estimates.way_out(block)
        rows += _rows(project, block, coming, going)
        trips = [
            there.cost + back
            for (track, _), there in coming.items()
            for back in ([going[track, s].cost for s in Side if (track, s) in going] if block.departure else [0])
        ]
        if trips:
            least.append(min(trips))
        elif not project.is_for_parking(block.part.track) or block.part.leave_by is not None:
            notes.append(f"{project.train_name(block.units)} has no route to any track and back.")
    average = mean(least) if least else 0
    figures = (
        Figure("blocks", "Blocks to park", len(blocks), str(len(blocks))),
        Figure("least_cost", "Least route cost", sum(least), metres(sum(least))),
        Figure("mean_cost", "For each block", average, metres(average)),
    )
    header = "Block", "Track", "In by A", "In by B", "Out by A", "Out by B"
    return Outcome(project, figures, tuple(notes), (Table("Route costs", header, tuple(rows)),))


def _rows(project: Project, block: Block, coming: Costs, going: Costs) -> Iterator[tuple[str, ...]]:
    def cell(way: Reached | None) -> str:
        return "" if way is None else metres(way.cost) + " and a stop" * (not way.in_time)

    for track in sorted({track for track, _ in (*coming, *going)}, key=natural):
        cells = (cell(costs.get((track, side))) for costs in (coming, going) for side in Side)
        yield project.train_name(block.units), track, *cells
