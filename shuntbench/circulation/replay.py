"""Replays a circulation unit by unit. It shares only the model with the solvers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.circulation.circulation import Circulation, Objective
from shuntbench.model.circulation.line import Line, TrainEnd, Trip, UnitType
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.memo import by_identity
from shuntbench.model.wording import count


class CirculationFault(NamedTuple):
    kind: str
    trip: Trip | None
    message: str


class CompositionChange(NamedTuple):
    """What happens to a train between two of its trips."""

    coupled: tuple[str, ...]
    uncoupled: tuple[str, ...]


@dataclass(frozen=True)
class CirculationReplay:
    """What a replay has found.

    `seats` are by class, and `changes` by the trip after the call. `stocks` has for each station and type the times at
    which the number of spare units changes, with the new number.
    """

    faults: tuple[CirculationFault, ...]
    figures: dict[Objective, float]
    fleet: dict[str, int]
    duties: dict[str, list[Trip]]
    seats: dict[Trip, tuple[int, int]]
    changes: dict[Trip, CompositionChange]
    stocks: dict[tuple[str, str], list[tuple[int, int]]]

    @property
    def valid(self) -> bool:
        return not self.faults

    def short(self, trip: Trip) -> int:
        return _short(trip, self.seats.get(trip, (0, 0)))


def _short(trip: Trip, seats: tuple[int, int]) -> int:
    return max(0, trip.first_class - seats[0]) + max(0, trip.second_class - seats[1])


@by_identity(24)
def replay(line: Line, circulation: Circulation) -> CirculationReplay:
    return _Replaying(line, circulation).result()


class _Replaying:
    def __init__(self, line: Line, circulation: Circulation) -> None:
        self.line, self.circulation = line, circulation
        self.on = {trip: circulation.units_on.get(trip.key, ()) for trip in line.running}
        self.kind = {u.name: line.types[u.type] for u in circulation.units if u.type in line.types}
        self.duties: dict[str, list[Trip]] = {unit.name: [] for unit in circulation.units}
        for trip, names in self.on.items():
            for name in names:
                self.duties[name].append(trip)
        self.seats = {
            trip: (sum(k.first_class for k in self.kinds(trip)), sum(k.second_class for k in self.kinds(trip)))
            for trip in self.on
        }
        self.changes = {
            second: CompositionChange(
                tuple(name for name in self.on[second] if name not in self.on[first]),
                tuple(name for name in self.on[first] if name not in self.on[second]),
            )
            for first, second in line.successor.items()
        }
        self.fleet = dict.fromkeys(line.types, 0) | Counter(circulation.type_of.values())

    def kinds(self, trip: Trip) -> list[UnitType]:
        return [self.kind[name] for name in self.on[trip] if name in self.kind]

    def carriages(self, trip: Trip) -> int:
        return sum(kind.carriages for kind in self.kinds(trip))

    def result(self) -> CirculationReplay:
        line = self.line
        figures = {
            Objective.CARRIAGES: sum(kind.carriages for kind in self.kind.values()),
            Objective.COST: round(sum(kind.price for kind in self.kind.values()), 3),
            Objective.CARRIAGE_KM: round(sum(line.km(trip) * self.carriages(trip) for trip in self.on), 3),
            Objective.UNIT_KM: round(sum(line.km(trip) * len(names) for trip, names in self.on.items()), 3),
            Objective.SHUNTING: sum(bool(units) for change in self.changes.values() for units in change),
            Objective.SHORTAGE: sum(_short(trip, seats) for trip, seats in self.seats.items()),
        }
        faults = [
            *self.fleet_faults(figures[Objective.CARRIAGES]),
            *(fault for trip in self.on for fault in self.trip_faults(trip)),
            *(fault for pair in line.successor.items() for fault in self.call_faults(*pair)),
            *self.duty_faults(),
            *(self.night_faults() if line.terms.cyclic else ()),
        ]
        return CirculationReplay(
            tuple(faults), figures, self.fleet, self.duties, self.seats, self.changes, self.stocks()
        )

    def fleet_faults(self, carriages: float) -> Iterator[CirculationFault]:
        for name, number in self.fleet.items():
            if name not in self.line.types:
                yield CirculationFault("type", None, f"there is no unit type {name}")
            elif (available := self.line.types[name].available) is not None and number > available:
                yield CirculationFault(
                    "fleet", None, f"it takes {count(number, 'unit')} of type {name}, of {available} available"
                )
        limit = self.circulation.goal.fleet_limit or self.circulation.fleet_limit
        if limit is not None and carriages > limit:
            yield CirculationFault("fleet", None, f"it takes {carriages} carriages, where the limit is {limit}")

    def trip_faults(self, trip: Trip) -> Iterator[CirculationFault]:
        types, longest = self.circulation.composition(trip.key), self.line.longest(trip)
        if not types:
            yield CirculationFault("empty", trip, f"{trip} has no units")
            return
        if longest and self.carriages(trip) > longest:
            yield CirculationFault(
                "length", trip, f"{trip} has {self.carriages(trip)} carriages, where {longest} are allowed"
            )
        if len({kind.family for kind in self.kinds(trip)}) > 1:
            yield CirculationFault("family", trip, f"{trip} has units that do not couple")
        if trip.pinned:
            if types != trip.pinned and (self.line.terms.ordered or sorted(types) != sorted(trip.pinned)):
                yield CirculationFault(
                    "pin", trip, f"{trip} runs as {'+'.join(types)}, but is pinned to {'+'.join(trip.pinned)}"
                )
        elif (short := _short(trip, self.seats[trip])) and self.circulation.goal.objective is not Objective.SHORTAGE:
            yield CirculationFault("seats", trip, f"{trip} is {count(short, 'seat')} short")

    def call_faults(self, first: Trip, second: Trip) -> Iterator[CirculationFault]:
        rule, (coupled, uncoupled) = self.line.rule_between(first, second), self.changes[second]
        if (coupled and rule.couple is TrainEnd.NO) or (uncoupled and rule.uncouple is TrainEnd.NO):
            verb = "coupled to" if coupled and rule.couple is TrainEnd.NO else "uncoupled from"
            yield CirculationFault("rule", second, f"units are {verb} {second}, which {rule.name} does not allow")
        elif self.line.terms.ordered:
            step = -1 if rule.reverses else 1
            arriving, leaving = self.on[first], self.on[second]
            if coupled and uncoupled:
                yield CirculationFault("order", second, f"units are both coupled and uncoupled before {second}")
            elif not (
                _differs_at(rule.couple, leaving[::step], arriving)
                if coupled
                else _differs_at(rule.uncouple, arriving[::step], leaving)
            ):
                yield CirculationFault(
                    "order", second, f"the units of {second} cannot get into this order at {rule.station}"
                )

    def duty_faults(self) -> Iterator[CirculationFault]:
        reuse = self.line.terms.reuse_time
        for unit in self.circulation.units:
            duty = self.duties[unit.name]
            for trip, place in zip(duty, (unit.station, *(trip.destination for trip in duty)), strict=False):
                if trip.origin != place:
                    yield CirculationFault("place", trip, f"unit {unit.name} is in {place} when {trip} needs it")
            for first, second in pairwise(duty):
                if second.departure < first.arrival:
                    yield CirculationFault("time", second, f"unit {unit.name} is still on {first} when {second} leaves")
                elif self.line.successor.get(first) != second and second.departure < first.arrival + reuse:
                    wait = show_duration(second.departure - first.arrival)
                    yield CirculationFault(
                        "reuse", second, f"unit {unit.name} has only {wait} between {first} and {second}"
                    )

    def night_faults(self) -> Iterator[CirculationFault]:
        """Each duty of the next day needs a unit of its type that has ended at its station in time."""
        wanted: dict[tuple[str, str], list[int]] = defaultdict(list)
        ready: dict[tuple[str, str], list[int]] = defaultdict(list)
        for unit in self.circulation.units:
            if duty := self.duties[unit.name]:
                wanted[unit.station, unit.type].append(duty[0].departure + self.line.period)
                ready[duty[-1].destination, unit.type].append(duty[-1].arrival + self.line.terms.reuse_time)
            else:
                wanted[unit.station, unit.type].append(FOREVER)
                ready[unit.station, unit.type].append(0)
        for station, kind in sorted({*wanted, *ready}):
            starts, ends = sorted(wanted[station, kind]), sorted(ready[station, kind])
            if len(starts) != len(ends):
                message = f"{station} starts the day with {len(starts)} of type {kind}, and ends it with {len(ends)}"
                yield CirculationFault("cycle", None, message)
            elif any(end > start for start, end in zip(starts, ends, strict=True)):
                yield CirculationFault(
                    "cycle", None, f"a unit of type {kind} is back in {station} too late for the next day"
                )

    def stocks(self) -> dict[tuple[str, str], list[tuple[int, int]]]:
        steps: dict[tuple[str, str], dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for unit in self.circulation.units:
            steps[unit.station, unit.type][-1] += 1
            for trip in self.duties[unit.name]:
                if trip not in self.changes or unit.name in self.changes[trip].coupled:
                    steps[trip.origin, unit.type][trip.departure] -= 1
                if (then := self.line.successor.get(trip)) is None or unit.name in self.changes[then].uncoupled:
                    steps[trip.destination, unit.type][trip.arrival] += 1
        stocks = {}
        for place, changes in steps.items():
            levels = [(-1, changes.pop(-1, 0))]
            for time in sorted(changes):
                levels.append((time, levels[-1][1] + changes[time]))
            stocks[place] = levels
        return stocks


def _differs_at(end: TrainEnd, longer: tuple[str, ...], shorter: tuple[str, ...]) -> bool:
    """Whether `longer` is `shorter` with nothing more, or with more at this end only."""
    extra = len(longer) - len(shorter)
    at_front, at_rear = longer[extra:] == shorter, longer[: len(shorter)] == shorter
    return (at_front and end is not TrainEnd.REAR) or (at_rear and end is not TrainEnd.FRONT)
