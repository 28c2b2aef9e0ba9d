"""What the planner prefers when a day is planned in steps. A weight is a cost, in metres of driving."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from shuntbench.model.errors import refuse_repeats
from shuntbench.model.settings import require_allowed, setting

_HEAVIEST = 1_000_000


def _setting(
    default: object, step: str, title: str, unit: str, text: str, least: int = 0, most: int = _HEAVIEST
) -> Any:
    return setting(default, step, title, text, unit=unit, least=least, most=most)


class Scenario(StrEnum):
    """What counts after parking as many blocks as possible."""

    MOST_PARKED = "Park as many as possible"
    UNMIXED = "Keep subtypes apart"
    UNBROKEN = "Keep departures together"
    BOTH = "Keep subtypes apart and departures together"


_SCENARIO_WEIGHTS = {
    Scenario.MOST_PARKED: (0, 0),
    Scenario.UNMIXED: (2000, 0),
    Scenario.UNBROKEN: (0, 2000),
    Scenario.BOTH: (2000, 2000),
}


@dataclass(frozen=True)
class Preferences:
    """Every number is whole. `unwanted_tracks` may name a track that is gone, since it may come back."""

    block_weight: int = _setting(1000, "Match", "Block", "m", "The cost of each block, so that trains stay whole.")
    lifo_weight: int = _setting(
        100, "Match", "Last in, first out", "m", "How strongly the train that came last is preferred to leave first."
    )
    direct_turn_weight: int = _setting(
        500, "Match", "Direct turn", "m", "The gain when a block goes from platform to platform without parking."
    )
    mixing_weight: int = _setting(100, "Match", "Mixed block", "m", "The cost of a block with several subtypes.")

    move_weight: int = _setting(3000, "Park", "Move", "m", "The cost of each move, apart from its route.")
    unparked_weight: int = _setting(100_000, "Park", "Unparked block", "m", "The cost of a block that gets no track.")
    mixed_weight: int = _setting(
        2000, "Park", "Mixed subtypes", "m", "The cost of two blocks of different subtypes on one track at a time."
    )
    broken_weight: int = _setting(
        2000, "Park", "Broken departure", "m", "The cost of two parts of a departure that cannot couple on a siding."
    )
    unwanted_weight: int = _setting(5000, "Park", "Unwanted track", "m", "The cost of each block on an unwanted track.")
    unwanted_tracks: tuple[str, ...] = _setting(
        (), "Park", "Unwanted tracks", "", "Tracks that are needed for other work, and are used only if it pays."
    )
    in_the_way_weight: int = _setting(
        3000, "Park", "Standing in the way", "m", "The cost of a block on a track that others need to pass or reverse."
    )

    service_first: bool = _setting(
        True, "Service", "Scarce facilities first", "", "Book the facilities that are short of room before parking."
    )

    after_arrival: int = _setting(
        3, "Route", "Leave after an arrival", "min", "When a train should leave its arrival platform.", most=1440
    )
    before_departure: int = _setting(
        5, "Route", "Come before a departure", "min", "When a train should be at its departure platform.", most=1440
    )
    deviation_weight: int = _setting(
        20, "Route", "Off the preferred time", "m/min", "The cost of each minute between a move and its preferred time."
    )
    reversal_weight: int = _setting(500, "Route", "Reversal", "m", "The cost of each reversal on the way.")
    simultaneous_weight: int = _setting(
        100, "Route", "Simultaneous moves", "m", "The cost of two moves at once, which need two drivers."
    )
    walking_allowance: int = _setting(
        10, "Route", "Walk to a move", "min", "How long before its start a move already needs its driver.", most=120
    )
    most_iterations: int = _setting(
        1500, "Route", "Most iterations", "", "The search for one route stops after this many partial routes.", least=1
    )
    most_route_cost: int = _setting(
        30_000, "Route", "Highest route cost", "m", "No route costs more, in distance and reversals.", least=1
    )
    most_reversals: int = _setting(4, "Route", "Most reversals", "", "No route has more reversals.", most=20)
    two_opt_passes: int = _setting(
        1, "Route", "2-opt passes", "", "How often pairs of trains are routed again in the other order.", most=2
    )
    repair: bool = _setting(
        True, "Route", "Repair", "", "Find other tracks for what stays unrouted: park again, then ask the Stays search."
    )
    repair_rounds: int = _setting(
        4, "Route", "Repair rounds", "", "How often the repair parks and routes again before it asks Stays.", most=50
    )

    def __post_init__(self) -> None:
        refuse_repeats("unwanted track", self.unwanted_tracks)
        require_allowed(self)

    def for_scenario(self, scenario: Scenario) -> Preferences:
        mixed, broken = _SCENARIO_WEIGHTS[scenario]
        return replace(self, mixed_weight=mixed, broken_weight=broken)

    @property
    def scenario(self) -> Scenario | None:
        """None if the weights are the planner's own."""
        return next((scenario for scenario in Scenario if self.for_scenario(scenario) == self), None)
