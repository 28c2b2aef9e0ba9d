"""The ways in which each block can be parked, with their costs."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import units_of
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import service_time
from shuntbench.model.track_row import Rank, rank_on_entering
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import berth_at
from shuntbench.routing.cheapest_route import Reached
from shuntbench.routing.network import network_of
from shuntbench.solvers.steps.blocks import Block, by_departure, by_train, goal_at_platform
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.estimate import Costs, Estimates
from shuntbench.solvers.steps.parking.track import MARGIN, ParkingOption, Ties

Surcharge = Callable[[Block, str], float]
"""A further cost of a block on a track."""

_LEAST_STAY = 4 * 60


class _StayEnd(NamedTuple):
    """How a stay begins or ends. Without a `side` it takes no move."""

    time: int
    side: Side | None
    cost: float


class Options:
    """For `blocks`, which have no parking in the booking calendar.

    Each starts where it stands, or from its booked service.
    """

    def __init__(
        self, calendar: BookingCalendar, blocks: Sequence[Block], estimates: Estimates, surcharge: Surcharge | None
    ) -> None:
        self._surcharge = surcharge
        self._calendar, self._project, self._blocks = calendar, calendar.project, blocks
        self._preferences = calendar.project.preferences
        self._origins = {block: calendar.origin(block) for block in blocks}
        self._coming = {block: estimates.way_in(block, self._origins[block]) for block in blocks}
        self._going = {block: estimates.way_out(block) for block in blocks}
        self._train = {block: group for group in by_train(blocks) for block in group}
        self._departure = {block: group for group in by_departure(blocks) for block in group}
        free = set(blocks)
        # Until it is known where they go, these blocks only hold their origin until they could have left it.
        stands = [
            stand._replace(end=min(stand.end, block.part.ready + 1))
            if block in free and not calendar.stays[block]
            else stand
            for block in calendar.blocks
            for stand in calendar.booked_stands(block)
        ]
        self._availability = calendar.availability_with(stands, calendar.optional_claims, calendar.services)
        self._passages = self._expected_passages()

    def ties(self) -> Ties:
        number, preferences = {block: i for i, block in enumerate(self._blocks)}, self._preferences

        def gains(groups: list[list[Block]], costs: dict[Block, Costs], extra: float) -> dict[tuple[int, int], float]:
            """Two blocks that travel as one save a move, and at least the cheapest route."""
            return {
                (min(number[a], number[b]), max(number[a], number[b])): extra
                + preferences.move_weight
                + round(min((way.cost for block in (a, b) for way in costs[block].values()), default=0))
                for group in groups
                for a, b in pairwise(group)
                if costs is self._coming or a.place + len(a.units) == b.place
            }

        return Ties(
            [frozenset(self._project.composition(block.units)) for block in self._blocks],
            preferences.mixed_weight,
            gains(by_train(self._blocks), self._coming, 0),
            gains(by_departure(self._blocks), self._going, preferences.broken_weight),
        )

    def _expected_passages(self) -> dict[str, tuple[list[int], list[float]]]:
        """For each track, the times at which blocks may need it free, with the running total of the chances."""
        chances: dict[str, list[tuple[int, float]]] = defaultdict(list)
        station = self._project.station
        for block in self._blocks:
            due = set(self._calendar.unserved(block))
            for costs in (self._coming[block], self._going[block]):
                best: dict[str, Reached] = {}
                for (track, _), way in sorted(costs.items(), key=lambda item: -item[1].cost - item[1].toll):
                    if station[track].use is Use.SIDING and way.in_time:
                        best[track] = way
                hosts = [way for track, way in best.items() if due.intersection(station.services_on(track))]
                ways = hosts or list(best.values())
                for track, times in Counter(track for way in ways for track in set(way.over)).items():
                    chances[track].append((ways[0].start, times / len(ways)))
        ordered = {track: sorted(row) for track, row in chances.items()}
        return {t: ([time for time, _ in row], [0, *accumulate(c for _, c in row)]) for t, row in ordered.items()}

    def _in_the_way(self, track: str, start: int, end: int) -> float:
        times, totals = self._passages.get(track, ([], [0]))
        return self._preferences.in_the_way_weight * (
            totals[bisect_left(times, end)] - totals[bisect_left(times, start)]
        )

    def of(self, number: int) -> Iterator[ParkingOption]:
        block, project = self._blocks[number], self._project
        departure = project.departure_of.get(block.units[0])
        availability = self._availability.releasing(units_of(self._train[block]), departure)
        length, origin = project.length(block.units), self._origins[block]
        needs = [service_time(project.rules, service, block.part.needs) for service in self._calendar.unserved(block)]
        for track in (track.name for track in project.station.tracks):
            if not project.is_for_parking(track) or not project.plan.may_stand(block.units, track):
                continue
            for begin, end in product(self._beginnings(block, track), self._endings(block, track)):
                if end.time - begin.time < (sum(needs) + _LEAST_STAY if begin.side else 0):
                    continue
                rank = origin.ranks[0] if begin.side is None else rank_on_entering(begin.side, begin.time)
                if self._lasts(availability, block, track, rank, begin, end):
                    cost = round(begin.cost + end.cost + self._cost_of_place(block, track, begin.time, end.time))
                    room = _room(availability, track, begin.time, end.time)
                    place = rank[0] * 10**7 + rank[1]
                    yield ParkingOption(
                        number,
                        track,
                        begin.time,
                        end.time,
                        begin.side,
                        end.side,
                        place,
                        length,
                        room,
                        cost,
                        departure,
                        block.train.units[0],
                        project.profile(block.units).types,
                        project.local_rules[track].most_types,
                    )

    def _cost_of_place(self, block: Block, track: str, start: int, end: int) -> float:
        preferences, offered = self._preferences, self._project.station.services_on(track)
        visits = sum(service not in offered for service in self._calendar.unserved(block))
        unwanted = preferences.unwanted_weight * (track in preferences.unwanted_tracks)
        extra = self._surcharge(block, track) if self._surcharge else 0
        return extra + unwanted + 2 * visits * preferences.move_weight + self._in_the_way(track, start, end)

    def _lasts(
        self, availability: Availability, block: Block, track: str, rank: Rank, begin: _StayEnd, end: _StayEnd
    ) -> bool:
        berth = berth_at(availability, track, rank, self._project.profile(block.units), begin.time)
        if block.departure and block.departure.track == track:
            return goal_at_platform(self._project, [block]).admits(berth)
        way_out = end.side is None or not any(s.start < end.time < s.end for s in berth.beside(end.side))
        return way_out and berth.deadline >= min(end.time + MARGIN, FOREVER)

    def _sides(self, costs: Costs, track: str) -> list[tuple[Side, float]]:
        """A side that is dearer than the other by more than a move is not offered."""
        move = self._preferences.move_weight
        sides = [(side, way.cost + way.toll + move) for side in Side if (way := costs.get((track, side)))]
        return [(side, cost) for side, cost in sides if cost <= min(c for _, c in sides) + move]

    def _beginnings(self, block: Block, track: str) -> Iterator[_StayEnd]:
        origin, group = self._origins[block], self._train[block]
        if track == origin.track and not self._shuts_in(block):
            yield _StayEnd(origin.since, None, 0)
        for side, cost in self._sides(self._coming[block], track):
            # The blocks of one train get times a second apart, which put them in the order that the train has.
            ways = [way for other in group if (way := self._coming[other].get((track, side)))]
            way = max(ways, key=lambda way: way.start + way.elapsed)
            depth = group.index(block) if (side is Side.B) != way.turned else len(group) - 1 - group.index(block)
            yield _StayEnd(way.start + way.elapsed + depth, side, cost)

    def _shuts_in(self, block: Block) -> bool:
        """Whether the block is stock on a dead end, in front of other stock that must get out before it leaves."""
        origin, network = self._origins[block], network_of(self._project.station)
        sides = [side for side in Side if network.way_out(origin.track, side)]
        leaves = block.departure.time if block.departure else FOREVER
        return len(sides) == 1 and any(
            (other.part.track, other.part.entry.side) == (origin.track, None)
            and other.train is not block.train
            and (origin.ranks < other.part.ranks) == (sides[0] is Side.A)
            and origin.entry.side is None
            and (self._needs_a_visit(other) or (other.departure and other.departure.time < leaves))
            for other in self._blocks
        )

    def _needs_a_visit(self, block: Block) -> bool:
        return not set(self._project.station.services_on(block.part.track)).issuperset(block.part.services_due)

    def _endings(self, block: Block, track: str) -> Iterator[_StayEnd]:
        if (departure := block.departure) is None:
            yield _StayEnd(FOREVER, None, 0)
            return
        group = self._departure[block]
        if track == departure.track and (len(group) == 1 or track == block.part.track or not departure.leaves):
            side = goal_at_platform(self._project, [block]).side
            depth = group.index(block) if side is Side.A else len(group) - 1 - group.index(block)
            yield _StayEnd(departure.time + depth if side else FOREVER, side, 0)
        for side, cost in self._sides(self._going[block], track):
            ways = [way for other in group if (way := self._going[other].get((track, side)))]
            way = min(ways, key=lambda way: way.start - way.elapsed)
            depth = group.index(block) if (side is Side.A) != way.turned else len(group) - 1 - group.index(block)
            yield _StayEnd(way.start - way.elapsed - 60 + 2 * depth, side, cost)


def _room(availability: Availability, track: str, start: int, end: int) -> tuple[tuple[int, float], ...]:
    """What the trains that stand or reverse there anyway leave of a track."""
    uses = [
        (load.start, load.end, load.metres)
        for load in availability.loads(track)
        if load.end > start and load.start < end
    ]
    uses += [(hold.start, hold.end, hold.room) for hold in availability.holds.between(track, start, end) if hold.room]
    length = availability.project.station[track].length
    times = sorted({start, *(time for time, _, _ in uses if time > start)})
    return tuple((time, length - sum(metres for a, b, metres in uses if a <= time < b)) for time in times)
