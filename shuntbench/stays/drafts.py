"""The plan builder: activities that a search has chosen so far, and what they leave free."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.plan import Activity, Match, Move, Plan, Units
from shuntbench.routing.availability import Availability
from shuntbench.stays.journeys import Journey


@dataclass(frozen=True)
class Draft:
    """The `availability` has the draft in it.

    `settled` are the units that it has taken in hand, and `made` its departures. `stands` are those that it has ended,
    and `parked` the trains that it leaves for a later draft to take on. It `strands` a departure if it parks a unit for
    good that the departure cannot do without. The Route step gives it a `cost` by the planner's weights.
    """

    availability: Availability
    activities: tuple[Activity, ...] = ()
    matches: tuple[Match, ...] = ()
    kept: Units = ()
    settled: frozenset[str] = frozenset()
    made: tuple[str, ...] = ()
    distance: float = 0
    strands: bool = False
    stands: tuple[Stand, ...] = ()
    parked: tuple[LooseTrain, ...] = ()
    cost: float = 0

    @property
    def rank(self) -> tuple[bool, int, float]:
        return self.strands, self.moves, round(self.distance, 3)

    @property
    def moves(self) -> int:
        return sum(isinstance(activity, Move) for activity in self.activities)

    @property
    def outline(self) -> object:
        """Equal for drafts that differ in times and routes only."""
        moves = frozenset((frozenset(a.units), a.destination) for a in self.activities if isinstance(a, Move))
        return frozenset((match.unit, match.departure) for match in self.matches), moves

    def plan(self) -> Plan:
        return self.availability.project.plan.adding(self.activities, self.matches, self.kept)

    def adding(self, activities: Sequence[Activity], stands: Iterable[Stand], distance: float = 0) -> Draft:
        stands = tuple(stands)
        return replace(
            self,
            availability=self.availability.adding(activities, stands),
            activities=(*self.activities, *activities),
            stands=self.stands + tuple([stand for stand in stands if not stand.open]),
            distance=self.distance + distance,
        )

    def taking(self, *units: str) -> Draft:
        return replace(self, availability=self.availability.releasing(units), settled=self.settled.union(units))

    def after(self, journey: Journey, last: Stand) -> Draft:
        return self.taking(*journey.train.units).adding(journey.activities, (*journey.stands, last), journey.distance)
