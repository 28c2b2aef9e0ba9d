"""Send to station: one station's calls, with their compositions and the overnight stock, as a timetable to shunt."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from shuntbench.circulation.replay import replay
from shuntbench.circulation.stabling import Stabled, stable
from shuntbench.circulation.ways import LineCall, Ways, calls_at, side_towards
from shuntbench.model.calls import running_on
from shuntbench.model.circulation.circulation import Circulation
from shuntbench.model.circulation.line import Trip
from shuntbench.model.clock import show_duration, show_time
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.repeating import with_calls
from shuntbench.model.station import Side
from shuntbench.model.trains import Arrival, Departure, Stock
from shuntbench.model.wording import count, listing

_CARRIAGE_LENGTH = 26
_LEAD_IN = 2 * 3600
_SHUNTING = 900
"""Seconds for which a platform is kept free, if possible, to bring units or take them away."""


class Sent(NamedTuple):
    project: Project
    notes: tuple[str, ...]


def sendable(project: Project) -> Circulation:
    """The circulation on show. Raises InputError if it cannot be sent."""
    if (found := project.line.circulation) is None:
        raise InputError("there is no circulation yet; solve the line first")
    if faults := replay(project.line, found).faults:
        raise InputError(f"the circulation no longer fits the line, so solve it again: {faults[0].message}")
    if not project.station.tracks:
        raise InputError("the project has no station yet; draw one in the Station workspace")
    return found


def send_to_station(project: Project, name: str, ways: Ways) -> Sent:
    """The project with that timetable instead of its own, and an empty plan. Closures stay."""
    found = sendable(project)
    if not (calls := calls_at(project.line, name)):
        raise InputError(unknown("station", name, project.line.stations))
    project.require_pins_kept(Plan())
    notes: list[str] = []
    empty = replace(with_calls(project.whole_timetable, ()), stock=(), numbered_units=())
    project = refitted(project, fleet=_fleet(project, notes), timetable=empty, plan=Plan())
    sending = _Sending(project, found, ways, calls, notes)
    for call in calls:
        sending.add(call)
    timetable = replace(empty, arrivals=tuple(sending.arrivals), departures=tuple(sending.departures))
    timetable = replace(timetable, stock=sending.stock(name), start=max(0, calls[0].time - _LEAD_IN))
    sending.warn(name)
    return Sent(refitted(project, timetable=timetable), tuple(dict.fromkeys(notes)))


def _fleet(project: Project, notes: list[str]) -> tuple[Subtype, ...]:
    """A subtype that the station already knows stays as it is."""
    kinds, known = project.line.unit_types, project.subtypes
    types = {kind.family: known[kind.name].type for kind in kinds if kind.name in known}
    new = [kind for kind in kinds if kind.name not in known]
    if guessed := [kind.name for kind in new if kind.length is None]:
        notes.append(f"there is no length for {listing(guessed)}, so a carriage is taken to be {_CARRIAGE_LENGTH} m")
    return project.fleet + tuple(
        Subtype(
            k.name, types.get(k.family, k.family or "Unit"), k.carriages, k.length or _CARRIAGE_LENGTH * k.carriages
        )
        for k in new
    )


def _place(line: str) -> tuple[str | None, Side | None]:
    return (None, line) if isinstance(line, Side) else (line, None)


class _Sending:
    def __init__(
        self, project: Project, found: Circulation, ways: Ways, calls: list[LineCall], notes: list[str]
    ) -> None:
        self.project, self.found, self.ways, self.notes = project, found, ways, notes
        self.seen = replay(project.line, found)
        self.arrivals: list[Arrival] = []
        self.departures: list[Departure] = []
        self.leaving: dict[Trip, tuple[str, tuple[str, ...]]] = {}
        self.busy: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self.directions: dict[str, set[str]] = defaultdict(set)
        self.uses = Counter(train for call in calls for train in {trip.train for trip in call.trips})
        self.misled: list[str] = []

    def _name(self, trip: Trip, call: LineCall) -> str:
        """A train that calls more than once needs a name for each time."""
        when = show_time(call.time, seconds=True).replace(" +", "d")
        return trip.train if self.uses[trip.train] == 1 else f"{trip.train}@{when}"

    def _sides(self, call: LineCall, platform: str) -> list[Side | None]:
        station, (first, second) = self.project.station, call
        sides = [side_towards(station, platform, self.ways[first.origin].line_in, leaving=False)] if first else []
        if second:
            sides.append(side_towards(station, platform, self.ways[second.destination].line_out, leaving=True))
        return sides

    def _platform(self, call: LineCall) -> str:
        """Of those that the planner allows, the one that is least in use meanwhile. A direction keeps to its own."""
        first, second = call
        others = [*([first.origin] if first else []), *([second.destination] if second else [])]
        allowed = Counter(platform for other in others for platform in self.ways[other].platforms)
        if not (reached := [platform for platform in allowed if all(self._sides(call, platform))]):
            raise InputError(f"none of the chosen platforms has a route between the chosen lines for {call.trips[0]}")
        change = self.seen.changes.get(second) if second else None
        start = call.time - _SHUNTING * (not change or bool(change.coupled)) * bool(second)
        end = (second.departure if second else call.time) + _SHUNTING * (not change or bool(change.uncoupled)) * bool(
            first
        )
        subtypes, headway = self.project.subtypes, self.project.headways.longest
        length = max(sum(subtypes[name].length for name in self.found.composition(t.key)) for t in call.trips)

        def rank(name: str) -> tuple[bool, int, int, int]:
            shared = sum(max(0, min(end, until) - max(start, since) + headway) for since, until in self.busy[name])
            return (
                not self.project.station.track(name).holds(length),
                shared,
                -allowed[name],
                len(self.directions[name] - {others[-1]}),
            )

        platform = min(reached, key=rank)
        if rank(platform)[0]:
            self.notes.append(f"no chosen platform is long enough for {call.trips[0].train} ({length:g} m)")
        self.busy[platform].append((start, end))
        self.directions[platform].add(others[-1])
        return platform

    def add(self, call: LineCall) -> None:
        (first, second), platform, types = call, self._platform(call), self.found.type_of
        sides, ids, arrival = self._sides(call, platform), {}, None
        if first:
            # A train that comes in by side A has its front towards side B.
            names, train = self.found.units_on[first.key][:: -1 if sides[0] is Side.A else 1], self._name(first, call)
            ids = {name: f"{train}.{place}" for place, name in enumerate(names, 1)}
            units = tuple(Unit(ids[name], types[name]) for name in names)
            arrival = Arrival(train, platform, first.arrival, units, *_place(self.ways[first.origin].line_in))
            self.arrivals.append(arrival)
        if second:
            names = self.found.units_on[second.key][:: 1 if sides[-1] is Side.A else -1]
            self.leaving[second] = platform, names
            subtypes, way = tuple(types[name] for name in names), _place(self.ways[second.destination].line_out)
            departure = Departure(self._name(second, call), platform, second.departure, subtypes, *way)
            if first and arrival:
                if (sides[0] is sides[1]) != self.project.line.rule_between(first, second).reverses:
                    self.misled.append(first.train)
                departure = self._running_on(arrival, departure, tuple(map(ids.get, names)))
            self.departures.append(departure)

    def _running_on(self, arrival: Arrival, departure: Departure, fixed: tuple[str | None, ...]) -> Departure:
        """The units that the circulation keeps on the train, provided that they stay together in their order."""
        places = {unit.id: place for place, unit in enumerate(arrival.units)}
        kept = [(place, places[unit]) for place, unit in enumerate(fixed) if unit]
        if kept and all(after == (before[0] + 1, before[1] + 1) for before, after in pairwise(kept)):
            return replace(departure, fixed=fixed)
        return running_on(self.project.station, arrival, departure)

    def stock(self, station: str) -> tuple[Stock, ...]:
        here = {unit.name: self.seen.duties[unit.name] for unit in self.found.units if unit.station == station}
        blocks = [
            (tuple(block), platform)
            for trip, (platform, names) in sorted(self.leaving.items(), key=lambda item: item[0].departure)
            for is_new, block in groupby(names, key=lambda name: here.get(name, [])[:1] == [trip])
            if is_new
        ]
        blocks += [((name,), next(iter(self.busy))) for name, duty in here.items() if not duty]
        trains = [
            Stabled(f"Stock{number}", tuple(self.found.type_of[name] for name in names), platform)
            for number, (names, platform) in enumerate(blocks, 1)
        ]
        return stable(self.project, trains, self.notes)

    def warn(self, station: str) -> None:
        line, rules = self.project.line, self.project.rules
        if self.misled and line.terms.ordered:
            self.notes.append(
                f"the chosen lines and the rule for {station} disagree on whether {count(len(self.misled), 'train')} "
                f"reverse, such as {self.misled[0]}; their units may leave in an order that takes shunting"
            )
        hasty = [
            (second.departure - first.arrival, second.departure, second.train)
            for duty in self.seen.duties.values()
            for first, second in pairwise(duty)
            if second.origin == station and line.successor.get(first) != second
        ]
        if hasty and min(hasty)[0] < 2 * rules.least_stand + rules.couple_time:
            wait, _, train = min(hasty)
            self.notes.append(
                f"a unit has only {show_duration(wait)} to join {train}; "
                "if that cannot be shunted, raise the time before a unit is used again and solve anew"
            )
