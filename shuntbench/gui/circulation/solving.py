"""Runs the solver for the workspace, and takes its answers into the project as one undo step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from PySide6.QtCore import QObject, QSettings, Signal

from shuntbench.circulation.answers import Answer, require_solvable, usual_goals, with_answers
from shuntbench.circulation.job import answer_goals
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.settings_form import recalled, remember
from shuntbench.jobs.runner import Ending
from shuntbench.model.circulation.circulation import Goal
from shuntbench.model.circulation.line import Line
from shuntbench.model.errors import InputError
from shuntbench.model.settings import LONGEST_RUN, setting
from shuntbench.model.wording import count
from shuntbench.solvers.methods import TIME_LIMIT

_TITLE = "Circulation"


@dataclass(frozen=True)
class _SolveTime:
    SAVED_AS: ClassVar[str] = "runs/circulation_"

    seconds: int = setting(TIME_LIMIT, "", "Time limit for each objective", unit="s", least=1, most=LONGEST_RUN)


class Solving(QObject):
    """`changed` is sent when a run starts or ends, and `offered` when it has something better."""

    changed = Signal()
    offered = Signal()

    def __init__(self, document: Document, runner: Runner, settings: QSettings) -> None:
        super().__init__(document)
        self._document, self.runner, self._settings = document, runner, settings
        self._failures: dict[tuple[str, Goal], Answer] = {}
        self._offers = 0
        runner.changed.connect(self.changed)
        runner.ticked.connect(self._watch)

    def _watch(self) -> None:
        if (job := self.runner.job) and self.is_running and job.offers != self._offers:
            self._offers = job.offers
            self.offered.emit()

    @property
    def so_far(self) -> Line:
        """The project's line, with what the running job has found."""
        job = self.runner.job if self.is_running else None
        return with_answers(self._document.project.line, (job.best() if job else None) or ())

    @property
    def seconds(self) -> int:
        """The time limit for each goal. It is remembered with the window."""
        return recalled(self._settings, _SolveTime).seconds

    @seconds.setter
    def seconds(self, seconds: int) -> None:
        remember(self._settings, _SolveTime(seconds))

    @property
    def is_running(self) -> bool:
        return self.runner.job is not None and self.runner.title == _TITLE

    @property
    def failure(self) -> Answer | None:
        """Why the last run gave nothing for the line and the goal as they are now."""
        line = self._document.project.line
        return self._failures.get((line.digest, line.goal)) if self._failures else None

    def edit(self, line: Line, text: str) -> None:
        self._document.edit(replace(self._document.project, line=line), text)

    def solve(self) -> None:
        self._start([self._document.project.line.goal])

    def compare(self) -> None:
        line = self._document.project.line
        settled = {found.goal for found in line.circulations if found.proved and found.digest == line.digest}
        if goals := [goal for goal in usual_goals(line) if goal not in settled]:
            self._start(goals)
        else:
            self._document.said.emit("Every objective already has its proved optimum.")

    def _start(self, goals: Sequence[Goal]) -> None:
        line = self._document.project.line
        if not self.runner.is_free():
            return
        self._failures = {key: answer for key, answer in self._failures.items() if key[1] not in goals}
        try:
            require_solvable(line)
        except InputError as error:
            self._failures[line.digest, line.goal] = Answer(line.goal, None, str(error))
            self.changed.emit()
        else:
            then = partial(self._end, line, goals)
            self.runner.start(_TITLE, answer_goals, line, goals, seconds=self.seconds * len(goals), then=then)

    def _end(self, asked: Line, goals: Sequence[Goal], ending: Ending[tuple[Answer, ...]]) -> None:
        answers = {answer.goal: answer for answer in ending.result or ()}
        solved = [answer for answer in answers.values() if answer.circulation]
        for goal in goals:
            answer = answers.get(goal) or Answer(goal, None, ending.error)
            if answer.reason and not ending.stopped:
                self._failures[asked.digest, goal] = answer
        self.edit(with_answers(self._document.project.line, solved), "Circulate")
        how = f"{ending.error}: " if ending.error else "Stopped: " if ending.stopped else ""
        self._document.said.emit(f"{how}{count(len(solved), 'circulation')} found in {ending.seconds:.0f} s")
