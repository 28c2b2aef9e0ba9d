"""Takes the blocks of a departure from where they stand to its platform, coupling them on the way."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.plan import Coupling, Move, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace, couple_time
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import berth_of
from shuntbench.routing.cheapest_route import RouteCosts
from shuntbench.routing.proposals import never
from shuntbench.solvers.steps.blocks import Block, goal_at_platform
from shuntbench.solvers.steps.driving import exits_between, free_cost
from shuntbench.solvers.steps.routing.trips import cost_of, with_move
from shuntbench.stays.activities import coupled, stand_of
from shuntbench.stays.assembly import Assembly
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort, Limits
from shuntbench.stays.goals import Meet, departing

_WINDOW = 2 * 3600
_PLATFORM_TURN = 8 * 60
"""How much sooner each deeper part aims to be at the platform, to leave the next one time to follow."""
_WITH_STOPS = Limits(route=300, journey=3000, search=6000, patience=4)


class Outbound:
    """`trains` has the departure's blocks from side A to side B, each as it stands. `busy` is as for a `RouteCosts`."""

    def __init__(self, project: Project, trains: Mapping[Block, LooseTrain], busy: Sequence[tuple[int, int]]) -> None:
        self._project, self._trains, self._blocks = project, trains, list(trains)
        self._busy = busy
        assert self._blocks[0].departure
        self._departure = self._blocks[0].departure
        self._units = units_of(self._blocks)
        self._coupling = couple_time(project.rules, project.subtypes_of(self._units))
        self._whole = goal_at_platform(project, self._blocks)

    def plan(self, draft: Draft, stops: int) -> Draft | None:
        draft = replace(draft, availability=draft.availability.releasing(departure=self._departure.train))
        if stops:
            return self._with_stops(draft)
        if any(train.services_due for train in self._trains.values()):
            return None
        together, apart = self._groups(draft.availability), [[block] for block in self._blocks]
        for groups in (together, apart)[: 1 + (together != apart)]:
            if len(groups) == 1 or self._project.allows_standing(self._departure.track):
                moving = sum(self._trains[group[0]].track != self._departure.track for group in groups)
                orders = (groups, groups[::-1])[: 1 + (moving > 1)]
                if found := list(filter(None, (self._gather(draft, order) for order in orders))):
                    return min(found, key=lambda result: result.cost)
        return None

    def _groups(self, availability: Availability) -> list[list[Block]]:
        """Runs of blocks that stand side by side on a siding."""
        groups: list[list[Block]] = []
        for block in self._blocks:
            trains = [self._trains[other] for other in (*(groups[-1] if groups else ()), block)]
            ranks, track = [train.ranks[0] for train in trains], trains[-1].track
            between = (
                min(ranks) < stand.ranks[0] < max(ranks) and stand.units[0] not in self._units
                for stand in availability.stands.get(track, ())
                if stand.end > max(train.since for train in trains)
            )
            in_order = ranks in (sorted(ranks), sorted(ranks, reverse=True))
            if groups and trains[0].track == track != self._departure.track and in_order and not any(between):
                groups[-1].append(block)
            else:
                groups.append([block])
        return groups

    def _gather(self, draft: Draft, groups: Sequence[Sequence[Block]]) -> Draft | None:
        track, whole = self._departure.track, self._whole
        end = whole.until if whole.side else FOREVER
        by = departing(self._project, self._departure).by - self._coupling * (len(groups) - 1)
        # Those that are there already go first, since the others must stand beside them.
        order = sorted(groups, key=lambda group: self._trains[group[0]].track != track)
        there = []
        for i, group in enumerate(order):
            goal = replace(goal_at_platform(self._project, group), by=by)
            trains = sorted((self._trains[block] for block in group), key=lambda train: train.ranks)
            draft, train = draft.taking(*units_of(group)), trains[0]
            if train.track != track:
                if not (moved := self._bring(draft, trains, goal, _PLATFORM_TURN * (len(order) - 1 - i))):
                    return None
                draft, train = moved
            elif not self._may_remain(draft.availability, train, goal):
                return None
            draft = draft.adding(
                (), [stand_of(draft.availability, train, end, whole.side if len(groups) == 1 else None)]
            )
            there.append(train)
        if len(there) == 1:
            return draft
        coupling, leaving = coupled(self._project, sorted(there, key=lambda train: train.ranks), end, whole.side)
        return draft.adding([coupling], [leaving])

    def _may_remain(self, availability: Availability, train: LooseTrain, goal: Meet) -> bool:
        berth = berth_of(availability, train, given=True)
        return self._project.composition(train.units) == goal.subtypes and train.ready <= goal.by and goal.admits(berth)

    def _bring(
        self, draft: Draft, trains: list[LooseTrain], goal: Meet, sooner: int
    ) -> tuple[Draft, LooseTrain] | None:
        project, coupling = self._project, self._coupling * (len(trains) - 1)
        units = units_of(trains)
        last = max(trains, key=lambda train: train.entry.time)
        ready = max(train.ready for train in trains) + coupling
        whole = replace(last, units=units, ranks=trains[0].ranks, ready=ready)
        given = project.composition(units)
        if goal.subtypes not in (given, given[::-1]):
            return None
        first = goal.until - _WINDOW
        exits = exits_between(draft.availability, whole, first, goal.by)
        first = first if project.plan.may_stand(units, goal.track) else goal.until - PARKING_TIME
        gates = goal.gates(draft.availability, project.profile(units), max(ready, first))
        if (distance := free_cost(project, units, whole.track, Side, goal.track)) == math.inf:
            return None
        running = round((distance + project.length(units)) / Pace.shunting(project.rules, project.profile(units)).speed)
        preferred = min(goal.by, goal.until - project.preferences.before_departure * 60) - sooner - running
        turned = None if given == given[::-1] else given != goal.subtypes
        route_costs = RouteCosts(project.preferences, preferred, self._busy)
        moved = with_move(draft, trains, exits, goal.track, gates, turned, route_costs, self._departure.train)
        if not moved or len(trains) == 1:
            return moved
        start = moved[0].activities[-1].start
        joining = Coupling(whole.track, start - coupling, start, tuple(train.units for train in trains))
        return moved[0].adding([joining], ()), moved[1]

    def _with_stops(self, draft: Draft) -> Draft | None:
        """By way of other tracks, to wait, to be served or to be coupled there."""
        effort = Effort(frozenset(), never, _WITH_STOPS)
        for done in Assembly(draft, list(self._trains.values()), self._departure, effort).drafts(1):
            return replace(
                done, cost=sum(cost_of(draft.availability, m) for m in done.activities if isinstance(m, Move))
            )
        return None
