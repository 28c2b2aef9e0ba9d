"""Turns a way to make up a departure into drafts: splits, journeys and couplings, and a future for what is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.station import Use
from shuntbench.model.timing import split_time
from shuntbench.model.trains import Departure
from shuntbench.stays.activities import split, stand_of
from shuntbench.stays.assembly import Assembly
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort
from shuntbench.stays.goals import Park, departing
from shuntbench.stays.journeys import JourneySearch
from shuntbench.stays.matching import MatchOption, UnmatchedPool
from shuntbench.stays.reserving import PLATFORM_TIME

_DEPTH = 2
"""What is left of a train gets a departure too, and what is left of its partners; any further rest is parked."""


class Composer:
    def __init__(self, report: Report, effort: Effort, *, far_ahead: bool = True) -> None:
        self._report, self._project, self._effort, self._far_ahead = report, report.project, effort, far_ahead
        self._waiting = [d for d in self._project.timetable.departures if d.train not in report.departed]

    def pool(self, draft: Draft, rests: Sequence[LooseTrain] = ()) -> UnmatchedPool:
        trains = [train for train in self._report.loose if draft.settled.isdisjoint(train.units)]
        waiting = [departure for departure in self._waiting if departure.train not in draft.made]
        return UnmatchedPool(self._project, [*trains, *rests], waiting, far_ahead=self._far_ahead)

    def ranked(self, draft: Draft, options: Sequence[MatchOption]) -> list[MatchOption]:
        """The most promising first. Late departures go first among equals: last in, first out suits a siding."""
        return sorted(options, key=lambda o: (o.strands, *self._estimate(draft, o), -o.departure.time))

    def _estimate(self, draft: Draft, option: MatchOption) -> tuple[int, int]:
        """The moves to expect, and the splits and couplings."""
        regroupings = len(option.parts) - 1 + option.splits
        part, departure = option.parts[0], option.departure
        if regroupings:
            return 2 + regroupings, regroupings
        availability = draft.availability.releasing(departure=departure.train)
        search = JourneySearch(availability, part.source, departing(self._project, departure), self._effort)
        return search.least_moves(), 0

    def keep(self, draft: Draft, train: LooseTrain, wanted: int) -> list[Draft]:
        """Drafts that leave the train in the yard for good."""
        journeys = JourneySearch(draft.availability, train, Park(), self._effort).journeys(wanted)
        return [draft.after(journey, stand_of(draft.availability, journey.train, FOREVER)) for journey in journeys]

    def deliver(
        self, draft: Draft, option: MatchOption, wanted: int, depth: int = 0, waiting: Sequence[LooseTrain] = ()
    ) -> list[Draft]:
        """The best drafts that make the option's departure. `waiting` are parts that the caller has yet to plan."""
        if not option.splits:
            return self._assembly(draft, [part.source for part in option.parts], option.departure).drafts(wanted)
        found: list[Draft] = []
        for made, rests in self.make(draft, option, wanted + self._effort.limits.patience // 2):
            if done := self.place(made, rests, depth + 1, waiting):
                found.append(done)
            if sum(not d.strands for d in found) >= wanted:
                break
        return sorted(found, key=lambda draft: draft.rank)[:wanted]

    def make(self, draft: Draft, option: MatchOption, places: int) -> Iterator[tuple[Draft, list[LooseTrain]]]:
        """The departure made after splitting in each of a few places, with the parts that are left over."""
        sources = list({part.source.units: part.source for part in option.parts}.values())
        for cut, pieces in islice(self._cut_all(draft, sources, option, places), places + 1):
            by_units = {piece.units: piece for piece in pieces}
            parts = [by_units.pop(p.units if p.units in by_units else p.units[::-1]) for p in option.parts]
            # A part that leaves sooner goes first, since the others may have to wait for it.
            sooner = [piece for piece in by_units.values() if self._due(piece) < option.departure.time]
            rests = [piece for piece in by_units.values() if piece not in sooner]
            if ready := self.place(cut, sooner, 1, [*parts, *rests]):
                for made in self._assembly(ready, parts, option.departure).drafts(1):
                    yield made, rests

    def _assembly(self, draft: Draft, parts: Sequence[LooseTrain], departure: Departure) -> Assembly:
        return Assembly(draft, parts, departure, self._effort)

    def _due(self, train: LooseTrain) -> int:
        """When the first of its units that has a departure leaves."""
        return min((departure.time for departure in self._project.departures_of(train.units)), default=FOREVER)

    def _cut_all(
        self, draft: Draft, sources: list[LooseTrain], option: MatchOption, places: int
    ) -> Iterator[tuple[Draft, list[LooseTrain]]]:
        if not sources:
            yield draft, []
            return
        for cut, pieces in self._cut(draft, sources[0], option, places):
            for rest, more in self._cut_all(cut, sources[1:], option, places if len(pieces) == 1 else 1):
                yield rest, pieces + more

    def _cut(
        self, draft: Draft, train: LooseTrain, option: MatchOption, places: int
    ) -> Iterator[tuple[Draft, list[LooseTrain]]]:
        """Split the train where it stands, or on one of the best sidings."""
        project, departure = self._project, option.departure
        ends = {end for part in option.parts if part.source is train for end in (part.first, part.end)}
        cuts = sorted(ends | {0, len(train.units)})
        if len(cuts) == 2:
            yield draft, [train]
            return
        duration = split_time(project.rules, project.subtypes_of(train.units)) * (len(cuts) - 2)
        goal = Park(until=departure.time - 2 * PLATFORM_TIME, spare=duration, towards=departure.track)
        search = JourneySearch(draft.availability, train, goal, self._effort, departure.train)
        # Splitting on the platform costs a move for every part, so it is for when there is no time for a siding.
        here = [search.start] if project.allows_standing(train.track) else []
        elsewhere = (journey for journey in search.journeys(places) if journey.activities)
        hurried = min(departure.time, self._due(train)) - train.ready < 3 * PLATFORM_TIME
        on_siding = project.station[train.track].use is not Use.PLATFORM and not train.services_due
        for journey in chain(here, elsewhere) if hurried or on_siding else chain(elsewhere, here):
            parts = [train.units[a:b] for a, b in pairwise(cuts)]
            whole = journey.train
            splitting, pieces = split(project, whole, parts if whole.units == train.units else parts[::-1])
            if journey.berth.deadline >= splitting.end:
                yield (
                    draft.after(journey, stand_of(draft.availability, whole, splitting.start)).adding([splitting], []),
                    pieces,
                )

    def place(self, draft: Draft, rests: list[LooseTrain], depth: int, waiting: Sequence[LooseTrain]) -> Draft | None:
        """Give each part that is left a departure, or else a place for good."""
        for i, rest in enumerate(rests):
            later = [*rests[i + 1 :], *waiting]
            options = self.ranked(draft, self._options_for_rest(draft, rest, later, depth))
            attempts = (
                self.deliver(draft, option, 1, depth, later) for option in options[: self._effort.limits.patience]
            )
            found = next(filter(None, attempts), [])
            if not found and self._due(rest) == FOREVER:
                strands = draft.strands or (depth <= _DEPTH and self.pool(draft, [rest, *later]).strands(rest.units))
                found = [replace(parked, strands=strands) for parked in self.keep(draft, rest, 1)]
            if not found:
                return None
            draft = min(found, key=lambda candidate: candidate.rank)
        return draft

    def _options_for_rest(
        self, draft: Draft, rest: LooseTrain, later: Sequence[LooseTrain], depth: int
    ) -> list[MatchOption]:
        if depth > _DEPTH:
            return []
        busy = {part.units for part in later}
        options = self.pool(draft, [rest, *later]).options(rest)
        return [o for o in options if not o.strands and not any(part.source.units in busy for part in o.parts)]
