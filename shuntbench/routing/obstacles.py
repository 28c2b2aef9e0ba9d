"""Says in the planner's words what stands in a train's way."""

import math

from shuntbench.checking.holds import Hold, holder_name
from shuntbench.checking.occupancy import Stand
from shuntbench.checking.unit_types import first_barred
from shuntbench.model.clock import FOREVER
from shuntbench.model.loops import short_loops
from shuntbench.model.project import Project
from shuntbench.model.reservations import route_reservations
from shuntbench.model.timing import TrainProfile
from shuntbench.model.wording import listing, metres
from shuntbench.routing.availability import Claim
from shuntbench.routing.berths import Obstacle
from shuntbench.routing.network import reach_for, reach_of
from shuntbench.routing.router import Router
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE, Way


def until(project: Project, time: int) -> str:
    # Rounded up, or the train would still be there at the minute named.
    return "for the rest of the plan" if time >= FOREVER else f"until {project.show_time(time + 59)}"


def blocked_by(project: Project, track: str, stands: list[Stand]) -> str:
    names = listing(project.train_name(stand.units) for stand in stands)
    if all(stand.yields and stand.exit for stand in stands):
        return f"{track} is kept for {names} {until(project, max(stand.end for stand in stands))}"
    return f"{track} is blocked by {names} {until(project, min(stand.end for stand in stands))}"


def describe(project: Project, element: str, obstacle: Obstacle) -> str:
    if isinstance(obstacle, Claim):
        return f"{element} {obstacle.why}"
    if isinstance(obstacle, Hold):
        free = obstacle.end + project.headways.between(element, None, None)
        return f"{element} is held for {holder_name(project, obstacle.by)} {until(project, free)}"
    if isinstance(obstacle, Stand):
        time = obstacle.end if obstacle.exit else obstacle.start
        return (
            f"on {element} it would be in the way of {project.train_name(obstacle.units)} at {project.show_time(time)}"
        )
    return blocked_by(project, element, obstacle.stands)


def first_obstacle(router: Router, way: Way, start: int) -> str | None:
    """What a train meets first if it takes this route at this time."""
    if router.traffic is None:
        return None
    for element, room, enter, leave, heading in route_reservations(
        router.station, router.pace, router.steps(way, start)
    ):
        for _, _, obstacle in router.traffic.obstacles(element, room, enter, leave, heading):
            return describe(router.traffic.availability.project, element, obstacle)
    return None


def unfit(project: Project, profile: TrainProfile, track: str) -> str | None:
    """Why the train can never be on this track."""
    element = project.station[track]
    if not element.holds(profile.length):
        return f"{track} holds {metres(element.length)}, less than the train's {metres(profile.length)}"
    if barred := first_barred(project.station, profile, [track]):
        return f"the train {barred[1]}"
    return f"{track} has no catenary" if profile.electric and not element.catenary else None


def no_route(
    project: Project, profile: TrainProfile, blocked: frozenset[str], origin: str, destination: str
) -> str | None:
    """Why not even the empty station has a route; None if it has one."""

    def best(train: TrainProfile, avoid: frozenset[str]) -> Way | None:
        return Router(project, train, avoid).best(origin, ANY_EXIT, destination, ANY_GATE)

    if best(profile, blocked):
        return None
    between = f"between {origin} and {destination}"
    if blocked and (way := best(profile, frozenset())):
        names = listing(name for name in way.route if name in blocked)
        return f"you have blocked {names}, and no other way leads {between}"
    way = best(profile._replace(types=frozenset()), frozenset())
    if way and (barred := first_barred(project.station, profile, way.route[1:])):
        return f"the train {barred[1]}, and no other way leads {between}"
    if profile.electric and (way := best(profile._replace(electric=False), frozenset())):
        bare = next(name for name in way.route[1:] if not project.station[name].catenary)
        return f"{bare} has no catenary, and no other way leads {between}"
    loops = short_loops(project.station, profile.length)
    if loops and reach_for(project.station, profile, blocked).cost(origin, destination) < math.inf:
        meets = f"a train of {metres(profile.length)} would meet its own tail on {listing(sorted(loops), 'or')}"
        return f"{meets}, and no other way leads {between}"
    if reach_of(project.station, 0, False, frozenset()).cost(origin, destination) < math.inf:
        return f"no reversing track {between} holds {metres(profile.length)}"
    return f"no way leads {between}"
