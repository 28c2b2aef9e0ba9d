"""A proposal while it is being put together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.plan import Activity, Match, Move, Plan, Units
from shuntbench.search.journeys import Journey
from shuntbench.search.yard import Yard


@dataclass(frozen=True)
class Draft:
    """The yard with the draft in it. `settled` are the units that it has taken in hand, `made` its departures.

    It `strands` a departure if it parks a unit for good that the departure cannot do without.
    """

    yard: Yard
    activities: tuple[Activity, ...] = ()
    matches: tuple[Match, ...] = ()
    kept: Units = ()
    settled: frozenset[str] = frozenset()
    made: tuple[str, ...] = ()
    distance: float = 0
    strands: bool = False

    @property
    def cost(self) -> tuple[bool, int, float]:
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
        return self.yard.project.plan.adding(self.activities, self.matches, self.kept)

    def adding(self, activities: Sequence[Activity], stands: Iterable[Stand], distance: float = 0) -> Draft:
        yard = self.yard.adding(activities, stands)
        return replace(self, yard=yard, activities=(*self.activities, *activities), distance=self.distance + distance)

    def taking(self, train: LooseTrain) -> Draft:
        return replace(self, yard=self.yard.releasing(train.units), settled=self.settled | set(train.units))

    def after(self, journey: Journey, last: Stand) -> Draft:
        return self.taking(journey.train).adding(journey.activities, (*journey.stands, last), journey.distance)
