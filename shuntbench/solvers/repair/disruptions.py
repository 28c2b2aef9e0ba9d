"""What can go differently from the timetable, and the timetable that results."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import count

from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.model.calls import running_on
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Unit
from shuntbench.model.project import Project
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.train_names import train_called
from shuntbench.model.trains import Arrival, Departure, number_of
from shuntbench.model.validation import validate_inputs


@dataclass(frozen=True)
class Delay:
    """A train that runs on also leaves later, as far as it must to keep its stop, up to 20 minutes of it."""

    train: str
    seconds: int


@dataclass(frozen=True)
class Cancellation:
    """A train that runs on neither comes nor leaves."""

    train: str


@dataclass(frozen=True)
class Recomposition:
    """Listed from side A to side B. A train that was to leave just as it came still does, unless told otherwise."""

    train: str
    subtypes: tuple[str, ...]
    departing: bool = False


@dataclass(frozen=True)
class PlatformChange:
    train: str
    track: str


Disruption = Delay | Cancellation | Recomposition | PlatformChange | Closure
_Call = tuple[Arrival | None, Departure | None]


def described(project: Project, disruption: Disruption) -> str:
    match disruption:
        case Delay(train, seconds):
            size = "1 min" if abs(seconds) == 60 else show_duration(abs(seconds))
            return f"{train} is {size} {'early' if seconds < 0 else 'late'}"
        case Cancellation(train):
            return f"{train} is cancelled"
        case Recomposition(train, subtypes, departing):
            return f"{train} {'leaves' if departing else 'arrives'} as {'+'.join(subtypes)}"
        case PlatformChange(train, track):
            return f"{train} uses {track}"
        case Closure(element, start, end):
            return f"{element} is closed from {project.show_time(start)} until {project.show_time(end)}"


def disrupted_timetable(project: Project, disruptions: Iterable[Disruption]) -> Timetable:
    """Raises InputError, naming the disruption, for one that makes no sense."""
    timetable = project.timetable
    # What a train leaves as has the last word over what follows from its arrival.
    for disruption in sorted(disruptions, key=lambda d: isinstance(d, Recomposition) and d.departing):
        try:
            timetable = _applied(project, timetable, disruption)
            validate_inputs(project.station, project.fleet, timetable)
        except InputError as error:
            raise InputError(f"{described(project, disruption)}: {error}") from None
    return timetable


def _applied(project: Project, timetable: Timetable, disruption: Disruption) -> Timetable:
    if isinstance(disruption, Closure):
        return replace(timetable, closures=(*timetable.closures, disruption))
    old = arrival, departure = call_of(timetable, disruption)
    match disruption:
        case Delay(_, seconds):
            arrival, departure = _delayed(arrival, departure, seconds)
        case Cancellation():
            arrival = departure = None
        case PlatformChange(_, track):
            arrival, departure = (
                arrival and replace(arrival, track=track, route=()),
                departure and replace(departure, track=track, route=()),
            )
        case Recomposition():
            arrival, departure = _recomposed(project, timetable, old, disruption)
    arrivals = [arrival if other is old[0] else other for other in timetable.arrivals]
    departures = [departure if other is old[1] else other for other in timetable.departures]
    gone = {unit.id for unit in old[0].units if not arrival or unit not in arrival.units} if old[0] else set()
    return replace(
        timetable,
        arrivals=tuple(filter(None, arrivals)),
        departures=tuple(d if d is departure else _without(d, gone) for d in departures if d),
    )


def _without(departure: Departure, units: set[str]) -> Departure:
    if units.isdisjoint(filter(None, departure.fixed)):
        return departure
    return replace(departure, fixed=tuple(None if unit in units else unit for unit in departure.fixed))


def call_of(timetable: Timetable, disruption: Delay | Cancellation | Recomposition | PlatformChange) -> _Call:
    """In a yard without lines, an arrival and a departure may share a number and have nothing else in common."""
    train = train_called(timetable, disruption.train)
    departing = isinstance(disruption, Recomposition) and disruption.departing
    arrival = next((arrival for arrival in timetable.arrivals if arrival.train == train), None)
    onward = (d for d in timetable.departures if d.came_as == train)
    departure = timetable.departure.get(train) or next(onward, None)
    if not (arrival or departure):
        if any(stock.train == train for stock in timetable.stock):
            raise InputError(f"{train} stands in the yard from the start; change it under Stock in the tables")
        if any(train in (passing.train, passing.number) for passing in timetable.passing):
            raise InputError(f"{train} only passes; change it under Timetable in the tables")
        raise InputError(unknown("train", train, [*(a.train for a in timetable.arrivals), *timetable.departure]))
    if arrival and departure and arrival.line is None and not any(u.id in departure.fixed for u in arrival.units):
        return (None, departure) if departing else (arrival, None)
    return arrival, departure


def _delayed(arrival: Arrival | None, departure: Departure | None, seconds: int) -> _Call:
    if arrival is None:
        return None, departure and replace(departure, time=departure.time + seconds)
    if departure:
        stop = min(departure.time - arrival.time, LONGEST_CALL)
        departure = replace(departure, time=max(departure.time, arrival.time + seconds + stop))
    return replace(arrival, time=arrival.time + seconds), departure


def _recomposed(project: Project, timetable: Timetable, call: _Call, change: Recomposition) -> _Call:
    (arrival, departure), subtypes = call, change.subtypes
    if name := next((name for name in subtypes if name not in project.subtypes), None):
        raise InputError(unknown("subtype", name, project.subtypes))
    if len({project.subtypes[name].type for name in subtypes}) > 1:
        raise InputError("the units are of different types, which do not couple")
    if change.departing:
        if departure is None:
            raise InputError(f"{change.train} does not depart")
        departure = replace(departure, subtypes=subtypes, fixed=(), ordered=())
    elif arrival is None:
        raise InputError(f"{change.train} does not arrive")
    else:
        if departure:
            as_it_came = departure.fixed == tuple(unit.id for unit in arrival.units)
            departure = replace(
                departure, subtypes=subtypes if as_it_came else departure.subtypes, fixed=(), ordered=()
            )
        arrival = replace(arrival, units=_units(project, timetable, arrival, subtypes))
    return arrival, running_on(project.station, arrival, departure) if arrival and departure else departure


def _units(project: Project, timetable: Timetable, arrival: Arrival, subtypes: tuple[str, ...]) -> tuple[Unit, ...]:
    """Units that come after all keep their names. A new one needs the services that the train's others do."""
    blocks = SequenceMatcher(None, [unit.subtype for unit in arrival.units], subtypes, False).get_matching_blocks()
    same = {j + n: arrival.units[i + n] for i, j, size in blocks for n in range(size)}
    taken = timetable.units.keys() | project.whole_timetable.units.keys()
    number = number_of(arrival)
    names = (name for n in count(1) if (name := f"{number}.{n}{arrival.train.removeprefix(number)}") not in taken)
    needs = next((unit.needs for unit in arrival.units if unit.needs), ())
    return tuple(same.get(j) or Unit(next(names), subtype, needs) for j, subtype in enumerate(subtypes))
