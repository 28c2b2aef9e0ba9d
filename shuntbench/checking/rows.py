"""The rows of trains on the tracks, as they change during a replay."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, fields
from itertools import islice
from operator import attrgetter
from typing import Any, NamedTuple

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.holds import Holds
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Need, Unit, must_precede
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry
from shuntbench.model.track_row import Rank
from shuntbench.model.wording import listing, metres

_TIME = attrgetter("time")


@dataclass(slots=True)
class UnitState:
    """Where one unit is during the replay, and what it still needs.

    Its passengers are out at `alighted`. From `idle_from` it can be prepared for a departure.
    """

    needs: tuple[Need, ...]
    activities_left: int
    optional: tuple[Need, ...] = ()
    rank: Rank = (0, 0)
    entry: Entry = Entry(None, -FOREVER, False)  # noqa: RUF009 - immutable
    busy_until: int = -FOREVER
    served_here: bool = False
    under_way_since: int = FOREVER
    alighted: int = -FOREVER
    idle_from: int = -FOREVER
    had: tuple[Need, ...] = ()

    def owed_before(self, service: str) -> list[str]:
        return must_precede([*self.needs, *(need for need in self.optional if need.service == service)], service)

    def had_after(self, service: str) -> list[str]:
        """Those that it has had, and that an optional service can no longer precede."""
        order = max((need.order for need in self.optional if need.service == service), default=0)
        return [need.service for need in self.had if 0 < order < need.order]

    def get(self, service: str) -> None:
        self.had += tuple(need for need in self.needs + self.optional if need.service == service)
        self.needs, self.optional = (
            tuple(n for n in own if n.service != service) for own in (self.needs, self.optional)
        )
        self.served_here = True


class UnitStates(dict[str, UnitState]):
    """Made on first use, since the units of trains that merely call never need one.

    It holds those of one day. They start as copies of the `earlier` ones, which stay as they are.
    """

    def __init__(self, units: Mapping[str, Unit], activities: Mapping[str, int]) -> None:
        self._units, self._activities = units, activities
        self.earlier: dict[str, UnitState] = {}

    def __missing__(self, unit: str) -> UnitState:
        if unit in self.earlier:
            state = copy(self.earlier[unit])
        else:
            state = UnitState(self._units[unit].needs, self._activities.get(unit, 0), self._units[unit].optional)
        self[unit] = state
        return state


class LookAhead(NamedTuple):
    """The holds on a track in a span, which have decided how long a train without a plan can stay."""

    track: str
    since: int
    until: int


@dataclass(eq=False, slots=True)
class Train:
    """A train on a track during the replay.

    A train that `yields` has no plan from here on. Rather than cause a conflict, it leaves the picture.
    """

    units: Units
    track: str
    length: float
    since: int
    yields: bool = False
    calling: bool = False
    at_its_end: bool = False
    in_the_way_at: int = FOREVER


_FIELDS = attrgetter(*(field.name for field in fields(Train)))


class Rows:
    def __init__(self, log: Log, holds: Holds, state: dict[str, UnitState]) -> None:
        self._log, self._holds, self._state = log, holds, state
        self._project = log.project
        self._rows: dict[str, list[Train]] = defaultdict(list)
        self.train_of: dict[str, Train] = {}
        self.stands: dict[str, list[Stand]] = defaultdict(list)
        self.loose: list[LooseTrain] = []
        self.looked_ahead: list[LookAhead] = []

    def yard(self) -> tuple[tuple[Any, ...], ...]:
        """All trains as they stand now, as a value for `restore`."""
        return tuple([_FIELDS(train) for track in sorted(self._rows) for train in self._rows[track]])

    def restore(self, yard: Iterable[tuple[Any, ...]]) -> None:
        self._rows.clear()
        self.train_of.clear()
        for values in yard:
            self._rows[(train := Train(*values)).track].append(train)
            self.train_of |= dict.fromkeys(train.units, train)

    def row(self, track: str, now: int) -> list[Train]:
        """The trains on a track, from A to B."""
        row = self._rows[track]
        for train in tuple(row):
            if train.in_the_way_at < now:
                self.set_aside(train, train.in_the_way_at)
        return row

    def put(self, train: Train) -> None:
        row = self.row(train.track, train.since)
        row.append(train)
        if len(row) > 1:
            row.sort(key=lambda t: self._state[t.units[0]].rank)
        for unit in train.units:
            self.train_of[unit] = train

    def let_yield(self, train: Train) -> None:
        """From now on the train has no plan: find when a closure, a passing train or a rule first needs its track."""
        project, track = self._project, train.track
        ready = self._ready(train)
        times = [c.start for c in project.timetable.closures if c.element == track and c.end > ready]
        room = project.station[track].length - train.length
        if not project.allows_standing(track):
            times.append(ready)
        if (local := project.local_rules[track]).longest_stand < FOREVER and (
            since := self.waits_since(train)
        ) is not None:
            times.append(since + local.longest_stand)
        holds = self._holds.between(track, ready, max(ready + 1, min(times, default=FOREVER)))
        times += islice((hold.start for hold in holds if hold.room > max(room, 0)), 1)
        train.yields, train.in_the_way_at = True, max(ready, min(times, default=FOREVER))
        self.looked_ahead.append(LookAhead(track, ready, train.in_the_way_at))

    def waits_since(self, train: Train, *, shunted: bool = False) -> int | None:
        """When its first unit came, of those that do more than call. A train that is `shunted` away does."""
        project, entries = self._project, ((unit, self._state[unit].entry) for unit in train.units)
        times = [entry.time for unit, entry in entries if shunted or not project.only_calls(unit, train.track, entry)]
        return min((project.timetable.start if time == -FOREVER else time for time in times), default=None)

    def make_room(self, train: Train, now: int) -> None:
        """After `train` has come in, the row must fit its track."""
        row, track = self._rows[train.track], self._project.station[train.track]
        if track.holds(sum([t.length for t in row])):
            return
        # Trains that came together, like the stock at the start, had no chance to make way.
        for other in sorted((t for t in row if t.yields and t.since < now), key=lambda t: t.since):
            if not track.holds(sum(t.length for t in row)):
                self.set_aside(other, now)
        if not track.holds(total := sum(t.length for t in row)):
            names = listing(self._log.name(t.units) for t in row)
            message = (
                f"{track.name} is overfull at {self._project.show_time(now)}: "
                f"{metres(total)} ({names}) on {metres(track.length)}"
            )
            timetabled = len(row) > 1 and all(t.calling for t in row)
            parties = [train.units, *(t.units for t in row)]
            self._log.add(ConflictKind.OVERFULL, parties, track.name, (now, now), message, warning=timetabled)

    def ahead(self, train: Train, side: Side, now: int) -> list[Train]:
        row = self.row(train.track, now)
        at = row.index(train)
        return row[:at] if side is Side.A else row[at + 1 :]

    def clear_exit(self, train: Train, side: Side, now: int) -> None:
        ahead = self.ahead(train, side, now)
        if not ahead:
            return
        for other in [t for t in ahead if t.yields]:
            self.set_aside(other, now)
        if blockers := [t for t in ahead if not t.yields]:
            names = listing(self._log.name(t.units) for t in blockers)
            name = self._log.name(train.units)
            message = f"{name} cannot leave {train.track} at {self._project.show_time(now)}: it is blocked by {names}"
            timetabled = all(t.calling for t in (train, *blockers))
            parties = [t.units for t in (train, *blockers)]
            self._log.add(ConflictKind.BLOCKED, parties, train.track, (now, now), message, warning=timetabled)

    def remove(self, train: Train, now: int, side: Side | None = None, *, open_ended: bool = False) -> None:
        self._rows[train.track].remove(train)
        for unit in train.units:
            self.train_of.pop(unit, None)
        ranks = tuple([self._state[unit].rank for unit in train.units])
        end = max(now, train.since)
        flags = open_ended, open_ended and train.yields, train.calling
        stand = Stand(train.track, train.units, train.length, ranks, train.since, end, side, *flags)
        self.stands[train.track].append(stand)

    def set_aside(self, train: Train, now: int, *, in_the_way: bool = True) -> None:
        """End the train's stand where its plan runs out, and remember it for whoever plans on."""
        self.loose.append(self.as_it_stands(train, now if in_the_way else None))
        self.remove(train, now, open_ended=True)

    def as_it_stands(self, train: Train, leave_by: int | None = None) -> LooseTrain:
        states = [self._state[unit] for unit in train.units]
        ranks, needs = tuple([s.rank for s in states]), tuple([s.needs for s in states])
        times = train.since, self._ready(train)
        return LooseTrain(train.units, train.track, ranks, *times, self.entry(train), needs, leave_by)

    def stay_for_good(self, train: Train) -> None:
        """The train is where it must be at the end."""
        train.yields, train.in_the_way_at, train.at_its_end = False, FOREVER, True

    def close(self) -> None:
        for track in sorted(self._rows):
            for train in list(self.row(track, FOREVER)):
                if train.at_its_end:
                    self.remove(train, FOREVER)
                else:
                    self.set_aside(train, FOREVER, in_the_way=False)

    def entry(self, train: Train) -> Entry:
        """How the last of its units came in."""
        return max([self._state[unit].entry for unit in train.units], key=_TIME)

    def _ready(self, train: Train) -> int:
        ready = train.since
        for unit in train.units:
            state = self._state[unit]
            ready = max(ready, state.busy_until, state.alighted)
        return ready
