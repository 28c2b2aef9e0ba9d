"""Replays a plan unit by unit, in order of time."""

import heapq
from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import count
from typing import Any

from shuntbench.checking import platforms
from shuntbench.checking.findings import Conflict, ConflictKind, OpenTask
from shuntbench.checking.holds import Holds
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import LooseTrain, Occupancy, Stand
from shuntbench.checking.plain_calls import LONGEST_CALL, plain_calls
from shuntbench.checking.replayed_days import Findings, ReplayedDay, ReplayedDays, Yard, replayed_days
from shuntbench.checking.rows import Rows, Train, UnitStates
from shuntbench.checking.standing import check_standing_room
from shuntbench.checking.tasks import open_tasks
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Activity, Coupling, Move, Service, Split, Units
from shuntbench.model.reservations import entry_after, joins_row_at
from shuntbench.model.runs import Run, Runs
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, couple_time, least_stay, service_time, split_time, turn_time
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.model.trains import Departure
from shuntbench.model.wording import listing

# The order of events within one second.
_DEPARTURE, _ARRIVAL, _WORK, _LEAVING, _ENTERING = range(5)


_Event = tuple[int, int, int, str, Any]
"""Its time, its place within that second, a serial number, the method that replays it, and its subject."""
_START = Yard((), ())


@by_identity(4)
def _timetabled(runs: Runs, memory: ReplayedDays) -> list[list[_Event]]:
    """For each day. The departure of a plain call only becomes an event if something disturbs it."""
    events = [
        (run.event.time, _WORK if _runs_through(runs, run) else _DEPARTURE, "_depart", run)
        for name, run in runs.departures.items()
        if name not in plain_calls(runs)
    ]
    events += [(run.event.time, _ARRIVAL, "_arrive", run) for run in runs.arrivals.values()]
    days: list[list[_Event]] = [[] for _ in range(len(memory.starts) + 1)]
    for serial, (time, order, step, run) in enumerate(events, -len(events)):
        days[memory.day_at(time)].append((time, order, serial, step, run))
    return days


def _runs_through(runs: Runs, run: Run) -> bool:
    """Such a train does not stop, and must have arrived before it can leave in that same second."""
    assert isinstance(run.event, Departure)
    arrival = runs.arrivals.get(run.event.came_as or run.event.train)
    return arrival is not None and arrival.event.time == run.event.time and bool(run.steps)


def _add(whole: Findings, day: Findings) -> None:
    for track, stands in day.stands.items():
        whole.stands[track] += stands
    whole.departed.update(day.departed)
    whole.loose.extend(day.loose)
    whole.conflicts.extend(day.conflicts)
    whole.warnings.extend(day.warnings)
    whole.short_turns.extend(day.short_turns)


