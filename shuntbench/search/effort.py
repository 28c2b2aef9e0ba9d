"""Limits on a stays search. They count work rather than time, so that the same question gets the same answer."""

from dataclasses import dataclass

from shuntbench.search.proposals import Stop


@dataclass
class Effort:
    """Work is counted in labels of the router. `cut_short` tells whether a limit was ever reached."""

    blocked: frozenset[str]
    stop: Stop
    labels_per_journey: int = 15_000
    labels_per_round: int = 120_000
    labels_left: int = 0
    cut_short: bool = False

    def renew(self) -> None:
        self.labels_left = self.labels_per_round

    def spend(self, labels: int) -> None:
        self.labels_left -= labels

    def may_go_on(self, allowance: int = 1) -> bool:
        if allowance > 0 and self.labels_left > 0 and not self.stop():
            return True
        self.cut_short = True
        return False
