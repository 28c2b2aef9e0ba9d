"""A best-first search over plans: each step tries one remedy for the first trouble of the most promising plan."""

import heapq
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.difference import PlanChange, decisions_of, difference
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move
from shuntbench.model.project import Project
from shuntbench.solvers.repair.filling import Filler
from shuntbench.solvers.repair.remedies import Remedies, Remedy, in_turn
from shuntbench.solvers.repair.situation import Situation

SETTLING = 1.5
"""Seconds after which the search makes do with the complete repairs that it has."""
_TROUBLE = 3
"""How many changed moves a trouble is expected to cost."""
_TRY = 0.4
"""What each remedy that has been tried adds to a plan's score, so that the others get their turn."""
_AGAIN = 3
_PATIENCE = 30
"""Steps without a complete repair, after which every third plans several trains anew at random."""
_SHAKES = 200
_SPARE = 6
"""How much worse than the best complete repair a score may be and still be followed up."""


@dataclass
class CandidateRepair:
    """A plan that the search has reached.

    `score` is for the search. `rank` orders the results: no conflict first, then nothing open, then least change.
    """

    project: Project
    changes: tuple[PlanChange, ...]
    conflicts: int
    tasks: int
    score: float
    remedies: Iterator[Remedy] | None = None

    @cached_property
    def rank(self) -> tuple[int, int, int, int, int, int]:
        pairs = [(c.before, c.after) for c in self.changes]
        shift = sum(abs(a.start - b.start) for a, b in pairs if isinstance(a, Activity) and isinstance(b, Activity))
        sizes = changed_moves(self.changes), len(self.changes), len(self.project.plan.moves)
        return self.conflicts, self.tasks, *sizes, shift

    @cached_property
    def outline(self) -> frozenset[object]:
        """Two repairs that differ only in times or routes are no real choice."""
        return frozenset(
            (frozenset(last.units), last.track, getattr(last, "destination", None), change.after is None)
            if isinstance(last := change.decisions[-1], Activity)
            else last
            for change in self.changes
        )


def changed_moves(changes: Sequence[PlanChange]) -> int:
    """Those that are added, dropped, or driven at another time or along another way."""
    return sum(isinstance(change.decisions[0], Move) for change in changes)


