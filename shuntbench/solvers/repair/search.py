"""Cuts what a disruption has spoilt, has it planned anew, and keeps the results as the checker sees them."""

from collections.abc import Iterator
from dataclasses import replace

from shuntbench.model.aims import Aims, Preset
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.loading import SearchScope
from shuntbench.solvers.repair.candidates import CandidateRepair, best_of, candidate_of
from shuntbench.solvers.repair.replanner import Replanner
from shuntbench.solvers.repair.situation import Situation

_AIMS = replace(Aims().for_preset(Preset.MOVES), likeness=200)
"""At 200 a move of the old plan costs nothing, and any other costs two."""
_CALLING_IN = 30
"""The points for each person where there is no crew list."""


class RepairSearch:
    """Unless it is stopped, the clock has no part in its course."""

    def __init__(self, situation: Situation, stop: Stop, number: int) -> None:
        self._situation, self._stop, self._number = situation, stop, number
        self._start = situation.cleared(situation.without_the_void())
        self._found = [candidate_of(situation, self._start)]

    @property
    def best(self) -> list[CandidateRepair]:
        return best_of(self._found, self._number)

    def run(self) -> Iterator[None]:
        """Pauses whenever it has found a plan, for the caller to look at the `best`."""
        situation = self._situation
        if any(self._found[0].undone[1:]) and not self._stop():
            yield from self._plan(free := situation.free_units(self._start))
            if spare := situation.spare_units(self.best[0].project) - free:
                yield from self._plan(free | spare)
        if any(self.best[0].undone):
            self._found += [candidate_of(situation, situation.rematched(one.project)) for one in self.best]

    def _plan(self, free: frozenset[str]) -> Iterator[None]:
        situation, old = self._situation, self._situation.original.plan
        aims = _AIMS if self._start.crew else replace(_AIMS, person=_CALLING_IN)
        scope = SearchScope(free, situation.held, aims, old, bool(old.assignments), situation.skipped, situation.now)
        for project in Replanner(situation, self._start, scope, self._stop).repairs(self._number):
            if situation.allows(project.plan):
                self._found.append(candidate_of(situation, project))
                yield
