"""Route together in the menus."""

from collections.abc import Sequence
from functools import partial

from shuntbench.checking.checker import check
from shuntbench.gui.cards import Card
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.steps.controller import Attempt, Choice, Finished, PlanningRun, RunController
from shuntbench.gui.together.dialog import Order, TogetherDialog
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
