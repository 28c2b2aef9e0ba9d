"""Opens the Replan dialog and the Delays tab."""

from shuntbench.gui.command import Command
from shuntbench.gui.disruptions.delays_page import DelaysPage
from shuntbench.gui.disruptions.replan_dialog import ReplanDialog
from shuntbench.gui.searches import Searches
from shuntbench.gui.workbench import Workbench


class Disruptions:
    def __init__(self, bench: Workbench, searches: Searches) -> None:
        self._bench, self._searches = bench, searches
        self.delays: DelaysPage | None = None

    def commands(self) -> list[Command]:
        return [
            Command("replan", "&Plan", "Replan after a &disruption…", ("Ctrl+D",), self.replan, apart=True),
            Command("robustness", "&Plan", "Test against random de&lays", ("Ctrl+Shift+D",), self.show_delays),
        ]

    def replan(self) -> None:
        bench = self._bench
        if bench.runner.job:
            bench.document.said.emit(f"{bench.runner.title} is still running. Stop it first (Esc).")
        else:
            bench.runner.worker.warm_up()
            ReplanDialog(bench.window(), bench.document, bench.focus, bench.runner).open()

    def show_delays(self) -> None:
        """The tab is only there once it has been asked for."""
        bench = self._bench
        if self.delays is None:
            self.delays = DelaysPage(bench.document, bench.focus, self._searches, bench.looking)
            bench.tabs.addTab(self.delays, "Delays")
        bench.tabs.setCurrentWidget(self.delays)
