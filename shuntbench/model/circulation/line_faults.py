"""Where the rows of a line contradict each other. Such a line can be edited and saved, but not solved."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.circulation.line import Line, StationRule, Trip
from shuntbench.model.clock import show_time
from shuntbench.model.errors import unknown
from shuntbench.model.memo import by_identity
from shuntbench.model.spelling import misspelt


class LineFault(NamedTuple):
    """`column` is as in the tables."""

    item: Trip | StationRule
    column: str
    message: str


@by_identity(2)
def line_faults(line: Line) -> tuple[LineFault, ...]:
    return (*_spellings(line), *_overlaps(line), *_turns(line), *_pins(line), *_rules(line))


def _spellings(line: Line) -> Iterator[LineFault]:
    """A station or a train in another letter case would count as one more, and so change the optimum."""
    stations = misspelt(name for trip in line.trips for name in (trip.origin, trip.destination))
    trains = misspelt(trip.train for trip in line.trips)
    for trip in line.trips:
        cells = (("train", trip.train, trains), ("from", trip.origin, stations), ("to", trip.destination, stations))
        for column, name, usual in cells:
            if name in usual:
                yield LineFault(trip, column, f"{trip} has '{name}' where other trips have '{usual[name]}'")


def _overlaps(line: Line) -> Iterator[LineFault]:
    for trips in line.trains.values():
        for first, second in pairwise(trips):
            if second.departure < first.arrival:
                message = f"{second} leaves before the same train is in {first.destination}"
                yield LineFault(second, "departure", f"{message} at {show_time(first.arrival)}")


def _turns(line: Line) -> Iterator[LineFault]:
    for trip in line.trips:
        if not trip.next_train:
            continue
        if trip.next_train not in line.trains:
            stranger = unknown("train", trip.next_train, line.trains)
            yield LineFault(trip, "next_train", f"{trip} goes on as an {stranger}")
        elif line.continuation(trip) is None:
            where = f"{trip.destination} from {show_time(trip.arrival)} on"
            yield LineFault(trip, "next_train", f"{trip} goes on as {trip.next_train}, which does not leave {where}")
    for first, second in line.successor.items():
        if (other := line.predecessor[second]) != first:
            at_fault = other if other.next_train else first
            yield LineFault(at_fault, "next_train", f"both {first} and {other} go on as {second}")


def _pins(line: Line) -> Iterator[LineFault]:
    for trip in line.trips:
        if strangers := [name for name in trip.pinned if name not in line.types]:
            yield LineFault(trip, "pinned", f"{trip} is pinned to an {unknown('unit type', strangers[0], line.types)}")
        elif len({line.types[name].family for name in trip.pinned}) > 1:
            yield LineFault(trip, "pinned", f"{trip} is pinned to units of different families, which do not couple")


def _rules(line: Line) -> Iterator[LineFault]:
    for rule in line.rules:
        onward = dict.fromkeys(trip.destination for trip in line.trips if trip.origin == rule.station)
        if rule.station not in line.stations:
            yield LineFault(
                rule, "station", f"there is a rule for an {unknown('station', rule.station, line.stations)}"
            )
        elif rule.towards and rule.towards not in onward:
            choice = f"; write {' or '.join(onward)}" if onward else ""
            yield LineFault(rule, "towards", f"no trip leads from {rule.station} straight to {rule.towards}{choice}")
