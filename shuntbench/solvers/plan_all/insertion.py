"""Plans one departure, or keeps one train in the yard.

A departure is put together on a track: on its own, or on a siding from which it is brought whole. The ways to do that
are ranked by an estimate, and tried in turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.routing.windows import Windows, common, window
from shuntbench.solvers.plan_all.covers import Cover, Covers, Order
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.following import Follower
from shuntbench.solvers.plan_all.journeys import MOVE_TIME, JourneySearch, PieceJourney, can_enter
from shuntbench.solvers.plan_all.moving import Mover, Moving, Slot, TrackGoal
from shuntbench.solvers.plan_all.records import OperationKind, YardTrain
from shuntbench.solvers.plan_all.schedule import Change, Mark
from shuntbench.solvers.plan_all.tracks import TrackState

_COVERS = 3
_TRAPPED = 5
"""What it counts, in moves, to leave the rest of a train where it cannot get out."""
_CAUTION = 0.7
"""What it counts that the moves to a track, or on from it, have lately been blocked."""
_IN_THE_WAY = 0.25
"""For standing on a service track without need."""
_STUCK = 3
"""A cover is put back after so many attempts in which none of its trains could move at all."""
_ATTEMPTS, _PATIENT_ATTEMPTS = 12, 50
"""A candidate that a quick look rules out counts a fifth."""


class _Candidate(NamedTuple):
    """`priority` is the `estimate` with what else speaks for or against it. Its pieces may stop so often to wait."""

    priority: float
    serial: int
    estimate: float
    cover: Cover
    track: TrackState
    waits: int
    failures: int = 0


class Inserter:
    def __init__(self, dispatcher: Dispatcher, covers: Covers) -> None:
        self._dispatcher, self._covers, self._schedule, self._rng = (
            dispatcher,
            covers,
            dispatcher.schedule,
            dispatcher.rng,
        )
        self.moving = Moving(dispatcher)
        self._follower = Follower(dispatcher, covers, self.moving)
        self.journeys, self._instance = JourneySearch(dispatcher, self.moving), self._schedule.instance
        self._serials, self._can_turn = count(), dispatcher.project.station.can_turn_trains

    def insert(self, order: Order, limit: float) -> bool:
        """Only so that the plan then costs at most `limit`."""
        schedule, params, mark = self._schedule, self._dispatcher.params, self._schedule.mark()
        if self._follower.is_wanted and self._follower.depart(order, self._departure_goal(order, 0), limit):
            return True
        covers = self._covers.best(order, _COVERS + 2 * params.patient)
        queue = [candidate for cover in covers for candidate in self._candidates(order, cover, limit - mark.cost)]
        heapify(queue)
        best: tuple[float, list[Change], float] | None = None
        outgoing: dict[TrackState, Slot | None] = {}
        failures: dict[int, int] = {}
        attempts, choices = 5 * (_PATIENT_ATTEMPTS if params.patient else _ATTEMPTS), params.choices
        goal = self._departure_goal(order, min((piece.train.ready for cover in covers for piece in cover), default=0))
        while queue and params.probes > 0 and attempts > 0 and choices > 0:
            candidate = heappop(queue)
            if best and candidate.priority >= best[0]:
                break
            if (failed := failures.get(id(candidate.cover), 0)) > candidate.failures + _STUCK:
                heappush(queue, self._put_back(candidate, failed, limit - mark.cost))
                continue
            is_possible = self._is_possible(order, candidate, goal)
            attempts -= 5 if is_possible else 1
            failures[id(candidate.cover)] = failed + is_possible
            if is_possible and self._attempt(order, candidate, goal, limit, outgoing) and schedule.cost <= limit:
                later = self._left_over(mark)
                score = candidate.priority + schedule.cost - mark.cost - candidate.estimate + later
                choices -= not later
                if later < _TRAPPED and (best is None or score < best[0]):
                    if choices <= 0 or not queue or queue[0].priority >= score:
                        return True
                    best = score, schedule.log[mark.changes :], schedule.cost
            elif candidate.waits < 1 + params.patient and mark.cost + candidate.estimate + 1 <= limit:
                # To wait on the way to the platform is to be put together on a siding.
                is_repeat = candidate.track is goal.track and len(candidate.cover) == 1 and not params.patient
                if outgoing.get(candidate.track, True) and not is_repeat:
                    more = 1.02 + params.noise * self._rng.random()
                    longer = candidate.priority + more, next(self._serials), candidate.estimate + 1
                    heappush(queue, _Candidate(*longer, candidate.cover, candidate.track, candidate.waits + 1))
            schedule.undo(mark)
            for target in order.targets:
                schedule.release(target)
        if best:
            schedule.redo(best[1], best[2])
        return bool(best)

    def _put_back(self, candidate: _Candidate, failures: int, budget: float) -> _Candidate:
        """What holds up a train that needs a service is seldom the track it ends on, so it may now wait first."""
        later = candidate._replace(
            priority=candidate.priority + 0.15 * (failures - candidate.failures), failures=failures
        )
        is_due = any(piece.train.due for piece in candidate.cover)
        if is_due and not candidate.waits and candidate.estimate + 1 <= budget and self._rng.random() < 0.7:
            return later._replace(estimate=candidate.estimate + 1, waits=1)
        return later

    def _departure_goal(self, order: Order, since: int) -> TrackGoal:
        target = order.targets[0]
        time, track = target.departure.time, target.track
        done_by = time - track.local.preparation_time * bool(target.side)
        done_by -= order.consist.split_time * (len(order.targets) - 1)
        length, leaves = order.consist.profile.length, time if target.side else FOREVER
        return TrackGoal(track, length, since, done_by, leaves, target.side, bool(target.side), bool(target.side))

    def _candidates(self, order: Order, cover: Cover, budget: float) -> Iterator[_Candidate]:
        costs, random, noise = self._schedule.costs, self._rng.random, self._dispatcher.params.noise + 0.02
        platform, time = order.targets[0].track, order.targets[0].departure.time
        outgoing = self.journeys.estimates(platform, order.consist)
        inbound, bias, since = [], 0.0, min(piece.train.ready for piece in cover)
        for piece in cover:
            train, services = piece.train, self.journeys.services(piece.train, piece.units)
            consist = self._instance.routes.consist(piece.train.subtypes_of(piece.units))
            inbound.append(self.journeys.estimates(train.track, consist, services))
            # The bias has the moves that this train saves, and the estimate has them again.
            bias += piece.bias - (piece.deadline < time - 1 or not train.track.is_siding) - 0.5 * len(services)
        work = costs.regrouping * (len(cover) - 1 + sum(len(p.units) < len(p.train.units) for p in cover))
        rest = {one.need.service for p in cover for one in p.train.due if one.unit not in p.units and not one.optional}
        saving, units = costs.change * (1 + len(cover)), cover[0].units
        blocked, caution = self.moving.blocked, _CAUTION * (0.2 + random())
        # A single train that stays where it is goes straight to the platform, and that is the platform's candidate.
        direct = cover[0].train.track if len(cover) == 1 and not cover[0].train.due else None
        first_moves = blocked[cover[0].train.track]
        needed = {one.need.service for piece in cover for one in piece.train.due}
        params = self._dispatcher.params
        waits = int(params.sparing and bool(needed) and self._rng.random() < 0.6)
        # A train that is brought straight to the platform stands until then where it has been served.
        served_on = next((t for t in outgoing if not needed.isdisjoint(t.facilities)), None) if needed else None
        for track, estimate in outgoing.items():
            if track is not platform and (track is direct or not track.may_stand):
                continue
            for own in inbound:
                estimate += own.get(track, inf)
            estimate += work
            if track is not platform:
                estimate += costs.of_standing(track, since, time)
            if estimate - saving <= budget:
                priority = estimate + bias + noise * random() + 0.7 * bool(rest and rest.isdisjoint(track.facilities))
                priority += caution * (first_moves.get(track, 0) + blocked[track].get(platform, 0) + track.hindering)
                priority += _IN_THE_WAY * bool(track.needed_at and needed.isdisjoint(track.facilities))
                if params.vacating and (
                    parked := served_on if track is platform else track if track.needed_at else None
                ):
                    priority += params.cost_of_parking(parked, since, time)
                if costs.change:
                    priority += costs.change * costs.likeness.of_track(units[0], track.name)
                yield _Candidate(priority, next(self._serials), estimate - saving + waits, cover, track, waits)

    def _is_possible(self, order: Order, candidate: _Candidate, goal: TrackGoal) -> bool:
        """A quick look at the track alone."""
        track, cover = candidate.track, candidate.cover
        until = goal.leaves - 1 if track is goal.track else goal.done_by - MOVE_TIME
        length = order.consist.profile.length if track is not goal.track else 0
        needed = 0
        for piece in cover:
            train = piece.train
            if train.track is track and not train.due:
                needed += 2 * (piece.deadline < until) - (piece.deadline < until and len(cover) > 1)
            elif not train.due or (set(track.facilities) >= set(self.journeys.services(train, piece.units))):
                own = length or self._instance.routes.consist(piece.train.subtypes_of(piece.units)).profile.length
                if track is goal.track:
                    self._schedule.expect(order.targets[0], piece.units)
                if not can_enter(track, own, train.ready, piece.deadline + 2 * MOVE_TIME, max(until, train.ready + 1)):
                    needed += 1
        return min(needed, 1 + (len(cover) > 1)) <= candidate.waits

    def _attempt(
        self,
        order: Order,
        candidate: _Candidate,
        goal: TrackGoal,
        limit: float,
        outgoing: dict[TrackState, Slot | None],
    ) -> bool:
        cover, track, schedule, dispatcher = candidate.cover, candidate.track, self._schedule, self._dispatcher
        row = [unit for piece in cover for unit in piece.units]
        for target in order.targets:
            schedule.expect(target, [unit for place, unit in enumerate(row) if order.target_at(place) is target])
        pieces, slot, assembly = [(piece.units, piece.train.subtypes_of(piece.units)) for piece in cover], None, goal
        if track is not goal.track:
            if not dispatcher.may_park(row, track, for_service=any(p.train.due for p in cover)):
                return False
            if not (slot := self._outgoing(order, cover, track, goal, outgoing)):
                return False
            if slot.route.turns_round:
                pieces = [(units[::-1], subtypes[::-1]) for units, subtypes in reversed(pieces)]
            assembly = TrackGoal(track, goal.length, goal.since, slot.start, slot.start, slot.route.exit)
            if not any(self.moving.entries(assembly, side) for side in track.sides) and not any(
                p.train.track is track for p in cover
            ):
                return False
            limit -= 1 - schedule.costs.change / 2
        if not (train := self._assembled(order, pieces, assembly, candidate.waits, limit)):
            return False
        if slot:
            turns = None if order.subtypes == order.subtypes[::-1] else slot.route.turns_round
            if not (train := self.moving.move(train, dispatcher.stay(train, goal.done_by), goal, turns, slot)):
                return False
        if len(order.targets) == 1:
            return dispatcher.depart(train, order.targets[0])
        step = 1 if goal.exit is Side.A else -1
        parts = dispatcher.split(train, [len(t.bound) for t in order.targets[::step]], order.targets[0].departure.time)
        return bool(parts and all(map(dispatcher.depart, parts[::step], order.targets)))

    def _outgoing(
        self, order: Order, cover: Cover, track: TrackState, goal: TrackGoal, known: dict[TrackState, Slot | None]
    ) -> Slot | None:
        """The last move is chosen first, since its time tells how long the train must be able to stay before it."""
        there = [piece.train for piece in cover if piece.train.track is track and not piece.train.due]
        first = max(self._dispatcher.now, *(piece.train.ready + (piece.train.track is not track) for piece in cover))
        if not there and (track in known and ((slot := known[track]) is None or slot.start >= first)):
            return known[track]
        exits: dict[Side, Windows] = dict.fromkeys(track.sides, window(first, goal.done_by))
        for train in there if len(cover) == 1 else ():
            stay = self._dispatcher.stay(train, goal.done_by)
            exits = {side: common(own, self._dispatcher.exits(train, stay, side)) for side, own in exits.items()}
        members = frozenset(unit for piece in cover for unit in piece.units)
        slot = self.moving.best(Mover(track, order.consist, members, exits.__getitem__, first), goal)
        if not there:
            known[track] = slot
        return slot

    def _assembled(
        self, order: Order, pieces: Sequence[tuple[Units, tuple[str, ...]]], goal: TrackGoal, waits: int, limit: float
    ) -> YardTrain | None:
        """The pieces, from side A to side B, as one train on the goal's track."""
        schedule, random = self._schedule, self._rng.random
        if len(pieces) == 1:
            return self._brought(*pieces[0], goal, waits, limit)
        trains = [schedule.train_of[units[0]] for units, _ in pieces]
        if goal.late and not any(train.track is goal.track for train in trains):
            first = (
                (0 if goal.exit is Side.A else len(pieces) - 1) if random() < 0.7 else self._rng.randrange(len(pieces))
            )
        else:
            blur = 3 * 3600 * (random() < 0.3)
            keys = [(train.track is not goal.track, train.ready + blur * random()) for train in trains]
            first = keys.index(min(keys))
        placed: dict[int, YardTrain] = {}
        done_by = goal.done_by - order.consist.couple_time * (len(pieces) - 1)
        # Room is kept for the pieces to come, unless one of them may be there already.
        keeps_room = not goal.late and random() < 0.8 and not any(train.track is goal.track for train in trains)
        for i in sorted(range(len(pieces)), key=lambda i: abs(i - first)):
            units, subtypes = pieces[i]
            length = self._instance.routes.consist(subtypes).profile.length
            aim = TrackGoal(goal.track, length, goal.since, done_by, goal.leaves, goal.exit, goal.departs)
            aim.length = goal.length if keeps_room and not placed else length
            aim.late = goal.late and (bool(placed) or random() < 0.8)
            aim.after = placed[i - 1].places[-1].rank if i - 1 in placed else None
            aim.before = placed[i + 1].places[0].rank if i + 1 in placed else None
            to_come = {t for t in trains if t.next is None and t is not trains[i] and t.track is not goal.track}
            spared = 0 if schedule.costs.change else len(to_come)
            if not (train := self._brought(units, subtypes, aim, waits, limit - spared)):
                break
            placed[i] = train
            for place in train.places:
                place.until = goal.leaves - 2
        for train in placed.values():
            for place in train.places:
                place.until = train.ready - 1
        if len(placed) < len(pieces):
            return None
        return self._dispatcher.couple([placed[i] for i in range(len(pieces))], goal.done_by)

    def _brought(
        self, units: Units, subtypes: tuple[str, ...], goal: TrackGoal, waits: int, limit: float
    ) -> YardTrain | None:
        train, random = self._schedule.train_of[units[0]], self._rng.random
        carried = all_served = False
        if len(units) < len(train.units) and self._covers.is_free(train, units):
            was_coupled = bool(train.made_by and train.made_by.kind is OperationKind.COUPLING)
            chance = 0.15 if train.track.is_siding else 0.5 if goal.departs else 0.8
            carried = was_coupled or not train.track.may_stand or random() < chance
            all_served = carried and random() < 0.6
        return self.journeys.bring(train, PieceJourney(units, subtypes, goal, carried, all_served, limit), waits)

    def _left_over(self, mark: Mark) -> float:
        """What the trains that splits have left will cost on top, in moves."""
        schedule, cost = self._schedule, 0.0
        for action, _, is_in, _, _ in schedule.log[mark.changes :]:
            for train in action.after if is_in and action.kind is OperationKind.SPLIT else ():
                if train.next is None and (stay := self._dispatcher.stay(train, FOREVER)).deadline < FOREVER:
                    times = (t.departure.time for t in schedule.open if train.subtypes[0] in t.departure.subtypes)
                    wanted = min((time for time in times if time > train.ready), default=FOREVER)
                    if any(self._dispatcher.exits(train, stay, side) for side in train.track.sides):
                        cost += stay.deadline < wanted - 2 * MOVE_TIME
                    elif stay.deadline < wanted - 1:
                        cost += _TRAPPED
        return cost

    def keep(self, train: YardTrain, limit: float) -> bool:
        """Whole if it can be, and otherwise unit by unit."""
        mark = self._schedule.mark()
        if (self._follower.is_wanted and self._follower.keep(train.units, limit)) or self._keep(train.units, limit):
            return True
        if len(train.units) > 1 and self._dispatcher.params.patient:
            self._dispatcher.params.probes += 40
            if all(self._keep((unit,), limit) for unit in train.units[:: self._rng.choice((1, -1))]):
                return True
            self._schedule.undo(mark)
        return False

    def _keep(self, units: Units, limit: float) -> bool:
        schedule, dispatcher, params = self._schedule, self._dispatcher, self._dispatcher.params
        train, costs, mark = schedule.train_of[units[0]], schedule.costs, schedule.mark()
        subtypes = train.subtypes_of(units)
        consist, end = self._instance.routes.consist(subtypes), dispatcher.project.timetable.end
        ranked = [
            (estimate + standing + like + waits + (params.noise + 0.02) * self._rng.random(), waits, track.name)
            for track, estimate in self.journeys.estimates(
                train.track, consist, self.journeys.services(train, units)
            ).items()
            if track.may_stand and not track.local.limits_stands and dispatcher.may_park(units, track)
            for standing in [costs.of_standing(track, train.ready, end)]
            for like in [costs.change * costs.likeness.of_track(units[0], track.name)]
            for waits in range(1 + (mark.cost + estimate + 1 <= limit))
        ]
        for _, waits, name in sorted(ranked)[: _PATIENT_ATTEMPTS if params.patient else _ATTEMPTS]:
            track, length = self._instance.tracks[name], consist.profile.length
            if track is train.track or can_enter(track, length, train.ready, FOREVER, FOREVER):
                goal = TrackGoal(track, length, train.ready, FOREVER, FOREVER)
                for step in (1, -1) if self._can_turn and subtypes != subtypes[::-1] else (1,):
                    journey = PieceJourney(units[::step], subtypes[::step], goal, False, False, limit)
                    there = self.journeys.bring(train, journey, waits)
                    if there and dispatcher.keep(there) and schedule.cost <= limit:
                        return True
                    schedule.undo(mark)
            if params.probes <= 0:
                break
        return False
