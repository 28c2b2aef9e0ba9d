"""Goes through the events level by level, and keeps the most promising states of each. All its moves fit in time."""

import heapq
import random
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.fewest_movements.events import Act
from shuntbench.solvers.fewest_movements.kinds import State
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming, Progress
from shuntbench.solvers.fewest_movements.purposes import Moves, Purposes
from shuntbench.solvers.fewest_movements.rollout import Rollout
from shuntbench.solvers.fewest_movements.rollout_tables import RolloutTables
from shuntbench.solvers.fewest_movements.settings import Matching, SidingChoice
from shuntbench.solvers.fewest_movements.state_space import Shunt
from shuntbench.solvers.fewest_movements.symmetry import folding

_REARRANGING = 0.4
"""By how much the plain moves must disappoint before others are tried."""
_EAGERNESS = 0.02
_MOST_MOVES = 12
_BATCH, _NEXT_BATCH = 4, 1.5
"""So many moves are rolled out at a time. The next are only if these disappoint by so much."""
_EFFORT, _LAST_EFFORT, _EFFORT_PER_STATE = 25, 150, 15
"""The rollouts for one event: as a rule, and in a lull or while no state is ready for it."""
_TIMING = 0.25
_QUIET_GAP = 3000
"""Seconds between two trains in which there is time to tidy up."""
_RULE_WEIGHT = 0.1
_TRACK_NOISE, _MOVE_NOISE = 0.6, 1.2
_NEVER = 100
_RESCUES = ((3, 4), (8, 10))
"""When an event fails: how many events to go back, and with how many more states."""


@dataclass(frozen=True)
class BeamParams:
    """The parameters of a beam search.

    `width` states are kept at each event. With a `horizon`, the best one decides for that many events ago. A `seed`
    gives it preferences among the tracks; or, up to the gap `noise_until`, among the moves.
    """

    width: int = 1
    look_ahead: int = 40
    horizon: int = 0
    shortcuts: bool = True
    delay: bool = True
    assignment: SidingChoice = SidingChoice.NEAREST
    matching: Matching = Matching.NEAREST
    seed: int | None = None
    noise_until: int = -1
    rescues: int = 8
    most_missed: int = FOREVER


class _BeamLabel(NamedTuple):
    """`trail` numbers its ancestors at the last events."""

    estimate: float
    now: Progress
    trail: tuple[int, ...] = ()


@dataclass
class _GapStates:
    """The work that is still to be done before an event, and the states that are `ready` after it; both by estimate."""

    index: int
    queue: list[tuple[float, int, Callable[[float], None]]] = field(default_factory=list)
    ready: list[tuple[float, int, _BeamLabel]] = field(default_factory=list)
    seen: set[State] = field(default_factory=set)


