"""Route together, and the import of a list of movements, in the menus."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from shuntbench.checking.checker import check
from shuntbench.gui.cards import Card
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.document import Document
from shuntbench.gui.files import Files
from shuntbench.gui.steps.controller import Attempt, Choice, Finished, PlanningRun, RunController
from shuntbench.gui.together.dialog import Order, TogetherDialog
from shuntbench.gui.together.list_dialog import ListDialog
from shuntbench.gui.widgets import tell
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.planning.together.routing import route_together
from shuntbench.planning.together.scope import Scope
from shuntbench.planning.together.settings import TITLES, usual_seconds

_OVERTIME = 3


def together_command(context: CommandContext, runs: RunController) -> Command:
    last = Order(Scope())

    def run(order: Order) -> None:
        nonlocal last
        last, size = order, order.scope.size(context.document.project)
        attempts = tuple(
            Attempt(
                TITLES[method],
                route_together,
                order.tuning.seconds or usual_seconds(method, size),
                (order.scope, order.settings(method)),
                overtime=_OVERTIME,
            )
            for method in order.methods
        )
        runs.start(PlanningRun("Route together", attempts, partial(_choices, order)))

    def ask() -> None:
        TogetherDialog(context.window, context.document.project, context.focus, last, run).open()

    return Command("route_together", "&Steps", "Route to&gether…", ("F6",), ask, apart=True)


def _choices(order: Order, finished: Sequence[Finished]) -> list[Choice]:
    """Each method's result."""

    def rank(one: Finished) -> tuple[float, ...]:
        outcome, report = one.outcome, check(one.outcome.project)
        undone = len(report.train_conflicts) + max(len(report.open_tasks), len(outcome.unplanned))
        changed = outcome.figure("changed") * order.least_change
        return undone, len(outcome.unplanned), changed, outcome.figure("weight"), -outcome.optimal

    choices = []
    for attempt, outcome, seconds in sorted(finished, key=rank):
        parts = [f"weight {outcome.figure('weight'):,.0f}", f"{seconds:.1f} s", *["optimal"] * outcome.optimal]
        card = Card(attempt.title, f"{len(outcome.unplanned)} unplanned", ("  ·  ".join(parts),))
        choices.append(Choice(attempt.title, outcome, card))
    return choices


def import_command(window: QWidget, document: Document, files: Files) -> Command:
    def take(project: Project, notes: list[str]) -> None:
        if files.may_discard():
            files.adopt(project, saved=False)
            document.said.emit(f"Imported {count(Scope().size(project), 'movement')}. F6 routes them.")
            if notes:
                tell(window, "Imported, with these remarks:", "\n".join(notes[:12]), "\n".join(notes[12:]))

    def ask() -> None:
        ListDialog(window, document.project, take).open()

    return Command("import_movements", "&File", "Import a &list of movements…", (), ask)
