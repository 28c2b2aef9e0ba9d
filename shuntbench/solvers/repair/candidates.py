"""The plans that a repair may end in, as the checker sees them, and which of them to offer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from shuntbench.checking.difference import PlanChange, difference
from shuntbench.model.plan import Activity, Move
from shuntbench.model.project import Project
from shuntbench.solvers.repair.situation import Situation


@dataclass(frozen=True)
class CandidateRepair:
    """`undone` counts the conflicts, the open tasks and the crew's troubles that the repair must answer for."""

    project: Project
    changes: tuple[PlanChange, ...]
    undone: tuple[int, int, int]

    @cached_property
    def rank(self) -> tuple[int, ...]:
        """Nothing undone first, then the least change."""
        pairs = [(c.before, c.after) for c in self.changes]
        shift = sum(abs(a.start - b.start) for a, b in pairs if isinstance(a, Activity) and isinstance(b, Activity))
        return *self.undone, changed_moves(self.changes), len(self.changes), len(self.project.plan.moves), shift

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


def candidate_of(situation: Situation, project: Project) -> CandidateRepair:
    undone = len(situation.conflicts(project)), len(situation.tasks(project)), len(situation.crew_troubles(project))
    return CandidateRepair(project, difference(situation.original.plan, project.plan), undone)


def best_of(candidates: Iterable[CandidateRepair], number: int) -> list[CandidateRepair]:
    """None leaves more undone than the best, and none is merely a better one with further changes."""
    chosen: list[CandidateRepair] = []
    for candidate in sorted(candidates, key=lambda candidate: candidate.rank):
        if len(chosen) == number or (chosen and candidate.undone > chosen[0].undone):
            break
        if not any(other.outline <= candidate.outline for other in chosen):
            chosen.append(candidate)
    return chosen