class RepairSearch:
    def __init__(self, situation: Situation, control: Control) -> None:
        self._situation, self._control = situation, control
        self._remedies = Remedies(situation, Filler(situation, self._is_over))
        self._queue: list[tuple[float, int, CandidateRepair]] = []
        self._numbers, self._seen = count(), set[frozenset[object]]()
        self._found: dict[frozenset[object], CandidateRepair] = {}
        self._met: Counter[object] = Counter()
        self._enough: float = FOREVER
        self._proved = impossibilities(situation.project)

    def _is_over(self) -> bool:
        settled = self._enough < FOREVER and time.monotonic() - self._control.began > SETTLING
        return settled or self._control.is_over()

    def run(self) -> Iterator[None]:
        """Yields whenever the best repair has become better."""
        for project in self._remedies.beginnings():
            self._consider(project)
            self._consider(self._cleared(project))
        known, shakes = None, 0
        for step in count():
            best = min(self._found.values(), key=lambda candidate: candidate.rank)
            if known is None or best.rank < known:
                known = best.rank
                yield
            stuck = self._enough == FOREVER and best.tasks and shakes < _SHAKES
            if self._is_over() or not (stuck or (self._queue and self._queue[0][0] <= self._enough)):
                return
            if stuck and (not self._queue or (step > _PATIENCE and step % 3 == 0)):
                shakes += 1
                self._try(partial(self._remedies.shake, best.project))
            else:
                self._step()

    def _step(self) -> None:
        score, _, candidate = heapq.heappop(self._queue)
        candidate.remedies = candidate.remedies or self._remedies_for(candidate.project)
        if remedy := next(candidate.remedies, None):
            heapq.heappush(self._queue, (score + _TRY, next(self._numbers), candidate))
            self._try(remedy)

    def _try(self, remedy: Remedy) -> None:
        with suppress(InputError):
            for project in remedy():
                self._consider(project)

    def best(self, number: int) -> list[CandidateRepair]:
        """None leaves more undone than the best, and none is merely a better one with further changes."""
        chosen: list[CandidateRepair] = []
        for candidate in sorted(self._found.values(), key=lambda candidate: candidate.rank):
            if len(chosen) == number or (chosen and candidate.rank[:2] > chosen[0].rank[:2]):
                break
            if not any(other.outline <= candidate.outline for other in chosen):
                chosen.append(candidate)
        return chosen

    def _remedies_for(self, project: Project) -> Iterator[Remedy]:
        if conflicts := self._situation.conflicts(project):
            return self._remedies.for_conflict(project, conflicts[0])
        # A task that nothing helps must not keep the others from being done.
        return in_turn(*(self._remedies.for_task(project, task) for task in self._situation.tasks(project)))

    def _cleared(self, project: Project) -> Project:
        """With open tasks instead of conflicts: the answer if the search finds no better."""
        situation, tried = self._situation, set()
        while conflict := next((c for c in situation.conflicts(project) if c.identity not in tried), None):
            plan = situation.cut(project.plan, conflict.units, situation.now)
            if plan is project.plan:
                plan = plan.unmatched(set(conflict.units).difference(plan.pinned, (m.unit for m in situation.made)))
                tried.add(conflict.identity)
            project = project.with_plan(plan)
        return project

    def _consider(self, project: Project) -> None:
        situation, key = self._situation, frozenset(decisions_of(project.plan))
        if key in self._seen or not situation.allows(project.plan):
            return
        self._seen.add(key)
        conflicts, tasks = situation.conflicts(project), situation.tasks(project)
        changes = difference(situation.original.plan, project.plan)
        troubles = len({frozenset(conflict.trains) for conflict in conflicts}) + len(tasks)
        score = changed_moves(changes) + _TROUBLE * troubles
        candidate = CandidateRepair(project, changes, len(conflicts), len(tasks), score)
        known = self._found.setdefault(candidate.outline, candidate)
        self._found[candidate.outline] = min(known, candidate, key=lambda candidate: candidate.rank)
        if troubles:
            # The same troubles again, after much the same changes, will most likely meet the same end.
            likeness = frozenset([*(frozenset(c.units) for c in conflicts), *(task.train for task in tasks)]), score
            self._met[likeness] += 1
            heapq.heappush(self._queue, (score + _AGAIN * (self._met[likeness] - 1), next(self._numbers), candidate))
        if not conflicts and self._is_all_that_can_be_done(project):
            self._enough = min(self._enough, score + _SPARE if changes or troubles else 0)
            self._restore(candidate)

    def _is_all_that_can_be_done(self, project: Project) -> bool:
        """Each proved impossibility excuses one open task that it concerns."""
        tasks = self._situation.tasks(project)
        return len(tasks) <= len(self._proved) and all(
            any(task.train in found.departures or set(task.units) & set(found.units) for found in self._proved)
            for task in tasks
        )

    def _restore(self, candidate: CandidateRepair) -> None:
        """A train that is planned anew gets new times for all its steps, though some of the old ones still do."""
        project, situation = candidate.project, self._situation
        for old, new in ((change.before, change.after) for change in reversed(candidate.changes)):
            if not (isinstance(old, Activity) and isinstance(new, Activity)) or self._control.is_over():
                continue
            if _ends(old) == _ends(new) and old.start >= situation.now:
                plan = project.plan.with_activities(old if a == new else a for a in project.plan.activities)
                tried = project.with_plan(plan)
                if not situation.conflicts(tried) and len(situation.tasks(tried)) <= candidate.tasks:
                    project = tried
        self._consider(project)


def _ends(activity: Activity) -> tuple[str, str]:
    return activity.track, activity.destination if isinstance(activity, Move) else activity.track
