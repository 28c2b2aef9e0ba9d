"""Two trains that share a move: arrivals coupled on their platform, or departures that are split on theirs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.plan import Coupling, Split
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.timing import couple_time, split_time
from shuntbench.model.track_row import rank_on_entering
from shuntbench.model.trains import Departure
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import berth_at
from shuntbench.stays.activities import stand_of
from shuntbench.stays.assembly import Assembly
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort
from shuntbench.stays.goals import departing
from shuntbench.stays.matching import TrainPart, UnmatchedPool, matches


@dataclass(frozen=True, kw_only=True)
class Convoy(Departure):
    """Stands in for `first`, with the units of `second` behind its own."""

    first: Departure
    second: Departure


def _fit_together(project: Project, track: str, names: tuple[str, ...]) -> bool:
    subtypes = [project.subtypes[name] for name in names]
    fits = project.station[track].holds(sum(subtype.length for subtype in subtypes))
    return fits and len({subtype.type for subtype in subtypes}) == 1 and project.allows_standing(track)


def convoys(availability: Availability, waiting: Sequence[Departure]) -> Iterator[Convoy]:
    """Of departures that follow each other on a track, where the second train could wait from the first on."""
    project = availability.project
    free = [d for d in waiting if d.leaves and not any(project.matching[d.train])]
    for track, row in groupby(sorted(free, key=lambda d: (d.track, d.time)), key=lambda d: d.track):
        for first, second in pairwise(row):
            side = runs_of(project).departures[first.train].side
            subtypes = first.subtypes + second.subtypes if side is Side.A else second.subtypes + first.subtypes
            if side and _fit_together(project, track, subtypes):
                freed = availability.releasing(departure=first.train).releasing(departure=second.train)
                goal, rank = departing(project, second), rank_on_entering(side, first.time)
                if goal.admits(berth_at(freed, track, rank, goal.profile, first.time + 1)):
                    yield Convoy(
                        first.train, track, first.time, subtypes, first.line, first.side, first=first, second=second
                    )


class ConvoyPool(UnmatchedPool):
    def __init__(
        self, project: Project, trains: Sequence[LooseTrain], departures: Sequence[Departure], more: Sequence[Convoy]
    ) -> None:
        super().__init__(project, trains, departures)
        names = {departure.train for departure in departures}
        self._departures = [*departures, *(c for c in more if c.train in names and c.second.train in names)]

    def _places(self, departure: Departure) -> tuple[str | None, ...]:
        return (None,) * len(departure.subtypes) if isinstance(departure, Convoy) else super()._places(departure)

    def _strands(self, parts: tuple[TrainPart, ...], departure: Departure) -> bool:
        if not isinstance(departure, Convoy):
            return super()._strands(parts, departure)
        return self.strands(tuple(u for part in parts for u in part.units), departure.train, departure.second.train)


class ConvoyAssembly(Assembly):
    def __init__(self, draft: Draft, parts: Sequence[LooseTrain], convoy: Convoy, effort: Effort) -> None:
        super().__init__(
            replace(draft, availability=draft.availability.releasing(departure=convoy.second.train)),
            parts,
            convoy,
            effort,
        )
        project, self._convoy = self._project, convoy
        parting = convoy.time - split_time(project.rules, project.subtypes_of(self._units))
        self._goal = replace(self._goal, by=parting, profile=project.profile(self._units))

    def _may_couple_at_the_end(self) -> bool:
        return False

    def drafts(self, wanted: int) -> list[Draft]:
        found = self._alone(wanted) if len(self._parts) == 1 else self._coupled(wanted)
        return [done for draft in found if (done := self._parted(draft))]

    def _parted(self, draft: Draft) -> Draft | None:
        project, convoy, track = self._project, self._convoy, self._convoy.track
        whole = next(s for s in draft.availability.stands[track] if s.end == convoy.time and self._units[0] in s.units)
        at = len(convoy.first.subtypes if self._goal.side is Side.A else convoy.second.subtypes)
        halves = slice(at), slice(at, None)
        front, rear = halves if self._goal.side is Side.A else halves[::-1]
        units, ranks, goal = whole.units[rear], whole.ranks[rear], departing(project, convoy.second)
        if project.composition(whole.units) != convoy.subtypes or not goal.admits(
            berth_at(draft.availability, track, ranks[0], goal.profile, convoy.time)
        ):
            return None
        split = Split(track, self._goal.by, convoy.time, tuple(whole.units[half] for half in halves))
        waits = Stand(track, units, goal.profile.length, ranks, convoy.time, goal.until, goal.side)
        made = matches(project, convoy.first, whole.units[front]) + matches(project, convoy.second, units)
        draft = draft.adding([split], [waits])
        return replace(draft, matches=draft.matches + made, made=(*draft.made, convoy.train, convoy.second.train))


def followers(availability: Availability, trains: Sequence[LooseTrain]) -> Iterator[tuple[LooseTrain, LooseTrain]]:
    """Trains that follow each other on a track, where the first could wait to be coupled to the second."""
    project = availability.project
    free = [
        t for t in trains if t.entry.side and not t.entry.shunted and project.departure_of.keys().isdisjoint(t.units)
    ]
    for track, row in groupby(sorted(free, key=lambda t: (t.track, t.since)), key=lambda t: t.track):
        for first, second in pairwise(row):
            if _fit_together(project, track, project.composition(first.units + second.units)) and _waits(
                availability, first, second
            ):
                yield first, second


def _waits(availability: Availability, first: LooseTrain, second: LooseTrain) -> bool:
    freed, profile = availability.releasing(first.units + second.units), availability.project.profile(first.units)
    return berth_at(freed, first.track, first.ranks[0], profile, first.since, given=True).deadline > second.ready


def coupled(draft: Draft, first: LooseTrain, second: LooseTrain) -> tuple[Draft, LooseTrain] | None:
    """The two as one train, if the first can still wait for the second."""
    project = draft.availability.project
    if not _waits(draft.availability, first, second):
        return None
    one, two = sorted((first, second), key=lambda train: train.ranks)
    start = max(first.ready, second.ready)
    end = start + couple_time(project.rules, project.subtypes_of(one.units + two.units))
    whole = replace(
        second, units=one.units + two.units, ranks=one.ranks + two.ranks, needs=one.needs + two.needs, ready=end
    )
    coupling = Coupling(first.track, start, end, (one.units, two.units))
    return draft.taking(*whole.units).adding([coupling], [stand_of(draft.availability, first, second.since)]), whole
