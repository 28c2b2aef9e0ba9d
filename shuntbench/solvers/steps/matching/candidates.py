"""The blocks that could be formed: a part of a train, joined to a like part of a departure."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.plan import Match, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import couple_time, profile_of, service_time, split_time, turn_time
from shuntbench.model.trains import Arrival, Departure
from shuntbench.routing.network import network_of
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.steps.blocks import may_wait_for
from shuntbench.solvers.steps.matching.running import RunningTimes
from shuntbench.stays.activities import part_of

LONGEST_TURN = 3600
"""A block that waits longer is parked, even if the platforms are free."""
COMFORT = 20 * 60
"""The spare time that a block should have, since its moves must fit between other trains."""
_PER_DEPTH = 1800


@dataclass(frozen=True)
class CandidateBlock:
    """A possible block.

    `units` fill `departure` from `place` on, in this order, or stay in the yard if it is None. `since` is when they
    came, earlier for stock that stands behind other stock. `time_lacking` is the share of `COMFORT` that they lack.
    `returns` has the times at which those with numbers come again.
    """

    units: Units
    departure: Departure | None
    place: int
    since: int
    until: int
    mixed: bool
    direct: bool = False
    time_lacking: float = 0
    running: int = 0
    returns: tuple[int, ...] = ()

    @property
    def overdue(self) -> int:
        """How many units it leaves in the yard although they come again."""
        return 0 if self.departure else len(self.returns)

    @property
    def matches(self) -> tuple[Match, ...]:
        if self.departure is None:
            return ()
        return tuple(Match(unit, self.departure.train, place) for place, unit in enumerate(self.units, self.place))


class Candidates:
    """For the trains and departures that `project` leaves open. What it has matched or kept is not changed."""

    def __init__(self, project: Project) -> None:
        self.project, self._times = project, RunningTimes(project)
        report, timetable = check(project), project.timetable
        self.trains = list(report.loose)
        self.departures = [d for d in timetable.departures if d.train not in report.departed]
        self._kept = set(project.plan.kept)
        self._events: dict[str, list[int]] = defaultdict(list)
        events: list[Arrival | Departure] = [*timetable.arrivals, *timetable.departures]
        for event in sorted(events, key=lambda event: event.time):
            self._events[event.track].append(event.time)
        self._sidings = tuple(track.name for track in project.station.tracks if track.use is Use.SIDING)
        self._places: dict[tuple[str, ...], list[tuple[Departure, int]]] = defaultdict(list)
        for departure in self.departures:
            for first, end in _spans(len(departure.subtypes)):
                self._places[departure.subtypes[first:end]].append((departure, first))

    def listed(self, stop: Stop) -> Iterator[CandidateBlock]:
        """Once `stop` says so, only those that wait at most a day, since a timetable of many days has very many."""
        project = self.project
        for train in self.trains:
            since, latest = self._since(train), train.ready + DAY if stop() else FOREVER
            for first, end in _spans(len(train.units)):
                part = train.units[first:end]
                mixed = len(set(project.composition(part))) > 1
                returns = tuple(project.returns[unit].time for unit in part if unit in project.returns)
                if project.departure_of.keys().isdisjoint(part):
                    until = max(since, project.timetable.end)
                    yield CandidateBlock(part, None, 0, since, until, mixed, returns=returns)
                if self._kept.isdisjoint(part):
                    joined = self._joined(train, part, since, latest, mixed)
                    yield from (replace(block, returns=returns) for block in joined) if returns else joined

    def _joined(self, train: LooseTrain, part: Units, since: int, latest: int, mixed: bool) -> Iterator[CandidateBlock]:
        project = self.project
        for mirrored in (False, True):
            units = part[::-1] if mirrored else part
            for departure, place in self._places.get(project.composition(units), ()):
                taken = project.matching[departure.train][place : place + len(units)]
                if departure.time > latest and taken != units:
                    continue
                if any(
                    there != unit
                    and (there or unit in project.departure_of or not project.may_leave_at(unit, departure.time))
                    for unit, there in zip(units, taken, strict=True)
                ):
                    continue
                need = self.least_time(train, part, departure, mirrored)
                spare = -1 if need is None else departure.time - train.ready - need
                if need is not None and spare >= 0:
                    stays = not mirrored and self._may_stay_put(train, part, departure)
                    time_lacking = 0 if stays else max(0, 1 - spare / COMFORT)
                    direct = self._is_direct(train, part, departure)
                    running = self._times.between(train.track, (departure.track, mirrored), project.profile(part)) or 0
                    yield CandidateBlock(
                        units, departure, place, since, departure.time, mixed, direct, time_lacking, running
                    )
                elif taken == units and not mirrored and (len(units) == 1 or set(units) <= set(departure.fixed)):
                    # Decided already, so it stands however badly it fits.
                    yield CandidateBlock(
                        units, departure, place, since, max(since, departure.time), mixed, time_lacking=1
                    )

    def least_time(self, train: LooseTrain, part: Units, departure: Departure, mirrored: bool) -> int | None:
        """Seconds from when the train is ready until this part of it can leave. None if there is no way."""
        project, rules = self.project, self.project.rules
        subtypes = project.subtypes_of(part)
        needs = [own for unit, own in zip(train.units, train.needs, strict=True) if unit in part]
        services = dict.fromkeys(need.service for own in needs for need in own)
        work = sum(service_time(rules, service, needs) for service in services)
        work += split_time(rules, subtypes) * (len(part) < len(train.units))
        work += couple_time(rules, subtypes) * (len(part) < len(departure.subtypes))
        preparation = project.local_rules[departure.track].preparation_time * departure.leaves
        if not mirrored and self._may_stay_put(train, part, departure):
            side = runs_of(project).departures[departure.train].side
            whole = profile_of(rules, [project.subtypes[name] for name in departure.subtypes])
            turn = 0 if set(part) <= set(departure.fixed) else turn_time(rules, whole, train.entry, side)
            work += preparation if work or not set(part) <= set(departure.fixed) else 0
            return max(work, train.entry.time + turn - train.ready)
        facilities = project.station.facilities
        offered = (tuple(t for f in facilities if service in f.services for t in f.tracks) for service in services)
        goal, profile = (departure.track, mirrored), project.profile(part)
        stops = tuple(filter(None, offered)) or (self._sidings,) * (train.track == departure.track and not mirrored)
        running = self._times.between(train.track, goal, profile, stops)
        if running is None:
            # A service or a siding that is out of reach is for the later steps to report.
            running = self._times.between(train.track, goal, profile)
        if running is None:
            return None
        has_arrived = train.entry.side is not None and not train.entry.shunted
        return work + running + rules.least_stand * has_arrived + max(rules.least_stand * departure.leaves, preparation)

    def _may_stay_put(self, train: LooseTrain, part: Units, departure: Departure) -> bool:
        if train.track != departure.track:
            return False
        if set(part) <= set(departure.fixed):
            return True
        if not may_wait_for(self.project, part_of(train, part), departure):
            return False
        offered = self.project.station.services_on(train.track)
        if not (self.project.allows_standing(train.track) or train.entry.side is None or self._due(train, part)):
            return False
        return set(self._due(train, part)) <= set(offered) and self._free_until(train) >= departure.time

    def _is_direct(self, train: LooseTrain, part: Units, departure: Departure) -> bool:
        """Whether the whole wait can be spent on the two platforms."""
        project, events = self.project, self._events[departure.track]
        earlier = events[: bisect_left(events, departure.time)]
        return (
            departure.time - train.ready <= LONGEST_TURN
            and not self._due(train, part)
            and may_wait_for(project, part_of(train, part), departure)
            and project.station[train.track].use is Use.PLATFORM
            and (self._may_stay_put(train, part, departure) or self._free_until(train) > max(earlier, default=0))
        )

    @staticmethod
    def _due(train: LooseTrain, part: Units) -> list[str]:
        return [n.service for unit, own in zip(train.units, train.needs, strict=True) if unit in part for n in own]

    def _free_until(self, train: LooseTrain) -> int:
        """When the timetable next uses the train's track, but for the departure that its other units run on with."""
        own = [d.time for d in self.project.departures_of(train.units) if not set(d.fixed).isdisjoint(train.units)]
        events = self._events[train.track]
        return next((time for time in events[bisect_right(events, train.ready) :] if time not in own), FOREVER)

    def _since(self, train: LooseTrain) -> int:
        if train.entry.side is not None:
            return train.since
        row = [stock.units[0].id for stock in self.project.timetable.stock if stock.track == train.track]
        place = next((i for i, unit in enumerate(row) if unit in train.units), 0)
        network, depths = network_of(self.project.station), {Side.A: place, Side.B: len(row) - 1 - place}
        depth = min((depths[side] for side in Side if network.way_out(train.track, side)), default=0)
        return train.since - max(depth, 0) * _PER_DEPTH


def _spans(size: int) -> Iterator[tuple[int, int]]:
    return ((first, end) for first in range(size) for end in range(first + 1, size + 1))
