"""One routed move, added to the work on a train."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from shuntbench.checking.occupancy import LooseTrain, Stand, ranks_on_entering
from shuntbench.model.plan import Activity, Move, Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry
from shuntbench.planning.driving import router_for
from shuntbench.search.journeys import stand_of
from shuntbench.search.router import Exits, Gates
from shuntbench.search.traffic import Traffic
from shuntbench.search.ways import LONGEST_MOVE
from shuntbench.search.weighing import Tariff, cheapest
from shuntbench.search.windows import clip
from shuntbench.search.yard import Yard


@dataclass(frozen=True)
class Work:
    """What has been planned of one job, and the yard with that in it. `cost` leaves out simultaneous moves."""

    yard: Yard
    busy: tuple[tuple[int, int], ...]
    activities: tuple[Activity, ...] = ()
    stands: tuple[Stand, ...] = ()
    parked: tuple[LooseTrain, ...] = ()
    cost: float = 0

    def adding(self, activities: Sequence[Activity], stands: Iterable[Stand]) -> Work:
        stands = tuple(stands)
        closed = tuple(stand for stand in stands if not stand.open)
        yard = self.yard.adding(activities, stands)
        return replace(self, yard=yard, activities=(*self.activities, *activities), stands=self.stands + closed)

    def releasing(self, units: Units) -> Work:
        return replace(self, yard=self.yard.releasing(units))

    def driving(
        self,
        trains: Sequence[LooseTrain],
        exits: Exits,
        track: str,
        gates: Gates,
        turned: bool | None,
        preferred: int,
        departure: str | None = None,
    ) -> tuple[Work, LooseTrain] | None:
        """Take these trains, which stand side by side and are coupled by then, to a track."""
        yard, project = self.yard, self.yard.project
        units, station = tuple(unit for train in trains for unit in train.units), project.station
        entries = [time for gate in gates.values() for span in gate.entries for time in span]
        if not entries:
            return None
        exits = {side: clip(times, min(entries) - LONGEST_MOVE, max(entries)) for side, times in exits.items()}
        router = router_for(project, units, Traffic(yard, units, departure))
        tariff = Tariff(project.preferences, preferred, self.busy)
        if not (found := cheapest(router, trains[0].track, exits, track, gates, turned, tariff)):
            return None
        way, start, route = found.way, found.start, found.way.route
        move, order = Move(units, router.steps(way, start)), -1 if station.turns_round(route) else 1
        side, since = station.side(track, route[-2]), start + way.entry
        needs = tuple(own for train in trains for own in train.needs)
        ranks, entry = ranks_on_entering(side, since, len(units)), Entry(side, move.end, True)
        moved = LooseTrain(units[::order], track, ranks, since, move.end, entry, needs[::order])
        left_by: Side = station.side(route[0], route[1])
        work = self.adding([move], [stand_of(yard, train, start, left_by) for train in trains])
        return replace(work, cost=self.cost + cost_of(yard, move) + tariff.deviation(start)), moved


def cost_of(yard: Yard, move: Move) -> float:
    project, preferences = yard.project, yard.project.preferences
    reversals = preferences.reversal_weight * len(project.station.reversals(move.route))
    return preferences.move_weight + project.station.distance(move.route, project.length(move.units)) + reversals
