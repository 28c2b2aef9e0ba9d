"""Opens the comparisons."""

from shuntbench.gui.command import Command
from shuntbench.gui.workbench import Workbench


class Comparing:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    def commands(self) -> list[Command]:
        return []
