"""A circulation: which units run which trips of a line, and what it was made for."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from shuntbench.model.errors import InputError, refuse_repeats

TripKey = tuple[str, int]
"""A trip's train and its time of departure."""


class Objective(StrEnum):
    CARRIAGES = "carriages"
    COST = "cost"
    CARRIAGE_KM = "carriage-km"
    UNIT_KM = "unit-km"
    SHUNTING = "shunting"
    SHORTAGE = "shortage"


MEASURES = {
    Objective.CARRIAGES: "Carriages",
    Objective.COST: "Fleet cost",
    Objective.CARRIAGE_KM: "Carriage-km",
    Objective.UNIT_KM: "Unit-km",
    Objective.SHUNTING: "Shunting movements",
    Objective.SHORTAGE: "Seats short",
}


@dataclass(frozen=True)
class Goal:
    """What to minimise: with at most `fleet_limit` carriages, or with the `smallest_fleet` that there is."""

    objective: Objective = Objective.CARRIAGES
    fleet_limit: int | None = None
    smallest_fleet: bool = False

    def __post_init__(self) -> None:
        if self.fleet_limit is not None and (self.fleet_limit < 1 or self.smallest_fleet):
            raise InputError("the fleet limit is either a number of carriages, from 1 on, or the smallest fleet")

    @property
    def limit_text(self) -> str:
        if self.smallest_fleet:
            return "smallest fleet"
        return f"at most {self.fleet_limit} carriages" if self.fleet_limit else "any fleet"


@dataclass(frozen=True)
class LineUnit:
    """A unit that starts the day at `station`."""

    name: str
    type: str
    station: str


@dataclass(frozen=True)
class Formation:
    """The `units` of one trip, from front to rear."""

    train: str
    departure: int
    units: tuple[str, ...]


@dataclass(frozen=True)
class Circulation:
    """No circulation for this `goal` is below `bound`. That and `proved` only hold for a line with this `digest`.

    `fleet_limit` is the number of carriages that the goal came down to.
    """

    goal: Goal
    units: tuple[LineUnit, ...]
    formations: tuple[Formation, ...]
    fleet_limit: int | None = None
    bound: float = 0
    proved: bool = False
    digest: str = ""

    def __post_init__(self) -> None:
        refuse_repeats("unit", (unit.name for unit in self.units))
        if len(self.units_on) != len(self.formations):
            raise InputError("a trip has two formations")
        if strangers := {name for names in self.units_on.values() for name in names} - self.type_of.keys():
            raise InputError(f"unit '{min(strangers)}' runs a trip, but is not in the circulation's fleet")

    @cached_property
    def type_of(self) -> dict[str, str]:
        return {unit.name: unit.type for unit in self.units}

    @cached_property
    def units_on(self) -> dict[TripKey, tuple[str, ...]]:
        return {(formation.train, formation.departure): formation.units for formation in self.formations}

    def composition(self, trip: TripKey) -> tuple[str, ...]:
        return tuple(self.type_of[name] for name in self.units_on.get(trip, ()))

    def gap(self, value: float) -> float:
        """The share of `value` that a better circulation could save at most."""
        return max(0.0, 1 - self.bound / value) if value else 0.0


def show_amount(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").rstrip(".")
