"""One routed move, added to a draft at the least cost by the planner's weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.plan import Move
from shuntbench.planning.driving import router_for
from shuntbench.search.activities import after_move, stand_of
from shuntbench.search.drafts import Draft
from shuntbench.search.router import Exits, Gates
from shuntbench.search.traffic import Traffic
from shuntbench.search.ways import LONGEST_MOVE
from shuntbench.search.weighing import Tariff, cheapest
from shuntbench.search.windows import clip
from shuntbench.search.yard import Yard


def with_move(
    draft: Draft,
    trains: Sequence[LooseTrain],
    exits: Exits,
    track: str,
    gates: Gates,
    turned: bool | None,
    tariff: Tariff,
    departure: str | None = None,
) -> tuple[Draft, LooseTrain] | None:
    """Take these trains, which stand side by side and are coupled by then, to a track."""
    yard, project = draft.yard, draft.yard.project
    units = tuple(unit for train in trains for unit in train.units)
    entries = [time for gate in gates.values() for span in gate.entries for time in span]
    if not entries:
        return None
    exits = {side: clip(times, min(entries) - LONGEST_MOVE, max(entries)) for side, times in exits.items()}
    router = router_for(project, units, Traffic(yard, units, departure))
    if not (found := cheapest(router, trains[0].track, exits, track, gates, turned, tariff)):
        return None
    move = Move(units, router.steps(found.way, found.start))
    left_by = project.station.side(move.track, move.route[1])
    draft = draft.adding([move], [stand_of(yard, train, move.start, left_by) for train in trains])
    moved = after_move(project, move, tuple(own for train in trains for own in train.needs))
    return replace(draft, cost=draft.cost + cost_of(yard, move) + tariff.deviation(move.start)), moved


def cost_of(yard: Yard, move: Move) -> float:
    project, preferences = yard.project, yard.project.preferences
    reversals = preferences.reversal_weight * len(project.station.reversals(move.route))
    return preferences.move_weight + project.station.distance(move.route, project.length(move.units)) + reversals
