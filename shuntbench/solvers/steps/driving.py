"""What Estimate, Service and Route ask of the router."""

import math
from collections.abc import Iterable

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import berth_at
from shuntbench.routing.network import reach_for
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.windows import Windows
from shuntbench.stays.activities import exits_of, may_wait


def router_for(project: Project, units: Units, traffic: Traffic) -> Router:
    return Router(project, project.profile(units), frozenset(), traffic, project.preferences.reversal_weight)


def exits_between(
    availability: Availability, train: LooseTrain, first: int, last: int, *, served: bool = False
) -> dict[Side, Windows]:
    """When a train can leave by each side between two times. It may wait on any track where it was `served`."""
    project = availability.project
    berth = berth_at(
        availability, train.track, train.ranks[0], project.profile(train.units), max(train.since, first), given=True
    )
    return exits_of(project, train, berth, last, waits=may_wait(project, train, served=served))


def free_cost(project: Project, units: Units, track: str, sides: Iterable[Side], other: str) -> float:
    """Of the best route on the empty station between some sides of `track` and another track, either way."""
    if track == other:
        return 0
    profile = project.profile(units)
    reach = reach_for(project.station, profile, frozenset(), project.preferences.reversal_weight)
    legs = () if track in reach.barred else filter(None, (reach.way_out(track, side) for side in sides))
    return min((leg.link_length + reach.costs_to(other)[leg.target] for leg in legs), default=math.inf)


def preferred_start(project: Project, train: LooseTrain) -> int:
    return max(train.ready, train.entry.time + project.preferences.after_arrival * 60 * (not train.entry.shunted))
