"""A result that is applied as an undo step, so that all hand edits work on it, and is then accepted or rejected."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.questions import question
from shuntbench.jobs.worker import sharing_parts
from shuntbench.model.project import Project
from shuntbench.solvers.outcome import Outcome

_OWN = ("name", "preferences", "aims", "variants", "line")
"""What no result replaces, and no rejection takes back."""
_GIVEN = tuple(field.name for field in fields(Project) if field.name not in (*_OWN, "plan", "misfits"))


def _with_own(project: Project, source: Project) -> Project:
    own: dict[str, Any] = {name: getattr(source, name) for name in _OWN}
    return replace(project, **own)


class Review(QObject):
    """`results` stay on show after they are accepted. `message` is a line about the run as a whole."""

    changed = Signal()
    closed = Signal(bool)
    """With whether the result was accepted."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(document)
        self._window, self.document = window, document
        self.results: list[tuple[str, Outcome]] = []
        self.message = ""
        self._before: Project | None = None
        self._index, self._stepped = 0, False
        document.opened.connect(self.clear)
        document.changed.connect(self._follow_edits)

    @property
    def is_open(self) -> bool:
        return self._before is not None

    @property
    def title(self) -> str:
        titles = [title for title, _ in self.results]
        return f"{titles[0]} to {titles[-1]}" if len(titles) > 1 else "".join(titles)

    def clear(self) -> None:
        """For a new run. What was under review stays in the plan."""
        self.results, self._before = [], None
        self.say("")

    def say(self, message: str) -> None:
        self.message = message
        self.changed.emit()

    def submit(
        self,
        title: str,
        base: Project,
        outcome: Outcome,
        *,
        applied: Callable[[], object],
        again: Callable[[], object],
    ) -> None:
        """Apply what a job has made of `base`. If the planner has edited the project since, they are asked first."""

        def apply() -> None:
            self._apply(title, outcome)
            applied()

        if _with_own(base, self.document.project) == self.document.project:
            apply()
            return
        answers = {
            "Run it again": again,
            "Use the result": apply,
            "Discard the result": lambda: self.say(f"The result of {title} was discarded."),
        }
        more = "Its result does not have your changes, and would replace them. Undo brings them back."
        question(self._window, f"You have changed the project while {title} was running.", more, answers).open()

    def _apply(self, title: str, outcome: Outcome) -> None:
        document = self.document
        now = document.project
        before, self._before = self._before or now, None
        document.edit(_with_own(sharing_parts(outcome.project, now), now), title)
        self.results.append((title, replace(outcome, project=document.project)))
        self._before, self._index, self._stepped = before, document.history.index(), document.project is not now
        self.changed.emit()

    def swap(self, outcome: Outcome, *, applied: Callable[[], object]) -> None:
        """Review this instead of the last result. If the planner has edited that plan, they are asked first."""

        def apply() -> None:
            self._swap(outcome)
            applied()

        if self.document.project.plan == self.results[-1][1].project.plan:
            apply()
            return
        answers = {"Use the other plan": apply, "Keep this plan": self.changed.emit}
        more = "The other plan does not have your changes or pins. Undo brings them back."
        question(self._window, "You have changed this plan.", more, answers).open()

    def _swap(self, outcome: Outcome) -> None:
        """It takes the last result's undo step, unless edits have followed that."""
        (title, _), before, document = self.results.pop(), self._before, self.document
        self._before = None
        if self._stepped and document.history.index() == self._index:
            document.undo()
        self._before = before
        self._apply(title, outcome)

    def accept(self) -> None:
        if self.is_open:
            self._close(f"{self.title} is accepted.", accepted=True)

    def reject(self) -> None:
        """Back to the plan before the run, as an undo step. The weights and track wishes stay, for another try."""
        if before := self._before:
            title, now = self.title, self.document.project
            self.results = []
            self._close(f"{title} is rejected. Undo brings it back.", accepted=False)
            same_inputs = all(getattr(before, name) is getattr(now, name) for name in _GIVEN)
            if same_inputs and before.plan.wishes != now.plan.wishes:
                before = before.with_plan(replace(before.plan, wishes=now.plan.wishes))
            self.document.edit(_with_own(before, now), f"Reject {title}")

    def _close(self, message: str, *, accepted: bool) -> None:
        self._before = None
        self.closed.emit(accepted)
        self.say(message)

    def _follow_edits(self) -> None:
        if not self.is_open:
            return
        now, reviewed = self.document.project, self.results[-1][1].project
        if self.document.history.index() < self._index:
            self.results = []
            self._close("", accepted=False)
        elif any(getattr(now, name) is not getattr(reviewed, name) for name in _GIVEN):
            # Rejecting would take these changes back too.
            self._close(f"{self.title} is kept, since more than the plan has changed.", accepted=False)
