"""Opens the Replan dialog and the Delays tab."""

from PySide6.QtWidgets import QTabWidget

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.plan.navigation import Navigation
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.solve.disruptions.delays_page import DelaysPage
from shuntbench.gui.solve.disruptions.replan_dialog import ReplanDialog
from shuntbench.gui.solve.runner import Runner


class Disruptions:
    def __init__(
        self, context: CommandContext, runner: Runner, searches: Searches, navigation: Navigation, tabs: QTabWidget
    ) -> None:
        self._context, self._runner, self._searches, self._navigation, self._tabs = (
            context,
            runner,
            searches,
            navigation,
            tabs,
        )
        self.delays: DelaysPage | None = None

    def commands(self) -> list[Command]:
        return [
            Command("replan", "&Plan", "Replan after a &disruption…", ("Ctrl+D",), self.replan, apart=True),
            Command("robustness", "&Plan", "Test against random de&lays", ("Ctrl+Shift+D",), self.show_delays),
        ]

    def replan(self) -> None:
        if self._runner.is_free():
            self._runner.worker.warm_up()
            ReplanDialog(self._context.window, self._context.document, self._context.focus, self._runner).open()

    def show_delays(self) -> None:
        """The tab is only there once it has been asked for."""
        if self.delays is None:
            self.delays = DelaysPage(self._context.document, self._context.focus, self._searches, self._navigation)
            self._tabs.addTab(self.delays, "Delays")
        self._tabs.setCurrentWidget(self.delays)
