"""Finding a train's stays, and what stands before and after them in its plan."""

from collections.abc import Iterable, Sequence

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move, Service, Units, trains_after
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival


def stands_of(project: Project, units: Iterable[str]) -> list[Stand]:
    wanted = set(units)
    stands = (stand for stand in check(project).occupancy.all_stands() if not wanted.isdisjoint(stand.units))
    return sorted(stands, key=lambda stand: (stand.start, stand.end))


def stand_at(project: Project, units: Units, time: int) -> Stand:
    """Where the train is at this time, or nearest to it."""
    if stands := stands_of(project, units):
        return min(reversed(stands), key=lambda stand: max(stand.start - time, time - stand.end + 1, 0))
    raise InputError(f"{project.train_name(units)} stands nowhere")


def last_stand(project: Project, units: Units) -> Stand:
    """Where the plan of the train, or of its first part that has an open task, ends."""
    task = check(project).task_of(units)
    return stands_of(project, task.units if task else units)[-1]


def maker_of(course: Sequence[Activity], units: Units, track: str, time: int) -> Activity | None:
    """The move, split or coupling after which these units stand on the track as one train; None if they came so."""
    for activity in reversed(course):
        if not isinstance(activity, Service) and activity.start <= time:
            place = activity.destination if isinstance(activity, Move) else activity.track
            if place == track and set(units) in map(set, trains_after(activity)):
                return activity
    return None


def ready_time(project: Project, stand: Stand) -> int:
    """When the move, split or coupling that begins a stand is over."""
    maker = maker_of(project.plan.of_units(stand.units), stand.units, stand.track, stand.start)
    return max(stand.start, maker.end if maker else stand.start)


def idle_from(project: Project, stand: Stand, time: int) -> int:
    """The first moment from `time` on at which the train is empty and does nothing."""
    time = max(time, ready_time(project, stand), alighted(project, stand.units))
    return max([time, *(a.end for a in project.plan.of_units(stand.units) if a.start < time < a.end)])


def alighted(project: Project, units: Units) -> int:
    """When the passengers have left the last of these units."""
    sources = (project.timetable.source_of[unit] for unit in units)
    arrivals = (source for source in sources if isinstance(source, Arrival))
    return max((a.time + project.local_rules[a.track].alighting_time for a in arrivals), default=-FOREVER)
