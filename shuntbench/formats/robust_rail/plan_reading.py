"""A Robust-Rail plan as a plan. The file's lists of units have no reliable order, so that comes from a replay."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from shuntbench.formats.files import at
from shuntbench.formats.robust_rail.actions import ARRIVE, COMBINE, EXIT, MOVE, REVERSE, SERVICE, SPLIT, Action
from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Coupling, Match, Move, Plan, Service, Split, Step, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Kind, Station
from shuntbench.model.timing import Pace
from shuntbench.model.track_row import Rank, ranks_on_entering
from shuntbench.model.trains import Arrival, Departure


def read_plan(project: Project, actions: list[Action], notes: list[str]) -> Plan:
    """A plan that breaks the rules is read as it is, for the checker to judge."""
    reader = _Reader(project, _with_reversals_joined(actions), notes)
    return reader.plan()


def _with_reversals_joined(actions: list[Action]) -> list[Action]:
    """Move, Reverse, Move without a pause is one move here. Any other reversal is time that the train stands."""
    joined: list[Action] = []
    # For each train, where in `joined` its last move is, and until when it has been reversing since.
    last: dict[frozenset[str], tuple[int, int | None]] = {}
    for action in actions:
        train = frozenset(action.units)
        index, reversed_until = last.get(train, (None, None))
        if action.kind == MOVE and len(action.path) < 2:
            continue
        if action.kind == REVERSE:
            if index is not None and joined[index].end == action.start:
                last[train] = index, action.end
        elif action.kind != MOVE:
            joined.append(action)
        elif index is not None and reversed_until == action.start and joined[index].path[-1] == action.path[0]:
            joined[index] = replace(joined[index], end=action.end, path=joined[index].path + action.path[1:])
            last[train] = index, None
        else:
            last[train] = len(joined), None
            joined.append(action)
    return joined


def _with_twin_links(station: Station, path: tuple[str, ...]) -> tuple[str, ...]:
    """Where two parts are joined twice, the second connection has a link that the file does not know."""
    route = [path[0]]
    for (one, two), onward in zip(pairwise(path), (*path[2:], None), strict=True):
        link = station.by_name.get(f"{one}-{two}") or station.by_name.get(f"{two}-{one}")
        if link and link.kind is Kind.LINK and {one, two} == {*link.a_side, *link.b_side}:
            comes = len(route) < 2 or station[one].is_track or two in station[one].ways_on(route[-2])
            goes = onward is None or station[two].is_track or onward in station[two].ways_on(one)
            loops = len(route) > 1 and route[-2] == two and not station[one].reverse
            route += [link.name] * (loops or not (comes and goes))
        route.append(two)
    return tuple(route)


class _Reader:
    def __init__(self, project: Project, actions: list[Action], notes: list[str]) -> None:
        self._project, self._actions, self._notes = project, actions, notes
        timetable, arrivals = project.timetable, runs_of(project).arrivals
        self._track = {unit: source.track for unit, source in timetable.source_of.items()}
        self._train = {unit: tuple(u.id for u in source.units) for unit, source in timetable.source_of.items()}
        self._rank: dict[str, Rank] = {}
        for i, source in enumerate(timetable.sources):
            ranks = [(0, i * 1000 + j) for j in range(len(source.units))]
            if isinstance(source, Arrival):
                ranks = list(ranks_on_entering(arrivals[source.train].side, source.time, len(source.units)))
            self._rank.update(zip((unit.id for unit in source.units), ranks, strict=True))

    def plan(self) -> Plan:
        activities: list[Activity] = []
        combined: set[int] = set()
        for i, action in enumerate(self._actions):
            with at(action.record):
                if action.kind == MOVE:
                    activities.append(self._move(action))
                elif action.kind == SERVICE:
                    times = action.start, action.end
                    activities.append(
                        Service(action.service, self._place(action), *times, self._in_order(action.units))
                    )
                elif action.kind == SPLIT:
                    activities.append(self._split(action, self._actions[i + 1 :]))
                elif action.kind == COMBINE and id(action) not in combined:
                    group = [action] if action.part else [a for a in self._actions[i:] if _combines_with(a, action)]
                    combined.update(map(id, group))
                    activities.append(self._coupling(group))
                elif action.kind == ARRIVE:
                    self._check_arrival(action)
        return self._matched(Plan().with_activities(activities))

    def _in_order(self, units: Units) -> Units:
        return tuple(sorted(units, key=self._rank.__getitem__))

    def _parts(self, parts: list[Units]) -> tuple[Units, ...]:
        return tuple(sorted(map(self._in_order, parts), key=lambda part: self._rank[part[0]]))

    def _place(self, action: Action) -> str:
        return action.path[0] if action.path else self._track[action.units[0]]

    def _check_arrival(self, action: Action) -> None:
        source = self._project.timetable.source_of[action.units[0]]
        if isinstance(source, Arrival) and action.start != source.time:
            times = (show_time(time, seconds=True) for time in (action.start, source.time))
            self._notes.append(f"{action.record}: the plan lets {source.train} arrive at {' instead of '.join(times)}")

    def _move(self, action: Action) -> Move:
        project, station, units = self._project, self._project.station, self._in_order(action.units)
        route = _with_twin_links(station, action.path)
        *steps, last = Pace.shunting(project.rules, project.profile(units)).steps(station, route, action.start)
        # The file has only the two ends of a move. Time to spare, or lacking, goes to its last part.
        cut = (Step(name, min(enter, action.end), min(leave, action.end)) for name, enter, leave in steps)
        move = Move(units, (*cut, Step(last.element, min(last.enter, action.end), action.end)))
        ranks = ranks_on_entering(station.side(route[-1], route[-2]), action.start, len(units))
        self._rank.update(zip(units[::-1] if station.turns_round(route) else units, ranks, strict=True))
        self._track.update(dict.fromkeys(units, route[-1]))
        return move

    def _split(self, action: Action, later: list[Action]) -> Split:
        """The cut shows only in what the parts do later."""
        left, parts = set(action.units), [action.part] if action.part else []
        left.difference_update(action.part)
        for other in later if not action.part else ():
            # A service may name only some units of its train.
            if other.kind != SERVICE and left.issuperset(other.units) and len(other.units) < len(action.units):
                parts.append(other.units)
                left.difference_update(other.units)
        parts += [tuple(left)] * bool(left)
        if len(parts) < 2 and len(action.units) == 2:
            parts = [(unit,) for unit in action.units]
        if len(parts) < 2:
            raise InputError("no later action tells where the train is split")
        self._train.update({unit: part for part in parts for unit in part})
        return Split(self._place(action), action.start, action.end, self._parts(parts))

    def _coupling(self, group: list[Action]) -> Coupling:
        first = group[0]
        parts = [action.units for action in group] + [first.part] * bool(first.part)
        if len(parts) < 2:
            raise InputError("no other Combine at the same time says what this train is coupled to")
        coupling = Coupling(self._place(first), first.start, max(action.end for action in group), self._parts(parts))
        self._train.update(dict.fromkeys(coupling.units, coupling.units))
        return coupling

    def _matched(self, plan: Plan) -> Plan:
        """An Exit does not name its departure, and a train that stays to the end need not have one."""
        timetable = self._project.timetable
        exits = [(action.units, action.start) for action in self._actions if action.kind == EXIT]
        gone = {unit for units, _ in exits for unit in units}
        staying = dict.fromkeys(self._in_order(train) for unit, train in self._train.items() if unit not in gone)
        trains: list[tuple[Units, int | None]] = [*exits, *((units, None) for units in staying)]
        pairs = sorted(
            (misfit, i, departure.train)
            for i, (units, time) in enumerate(trains)
            for departure in timetable.departures
            if (misfit := self._misfit(units, time, departure)) is not None
        )
        matches: list[Match] = []
        served: dict[int, str] = {}
        for _, i, name in pairs:
            if i not in served and name not in served.values():
                served[i], (units, time), departure = name, trains[i], timetable.departure[name]
                matches += self._seated(units, departure)
                if time is not None and time != departure.time and departure.leaves:
                    times = (show_time(moment, seconds=True) for moment in (time, departure.time))
                    self._notes.append(f"the plan lets {name} leave at {' instead of '.join(times)}")
        for i, (units, time) in enumerate(exits):
            if i not in served:
                self._notes.append(f"no departure is left for {'+'.join(units)}, which exits at {show_time(time)}")
        spare = [u for units in staying for u in units if u not in timetable.fixed_units]
        matched = {match.unit for match in matches}
        kept = tuple(u for u in spare if u not in matched) if len(served) == len(timetable.departures) else ()
        return replace(plan, matches=tuple(matches), kept=kept)

    def _misfit(
        self, units: Units, time: int | None, departure: Departure
    ) -> tuple[bool, bool, bool, int, bool] | None:
        """How badly a train that exits at a time, or stays, suits a departure; None if it cannot be meant."""
        project, fixed = self._project, self._project.timetable.fixed_units
        other_types = Counter(project.composition(units)) != Counter(departure.subtypes)
        elsewhere = self._track[units[0]] != departure.track
        if (time is None and departure.leaves) or (other_types and (elsewhere or time != departure.time)):
            return None
        other_units = any(fixed.get(u, departure.train) != departure.train for u in units)
        other_units |= not set(units).issuperset(filter(None, departure.fixed))
        mirrored = project.composition(self._in_order(units)) != departure.subtypes
        return other_types, other_units, elsewhere, 0 if time is None else abs(time - departure.time), mirrored

    def _seated(self, units: Units, departure: Departure) -> list[Match]:
        timetable = self._project.timetable
        places = [i for i, fixed in enumerate(timetable.fixed_places[departure.train]) if fixed is None]
        free = [unit for unit in units if unit not in timetable.fixed_units]
        matches = []
        for exactly in (True, False):
            for unit in list(free):
                suited = (i for i in places if not exactly or departure.subtypes[i] == timetable.units[unit].subtype)
                if (place := next(suited, None)) is not None:
                    matches.append(Match(unit, departure.train, place))
                    places.remove(place)
                    free.remove(unit)
        return matches


def _combines_with(other: Action, action: Action) -> bool:
    same = (other.start, other.children, other.path) == (action.start, action.children, action.path)
    return other.kind == COMBINE and same
