"""The timing and standing rules. Different conventions are different values of the same rules."""

import math
from dataclasses import dataclass, fields

from shuntbench.model.errors import InputError


@dataclass(frozen=True)
class Rules:
    """Speeds of trains are in km/h, the walking speed is in m/s, and times are in seconds."""

    shunt_speed: float = 30
    line_speed: float = 40
    headway: int = 180
    reversal_time: int = 60
    walking_speed: float = 1.4
    least_stand: int = 180
    split_time: int = 120
    couple_time: int = 180
    # For a service that the planner asks for although the timetable does not.
    service_time: int = 1800
    free_through_routes: int = 0
    # A move holds all of its route but the origin for as long as it lasts, and takes time on both end tracks.
    hold_whole_route: bool = False
    # A train holds an element from when it could start on the one before, and takes time to cross its first track.
    # It reverses after crossing a whole empty track, and leaves a stand by either side at once.
    hold_ahead: bool = False
    # A train's tail leaves an element as soon as its head does.
    point_trains: bool = False
    # How many shunt moves may run at a time; 0 is no limit.
    simultaneous_moves: int = 0
    services_in_turn: bool = False
    stand_on_service_tracks: bool = True
    # How much longer a walk is than the straight line.
    walking_detour: float = 1.3
    # On top of the walk, for someone who goes from one train to another.
    crew_slack: int = 60
    longest_shift: int = 8 * 3600
    # From the first task after a break to the last before the next.
    longest_stretch: int = 5 * 3600
    break_time: int = 1800

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            least = 0.01 if field.name.endswith("speed") or field.name == "break_time" else 0
            if not math.isfinite(value) or value < least:
                raise InputError(f"the rule '{field.name}' cannot be {value}")


VAN_HOVE_RULES = Rules(headway=10, reversal_time=120, least_stand=0, hold_ahead=True, point_trains=True)
ROBUST_RAIL_RULES = Rules(
    headway=0, least_stand=0, hold_whole_route=True, services_in_turn=True, stand_on_service_tracks=False
)
