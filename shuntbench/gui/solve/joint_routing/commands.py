"""Route together in the menus."""

from collections.abc import Sequence
from functools import partial

from shuntbench.checking.checker import check
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.solve.controller import Attempt, Finished, PlanningRun, ResultChoice, RunController
from shuntbench.gui.solve.joint_routing.dialog import Order, TogetherDialog
from shuntbench.gui.widgets.cards import Card
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import TITLES, usual_seconds
from shuntbench.solvers.route_together import route_together

_OVERTIME = 3


def together_command(context: CommandContext, runs: RunController) -> Command:
    last = Order(RoutingScope())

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


def _choices(order: Order, finished: Sequence[Finished]) -> list[ResultChoice]:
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
        choices.append(ResultChoice(attempt.title, outcome, card))
    return choices
