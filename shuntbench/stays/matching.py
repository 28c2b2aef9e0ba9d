"""The ways in which a train, or part of it, could make up a departure."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, islice
from typing import NamedTuple

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.plan import Match, Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.trains import Departure
from shuntbench.routing.network import network_of
from shuntbench.stays.returning import ReturningUnit, ReturningUnits

TURN_ROUND = 25 * 60
"""The time from arrival to departure that is allowed for when asking whether a unit could serve a departure."""
_NIGHT = 14 * 3600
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


class _Balance:
    """Over time, how many places for one subtype have got no unit, however the rest is matched."""

    def __init__(self, supply: Iterable[tuple[int, str]], demand: Iterable[tuple[int, str]]) -> None:
        events = sorted([*((time, -1, unit) for time, unit in supply), *((time, 1, train) for time, train in demand)])
        self.times = [time for time, _, _ in events]
        self._lacking = list(accumulate(change for _, change, _ in events))
        self._places: dict[tuple[int, str], list[int]] = defaultdict(list)
        for place, (_, change, name) in enumerate(events):
            self._places[change, name].append(place)
        self.shortage = max([0, *self._lacking])

    def _stretches(self, used: Units, made: tuple[str, ...]) -> Iterator[tuple[int, int, int]]:
        """Runs of events, each with how many more places lack a unit without these units and departures."""
        gone = [(place, 1) for unit in used for place in self._places.get((-1, unit), ())]
        gone += [(place, -1) for train in made for place in self._places.get((1, train), ())]
        first = more = 0
        for place, change in (*sorted(gone), (len(self.times), 0)):
            if first < place:
                yield first, place, more
            first, more = place + 1, more + change

    def is_worse_without(self, used: Units, made: tuple[str, ...]) -> bool:
        stretches = self._stretches(used, made)
        return any(more > 0 and max(self._lacking[a:b]) + more > self.shortage for a, b, more in stretches)

    def first_missed(self, used: Units) -> int | None:
        """When these units are first missed."""
        stretches = self._stretches(used, ())
        missed = (i for a, b, more in stretches if more for i in range(a, b) if self._lacking[i] + more > self.shortage)
        return next((self.times[i] for i in missed), None)


class UnmatchedPool:
    """The trains without a plan, and the departures that are not made yet.

    Unless it looks `far_ahead`, a train is only offered the departures of the next day in which it has any.
    """

    def __init__(
        self, project: Project, trains: Sequence[LooseTrain], departures: Sequence[Departure], *, far_ahead: bool = True
    ) -> None:
        self._project, self._far_ahead = project, far_ahead
        self._unmade = self._departures = departures
        kept = set(project.plan.kept)
        self._trains = [train for train in trains if kept.isdisjoint(train.units)] if kept else trains
        self._can_turn = network_of(project.station).can_turn_trains
        self._having, self._balance = cache(self._trains_with), cache(self._balance_of)
        self._returning = cache(self._returning_of)

    def _trains_with(self, subtype: str) -> list[LooseTrain]:
        composition = self._project.composition
        return [train for train in self._trains if subtype in composition(train.units)]

    def _supply(self, subtype: str) -> Iterator[tuple[int, str]]:
        project = self._project
        return (
            (_served_at(train) + TURN_ROUND, unit)
            for train in self._having(subtype)
            for unit, own in zip(train.units, project.composition(train.units), strict=True)
            if own == subtype and unit not in project.departure_of
        )

    def _demand(self, subtype: str) -> Iterator[tuple[int, str]]:
        return (
            (d.time, d.train)
            for d in self._unmade
            if subtype in d.subtypes
            for wanted, taken in zip(d.subtypes, self._project.matching[d.train], strict=True)
            if wanted == subtype and taken is None
        )

    def _balance_of(self, subtype: str) -> _Balance:
        return _Balance(self._supply(subtype), self._demand(subtype))

    def _returning_of(self, subtype: str) -> ReturningUnits:
        returns = self._project.returns
        units = (
            ReturningUnit(time, returns[unit].time, unit) for time, unit in self._supply(subtype) if unit in returns
        )
        return ReturningUnits(units, self._demand(subtype))

    def needed_by(self, units: Units) -> int | None:
        """The time of the first departure that cannot do without one of these units."""
        times = (self._balance(subtype).first_missed(units) for subtype in set(self._project.composition(units)))
        return min((time for time in times if time is not None), default=None)

    def strands(self, units: Units, *departures: str) -> bool:
        """Whether giving these units to these departures, or to none, leaves more places without a unit.

        It also does if more of the units that come again are left without a departure.
        """
        subtypes = set(self._project.composition(units))
        if any(self._balance(subtype).is_worse_without(units, departures) for subtype in subtypes):
            return True
        may_matter = bool(departures and self._project.returns)
        return may_matter and any(self._returning(subtype).is_worse_without(units, departures) for subtype in subtypes)

    def lacks_more_than(self, other: "UnmatchedPool", units: Units) -> bool:
        """Whether more places for the subtypes of these units go without one."""
        return any(self._balance(s).shortage > other._balance(s).shortage for s in self._project.composition(units))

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
        options, subtypes, until = list[MatchOption](), set(project.composition(train.units)), train.ready + DAY
        left = [d for d in self._departures if only in (None, d.train) and not subtypes.isdisjoint(d.subtypes)]
        while left and all(option.strands for option in options):
            until = FOREVER if self._far_ahead else max(until, min(d.time for d in left) + _NIGHT)
            options += [option for d in left if d.time <= until for option in self._ways_to_make(d, train)]
            left = [d for d in left if d.time > until]
        return options

    def _ways_to_make(self, departure: Departure, train: LooseTrain) -> list[MatchOption]:
        found = {
            parts: None
            for place in range(len(departure.subtypes))
            for part in self._parts(train, departure, place, ())
            for parts in islice(self._completions(departure, (part,), train), _VARIANTS)
            if not any(map(_undoes_a_split, parts, parts[1:]))
        }
        options = (MatchOption(departure, parts, self._strands(parts, departure)) for parts in found)
        return sorted(options, key=lambda o: (o.strands, len(o.parts) + o.splits))[:_OFFERED]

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
        others = [
            t for t in self._having(departure.subtypes[place]) if t.ready <= departure.time and t.units != train.units
        ]
        if len(others) > _VARIANTS and not self._far_ahead and self._places(departure)[place] is None:
            others.sort(key=lambda other: max(abs(other.ready - train.ready), _NIGHT))
            others = others[: max(_VARIANTS, sum(abs(other.ready - train.ready) <= _NIGHT for other in others))]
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
