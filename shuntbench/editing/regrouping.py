"""Splitting and coupling by hand. What the trains were to do afterwards no longer applies, and is unplanned."""

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit, edit_of, named, unplanned_note
from shuntbench.editing.standing import idle_from
from shuntbench.editing.trips import UnroutedMove
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Coupling, Split, units_of
from shuntbench.model.project import Project
from shuntbench.model.timing import couple_time, split_time


def _start(project: Project, stand: Stand, time: int) -> int:
    return idle_from(project, stand, time if time < stand.end or stand.open else stand.start)


def split(project: Project, stand: Stand, time: int, after: int | None = None) -> Edit:
    """Behind so many units from side A or, without `after`, into single units."""
    units, name = stand.units, project.train_name(stand.units)
    if len(units) < 2:
        raise InputError(f"{name} is a single unit")
    parts = tuple((unit,) for unit in units) if after is None else (units[:after], units[after:])
    start = _start(project, stand, time)
    end = start + split_time(project.rules, project.subtypes_of(units)) * (len(parts) - 1)
    plan = project.plan.cut(units, start).adding([Split(stand.track, start, end, parts)])
    return edit_of(project, plan, f"Split {name}", units, unplanned_note(project.plan, plan))


def couple(project: Project, stands: list[Stand], time: int) -> Edit:
    """On the first train's track; the others are brought there."""
    stands = list({stand.units: stand for stand in stands}.values())
    units = units_of(stands)
    names = named(project, (stand.units for stand in stands))
    if len(stands) < 2 or len(set(units)) < len(units):
        raise InputError("choose two or more trains to couple, with Ctrl+click")
    if len({subtype.type for subtype in project.subtypes_of(units)}) > 1:
        raise InputError(f"{names} are of different types, which do not couple")
    track, base = stands[0].track, project.plan
    starts = [_start(project, stand, time) for stand in stands]
    for stand, start in zip(stands, starts, strict=True):
        base = base.cut(stand.units, start)
    trips = [UnroutedMove(s.units, track, max(start, starts[0])) for s, start in zip(stands, starts, strict=True)]
    duration = couple_time(project.rules, project.subtypes_of(units)) * (len(stands) - 1)
    coupling = Coupling(track, max(starts), max(starts) + duration, tuple(stand.units for stand in stands))
    old = course_of(base, units)
    course: list[Activity | UnroutedMove] = [*old, *sorted(trips, key=lambda trip: trip.start), coupling]
    plan = planned(project.with_plan(base), old, course)
    return edit_of(project, plan, f"Couple {names}", units, unplanned_note(project.plan, plan))
