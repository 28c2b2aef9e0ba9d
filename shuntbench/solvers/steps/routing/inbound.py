"""Takes a train through its booked stays and services, splitting it on the way, until each block is parked."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, permutations

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model import track_row
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Service, units_of
from shuntbench.model.station import Side
from shuntbench.model.timing import service_time
from shuntbench.routing.berths import Opening, berth_at, berth_of, openings
from shuntbench.routing.cheapest_route import RouteCosts
from shuntbench.routing.ways import Gate
from shuntbench.routing.windows import union
from shuntbench.solvers.steps.blocks import Block
from shuntbench.solvers.steps.booking_calendar import GRACE, BookingCalendar
from shuntbench.solvers.steps.driving import exits_between, free_cost, preferred_start
from shuntbench.solvers.steps.routing.trips import with_move
from shuntbench.stays import activities
from shuntbench.stays.activities import part_of, stand_of
from shuntbench.stays.drafts import Draft

_WINDOW = 90 * 60
"""How far from its preferred time a move may start."""
_STOPS_TRIED = 5

Ahead = Mapping[Block, Sequence[Booking]]
"""For each block of a train, the stays that it has still to reach."""


class Inbound:
    """`ends` tells when and by which side each block is to leave its last stay. `busy` has the spans of other moves."""

    def __init__(
        self,
        calendar: BookingCalendar,
        blocks: Sequence[Block],
        ends: Mapping[Block, tuple[int, Side | None]],
        busy: Sequence[tuple[int, int]],
    ) -> None:
        self._calendar, self._project, self._blocks, self._ends = calendar, calendar.project, blocks, ends
        self._busy = busy

    def plan(self, draft: Draft, stops: int) -> Draft | None:
        """With at most so many `stops` that were not booked."""
        ahead = {block: [stay for stay in self._calendar.stays[block] if stay.entry] for block in self._blocks}
        return self._go(draft, self._blocks[0].train, ahead, stops)

    def _go(self, draft: Draft, train: LooseTrain, ahead: Ahead, stops: int) -> Draft | None:
        draft = draft.taking(*train.units)
        blocks = sorted(ahead, key=lambda block: train.units.index(block.units[0]))
        if not (served := self._served(draft, train, ahead)):
            return None
        draft, train = served
        # Neighbours with the same next track go on together; each block that stays here is a part of its own.
        groups = [list(g) for _, g in groupby(blocks, lambda block: ahead[block][0].track if ahead[block] else block)]
        if len(groups) == 1 and not ahead[blocks[0]]:
            return self._parked(draft, train, blocks[0])
        attempts = [self._split(draft, train, groups, ahead, stops)] if len(groups) > 1 else []
        if all(ahead.values()):
            for track in dict.fromkeys(ahead[block][0].track for block in blocks):
                attempts.append(self._onto(draft, train, track, ahead, stops))
            for track in self._stops(draft, train, ahead[blocks[0]][0].track) if stops and not any(attempts) else ():
                if found := self._onto(draft, train, track, ahead, stops - 1):
                    return found
        return min(filter(None, attempts), key=lambda attempt: attempt.cost, default=None)

    def _booked_here(self, track: str, block: Block) -> set[str | None]:
        return {b.service for b in self._calendar.services if b.track == track and block.units[0] in b.units}

    def _served(self, draft: Draft, train: LooseTrain, ahead: Ahead) -> tuple[Draft, LooseTrain] | None:
        """After the services that are booked here for the whole train, or that its last stay happens to offer."""
        for name in train.services_due:
            needy = [block for block in ahead if name in part_of(train, block.units).services_due]
            wanted = all(name in self._booked_here(train.track, block) or not ahead[block] for block in needy)
            if wanted and (
                done := activities.served(draft.availability, train, name, min(self._ends[b][0] for b in ahead))
            ):
                draft, train = draft.adding([done[0]], ()), done[1]
        berth = berth_of(draft.availability, train, given=True)
        return (draft, train) if berth.deadline >= train.ready or train.ready == self._blocks[0].train.ready else None

    def _parked(self, draft: Draft, train: LooseTrain, block: Block) -> Draft | None:
        end, side = self._ends[block]
        if train.entry.shunted and train.track != block.train.track:
            berth = berth_of(draft.availability, train)
            if berth.deadline < self._needed_until(block, train.track):
                return None
        return replace(draft.adding((), [self._calendar.stand(train, end, side)]), parked=(*draft.parked, train))

    def _needed_until(self, block: Block, track: str) -> int:
        """Where the block is to depart from its stay, the track is kept for that departure at the last."""
        end = self._ends[block][0]
        return end - GRACE - 60 if block.departure and block.departure.track == track and end < FOREVER else end

    def _split(
        self, draft: Draft, train: LooseTrain, groups: list[list[Block]], ahead: Ahead, stops: int
    ) -> Draft | None:
        project = self._project
        if not project.allows_standing(train.track):
            return None
        split, pieces = activities.split(project, train, [units_of(group) for group in groups])
        parts = list(zip(pieces, groups, strict=True))
        staying = [(part, group) for part, group in parts if not ahead[group[0]]]
        leaving = [(part, group) for part, group in parts if ahead[group[0]]]
        stands = [self._calendar.stand(part, split.end + 2 * GRACE) for part, _ in leaving]
        stands += [self._calendar.stand(part, *self._ends[group[0]]) for part, group in staying]
        draft = draft.adding([split], [stand_of(draft.availability, train, split.start), *stands])
        results = []
        for order in (leaving, leaving[::-1])[: 1 + (len(leaving) > 1)]:
            result: Draft | None = draft
            for part, group in (*order, *staying):
                result = result and self._go(result, part, {block: ahead[block] for block in group}, stops)
            results.append(result)
        return min(filter(None, results), key=lambda result: result.cost, default=None)

    def _stops(self, draft: Draft, train: LooseTrain, goal: str) -> list[str]:
        """Tracks on the way on which the train could wait."""
        project, profile, costs = self._project, self._project.profile(train.units), {}
        for track in (track.name for track in project.station.tracks if track.name not in (train.track, goal)):
            if project.is_for_parking(track) and project.plan.may_stand(train.units, track):
                ways_in = (
                    o
                    for s in Side
                    for o in openings(draft.availability, track, s, profile, train.ready, train.ready + GRACE)
                )
                if any(opening.berth.deadline >= train.ready + 3 * GRACE for opening in ways_in):
                    there, on = (free_cost(project, train.units, track, Side, end) for end in (train.track, goal))
                    costs[track] = 2 * there + on
        return sorted((track for track in costs if costs[track] < math.inf), key=lambda t: costs[t])[:_STOPS_TRIED]

    def _onto(self, draft: Draft, train: LooseTrain, track: str, ahead: Ahead, stops: int) -> Draft | None:
        project, blocks = self._project, sorted(ahead, key=lambda block: train.units.index(block.units[0]))
        booked = {block: stays[0] for block, stays in ahead.items() if stays[0].track == track}
        if not all(
            project.plan.may_stand(b.units, track, for_service=bool(self._booked_here(track, b))) for b in blocks
        ):
            return None
        onward = {block: stays[1:] if block in booked else stays for block, stays in ahead.items()}
        served = any(
            isinstance(a, Service) and (a.track, a.end) == (train.track, train.ready) for a in draft.activities
        )
        preferred = preferred_start(project, train)
        if booked and not served and project.allows_standing(train.track):
            waits = [
                s.end
                for b in booked
                for s in self._calendar.stays[b]
                if s.track == train.track and s.end <= booked[b].start
            ]
            preferred = max([preferred, *waits[-1:]])
        elif booked and served:
            preferred = max(preferred, min(stay.start for stay in booked.values()) - GRACE)
        first, last = max(train.ready, preferred - _WINDOW), preferred + _WINDOW
        exits = exits_between(draft.availability, train, train.since, last, served=served)
        final = [(block, *self._ends[block]) for block in blocks if not onward[block]]
        turns = [turned for turned in (False, True) if self._may_stand_so(blocks[:: -1 if turned else 1], onward)]
        if not exits or not turns:
            return None
        due = [name for name in train.services_due if any(name in self._booked_here(track, b) for b in booked)]
        busy = sum(service_time(project.rules, name, train.needs) for name in due) + GRACE // 2
        waits_until = max((booked[b].end for b in booked if onward[b] and not due), default=0)
        gates = {}
        for side in Side:
            spans = []
            for opening in openings(draft.availability, track, side, project.profile(train.units), first, last + GRACE):
                if opening.berth.deadline >= waits_until and all(
                    self._keeps(draft, opening, *end, final) for end in final
                ):
                    passing = len(final) < len(blocks)
                    latest = min([opening.berth.deadline if passing else FOREVER, *(end for _, end, _ in final)])
                    spans.append((opening.first, min(opening.last, latest - (busy if passing or due else 60))))
            gates[side] = Gate(union(spans))
        route_costs = RouteCosts(project.preferences, preferred, self._busy)
        moved = with_move(draft, [train], exits, track, gates, turns[0] if len(turns) == 1 else None, route_costs)
        return moved and self._go(*moved, onward, stops)

    def _may_stand_so(self, row: Sequence[Block], onward: Ahead) -> bool:
        """Whether, of blocks that are parked in this order from side A to side B, each can get out in its turn."""
        ends = [self._ends[block] for block in row if not onward[block]]
        places = permutations(enumerate(ends), 2)
        return not any(later > end and track_row.blocks(j, i, side) for (i, (end, side)), (j, (later, _)) in places)

    def _keeps(
        self,
        draft: Draft,
        opening: Opening,
        block: Block,
        end: int,
        side: Side | None,
        final: Sequence[tuple[Block, int, Side | None]],
    ) -> bool:
        """Whether a block that comes in through this opening can stay to its end, and get out then."""
        profile = self._project.profile(units_of(other for other, until, _ in final if until >= end))
        track = opening.berth.track
        berth = berth_at(draft.availability, track, opening.berth.rank, profile, opening.first)
        blocked = side and any(other.start < end < other.end for other in berth.beside(side))
        return berth.deadline >= self._needed_until(block, track) and not blocked