class Replay:
    """After `run`, `rows` holds the stands and the loose trains, and `departed` the train of each departure made.

    `short_turns` are the warnings of too little time to turn that come from the plan's matches.
    """

    def __init__(self, log: Log, runs: Runs, holds: Holds) -> None:
        self._log, self._runs, self._holds = log, runs, holds
        self._plain_calls = plain_calls(runs)
        self._project = project = log.project
        self._busy = Counter(unit for activity in project.plan.activities for unit in activity.units)
        self._state = UnitStates(project.timetable.units, self._busy)
        self._events: list[_Event] = []
        self._numbers = count()
        self._kept = set(project.plan.kept)
        self._now = project.timetable.start
        self.rows = Rows(log, holds, self._state)
        self.departed: dict[str, LooseTrain] = {}
        self.short_turns: list[Conflict] = []

    def run(self) -> None:
        """Day by day. A day that differs in nothing from that of a recent plan is taken from there."""
        project, memory, rows, log = self._project, self._memory(), self.rows, self._log
        whole = Findings(rows.stands, rows.loose, self.departed, log.conflicts, log.warnings, self.short_turns)
        self._schedule_activities()
        planned, days = sorted(self._events), list[ReplayedDay]()
        reuse, before, first = memory.nearest(project), _START, 0
        for number, end in enumerate((*memory.starts, 3 * FOREVER)):
            last = bisect_left(planned, (end,), first)
            if not (day := reuse.day(number, before)):
                timetabled = _timetabled(self._runs, memory)[number]
                day = self._replay_day(before, [*timetabled, *planned[first:last]], end)
                reuse.note(number, day)
            days.append(day)
            self._state.earlier |= day.states
            _add(whole, day.findings)
            before, first = day.after, last
        memory.remember(project.plan, days)
        self._collect_in(whole)
        rows.restore(before.trains)
        rows.close()

    def _memory(self) -> ReplayedDays:
        return replayed_days(self._runs)

    def _collect_in(self, findings: Findings) -> None:
        rows, log = self.rows, self._log
        rows.stands, rows.loose, self.departed, log.conflicts, log.warnings, self.short_turns = findings

    def _replay_day(self, before: Yard, events: list[_Event], end: int) -> ReplayedDay:
        self._collect_in(findings := Findings(defaultdict(list), [], {}, [], [], []))
        self._events, self.rows.looked_ahead = events, []
        heapq.heapify(events)
        self.rows.restore(before.trains)
        if before is _START:
            self._put_stock()
        for run in before.calling:
            self._schedule(run.event.time, _DEPARTURE, "_depart", run)
        while events and events[0][0] < end:
            self._now, _, _, step, subject = heapq.heappop(events)
            getattr(self, step)(subject)
        after = Yard(self.rows.yard(), tuple(event[-1] for event in sorted(events)))
        # What comes after the day cannot matter to a train that has gone by then.
        taken = {train.track for train in self.rows.train_of.values()}
        ahead = [a if a.track in taken else a._replace(until=min(a.until, end)) for a in self.rows.looked_ahead]
        day = ReplayedDay(before, after, dict(self._state), ahead, findings)
        self._state.clear()
        return day

    def _put_stock(self) -> None:
        timetable = self._project.timetable
        for i, stock in enumerate(timetable.stock):
            units = tuple(unit.id for unit in stock.units)
            for j, unit in enumerate(units):
                self._state[unit].rank = 0, i * 1000 + j
                self._state[unit].busy_until = self._now
            self._stand(units, stock.track)
        for track in dict.fromkeys(stock.track for stock in timetable.stock):
            self.rows.make_room(self.rows.row(track, self._now)[-1], self._now)

    def _schedule_activities(self) -> None:
        rules, events, numbers = self._project.rules, self._events, self._numbers
        for a in self._project.plan.activities:
            if isinstance(a, Move):
                events.append((a.start, _LEAVING, next(numbers), "_leave", a))
                events.append((max(joins_row_at(rules, a), a.start), _ENTERING, next(numbers), "_enter", a))
            else:
                events.append((a.start, _WORK, next(numbers), "_serve" if isinstance(a, Service) else "_regroup", a))

    def finish(self, occupancy: Occupancy) -> tuple[OpenTask, ...]:
        """Check what takes the whole replay to see. Returns what is still to be decided."""
        check_standing_room(self._log, occupancy)
        return open_tasks(self._project, self.rows.loose, set(self.departed))

    def _schedule(self, time: int, order: int, step: str, subject: object) -> None:
        heapq.heappush(self._events, (time, order, next(self._numbers), step, subject))

    def _fault(self, kind: ConflictKind, units: Units, track: str, text: str, end: int | None = None) -> None:
        span = self._now, self._now if end is None else end
        self._log.add(kind, [units], track, span, f"{self._log.name(units)} {text}")

    def _stand(self, units: Units, track: str) -> Train:
        train = Train(units, track, self._project.length(units), self._now)
        self.rows.put(train)
        self._settle(train)
        return train

    def _settle(self, train: Train) -> None:
        """Decide whether a train is still to be planned from here."""
        project, states = self._project, [self._state[unit] for unit in train.units]
        shunted = busy = False
        for state in states:
            shunted, busy = shunted or state.entry.shunted, busy or state.activities_left > 0
        if busy and (shunted or train.units[0] not in project.timetable.fixed_units):
            return
        departure = self._bound_for(train)
        if departure and not shunted and all(unit in departure.fixed for unit in train.units):
            train.calling = departure.time - min(state.entry.time for state in states) <= LONGEST_CALL
        if busy or train.calling or (departure and shunted):
            return
        kept = self._kept.issuperset(train.units) and project.allows_standing(train.track)
        if not kept or project.local_rules[train.track].limits_stands:
            self.rows.let_yield(train)

    def _bound_for(self, train: Train) -> Departure | None:
        """The departure from this track that takes the whole train."""
        names = {self._project.departure_of.get(unit) for unit in train.units}
        name = names.pop()
        departure = None if names or name is None else self._project.timetable.departure[name]
        return departure if departure and departure.track == train.track and departure.time >= self._now else None

    def _come_in(self, units: Units, track: str, entry: Entry) -> None:
        self._lift(units)
        alighted = -FOREVER if entry.shunted else entry.time + self._project.local_rules[track].alighting_time
        for unit, rank in zip(units, ranks_on_entering(entry.side, self._now, len(units)), strict=True):
            state = self._state[unit]
            state.rank, state.entry, state.served_here, state.alighted = rank, entry, False, alighted
            state.busy_until = max(state.busy_until, entry.time)
        self.rows.make_room(self._stand(units, track), self._now)

    def _lift(self, units: Units) -> None:
        """Take units from wherever they are, so that one wrong activity does not upset all that follows."""
        for unit in units:
            if train := self.rows.train_of.get(unit):
                self.rows.remove(train, self._now)
                if rest := tuple(u for u in train.units if u not in units):
                    self._stand(rest, train.track)

    def _begin(self, activity: Activity) -> None:
        states = [self._state[unit] for unit in activity.units]
        if (free := max(state.busy_until for state in states)) > activity.start:
            until, now = (self._project.show_time(time, seconds=True) for time in (free, self._now))
            text = f"is busy until {until}, but is to go on at {now}"
            self._fault(ConflictKind.TIME, activity.units, activity.track, text, free)
        if not isinstance(activity, Service):
            platforms.check_alighting(self._log, activity, max([state.alighted for state in states]))
        for state in states:
            state.busy_until = state.idle_from = max(state.busy_until, activity.end)
            state.activities_left -= 1

    def _find(self, units: Units, track: str) -> Train | None:
        train = self.rows.train_of.get(units[0])
        if train and train.units == units and train.track == track:
            return train
        self._fault(
            ConflictKind.COMPOSITION,
            units,
            track,
            f"does not stand on {track} as one train in that order at {self._project.show_time(self._now)}",
        )
        return None

    def _go_out(self, train: Train, side: Side | None, *, shunted: bool) -> None:
        project, entry, now = self._project, self.rows.entry(train), self._now
        if side:
            self.rows.clear_exit(train, side, now)
            wait = least_stay(project.rules, project.profile(train.units), entry, side, shunted)
            since = entry.time
            if since <= now < since + wait:
                text = (
                    f"leaves {train.track} at {project.show_time(now)}, "
                    f"{now - since} s after coming in; it needs {wait} s"
                )
                self._fault(ConflictKind.TIME, train.units, train.track, text)
            if not shunted and (turn := turn_time(project.rules, project.profile(train.units), entry, side)):
                wait = turn
                self._check_turn(train, since, turn)
            if not project.allows_standing(train.track):
                self._check_waiting(train, wait, shunted=shunted)
            limited = project.local_rules[train.track].limits_stands
            if limited and (came := self.rows.waits_since(train, shunted=shunted)) is not None:
                platforms.check_stand(self._log, train.units, train.track, came, now)
        self.rows.remove(train, now, side)

    def _check_turn(self, train: Train, since: int, needed: int) -> None:
        """Only a warning, since a second driver at the far end can turn a train sooner."""
        project, has = self._project, self._now - since
        if has < needed:
            came = [unit for unit in train.units if self._state[unit].entry.time == since]
            name, departure = self._log.name(tuple(came)), project.departure_of[came[0]]
            message = f"{name} has {has} s to turn on {train.track}"
            message += f" and leave as {departure}" * (departure != name) + f" at {project.show_time(self._now)}"
            message += f"; it needs {needed} s"
            warning = self._log.add(
                ConflictKind.TIME, [train.units], train.track, (since, self._now), message, warning=True
            )
            if project.timetable.fixed_units.keys().isdisjoint(came):
                self.short_turns.append(warning)

    def _check_waiting(self, train: Train, wait: int, *, shunted: bool) -> None:
        """Where trains may not stand, only those wait that are served, are there at the start, or run on."""
        fixed, states = self._project.timetable.fixed_units, {unit: self._state[unit] for unit in train.units}
        times = [
            s.entry.time for u, s in states.items() if s.entry.side and (shunted or s.entry.shunted or u not in fixed)
        ]
        since = min(times, default=self._now)
        if self._now > since + wait and not any(state.served_here for state in states.values()):
            text = f"stands on {train.track} for {show_duration(self._now - since)}, where trains may not stand"
            span = since, self._now
            self._log.add(
                ConflictKind.STANDING, [train.units], train.track, span, f"{self._log.name(train.units)} {text}"
            )

    def _arrive(self, run: Run) -> None:
        track, call = run.event.track, self._plain_calls.get(run.event.train)
        if call and self._is_undisturbed(call.stand, run.side):
            self.rows.stands[track].append(call.stand)
            self.departed[run.event.train] = call.train
            return
        self._come_in(run.units(self._project), track, Entry(run.side, self._now, False))
        if call:
            self._schedule(call.stand.end, _DEPARTURE, "_depart", self._runs.departures[run.event.train])

    def _is_undisturbed(self, stand: Stand, side: Side | None) -> bool:
        """Whether a train fits, has a clear way out, and is the only one to come or go on its platform meanwhile."""
        taken = sum([train.length for train in self.rows.row(stand.track, self._now)])
        # A move that holds its whole route leaves no hold on its origin, so the holds would not tell of it.
        may_share = stand.exit is side and not self._project.rules.hold_whole_route
        return (
            (may_share or not taken)
            and self._project.station[stand.track].holds(taken + stand.length)
            and len(self._holds.between(stand.track, stand.start - 1, stand.end + 1)) == 2
            and self._busy.keys().isdisjoint(stand.units)
        )

    def _leave(self, move: Move) -> None:
        self._begin(move)
        if train := self._find(move.units, move.track):
            side = self._project.station.side(move.track, move.steps[1].element)
            self._check_stop(train, move, side)
            self._go_out(train, side, shunted=True)
        self._lift(move.units)

    def _check_stop(self, train: Train, move: Move, side: Side) -> None:
        """Two moves with a stop between them, where trains may not stand, keep the rules of one move."""
        project, states, track = self._project, [self._state[unit] for unit in train.units], train.track
        since = move.start
        if not project.allows_standing(track) and (entry := self.rows.entry(train)).shunted:
            if not project.lets_leave(track, entry, side):
                self._fault(
                    ConflictKind.REVERSAL,
                    train.units,
                    track,
                    f"may not reverse on {track} at {project.show_time(self._now)}",
                )
            if not any(state.served_here for state in states):
                since = min(state.under_way_since for state in states if state.entry.shunted)
            if move.end - since > (longest := project.longest_move) >= move.end - move.start:
                text = f"is on its way from {project.show_time(since)} for more than {show_duration(longest)}"
                self._fault(ConflictKind.STANDING, train.units, track, text, move.end)
                since = move.end
        for state in states:
            state.under_way_since = since

    def _enter(self, move: Move) -> None:
        station, route = self._project.station, move.route
        units = move.units[::-1] if station.turns_round(route) else move.units
        self._come_in(units, route[-1], entry_after(station, move))

    def _regroup(self, activity: Split | Coupling) -> None:
        project, track, whole = self._project, activity.track, activity.units
        splitting = isinstance(activity, Split)
        before, after = ((whole,), activity.parts) if splitting else (activity.parts, (whole,))
        verb, subtypes = "split" if splitting else "coupled", project.subtypes_of(whole)
        self._begin(activity)
        least = (split_time if splitting else couple_time)(project.rules, subtypes) * (len(activity.parts) - 1)
        if activity.end - activity.start < least:
            self._fault(ConflictKind.TIME, whole, track, f"needs {least} s to be {verb} on {track}", activity.end)
        if len({subtype.type for subtype in subtypes}) > 1 and not splitting:
            self._fault(ConflictKind.COMPOSITION, whole, track, f"cannot be {verb}: the units are of different types")
        row = self.rows.row(track, self._now)
        places = [i for i, train in enumerate(row) if train.units in before]
        for train in [t for t in row[places[0] : places[-1]] if t.yields] if places else ():
            self.rows.set_aside(train, self._now)
        if not any(tuple(t.units for t in row[i : i + len(before)]) == before for i in range(len(row))):
            text = (
                f"cannot be {verb} on {track} at {project.show_time(self._now)}: "
                "the units do not stand together in that order"
            )
            self._fault(ConflictKind.COMPOSITION, whole, track, text)
        self._lift(whole)
        for units in after:
            self._stand(units, track)

    def _serve(self, service: Service) -> None:
        project, name, track = self._project, service.service, service.track
        states = [self._state[unit] for unit in service.units]
        trains = [self.rows.train_of.get(unit) for unit in service.units]
        mates = {unit for train in trains if train for unit in train.units} - set(service.units)
        if project.rules.services_in_turn and any(self._state[unit].busy_until > self._now for unit in mates):
            self._fault(ConflictKind.TIME, service.units, track, "is served at the same time as a unit coupled to it")
        self._begin(service)
        if not all(train and train.track == track for train in trains):
            self._fault(
                ConflictKind.SERVICE,
                service.units,
                track,
                f"is not on {track} for '{name}' at {project.show_time(self._now)}",
            )
            return
        least = service_time(project.rules, name, (state.needs + state.optional for state in states))
        if service.end - service.start < least:
            self._fault(
                ConflictKind.TIME,
                service.units,
                track,
                f"needs {show_duration(least)} for '{name}' on {track}",
                service.end,
            )
        if first := [f"'{other}'" for state in states for other in state.owed_before(name)]:
            text = f"gets '{name}' at {project.show_time(self._now)}, but must have {listing(first)} before that"
            self._fault(ConflictKind.SERVICE, service.units, track, text, service.end)
        elif later := [f"'{other}'" for state in states for other in state.had_after(name)]:
            text = f"gets '{name}' at {project.show_time(self._now)}, but that must come before {listing(later)}"
            self._fault(ConflictKind.SERVICE, service.units, track, text, service.end)
        for state in states:
            state.get(name)
        for train in dict.fromkeys(filter(None, trains)):
            self._settle(train)

    def _depart(self, run: Run) -> None:
        project, departure, now = self._project, run.event, self._now
        assert isinstance(departure, Departure)
        places, units, track = project.matching[departure.train], run.units(project), departure.track
        for unit, wanted in zip(places, departure.subtypes, strict=True):
            if unit and (given := project.timetable.units[unit].subtype) != wanted:
                self._fault(
                    ConflictKind.COMPOSITION, (unit,), track, f"is {given}, but {departure.train} needs {wanted} there"
                )
        there = [train for train in self.rows.row(track, now) if not set(train.units).isdisjoint(units)]
        whole = len(there) == 1 and len(units) == len(places) and sorted(there[0].units) == sorted(units)
        if whole and not self._must_move_first(there[0], units, run.side):
            self._run_out(there[0], run, units)
            return
        late = tuple(u for u in units if self._state[u].activities_left or self._state[u].busy_until > now)
        if late:
            self._fault(
                ConflictKind.TIME,
                late,
                track,
                f"is not ready on {track} when {departure.train} leaves at {project.show_time(now)}",
            )
        # The departure is still to be planned, but it will need its track.
        for train in list(self.rows.row(track, now)):
            if self._bound_for(train) is departure and set(late).isdisjoint(train.units):
                self.rows.set_aside(train, now, in_the_way=False)
            elif train.yields and departure.leaves:
                self.rows.set_aside(train, now)

    def _must_move_first(self, train: Train, units: Units, side: Side | None) -> bool:
        """Whether a train that is only matched so far cannot just wait on its track and depart as `units`."""
        if not train.yields:
            return False
        project = self._project
        given, wanted = project.composition(train.units), project.composition(units)
        return (
            any(self._state[unit].needs for unit in units)
            or (given != wanted and given[::-1] == wanted and project.station.can_turn_trains)
            or bool(side and any(not other.yields for other in self.rows.ahead(train, side, self._now)))
            or (self._now - train.since > PARKING_TIME and not project.plan.may_stand(units, train.track))
        )

    def _check_preparation(self, train: Train, departure: str) -> None:
        """A unit that only calls needs none, unless something is done to it."""
        project, track = self._project, train.track
        if project.local_rules[track].preparation_time:
            states = {unit: self._state[unit] for unit in train.units}
            came = (s.entry.time for unit, s in states.items() if not project.only_calls(unit, track, s.entry))
            ready = max(*came, *(state.idle_from for state in states.values()), -FOREVER)
            platforms.check_preparation(self._log, train.units, track, departure, ready, self._now)

    def _run_out(self, train: Train, run: Run, units: Units) -> None:
        name, track, at = run.event.train, train.track, self._project.show_time(self._now)
        given, wanted = self._project.composition(train.units), self._project.composition(units)
        if given != wanted:
            text = f"stands as {'+'.join(given)} on {track}, but {name} leaves at {at} as {'+'.join(wanted)}"
            self._fault(ConflictKind.COMPOSITION, train.units, track, text)
        states = [self._state[unit] for unit in train.units]
        if (free := max(state.busy_until for state in states)) > self._now:
            self._fault(
                ConflictKind.TIME,
                train.units,
                track,
                f"is busy until {self._project.show_time(free, seconds=True)}, but {name} leaves at {at}",
            )
        if missed := [f"'{need.service}'" for state in states for need in state.needs]:
            self._fault(ConflictKind.SERVICE, train.units, track, f"leaves as {name} at {at} without {listing(missed)}")
        if skipped := [f"'{need.service}'" for state in states for need in state.optional]:
            text = f"{self._log.name(train.units)} leaves as {name} at {at} without the optional {listing(skipped)}"
            self._log.add(ConflictKind.SERVICE, [train.units], track, (self._now, self._now), text, warning=True)
        self.departed[name] = self.rows.as_it_stands(train)
        if run.side:
            self._check_preparation(train, name)
            self._go_out(train, run.side, shunted=False)
        else:
            self.rows.stay_for_good(train)
