"""What is still to be decided after a replay."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from shuntbench.checking.findings import OpenTask
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.runs import Runs, runs_of
from shuntbench.model.trains import Departure
from shuntbench.model.wording import listing

_TIME = attrgetter("time")
_MOST_KNOWN = 20_000


class _KnownTasks(NamedTuple):
    departures: dict[object, tuple[OpenTask, list[str]]]
    trains: dict[object, list[OpenTask]]


@by_identity(4)
def _known_tasks(runs: Runs) -> _KnownTasks:
    return _KnownTasks({}, {})


def open_tasks(project: Project, loose: Sequence[LooseTrain], departed: set[str]) -> tuple[OpenTask, ...]:
    """Trains in order of time, then the departures that lack units."""
    waiting = [departure for departure in project.timetable.departures if departure.train not in departed]
    last_wanted: dict[str, int] = {}
    departures, plan = list[OpenTask](), project.plan
    known = _KnownTasks({}, {}) if plan.bookings or plan.hindrances else _known_tasks(runs_of(project))
    for remembered in (known.departures, known.trains):
        if len(remembered) > _MOST_KNOWN:
            remembered.clear()
    for departure in sorted(waiting, key=_TIME):
        if (key := (departure.train, project.matching[departure.train])) not in known.departures:
            lacking = [subtype for subtype, unit in zip(departure.subtypes, key[1], strict=True) if unit is None]
            known.departures[key] = _departure_task(project, departure, f"needs {'+'.join(lacking)}"), lacking
        task, lacking = known.departures[key]
        last_wanted |= dict.fromkeys(lacking, departure.time)
        departures += [task] * bool(lacking)
    trains, decided = list[OpenTask](), project.departure_of.keys() | plan.kept
    for train in loose:
        if not decided.isdisjoint(train.units):
            trains += _train_task(project, train, loose, last_wanted)
            continue
        # Most trains of a week that is still to be planned are the same open task in every plan.
        is_wanted = _is_wanted(project, train, last_wanted)
        if (
            facts := (train.units, train.track, train.ready, train.leave_by, train.needs, is_wanted)
        ) not in known.trains:
            known.trains[facts] = _train_task(project, train, loose, last_wanted)
        trains += known.trains[facts]
    # No departure may go missing without a word, whatever went wrong with its units.
    departure_of = project.departure_of
    covered = {departure_of.get(unit) for task in trains for unit in task.units}
    covered |= {task.train for task in departures}
    departures += [_departure_task(project, d, "does not get its units") for d in waiting if d.train not in covered]
    return (*sorted(trains, key=_TIME), *sorted(departures, key=_TIME))


def _train_task(
    project: Project, train: LooseTrain, loose: Sequence[LooseTrain], last_wanted: dict[str, int]
) -> list[OpenTask]:
    """One or none."""
    if not (reason := _reason(project, train, loose, last_wanted)):
        return []
    name, composition = project.train_name(train.units), project.composition(train.units)
    reason = _with_intentions(project, train, reason)
    return [OpenTask(name, train.units, train.track, train.ready, composition, reason, train.leave_by)]


def _is_wanted(project: Project, train: LooseTrain, last_wanted: dict[str, int]) -> bool:
    return any(last_wanted.get(subtype, -1) >= train.ready for subtype in project.composition(train.units))


def _with_intentions(project: Project, train: LooseTrain, reason: str) -> str:
    """What the planning steps have booked for the train, and why they got no further."""
    plan = project.plan
    if not (plan.bookings or plan.hindrances):
        return reason
    stays = [booking for booking in plan.bookings_of(train.units) if not booking.service]
    if tracks := [stay.track for stay in stays if stay.track != train.track]:
        reason = f"to be routed to {listing(tracks)}, {reason.removeprefix('needs a place').lstrip(', ')}".rstrip(", ")
    causes = (hindrance.reason for hindrance in plan.hindrances if not set(hindrance.units).isdisjoint(train.units))
    return _because(reason, causes)


def _because(message: str, causes: Iterable[str]) -> str:
    told = "; ".join(dict.fromkeys(causes))
    return f"{message}: {told}" if told else message


def _departure_task(project: Project, departure: Departure, message: str) -> OpenTask:
    if hindrances := project.plan.hindrances:
        message = _because(message, (h.reason for h in hindrances if h.departure == departure.train))
    return OpenTask(departure.train, (), departure.track, departure.time, departure.subtypes, message)


def _reason(project: Project, train: LooseTrain, loose: Sequence[LooseTrain], last_wanted: dict[str, int]) -> str:
    targets = [project.departure_of.get(unit) for unit in train.units]
    departures = project.departures_of(train.units) if any(targets) else ()
    reasons, returns = [], project.returns
    if departures:
        first = min(departures, key=lambda departure: departure.time)
        leaving = f"{first.train} at {project.show_time(first.time)}"
        if len(set(targets)) > 1:
            reasons.append(f"to be split for {leaving}")
        elif train.track != first.track or train.leave_by is not None:
            reasons.append(f"to be brought to {first.track} for {leaving}")
        elif first.time - train.since > PARKING_TIME and not project.plan.may_stand(train.units, train.track):
            reasons.append(f"may not wait on {train.track} for {leaving}")
        elif len(project.matching[first.train]) == len(train.units):
            if project.composition(train.units)[::-1] == first.subtypes != first.subtypes[::-1]:
                reasons.append(f"stands the wrong way round for {leaving}")
            elif not train.services_due:
                reasons.append(f"is shut in when it should leave as {leaving}")
        elif all(
            any(unit in other.units and other.track == first.track for other in loose)
            for unit in project.matching[first.train]
        ):
            reasons.append(f"to be coupled for {leaving}")
    elif again := [returns[unit] for unit in train.units if unit in returns]:
        reasons.append(f"needs a departure before it comes again at {project.show_time(min(a.time for a in again))}")
    elif not set(project.plan.kept).issuperset(train.units) and _is_wanted(project, train, last_wanted):
        reasons.append("needs a departure")
    elif train.leave_by is not None:
        reasons.append("needs a place")
    if any(train.needs):
        reasons.append(f"{listing(train.services_due)} due")
    return ", ".join(reasons)