class BeamSearch:
    def __init__(self, timing: MoveTiming, tables: RolloutTables, params: BeamParams) -> None:
        self._timing, self._space, self._tables, self._params = timing, timing.space, tables, params
        self._purposes = Purposes(tables, shortcuts=params.shortcuts)
        self._gap, self._effort, self._ahead = -1, 0.0, tables.turns
        self._guesses: dict[tuple[State, int], tuple[float, set[int]]] = {}
        self._quiet_gaps = {b.gap for a, b in pairwise(tables.turns) if b.event.time - a.event.time >= _QUIET_GAP}
        self._fold, self._numbers = folding(timing.space), count()
        self.stopped_at = FOREVER
        """The first event for which no moves were tried, since the time was over."""
        self._rng = random.Random(params.seed)
        has_track_noise = params.seed is not None and params.noise_until < 0
        self._track_noise = [_TRACK_NOISE * self._rng.random() * has_track_noise for _ in timing.space.tracks]

    def run(self, start: Progress, control: Control) -> Progress:
        return self.run_from(0, start, control, {})[0]

    @without_collecting()
    def run_from(self, first: int, start: Progress, control: Control, known: dict[int, State]) -> tuple[Progress, int]:
        """To the end, or to a gap in which it has the `known` state. Returns that gap too.

        It keeps fewer states when time runs short. Once that is over, the events fail that need any more moves.
        """
        events, params, turns = self._space.events, self._params, self._tables.turns
        levels = [[_BeamLabel(0, start)]] * (first + 1)
        attempts: dict[int, int] = {}
        wide_until, wide, rescues, settled = -1, 0, params.rescues, first
        while (index := len(levels) - 1) < len(events) and known.get(index) != levels[-1][0].now.state:
            to_do = 1 - bisect_left(turns, index, key=lambda turn: turn.gap) / max(1, len(turns))
            spare = control.left / max(control.seconds, 1e-9) / (0.6 * to_do + 0.1)
            width = wide if index <= wide_until else params.width
            width = width if spare >= 1 else max(1, round(width * spare**8))
            over = control.is_over() or len(levels[-1][0].now.missed) > params.most_missed
            labels = [] if over else self._level(levels[-1][:width], index, width, control.is_over)
            if not labels and not over and rescues and spare >= 1 and (tried := attempts.get(index, 0)) < len(_RESCUES):
                back, more = _RESCUES[tried]
                earlier = [i for i in range(settled, index) if events[i].free][-back:]
                del levels[(earlier[0] if earlier else index) + 1 :]
                attempts[index], wide_until, rescues = tried + 1, max(index, wide_until), rescues - 1
                wide = max(width, params.width + more)
                continue
            if not labels:
                if control.is_over():
                    self.stopped_at = min(self.stopped_at, index)
                best, settled = levels[-1][0], index + 1
                labels = [best._replace(now=self._timing.happen(best.now, index) or self._timing.miss(best.now, index))]
            levels.append(self._committed(labels) if events[index].free else labels)
            if events[index].free:
                control.progress("", 1 - to_do)
        return min((label.now for label in levels[-1]), key=lambda now: now.cost), index

    def _committed(self, labels: list[_BeamLabel]) -> list[_BeamLabel]:
        if not (horizon := self._params.horizon):
            return labels
        if len(labels[0].trail) == horizon:
            labels = [label for label in labels if label.trail[0] == labels[0].trail[0]]
        return [label._replace(trail=(*label.trail, next(self._numbers))[-horizon:]) for label in labels]

    def _level(self, labels: list[_BeamLabel], index: int, width: int, is_over: Callable[[], bool]) -> list[_BeamLabel]:
        """The best states after an event."""
        space, gap = self._space, _GapStates(index)
        event, left = space.events[index], self._purposes.just_left(index)
        quiet = not (event.free or event.act is Act.END)
        for label in labels:
            state = label.now.state
            waits = left is not None and space.kinds.free(state[left])
            if not space.may_move[index] or (quiet and not waits and space.happen(state, event) is not None):
                self._finish(gap, label.estimate, label)
            else:
                self._open(gap, label._replace(estimate=label.now.cost + self.guess(state, index)), 0)
        done: dict[State, _BeamLabel] = {}
        effort = self._effort + (_LAST_EFFORT if index in self._quiet_gaps else _EFFORT) + _EFFORT_PER_STATE * width
        last_effort = self._effort + _LAST_EFFORT + _EFFORT_PER_STATE * width
        while (gap.queue or gap.ready) and len(done) < width:
            tired = self._effort > (effort if done or gap.ready else last_effort) or is_over()
            if gap.ready and (tired or not gap.queue or gap.ready[0][0] <= gap.queue[0][0]):
                label = heapq.heappop(gap.ready)[-1]
                done.setdefault(self._fold(label.now.state), label)
            elif tired:
                break
            else:
                estimate, _, work = heapq.heappop(gap.queue)
                work(estimate)
        # The work refers to its gap, and the collector of cycles is off.
        gap.queue.clear()
        return sorted(done.values(), key=lambda label: label.estimate)

    def _rollout(self, state: State, gap: int) -> Rollout:
        return Rollout(self._tables, state, gap, shortcuts=self._params.shortcuts)

    def guess(self, state: State, gap: int, events_past: int = 0) -> float:
        """The movements that are still to come. Guesses of one gap look equally far, so that they can be compared."""
        if gap != self._gap:
            self._gap, self._guesses = gap, {}
            self._ahead = [turn for turn in self._tables.turns if turn.gap >= gap]
        if (key := (state, events_past)) not in self._guesses:
            rollout, most = self._rollout(state, gap + events_past), self._params.look_ahead + 1
            cost = rollout.cost(self._ahead[events_past:most], to_the_end=len(self._ahead) <= most)
            self._guesses[key], self._effort = (cost, rollout.troubles), self._effort + 1
        return self._guesses[key][0]

    def _push(self, gap: _GapStates, estimate: float, work: Callable[[float], None]) -> None:
        heapq.heappush(gap.queue, (estimate, next(self._numbers), work))

    def _finish(self, gap: _GapStates, estimate: float, label: _BeamLabel) -> bool:
        """Let the event happen, if it can."""
        if after := self._timing.happen(label.now, gap.index):
            event, state = self._space.events[gap.index], label.now.state
            joins = event.free and event.act is Act.COME and self._space.kinds.free(state[event.track])
            if joins and not (
                self._params.shortcuts and self._tables.gathers(gap.index, event.track, state[event.track])
            ):
                # The guess has taken it that the track is cleared first.
                estimate += self.guess(after.state, gap.index, 1) - self.guess(state, gap.index)
            heapq.heappush(gap.ready, (estimate, next(self._numbers), label._replace(now=after)))
        return after is not None

    def _open(self, gap: _GapStates, label: _BeamLabel, spent: int, _: float = 0) -> None:
        purposes, state, index = self._purposes, label.now.state, gap.index
        estimate, left = label.estimate - _EAGERNESS * spent, purposes.just_left(index)
        lingers = left is not None and not self._may_wait(label.now, index, left)
        if (folded := self._fold(state)) in gap.seen:
            return
        # Without shortcuts, a train comes back to the very state that it has had to leave.
        if not lingers:
            gap.seen.add(folded)
        ready = self._finish(gap, estimate + _NEVER * lingers + self._chance(index), label)
        if spent >= _MOST_MOVES:
            return
        # Of a state that is ready, the moves are looked at first: they may well have a better estimate.
        plain = (
            move for move in purposes.plain(state, index, ready=ready) if not lingers or move[0].way.origin == left
        )
        self._push(gap, estimate - 3, partial(self._offer, gap, label, spent, plain))
        rearranging = partial(self._offer, gap, label, spent, purposes.rearranging(state, index))
        self._push(gap, estimate + (3 if ready else _REARRANGING), rearranging)
        if index in self._quiet_gaps and (troubles := self._guesses[state, 0][1]):
            tidying = purposes.tidying(state, index, sorted(troubles))
            self._push(gap, estimate - 0.5, partial(self._offer, gap, label, spent, tidying))

    def _may_wait(self, now: Progress, gap: int, track: int) -> bool:
        """On a platform: for a train that leaves from there it is a shortcut, and otherwise a delay."""
        event, word, state = self._space.events[self._space.next_on[gap][track]], self._space.kinds.word, now.state
        if self._space.siding[track] or all(train.entry.shunted for train in now.trains[track]):
            return True
        awaited = event.act is Act.GO and not set(word(event.kinds)).isdisjoint(word(state[track]))
        return self._params.shortcuts if awaited else self._params.delay

    def _offer(self, gap: _GapStates, label: _BeamLabel, spent: int, moves: Moves, _: float) -> None:
        """Rank the moves by rules of thumb, since a rollout of each would take too long."""
        limit, target = self._space.settings.most_between, self._purposes.target(gap.index)
        options = [
            (shunt, state)
            for shunt, state in moves
            if self._fold(state) not in gap.seen and not 0 < limit < spent + shunt.way.cost
        ]
        if len(options) > _BATCH:
            move_estimate, goal = (
                self._rollout(label.now.state, gap.index).move_estimate,
                target.track if target else None,
            )
            options.sort(
                key=lambda option: (
                    (option[0].way.cost if option[0].way.destination == goal else move_estimate(option[0]))
                    + self._move_estimate(label, gap.index, *option)
                )
            )
        self._weigh(gap, label, spent, iter(options), label.estimate - _EAGERNESS * spent - 1)

    def _weigh(self, gap: _GapStates, label: _BeamLabel, spent: int, options: Moves, floor: float) -> None:
        """Rehearse the next few moves that fit in time."""
        limit, wanted = self._space.settings.most_between, _BATCH
        for shunt, state in options:
            after = self._timing.move_somehow(label.now, gap.index, shunt, state, limit - spent if limit else FOREVER)
            self._effort += _TIMING
            if after:
                moved, more = (
                    _BeamLabel(after.cost + self.guess(state, gap.index), after, label.trail),
                    after.cost - label.now.cost,
                )
                estimate = (
                    moved.estimate + self._move_estimate(label, gap.index, shunt, state) - _EAGERNESS * (spent + more)
                )
                self._push(gap, estimate, partial(self._open, gap, moved, spent + more))
                if not (wanted := wanted - 1):
                    self._push(gap, floor + _NEXT_BATCH, partial(self._weigh, gap, label, spent, options))
                    return

    def _chance(self, gap: int) -> float:
        return self._rng.uniform(-_MOVE_NOISE, _MOVE_NOISE) if gap <= self._params.noise_until else 0

    def _move_estimate(self, label: _BeamLabel, gap: int, shunt: Shunt, state: State) -> float:
        """The assignment and matching rules. They only decide between moves with the same estimate."""
        space, way, params = self._space, shunt.way, self._params
        track, dislike = way.destination, way.weight / (way.weight + 1000)
        if track == space.events[gap].track and space.events[gap].act is Act.GO:
            fullness = space.kinds.length(state[way.origin]) / space.room[way.origin]
            dislike = {Matching.EMPTIEST: fullness, Matching.FULLEST: 1 - fullness}.get(params.matching, dislike)
        elif params.assignment is SidingChoice.ROOMIEST:
            dislike = 100 / (100 + space.room[track] - space.kinds.length(state[track]))
        elif params.assignment is SidingChoice.ROUND_ROBIN:
            parked = (run.way.destination for run in reversed(label.now.runs) if space.siding[run.way.destination])
            dislike = (track - next(parked, -1) - 1) % space.size / space.size
        return _RULE_WEIGHT * dislike + self._track_noise[track] + self._chance(gap)
