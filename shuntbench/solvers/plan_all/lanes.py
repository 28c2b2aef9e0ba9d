"""Two searches side by side. For a number of iterations, the results are the same in one process as in two."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import Job, Worker
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.annealing import Lane, LaneResult, LaneTask, run_lane
from shuntbench.solvers.plan_all.search import Score

_GLANCE = 0.02
_LAST_WORD = 0.25
"""Seconds to wait for the other process, once the search is over."""
_STARTING = 0.8
"""About the seconds that the other process needs before it searches."""


class Lanes:
    def __init__(self, *, parallel: bool) -> None:
        self._worker = Worker(run_lane.__module__) if parallel else None
        if self._worker:
            self._worker.warm_up()
        self._own: list[Lane] = []
        self._job: Job[LaneResult] | None = None
        self._heard: tuple[int, LaneResult | None] = 0, None

    def close(self) -> None:
        if self._worker:
            self._worker.close()

    def run(self, project: Project, tasks: Sequence[LaneTask], control: Control) -> Iterator[None]:
        """Pauses often. Against the clock, one process runs only the first task, with the variants of both."""
        first, second = tasks
        self._own, self._job, self._heard = [], None, (0, None)
        if self._worker:
            self._job = self._worker.start(run_lane, project, second, seconds=max(control.left - _STARTING, 0.01))
        elif first.iterations is None:
            first = first._replace(variants=first.variants + second.variants)
        yield from self._here(project, first, control)
        if job := self._job:
            while not (job.wait(_GLANCE) or control.is_over()):
                yield
            job.stop(None)
            job.wait(_LAST_WORD)
        has_failed = job and job.ending and job.ending.error
        if second.iterations is not None and (has_failed or not job) and not control.is_over():
            yield from self._here(project, second, control)

    def _here(self, project: Project, task: LaneTask, control: Control) -> Iterator[None]:
        self._own.append(lane := Lane(project, task, replace(control, offer=lambda _: None)))
        yield from lane.steps()

    def _other(self) -> LaneResult | None:
        if job := self._job:
            if job.ending:
                return job.ending.result
            if job.offers != self._heard[0]:
                self._heard = job.offers, job.best()
        return self._heard[1]

    @property
    def score(self) -> Score:
        other = self._other()
        return min([lane.score for lane in self._own] + ([other.plans[0].score] if other else []))

    @property
    def iterations(self) -> int:
        other = self._other()
        return sum(lane.search.iterations for lane in self._own) + (other.iterations if other else 0)

    def results(self) -> list[LaneResult]:
        return list(filter(None, [*(lane.result() for lane in self._own), self._other()]))
