"""The default method: take a few neighbouring moves out and put them back in another order, over and over."""

from __future__ import annotations

import random
from bisect import insort
from collections import Counter
from collections.abc import Callable, Iterable
from operator import itemgetter

from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.joint_routing.hops import Path, Placement
from shuntbench.solvers.joint_routing.placing import along, lightest, soonest
from shuntbench.solvers.joint_routing.problem import Schedule
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.ways import TaskWays

_USUAL, _LARGEST = 6, 10
"""The most moves that a round takes out: mostly, and now and then."""
_EXTRA = 4
"""How many unplanned moves are tried in one round."""
_SETBACK = 0.005
"""The chance that a round is kept although it leaves one more move unplanned."""
_DAWDLING = 120
"""The seconds of driving that a round may add on average, if it plans no more. Quick moves leave room for others."""
_DISCOVERIES = frozenset(4**n for n in range(2, 9))
"""After so many failures of an unplanned move, other routes are looked for."""
_SEARCHING = 0.92
"""The share of the time that goes to fewer unplanned moves, if that search does not end sooner."""


class Improver:
    """Plans the `chosen` tasks; all others stay as they are in the table. `better` hears of each better schedule."""

    def __init__(
        self,
        table: ReservationTable,
        chosen: Iterable[int],
        ways: TaskWays,
        control: Control,
        better: Callable[[Schedule], None] = lambda _: None,
        *,
        fixed_routes: bool = False,
    ) -> None:
        self._table, self._problem, self._control, self._better = table, table.problem, control, better
        self._chosen, self._random = sorted(chosen), random.Random(control.seed)
        self._source, self._fixed_routes = ways, fixed_routes
        self._failures = Counter[int]()
        self._paths: dict[int, list[tuple[float, Path]]] = {}
        self._widened: set[int] = set()
        self._followers: dict[int, list[int]] = {i: [] for i in self._chosen}
        for i in self._chosen:
            for before in self._problem.tasks[i].after:
                self._followers.get(before, []).append(i)
        self._unroutable: set[int] = set()
        self._best, self._best_score = dict(table.schedule), self._score()

    def _score(self) -> tuple[int, float]:
        schedule, loss, tasks = self._table.schedule, self._problem.loss, self._problem.tasks
        # No move is changed for nothing.
        weight = sum([p.weight - 0.001 * (p is tasks[i].present) for i in self._chosen if (p := schedule.get(i))])
        return sum([loss(i, schedule.get(i)) for i in self._chosen]), round(weight, 3)

    @without_collecting()
    def run(self, patience: int, share: float = 1) -> None:
        """Make a first schedule, and improve it for this `share` of the time. The table keeps the best.

        The search ends sooner after `patience` rounds for each task without gain.
        """
        self._begin()
        control = self._control.share(share)
        rounds = patience * len(self._chosen)
        floor = sum(self._problem.loss(i, None) for i in self._unroutable)
        self._stage(control.share(_SEARCHING), rounds, lambda: self._best_score[0] <= floor, weighing=False)
        self._stage(control, rounds // 10, lambda: not self._improvable(), weighing=True)
        self.tidy()

    def _improvable(self) -> list[int]:
        """The planned moves that would be better off on their own."""
        schedule, problem = self._table.schedule, self._problem

        def is_improvable(i: int) -> bool:
            if problem.least_change and problem.tasks[i].present:
                return bool(problem.loss(i, schedule[i]))
            return any(schedule[i].weight > weight + 1e-3 for weight, _ in self._ways(i)[:1])

        return [i for i in self._chosen if i in schedule and is_improvable(i)]

    def tidy(self) -> None:
        """Give each move its lightest way among the others as they are."""
        table, loss = self._table, self._problem.loss
        for i in self._improvable():
            if not self._control.stop():
                old, _ = table.take(i)
                new = self._place(FreeTime(table, i), 0) or old
                table.put(i, min(old, new, key=lambda placed: (loss(i, placed), placed.weight)))
        self._note(self._score())

    def _begin(self) -> None:
        table, tasks = self._table, self._problem.tasks
        others = ReservationTable(self._problem, {i: p for i, p in table.schedule.items() if i not in self._followers})
        order, tried = sorted(self._chosen, key=lambda i: (tasks[i].release, i)), set(table.schedule)
        for i in order:
            if self._control.stop():
                return
            self._insert_with_earlier(i, set(order), tried, 0)
            self._note(self._score())
        for i in self._chosen:
            if i not in table.schedule and not self._control.is_over():
                self._widen(i)
                free = FreeTime(others, i)
                possible = any(soonest(free, path) for _, path in self._ways(i)) or self._discover(free)
                if not (possible and self._unroutable.isdisjoint(tasks[i].after)):
                    self._unroutable.add(i)
                else:
                    self._insert(i, 0)
        self._note(self._score())

    def _stage(self, control: Control, rounds: int, is_done: Callable[[], bool], *, weighing: bool) -> None:
        score, idle, told = self._score(), 0, -1
        while idle < rounds and not is_done() and not control.is_over():
            before = self._best_score
            score = self._round(score, weighing)
            if (seconds := int(control.seconds - control.left)) != told:
                told, whole = seconds, self._control
                left = sum(i not in self._best for i in self._chosen)
                whole.progress(f"{left} unplanned" + ", easing the routes" * weighing, 1 - whole.left / whole.seconds)
            self._note(score)
            gained = self._best_score < before if weighing else self._best_score[0] < before[0]
            idle = 0 if gained else idle + 1
        for i in self._chosen:
            if i in self._table.schedule:
                self._table.take(i)
            if i in self._best:
                self._table.put(i, self._best[i])

    def _note(self, score: tuple[int, float]) -> None:
        if score < self._best_score:
            self._best, self._best_score = dict(self._table.schedule), score
            self._better(self._best)

    def _round(self, score: tuple[int, float], weighing: bool) -> tuple[int, float]:
        table, chance = self._table, self._random.random
        out, extra = self._neighbours(weighing)
        driving = self._driving_time()
        taken = {i: table.take(i) for i in out}
        order = self._ordered(out, extra)
        style = 0 if weighing and chance() < 0.7 else chance() ** 2
        tried: set[int] = set()
        for i in order:
            self._widen(i)
            self._insert_with_earlier(i, set(order), tried, style)
        for i in out:
            for follower in self._all_after(i) if i not in table.schedule else ():
                if follower in table.schedule:
                    dropped = table.take(follower)
                    taken.update({follower: dropped} if follower not in tried else {})
        new = self._score()
        if weighing:
            keep = new <= score
        else:
            brisk = self._driving_time() <= driving + _DAWDLING * self._random.expovariate(1)
            setback = new[0] <= self._best_score[0] + 1 and chance() < _SETBACK
            keep = new[0] < score[0] or (brisk if new[0] == score[0] else setback)
        if keep:
            return new
        for i in order:
            if i in table.schedule:
                table.take(i)
        for i, (placed, marks) in taken.items():
            table.put(i, placed, marks)
        return score

    def _driving_time(self) -> int:
        return sum([placed.end - placed.start for placed in self._table.schedule.values()])

    def _all_after(self, i: int) -> list[int]:
        found = list(self._followers[i])
        for follower in found:
            found += [j for j in self._followers[follower] if j not in found]
        return found

    def _neighbours(self, weighing: bool) -> tuple[list[int], list[int]]:
        """Planned moves near one task in time or on its tracks, and the unplanned ones that might take their place."""
        schedule, tasks, draw = self._table.schedule, self._problem.tasks, self._random
        unplanned = [i for i in self._chosen if i not in schedule and i not in self._unroutable]
        wanting = (self._improvable() if weighing else unplanned) or self._improvable()
        seed = draw.choice(wanting if wanting and draw.random() < 0.8 else self._chosen)
        task, chance = tasks[seed], draw.random
        time = schedule[seed].start if seed in schedule else draw.uniform(task.release, task.deadline)
        if seed not in schedule and chance() < 0.4:
            time = task.present.start if task.present else task.release
        ends, by_track = (task.origin, task.destination), chance() < 0.4

        def distance(i: int) -> float:
            placed, other = schedule[i], tasks[i]
            gap = max(placed.start - time, time - placed.end, 0) + 120
            if by_track and (other.origin in ends or other.destination in ends):
                gap = min(gap / 4, 120)
            return gap * (0.2 + chance())

        out = sorted((i for i in self._chosen if i in schedule), key=distance)[
            : draw.randint(1 + weighing, _LARGEST if chance() < 0.1 else _USUAL)
        ]
        if chance() < 0.5:
            # The side and the time at which a train comes in decide how it can get out.
            linked = (j for i in (seed, *out) for j in (*tasks[i].after, *self._followers[i]))
            out = list(dict.fromkeys([*out, *(j for j in linked if j in schedule and j in self._followers)]))
        first = min([time, *(tasks[i].release for i in out)])
        last = max([time, *(schedule[i].end for i in out)])
        near = [i for i in unplanned if i != seed and tasks[i].release <= last and tasks[i].deadline >= first]
        extra = [seed] * (seed in unplanned) + draw.sample(near, min(len(near), _EXTRA))
        return out, list(dict.fromkeys(j for i in extra for j in (i, *self._all_after(i))))

    def _ordered(self, out: list[int], extra: list[int]) -> list[int]:
        tasks, chance, way = self._problem.tasks, self._random.random, self._random.random()
        if way < 0.5:
            spread = 600 * chance()
            order = sorted(out + extra, key=lambda i: tasks[i].release + spread * chance())
        else:
            order = sorted(out + extra, key=lambda _: chance())
        return sorted(order, key=lambda i: i not in extra[:1]) if chance() < 0.5 else order

    def _insert_with_earlier(self, i: int, allowed: set[int], tried: set[int], style: float) -> None:
        if i in allowed and i not in tried:
            tried.add(i)
            for before in self._problem.tasks[i].after:
                self._insert_with_earlier(before, allowed, tried, style)
            self._insert(i, style)

    def _widen(self, i: int) -> None:
        if i not in self._widened and not self._control.is_over():
            self._widened.add(i)
            self._paths.pop(i, None)

    def _ways(self, i: int) -> list[tuple[float, Path]]:
        if i not in self._paths:
            task, ways = self._problem.tasks[i], self._source
            paths = ways.fixed(task) if self._fixed_routes else ways.candidates(task, i in self._widened)
            self._paths[i] = [(sum(hop.weight for hop in path), path) for path in paths]
        return self._paths[i]

    def _insert(self, i: int, style: float) -> None:
        if not self._table.is_ready(i):
            return
        placed = self._place(free := FreeTime(self._table, i), style)
        if not placed and i not in self._best:
            self._failures[i] += 1
            placed = self._discover(free) if self._failures[i] in _DISCOVERIES else None
        if placed:
            self._table.put(i, placed)

    def _discover(self, free: FreeTime) -> Placement | None:
        """Search the whole network, since standing trains and reservations can bar all routes that are listed."""
        if self._fixed_routes or self._control.is_over():
            return None
        try:
            placed = lightest(free, self._source.graph(free.task), weighed=False)
        except InputError:
            return None
        if placed and all(path != placed.hops for _, path in self._ways(free.i)):
            insort(self._ways(free.i), (sum(hop.weight for hop in placed.hops), placed.hops), key=itemgetter(0))
        return placed

    def _place(self, free: FreeTime, style: float) -> Placement | None:
        """In style 0 the lightest way. In the others, more and more by chance, one that is soon out of the way."""
        task, draw, ways = free.task, self._random, self._ways(free.i)
        present = task.present if task.present and free.allows(task.present) else None
        if present and self._problem.least_change and draw.random() >= style / 3:
            return present
        if not any(map(free.starts, task.exits)):
            return None
        wished = task.present.start if task.present else task.release
        best = present if not style else None
        if draw.random() < style / 3:
            wished = draw.choice((task.release, task.deadline, draw.randint(task.release, task.deadline)))
        if not style:
            for weight, path in ways:
                if best and weight >= best.weight:
                    break
                placed = along(free, path, task.release if path[0].wait_weight else wished)
                if placed and (not best or placed.weight < best.weight):
                    best = placed
            return best
        found, least = 0, 0.0
        for _, path in ways:
            if draw.random() < style / 3:
                continue
            placed = soonest(free, path) if wished == task.release else along(free, path, wished)
            if placed:
                spent = abs(placed.start - wished) + (placed.end - placed.start) * (1.5 + style * draw.random())
                if not best or spent < least:
                    best, least = placed, spent
                if (found := found + 1) == 6:
                    break
        return best or present
