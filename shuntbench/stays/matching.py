"""The ways in which a train, or part of it, could make up a departure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import NamedTuple

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.plan import Match, Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.trains import Departure
from shuntbench.routing.network import network_of

TURN_ROUND = 25 * 60
"""The time from arrival to departure that is allowed for when asking whether a unit could serve a departure."""
_VARIANTS = 8
_OFFERED = 3


class TrainPart(NamedTuple):
    """The units `first` up to `end` of `source`, which fill a departure from `place` on, `mirrored` or not."""

    source: LooseTrain
    first: int
    end: int
    place: int
    mirrored: bool = False

    @property
    def units(self) -> Units:
        return self.source.units[self.first : self.end]

    @property
    def is_whole(self) -> bool:
        return self.end - self.first == len(self.source.units)


@dataclass(frozen=True)
class MatchOption:
    """A departure made up of `parts`, from side A to side B. If it `strands`, another departure goes without."""

    departure: Departure
    parts: tuple[TrainPart, ...]
    strands: bool

    @property
    def splits(self) -> int:
        return len({part.source.units for part in self.parts if not part.is_whole})


class UnmatchedPool:
    """The trains without a plan, and the departures that are not made yet."""

    def __init__(self, project: Project, trains: Sequence[LooseTrain], departures: Sequence[Departure]) -> None:
        self._project, self._departures = project, departures
        kept = set(project.plan.kept)
        self._trains = [train for train in trains if kept.isdisjoint(train.units)]
        self._can_turn = network_of(project.station).can_turn_trains
        self._supply: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._demand: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for train in self._trains:
            for unit, subtype in zip(train.units, project.composition(train.units), strict=True):
                if unit not in project.departure_of:
                    self._supply[subtype].append((_served_at(train) + TURN_ROUND, unit))
        for departure in departures:
            for subtype, taken in zip(departure.subtypes, project.matching[departure.train], strict=True):
                if taken is None:
                    self._demand[subtype].append((departure.time, departure.train))

    def _shortages(self, subtype: str, used: Units = (), made: tuple[str, ...] = ()) -> list[tuple[int, int]]:
        """Over time, how many places for this subtype have got no unit, however the rest is matched."""
        events = [(time, -1) for time, unit in self._supply[subtype] if unit not in used]
        events += [(time, 1) for time, train in self._demand[subtype] if train not in made]
        events.sort()
        return list(zip((time for time, _ in events), accumulate(change for _, change in events), strict=True))

    def _shortage(self, subtype: str, used: Units = (), made: tuple[str, ...] = ()) -> int:
        return max([0, *(lacking for _, lacking in self._shortages(subtype, used, made))])

    def needed_by(self, units: Units) -> int | None:
        """The time of the first departure that cannot do without one of these units."""
        times = (
            time
            for subtype in set(self._project.composition(units))
            for usual in [self._shortage(subtype)]
            for time, lacking in self._shortages(subtype, units)
            if lacking > usual
        )
        return min(times, default=None)

    def strands(self, units: Units, *departures: str) -> bool:
        """Whether giving these units to these departures, or to none, leaves more places without a unit."""
        subtypes = set(self._project.composition(units))
        return any(self._shortage(subtype, units, departures) > self._shortage(subtype) for subtype in subtypes)

    def lacks_more_than(self, other: "UnmatchedPool", units: Units) -> bool:
        """Whether more places for the subtypes of these units go without one."""
        return any(self._shortage(subtype) > other._shortage(subtype) for subtype in self._project.composition(units))

    def _strands(self, parts: tuple[TrainPart, ...], departure: Departure) -> bool:
        return self.strands(units_of(parts), departure.train)

    def options(self, train: LooseTrain, only: str | None = None) -> list[MatchOption]:
        """For each departure that the train could serve, the few most promising ways to make it up."""
        project = self._project
        matched = project.departures_of(train.units)
        if matched and (only is None or len(matched) == len(train.units)):
            only = (
                min(matched, key=lambda departure: departure.time).train
                if only not in [d.train for d in matched]
                else only
            )
        options, subtypes = [], set(project.composition(train.units))
        for departure in self._departures:
            if only in (None, departure.train) and not subtypes.isdisjoint(departure.subtypes):
                found = [
                    MatchOption(departure, parts, self._strands(parts, departure))
                    for place in range(len(departure.subtypes))
                    for part in self._parts(train, departure, place, ())
                    for parts in islice(self._completions(departure, (part,), train), _VARIANTS)
                    if not any(map(_undoes_a_split, parts, parts[1:]))
                ]
                found = list({option.parts: option for option in found}.values())
                options += sorted(found, key=lambda o: (o.strands, len(o.parts) + o.splits))[:_OFFERED]
        return options

    def _places(self, departure: Departure) -> tuple[str | None, ...]:
        return self._project.matching[departure.train]

    def _parts(
        self, train: LooseTrain, departure: Departure, place: int, chosen: tuple[TrainPart, ...]
    ) -> Iterator[TrainPart]:
        """The runs of this train's units that fit the departure from `place` on, the longest first."""
        project, places = self._project, self._places(departure)
        if train.ready > departure.time or departure.subtypes[place] not in project.composition(train.units):
            return
        used = {unit for part in chosen for unit in part.units}
        free = min([part.place for part in chosen if part.place > place], default=len(places)) - place
        for size in range(min(free, len(train.units)), 0, -1):
            for first in range(len(train.units) - size + 1):
                for mirrored in (False, True)[: 1 + (self._can_turn and size > 1)]:
                    units = train.units[first : first + size][:: -1 if mirrored else 1]
                    if project.composition(units) == departure.subtypes[place : place + size] and all(
                        unit not in used
                        and (places[i] == unit if places[i] else unit not in project.departure_of)
                        and project.may_leave_at(unit, departure.time)
                        for i, unit in enumerate(units, place)
                    ):
                        yield TrainPart(train, first, first + size, place, mirrored)

    def _completions(
        self, departure: Departure, chosen: tuple[TrainPart, ...], train: LooseTrain
    ) -> Iterator[tuple[TrainPart, ...]]:
        filled = {part.place + i for part in chosen for i in range(part.end - part.first)}
        place = next((i for i in range(len(departure.subtypes)) if i not in filled), None)
        if place is None:
            yield tuple(sorted(chosen, key=lambda part: part.place))
            return
        others = [other for other in self._trains if other.units != train.units]
        parts = [part for other in (train, *others) for part in self._parts(other, departure, place, chosen)]
        parts = [part for part in parts if _served_at(part.source) <= departure.time]
        # Whole trains need no split, and those that come at about the same time can share a siding.
        parts.sort(
            key=lambda p: (not p.is_whole and p.source is not train, p.first - p.end, abs(p.source.ready - train.ready))
        )
        for part in parts[:_VARIANTS]:
            yield from self._completions(departure, (*chosen, part), train)


def _undoes_a_split(one: TrainPart, two: TrainPart) -> bool:
    return one.source is two.source and one.end == two.first and not (one.mirrored or two.mirrored)


def _served_at(train: LooseTrain) -> int:
    return train.ready + max(sum(need.duration for need in needs) for needs in train.needs)


def matches(project: Project, departure: Departure, units: Units) -> tuple[Match, ...]:
    """What the plan must add for these units, from side A to side B, to make up the departure."""
    places = project.matching[departure.train]
    free = [unit for unit in units if unit not in places]
    result = []
    for place, subtype in enumerate(departure.subtypes):
        if places[place] is None:
            unit = next(unit for unit in free if project.timetable.units[unit].subtype == subtype)
            free.remove(unit)
            result.append(Match(unit, departure.train, place))
    return tuple(result)
