"""The timing and standing rules. Different conventions are different values of the same rules."""

import math
from dataclasses import dataclass, fields
from typing import Any

from shuntbench.model.errors import InputError
from shuntbench.model.settings import setting

RUNNING, STANDING, PLATFORMS, WORK, CREW = "Running", "Standing", "Platforms", "Work on trains", "Crew"
_MINUTES: dict[str, Any] = {"unit": "min", "scale": 60, "least": 1, "most": 24 * 60}


@dataclass(frozen=True)
class Rules:
    """Speeds of trains are in km/h, the walking speed is in m/s, and times are in seconds."""

    shunt_speed: float = setting(30, RUNNING, "Shunting speed", unit="km/h", least=0.01, most=400)
    line_speed: float = setting(40, RUNNING, "Speed of timetabled trains", unit="km/h", least=0.01, most=400)
    headway: int = setting(180, RUNNING, "Headway between trains", unit="s")
    reversal_time: int = setting(60, RUNNING, "Reversal, without the walk", unit="s")
    walking_speed: float = setting(1.4, RUNNING, "Walking speed", unit="m/s", least=0.01, most=400)
    least_stand: int = setting(180, STANDING, "Least stand after arriving, before leaving", unit="s")
    longest_platform_stand: int = setting(0, PLATFORMS, "Longest stand (0: any)", unit="min", scale=60, most=24 * 60)
    alighting_time: int = setting(0, PLATFORMS, "Time to alight, before shunting", unit="s")
    preparation_time: int = setting(0, PLATFORMS, "Time to prepare, before departing", unit="s")
    arrive_on_occupied_platform: bool = setting(True, PLATFORMS, "A train may arrive on an occupied platform")
    split_time: int = setting(120, WORK, "Split", unit="s")
    couple_time: int = setting(180, WORK, "Coupling", unit="s")
    service_time: int = setting(1800, WORK, "A service that is not in the timetable", unit="s")
    free_through_routes: int = setting(0, STANDING, "Through routes to keep free", most=100)
    hold_whole_route: bool = setting(
        False,
        RUNNING,
        "A move holds its whole route until it ends",
        "It holds all but its origin for as long as it lasts, and takes time on both end tracks.",
    )
    hold_ahead: bool = setting(
        False,
        RUNNING,
        "A move holds one element ahead",
        "A train holds an element from when it could start on the one before, and takes time to cross its first track. "
        "It reverses after crossing a whole empty track, and leaves a stand by either side at once.",
    )
    point_trains: bool = setting(
        False, RUNNING, "Trains are timed as points", "A train's tail leaves an element as soon as its head does."
    )
    simultaneous_moves: int = setting(0, RUNNING, "Moves at a time (0: any number)", most=100)
    services_in_turn: bool = setting(False, WORK, "Coupled units are served one after the other")
    stand_on_service_tracks: bool = setting(True, STANDING, "Trains may stand on any service track")
    walking_detour: float = setting(1.3, CREW, "A walk, against the straight line", unit="times", least=1, most=10)
    crew_slack: int = setting(60, CREW, "Slack on changing trains", "It comes on top of the walk.", unit="s")
    longest_shift: int = setting(8 * 3600, CREW, "Longest shift", **_MINUTES)
    longest_stretch: int = setting(
        5 * 3600,
        CREW,
        "Longest work without a break",
        "From the first task after a break to the last before the next.",
        **_MINUTES,
    )
    break_time: int = setting(1800, CREW, "A break", **_MINUTES)
    most_types: int = setting(0, STANDING, "Unit types on one track (0: any number)", most=100)
    following_headway: int = setting(
        0, RUNNING, "Headway when following (0: the same)", "For two trains in the same direction.", unit="s"
    )

    def __post_init__(self) -> None:
        # A file may hold values beyond those that the form takes.
        for field in fields(self):
            value = getattr(self, field.name)
            least = 0.01 if field.name.endswith("speed") or field.name == "break_time" else 0
            if not math.isfinite(value) or value < least:
                raise InputError(f"the rule '{field.name}' cannot be {value}")


VAN_HOVE_RULES = Rules(headway=10, reversal_time=120, least_stand=0, hold_ahead=True, point_trains=True)
ROBUST_RAIL_RULES = Rules(
    headway=0, least_stand=0, hold_whole_route=True, services_in_turn=True, stand_on_service_tracks=False
)
