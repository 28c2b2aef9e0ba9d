"""Putting a stay, or the rest of it, on another track."""

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit, edit_of
from shuntbench.editing.servicing import service_for, services_due
from shuntbench.editing.standing import idle_from, maker_of
from shuntbench.editing.trips import TimeChoice, UnroutedMove
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move, Service, Units, trains_after, trains_before
from shuntbench.model.project import Project
from shuntbench.stays.reserving import PLATFORM_TIME


def relocate(project: Project, stand: Stand, track: str, since: int | None = None) -> Edit:
    """The whole stay with its splits, couplings and services or, given `since`, what is left of it then.

    The moves before and after are rerouted. A train that arrives or departs on the old track gets a move more,
    and so does one that must first have a service there.
    """
    name = project.train_name(stand.units)
    if project.station.track(track).name == stand.track:
        raise InputError(f"{name} is on {track} already")
    if since is not None and since >= stand.end and not stand.open:
        raise InputError(f"{name} has left {stand.track} by {project.show_time(since)}")
    old = course_of(project.plan, stand.units)
    if stand.open and since is None and _leaves_from(project, stand.units, track):
        course = [*old, UnroutedMove(stand.units, track, stand.start, TimeChoice.JUST_IN_TIME)]
        return edit_of(project, planned(project, old, course), f"Bring {name} to {track}", stand.units)
    since = _after_services(project, stand, track) if since is None else since
    coming = _moves_in(old, stand.units, stand.track, stand.start) if since is None else None
    start = idle_from(project, stand, stand.start if since is None else since)
    course = _Relocation(project, stand.track, track).course(old, coming or [], None if coming else stand.units, start)
    title = (
        f"Put {name} on {track} instead of {stand.track}" if coming else f"Move {name} from {stand.track} to {track}"
    )
    return edit_of(project, planned(project, old, course), title, stand.units)


def send_on(project: Project, stand: Stand, track: str) -> Edit:
    """Add a move where the train's plan ends: at once or, to its departure's platform, just in time."""
    to_depart = _leaves_from(project, stand.units, track)
    return relocate(project, stand, track, None if to_depart or not stand.open else stand.start)


def _after_services(project: Project, stand: Stand, track: str) -> int | None:
    """When the stay's services end that the other track does not offer, if enough of the stay is left then."""
    own = (s for s in project.plan.services if s.units[0] in stand.units and stand.start <= s.start < stand.end)
    end = max((s.end for s in own if s.service not in project.station.services_on(track)), default=None)
    return end if end is not None and (stand.open or stand.end - end > PLATFORM_TIME) else None


def _leaves_from(project: Project, units: Units, track: str) -> bool:
    names = set(map(project.departure_of.get, units))
    return len(names) == 1 and None not in names and project.departures_of(units)[0].track == track


def _moves_in(course: Sequence[Activity], units: Units, track: str, time: int) -> list[Move] | None:
    """The moves that bring a train or its parts to the track; None if some part does not come by a move."""
    maker = maker_of(course, units, track, time)
    if maker is None or isinstance(maker, Move):
        return [maker] if maker else None
    earlier = course[: course.index(maker)]
    found = [_moves_in(earlier, part, track, maker.start) for part in trains_before(maker)]
    return [move for moves in found for move in moves or ()] if all(found) else None


class _Relocation:
    def __init__(self, project: Project, old: str, new: str) -> None:
        self._project, self._old, self._new = project, old, new
        self._course: list[Activity | UnroutedMove] = []
        self._away: list[Units] = []

    def course(
        self, old: Sequence[Activity], coming: list[Move], leaving: Units | None, start: int
    ) -> list[Activity | UnroutedMove]:
        for activity in old:
            if leaving and activity.start >= start and not set(leaving).isdisjoint(activity.units):
                self._go(UnroutedMove(leaving, self._new, start))
                leaving = None
            if activity in coming:
                assert isinstance(activity, Move)
                self._go(replace(UnroutedMove.instead_of(activity), destination=self._new))
            else:
                self._follow(activity)
        if leaving:
            self._go(UnroutedMove(leaving, self._new, start))
        for train in self._away:
            if _leaves_from(self._project, train, self._old):
                due = self._project.departures_of(train)[0].time
                self._course.append(UnroutedMove(train, self._old, due - PLATFORM_TIME, TimeChoice.JUST_IN_TIME))
        return self._course

    def _go(self, trip: UnroutedMove) -> None:
        project = self._project
        self._course.append(trip)
        self._away.append(trip.units)
        for name in services_due(project, trip.units):
            if name in project.station.services_on(self._new):
                self._course.append(service_for(project, trip.units, name, self._new, trip.start))

    def _follow(self, activity: Activity) -> None:
        units = set(activity.units)
        trains = [train for train in self._away if not units.isdisjoint(train)]
        if trains and not isinstance(activity, Service):
            self._away = [train for train in self._away if train not in trains]
            if isinstance(activity, Move):
                self._course.append(UnroutedMove.instead_of(activity))
                return
            if units == {unit for train in trains for unit in train}:
                self._away += trains_after(activity)
            else:
                # Its partner stays behind, so it comes back to be coupled.
                back = activity.start - PLATFORM_TIME
                self._course += [UnroutedMove(train, self._old, back, TimeChoice.JUST_IN_TIME) for train in trains]
        self._course.append(activity)
