"""Opens the Replan dialog and the Delays tab."""

from PySide6.QtWidgets import QTabWidget

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.disruptions.delays_page import DelaysPage
from shuntbench.gui.disruptions.replan_dialog import ReplanDialog
from shuntbench.gui.looking import Looking
from shuntbench.gui.searches import Searches
from shuntbench.gui.steps.runner import Runner


class Disruptions:
    def __init__(
        self, context: CommandContext, runner: Runner, searches: Searches, looking: Looking, tabs: QTabWidget
    ) -> None:
        self._context, self._runner, self._searches, self._looking, self._tabs = (
            context,
            runner,
            searches,
            looking,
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
            self.delays = DelaysPage(self._context.document, self._context.focus, self._searches, self._looking)
            self._tabs.addTab(self.delays, "Delays")
        self._tabs.setCurrentWidget(self.delays)
