"""One routed move, added to a draft at the least cost by the planner's weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.plan import Move, units_of
from shuntbench.routing.availability import Availability
from shuntbench.routing.cheapest_route import RouteCosts, cheapest
from shuntbench.routing.router import Exits, Gates
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import LONGEST_MOVE
from shuntbench.routing.windows import clip
from shuntbench.solvers.steps.driving import router_for
from shuntbench.stays.activities import after_move, stand_of
from shuntbench.stays.drafts import Draft


def with_move(
    draft: Draft,
    trains: Sequence[LooseTrain],
    exits: Exits,
    track: str,
    gates: Gates,
    turned: bool | None,
    route_costs: RouteCosts,
    departure: str | None = None,
) -> tuple[Draft, LooseTrain] | None:
    """Take these trains, which stand side by side and are coupled by then, to a track."""
    availability, project = draft.availability, draft.availability.project
    units = units_of(trains)
    entries = [time for gate in gates.values() for span in gate.entries for time in span]
    if not entries:
        return None
    exits = {side: clip(times, min(entries) - LONGEST_MOVE, max(entries)) for side, times in exits.items()}
    router = router_for(project, units, Traffic(availability, units, departure))
    if not (found := cheapest(router, trains[0].track, exits, track, gates, turned, route_costs)):
        return None
    move = Move(units, router.steps(found.way, found.start))
    left_by = project.station.side(move.track, move.route[1])
    draft = draft.adding([move], [stand_of(availability, train, move.start, left_by) for train in trains])
    moved = after_move(project, move, tuple(own for train in trains for own in train.needs))
    return replace(draft, cost=draft.cost + cost_of(availability, move) + route_costs.deviation(move.start)), moved


def cost_of(availability: Availability, move: Move) -> float:
    project, preferences = availability.project, availability.project.preferences
    reversals = preferences.reversal_weight * len(project.station.reversals(move.route))
    return preferences.move_weight + project.station.distance(move.route, project.length(move.units)) + reversals
