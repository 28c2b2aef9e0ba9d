"""The routes that a train can take between two tracks, with their times and what they hold.

Timing a route element by element would take most of the search's time. So each run is timed once for all trains of one
speed, and a route is put together from its runs and its stops. It holds exactly what `reservations_of` says.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.checking.drives import drives_of
from shuntbench.model.clock import DAY
from shuntbench.model.headways import Heading, headings
from shuntbench.model.loops import meets_own_tail, short_loops
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.reservations import WHOLE_TRACK, route_reservations
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace, couple_time, profile_of, split_time
from shuntbench.solvers.plan_all.records import Consist, Passage, TimedRoute
from shuntbench.solvers.plan_all.route_table import Route, RouteTable, Run, elements_of, sides_of
from shuntbench.solvers.plan_all.tracks import Span, TrackState
from shuntbench.solvers.plan_all.traffic import Footprint, Part, Section

_MOST_TIMED_ROUTES = 20_000
"""About 100 MB. Beyond that they are all forgotten, and timed again when they are next needed."""
_FEW_CLOSED = 3


@dataclass(slots=True)
class RouteOption:
    """It has this `place` by its cost, has lately been `blocked` so often, and is `timed` when first needed."""

    route: Route
    exit: Side
    entry: Side
    turns_round: bool
    place: int
    blocked: float = 0
    timed: TimedRoute | None = None


class _TimedRun(NamedTuple):
    """What lies between two stops. It takes `seconds`, and the last element is held from `lead` before their end."""

    section: Section
    seconds: int
    lead: int
    metres: float
    tracks: tuple[tuple[TrackState, int, int], ...]
    is_closed: bool
    ends: tuple[Heading, Heading]


class Routes:
    def __init__(
        self,
        project: Project,
        tracks: Mapping[str, TrackState],
        bits: Mapping[str, int],
        closed: Mapping[str, Sequence[Span]],
    ) -> None:
        self._project, self._station, self._tracks, self._bits, self._closed = (
            project,
            project.station,
            tracks,
            bits,
            closed,
        )
        times, holds = project.timetable.train_times, drives_of(runs_of(project)).timetabled.by_element
        days = max((max(times, default=0) - min(times, default=0)) / DAY, 1)
        self._traffic = {name: len(row) / days for name, row in holds.items()}
        self._has_slow_tracks = any(track.speed for track in self._station.tracks)
        self._tables: dict[frozenset[str], RouteTable] = {}
        self._consists: dict[tuple[str, ...], Consist] = {}
        self._options: dict[tuple[str, str, Consist], list[RouteOption]] = {}
        self._runs: dict[tuple[Run, float, float], _TimedRun] = {}
        self._stops: dict[tuple[str, Heading], Section] = {}
        self._timed_routes = 0

    def consist(self, names: tuple[str, ...]) -> Consist:
        if (known := self._consists.get(names)) is None:
            ordered = tuple(sorted(names))
            self._consists[names] = known = self._new_consist(names) if ordered == names else self.consist(ordered)
        return known

    def _new_consist(self, names: tuple[str, ...]) -> Consist:
        rules, subtypes = self._project.rules, tuple([self._project.subtypes[name] for name in names])
        profile, station = profile_of(rules, subtypes), self._station
        bare = {element.name for element in station.elements if not element.catenary} if profile.electric else set()
        tables = tuple(map(self._table, self._bars(station.barred_for(profile.types) | bare)))
        times = split_time(rules, subtypes), couple_time(rules, subtypes)
        return Consist(subtypes, profile, Pace.shunting(rules, profile), *times, tables)

    def _bars(self, barred: frozenset[str]) -> list[frozenset[str]]:
        """The usual routes differ by their tracks, so the ways round a closed switch are searched apart."""
        closed = sorted(name for name in self._closed if not self._station[name].is_track)
        each = [barred | {name} for name in closed] if len(closed) <= _FEW_CLOSED else []
        return list(dict.fromkeys([barred, barred.union(closed), *each]))

    def _table(self, barred: frozenset[str]) -> RouteTable:
        if barred not in self._tables:
            self._tables[barred] = RouteTable(self._project, barred, self._traffic)
        return self._tables[barred]

    def options(self, origin: str, destination: str, consist: Consist) -> list[RouteOption]:
        """The cheapest first."""
        if (known := self._options.get(key := (origin, destination, consist))) is None:
            if self._timed_routes > _MOST_TIMED_ROUTES:
                self._options.clear()
                self._timed_routes = 0
            routes = (route for route in self._routes(origin, destination, consist) if self._can_drive(route, consist))
            self._options[key] = known = [
                RouteOption(route, *sides_of(self._station, route), i) for i, route in enumerate(routes)
            ]
        return known

    def _routes(self, origin: str, destination: str, consist: Consist) -> Iterable[Route]:
        if consist.profile.electric and not self._station[origin].catenary:
            return []
        length = consist.profile.length
        usual, *others = (table.routes(origin, destination, table.length_class(length)) for table in consist.tables)
        return (
            dict.fromkeys([*usual[:2], *(r for routes in others for r in routes[:2]), *usual[2:]]) if others else usual
        )

    def _can_drive(self, route: Route, consist: Consist) -> bool:
        # Under that convention a train is on its destination from the start, and so would be in its own way.
        if consist.pace.whole_route and route[-1][-1] in elements_of(route)[1:-1]:
            return False
        length = consist.profile.length
        return not (short_loops(self._station, length) and meets_own_tail(self._station, elements_of(route), length))

    def _run(self, run: Run, pace: Pace) -> _TimedRun:
        # On a slow track the head is held back by the tail, so there the times depend on the length.
        if (known := self._runs.get(key := (run, pace.speed, pace.profile.length * self._has_slow_tracks))) is None:
            elements, bound_for = [self._station[name] for name in run], headings(self._station, run)
            holds, time, lead = list[tuple[str, int, int, Heading]](), 0, pace.lead(elements[0])
            for element, heading in zip(elements[1:-1], bound_for[1:-1], strict=True):
                start, time, lead = time - lead, time + pace.cross(element), pace.lead(element)
                holds.append(
                    (element.name, 0, 0, heading) if pace.whole_route else (element.name, start, time, heading)
                )
            self._runs[key] = known = _TimedRun(
                Section(holds, self._bits),
                time,
                lead,
                sum(element.length for element in elements[1:-1]),
                tuple([(self._tracks[name], start, end) for name, start, end, _ in holds if name in self._tracks]),
                not self._closed.keys().isdisjoint(run),
                (bound_for[0], bound_for[-1]),
            )
        return known

    def _stop(self, track: str, heading: Heading) -> Section:
        if (known := self._stops.get((track, heading))) is None:
            self._stops[track, heading] = known = Section([(track, 0, 0, heading)], self._bits)
        return known

    def at_full_speed(self, option: RouteOption, consist: Consist) -> TimedRoute:
        pace, route, by_name = consist.pace, option.route, self._station.by_name
        runs, clear, origin = [self._run(run, pace) for run in route], pace.clear, route[0][0]
        time = joins = pace.pull_out(by_name[origin])
        parts = [] if pace.whole_route else [Part(self._stop(origin, runs[0].ends[0]), 0, time + clear)]
        passages: list[Passage] = []
        for number, (elements, run) in enumerate(zip(route, runs, strict=True), 1):
            parts.append(Part(run.section, time, clear))
            passages += [Passage(track, WHOLE_TRACK, time + a, time + b + clear) for track, a, b in run.tracks]
            stop, joins = by_name[elements[-1]], time + run.seconds
            if number == len(route):
                time = joins + pace.pull_in(stop)
                parts.append(Part(self._stop(stop.name, run.ends[1]), joins - run.lead, time - joins + run.lead))
            else:
                time = joins + pace.turn(stop)
                parts.append(Part(self._stop(stop.name, None), joins - run.lead, time + clear - joins + run.lead))
                if track := self._tracks.get(stop.name):
                    passages.append(Passage(track, pace.room_to_turn, joins - run.lead, time + clear))
        if pace.whole_route:
            parts, joins = [Part(part.section, 0, time) for part in parts], 0
            passages = [Passage(passage.track, passage.room, 0, time) for passage in passages]
        footprint, reversals = Footprint(parts, time), len(route) - 1
        distance = sum([run.metres for run in runs]) + reversals * consist.profile.length
        closed = self._closures(footprint) if any(run.is_closed for run in runs) else []
        sides = option.exit, option.entry, option.turns_round
        self._timed_routes += 1
        option.timed = TimedRoute(
            elements_of(route), footprint, time, joins, *sides, reversals, distance, tuple(passages), closed
        )
        return option.timed

    def _closures(self, footprint: Footprint) -> list[Span]:
        return [
            (since - (offset + end + tail) + 1, until - (offset + start) - 1)
            for section, offset, tail in footprint.parts
            for element in sorted(section.holds.keys() & self._closed.keys())
            for start, end, _ in section.holds[element]
            for since, until in self._closed[element]
        ]

    def as_given(self, move: Move, consist: Consist) -> TimedRoute:
        """Of a move that was planned elsewhere, which may wait on its way."""
        station, steps, tracks = self._station, move.put_off(-move.start).steps, self._tracks
        held = route_reservations(station, consist.pace, steps)
        section = Section([(name, start, end, heading) for name, _, start, end, heading in held], self._bits)
        footprint = Footprint([Part(section, 0, 0)], max(move.end - move.start, *(one.end for one in held)))
        return TimedRoute(
            move.route,
            footprint,
            move.end - move.start,
            0 if consist.pace.whole_route else steps[-1].enter,
            *sides_of(station, (move.route,)),
            len(station.reversals(move.route)),
            station.distance(move.route, consist.profile.length),
            tuple([Passage(tracks[name], room, a, b) for name, room, a, b, _ in held if room and name in tracks]),
            self._closures(footprint),
            steps,
        )
