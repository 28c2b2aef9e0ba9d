"""Two searches side by side. Their results are the same whether or not the second has a process of its own."""

from collections.abc import Sequence

from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import Worker
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.annealing import AnnealingResult, AnnealingTask, walk

LANES = 2
_GLANCE = 0.02
_LAST_WORD = 0.1
"""Seconds to wait for the other process, once the search is over."""


class Lanes:
    def __init__(self, control: Control, *, parallel: bool) -> None:
        self._control = control
        self._worker = Worker(walk.__module__) if parallel else None
        if self._worker:
            self._worker.warm_up()

    def close(self) -> None:
        if self._worker:
            self._worker.close()
            self._worker = None

    def run(self, legs: Sequence[tuple[Project, AnnealingTask]]) -> list[AnnealingResult]:
        """One walk for each leg; when the search is over, maybe only the first."""
        control = self._control
        if not self._worker or len(legs) < LANES:
            return [walk(*leg, control) for leg in legs]
        job = self._worker.start(walk, *legs[1], seconds=control.left)
        own = walk(*legs[0], control)
        while not (job.wait(_GLANCE) or control.is_over()):
            pass
        if not job.ending:
            job.stop(None)
        ending = job.wait(_LAST_WORD)
        if ending and ending.error:
            self.close()
            return [own, walk(*legs[1], control)]
        return [own, ending.result] if ending and ending.result else [own]
