"""Brings the parts of a departure together, on a siding or at its platform."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Move, units_of
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import couple_time
from shuntbench.model.trains import Departure
from shuntbench.routing.berths import openings
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import LONGEST_MOVE
from shuntbench.routing.windows import union
from shuntbench.stays.activities import after_move, coupled, stand_of
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort
from shuntbench.stays.goals import Meet, departing
from shuntbench.stays.journeys import JourneySearch
from shuntbench.stays.matching import matches

_PLATFORM_TURN = 12 * 60
"""How much sooner each deeper part aims to be at the platform, to leave the next one time to follow."""


class Assembly:
    """`parts` are trains of their own by now, in the departure's order from side A to side B."""

    def __init__(self, draft: Draft, parts: Sequence[LooseTrain], departure: Departure, effort: Effort) -> None:
        self._draft = replace(draft, availability=draft.availability.releasing(departure=departure.train))
        self._parts, self._departure, self._effort = parts, departure, effort
        self._project = project = draft.availability.project
        self._units = units_of(parts)
        self._goal = departing(project, departure)
        self._coupling_time = couple_time(project.rules, project.subtypes_of(self._units)) * (len(parts) - 1)

    def drafts(self, wanted: int) -> list[Draft]:
        """The best few, each with the departure made."""
        found = self._alone(wanted) if len(self._parts) == 1 else self._coupled(wanted)
        made = matches(self._project, self._departure, self._units)
        best = sorted(found, key=lambda draft: draft.rank)[:wanted]
        return [replace(d, matches=d.matches + made, made=(*d.made, self._departure.train)) for d in best]

    def _end(self, goal: Meet) -> int:
        return FOREVER if goal.side is None else goal.until

    def _alone(self, wanted: int) -> list[Draft]:
        draft, goal = self._draft, self._goal
        search = JourneySearch(draft.availability, self._parts[0], goal, self._effort, self._departure.train)
        return [
            draft.after(j, stand_of(draft.availability, j.train, self._end(goal), goal.side))
            for j in search.journeys(wanted)
        ]

    def _coupled(self, wanted: int) -> list[Draft]:
        found: list[Draft] = []
        runs_on = any(self._departure.fixed) and any(self._is_calling(part) for part in self._parts)
        sidings = [] if runs_on else self._sidings()
        ready: dict[str, list[tuple[Draft, Meet]]] = {self._goal.track: [(self._draft, self._goal)]}
        if not self._may_couple_at_the_end():
            ready[self._goal.track] = []
        for spare in range(self._effort.limits.spare_moves + 1):
            # Each place is used once, so that the alternatives differ in where the train is put together.
            for i, track in enumerate((self._goal.track, *sidings)):
                if len(found) >= wanted or not (
                    self._effort.within(i, wanted + 2 * self._effort.limits.patience) and self._effort.may_go_on()
                ):
                    break
                if track not in ready:
                    ready[track] = self._last_moves(track)
                for draft, goal in ready[track]:
                    if done := next(self._gather(draft, goal, spare), None):
                        found.append(done)
                        ready[track] = []
                        break
            if len(found) >= wanted:
                break
        if 0 < len(found) < wanted and self._may_couple_at_the_end():
            more = self._gather(self._draft, self._goal, self._effort.limits.spare_moves, wanted)
            found = list({draft.outline: draft for draft in (*more, *found)}.values())
        return found

    def _may_couple_at_the_end(self) -> bool:
        return self._project.allows_standing(self._goal.track)

    def _is_calling(self, part: LooseTrain) -> bool:
        return part.track == self._goal.track and not part.entry.shunted and part.units[0] in self._departure.fixed

    def _router(self) -> Router:
        availability = self._draft.availability.releasing(self._units)
        return Router(
            self._project,
            self._goal.profile,
            self._effort.blocked,
            Traffic(availability, self._units, self._departure.train),
        )

    def _sidings(self) -> list[str]:
        """Where the whole train could stand, with the shortest ways there and on first."""
        reach, goal = self._router().reach, self._goal
        costs, barred = {}, reach.barred | self._effort.avoids(self._units)
        for track in self._project.station.tracks:
            name = track.name
            suits = track.use is Use.SIDING and name != goal.track and name not in barred
            if suits and track.holds(goal.profile.length) and self._project.plan.may_stand(self._units, name):
                away = [part.track for part in self._parts if part.track != name]
                costs[name] = len(away), sum(reach.distance(name, other) for other in (*away, goal.track))
        names = sorted((name for name in costs if costs[name][1] < math.inf), key=lambda name: costs[name])
        return [name for name in names if costs[name][0] <= costs[names[0]][0] + self._effort.limits.spare_moves]

    def _last_moves(self, track: str) -> list[tuple[Draft, Meet]]:
        """For each end of a siding: the coupled train's move to the platform, and what it asks of the parts."""
        project, goal, router = self._project, self._goal, self._router()
        assert router.traffic
        availability, profile = router.traffic.availability, goal.profile
        earliest = max(part.ready for part in self._parts) + self._coupling_time
        gates = goal.gates(availability, profile, earliest)
        opens = min((max(gate.entries[0][0], gate.ends[0]) for gate in gates.values() if gate.entries), default=FOREVER)
        results = []
        for side in Side:
            ways_in = openings(availability, track, side, profile, max(earliest, opens - LONGEST_MOVE), goal.until)
            exits = {side: union((opening.first, opening.last) for opening in ways_in)}
            if way := self._effort.route(router, track, exits, goal.track, gates, False):
                start = way.starts[-1][1]
                move = Move(self._units, router.steps(way, start))
                stand = stand_of(availability, after_move(project, move), self._end(goal), goal.side)
                draft = self._draft.adding([move], [stand], way.distance)
                meet = replace(goal, track=track, by=start, until=start, side=side, shunted=True, prefer=-FOREVER)
                results.append((draft, meet))
        return sorted(results, key=lambda result: result[0].rank)

    def _gather(self, draft: Draft, goal: Meet, spare: int, variants: int = 1) -> Iterator[Draft]:
        """Bring the parts in one by one, the deepest first; the first that has to come may do so in several ways."""
        for part in self._parts:
            if part.track == goal.track:
                draft = draft.taking(*part.units)
        order = list(range(len(self._parts)))[:: -1 if goal.side is Side.A else 1]
        order.sort(key=lambda i: not self._is_calling(self._parts[i]))
        return self._bring(draft, goal, list(self._parts), order, spare, variants)

    def _bring(
        self, draft: Draft, goal: Meet, parts: list[LooseTrain], order: list[int], spare: int, variants: int
    ) -> Iterator[Draft]:
        if not order:
            yield self._couple(draft, goal, parts)
            return
        i, later = order[0], order[1:]
        before, after, stays = units_of(parts[:i]), units_of(parts[i + 1 :]), self._is_calling(parts[i])
        subtypes = goal.subtypes[len(before) : len(before) + len(parts[i].units)]
        prefer = min(goal.prefer, goal.until - _PLATFORM_TURN * len(later))
        own = replace(goal, subtypes=subtypes, by=goal.by - self._coupling_time, mates=(before, after), prefer=prefer)
        search = JourneySearch(draft.availability, parts[i], own, self._effort, self._departure.train)
        elsewhere = set(parts[i].services_due) - set(self._project.station.services_on(goal.track))
        for journey in search.journeys(1 if stays else variants, 1 + len(elsewhere) + spare):
            there = draft.after(journey, stand_of(draft.availability, journey.train, self._end(goal)))
            yield from self._bring(
                there, goal, [*parts[:i], journey.train, *parts[i + 1 :]], later, spare, variants if stays else 1
            )

    def _couple(self, draft: Draft, goal: Meet, parts: list[LooseTrain]) -> Draft:
        """Couple the parts as soon as all are there."""
        coupling, leaving = coupled(self._project, parts, self._end(goal), goal.side)
        units = coupling.units
        # The last move was made before it was known whether a loop would turn a part round.
        activities = (
            replace(a, units=units) if isinstance(a, Move) and (a.units, a.start) == (self._units, goal.until) else a
            for a in draft.activities
        )
        return replace(draft, activities=tuple(activities)).adding([coupling], [leaving])
