"""A quick look at which tracks could take a stay. It leaves out the traffic on the way there and back."""

import math
from dataclasses import replace
from enum import Enum, auto

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.track_row import rank_on_entering
from shuntbench.routing import obstacles
from shuntbench.routing.berths import berth_at
from shuntbench.routing.network import reach_for
from shuntbench.routing.windows import clip
from shuntbench.stays.reserving import PLATFORM_TIME, availability_of


class Fit(Enum):
    FREE = auto()
    CLASH = auto()
    NEVER = auto()


def fits(project: Project, stand: Stand, since: int | None = None) -> dict[str, tuple[Fit, str]]:
    """For every other track, with the reason if it cannot take the train."""
    station, profile, mine = project.station, project.profile(stand.units), set(stand.units)
    reach = reach_for(station, profile)
    availability = availability_of(check(project), False).releasing(mine, project.departure_of.get(stand.units[0]))
    own = [move for move in project.plan.moves if not mine.isdisjoint(move.units)]
    rows = {m.destination: [s for s in availability.stands[m.destination] if mine.isdisjoint(s.units)] for m in own}
    availability = replace(availability, holds=availability.holds.without(own), stands=availability.stands | rows)
    start = stand.start if since is None else since
    wanted = min((d.time - PLATFORM_TIME for d in project.departures_of(stand.units)), default=FOREVER)
    end = max(start, wanted if stand.open else stand.end - 1)

    def fit(track: str) -> tuple[Fit, str]:
        if reason := obstacles.unfit(project, profile, track):
            return Fit.NEVER, reason
        if not project.allows_standing(track) and not station.services_on(track):
            return Fit.NEVER, f"trains may not stand on {track}"
        if reach.cost(track, stand.track) == math.inf:
            return Fit.NEVER, f"no way leads there from {stand.track}"
        sides = [side for side in Side if reach.way_out(track, side)]
        for side in sides:
            berth = berth_at(availability, track, rank_on_entering(side, start), profile, start)
            if any(clip(berth.exits(out), end, end) for out in sides) or berth.deadline >= FOREVER <= end + 1:
                return Fit.FREE, ""
            reason = obstacles.describe(project, track, berth.cause) if berth.cause and berth.deadline < end else None
        return Fit.CLASH, reason or f"it would be shut in on {track}"

    return {track.name: fit(track.name) for track in station.tracks if track.name != stand.track}
