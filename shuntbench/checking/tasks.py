"""What is still to be decided after a replay."""

from collections.abc import Iterable, Sequence

from shuntbench.checking.findings import OpenTask
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.project import Project
from shuntbench.model.trains import Departure
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import listing


def open_tasks(project: Project, loose: Sequence[LooseTrain], departed: set[str]) -> tuple[OpenTask, ...]:
    """Trains in order of time, then the departures that lack units."""
    waiting = [departure for departure in project.timetable.departures if departure.train not in departed]
    last_wanted: dict[str, int] = {}
    departures = []
    for departure in waiting:
        places = project.matching[departure.train]
        lacking = [subtype for subtype, unit in zip(departure.subtypes, places, strict=True) if unit is None]
        for subtype in lacking:
            last_wanted[subtype] = max(departure.time, last_wanted.get(subtype, 0))
        if lacking:
            departures.append(_departure_task(project, departure, f"needs {'+'.join(lacking)}"))
    trains = []
    for train in loose:
        if reason := _reason(project, train, loose, last_wanted):
            reason = _with_intentions(project, train, reason)
            name, composition = project.train_name(train.units), project.composition(train.units)
            trains.append(OpenTask(name, train.units, train.track, train.ready, composition, reason, train.leave_by))
    # No departure may go missing without a word, whatever went wrong with its units.
    covered = {project.departure_of.get(unit) for task in trains for unit in task.units}
    covered |= {task.train for task in departures}
    departures += [_departure_task(project, d, "does not get its units") for d in waiting if d.train not in covered]
    return (*sorted(trains, key=lambda task: task.time), *sorted(departures, key=lambda task: task.time))


def _with_intentions(project: Project, train: LooseTrain, reason: str) -> str:
    """What the planning steps have booked for the train, and why they got no further."""
    plan = project.plan
    stays = [booking for booking in plan.bookings_of(train.units) if not booking.service]
    if tracks := [stay.track for stay in stays if stay.track != train.track]:
        reason = f"to be routed to {listing(tracks)}, {reason.removeprefix('needs a place').lstrip(', ')}".rstrip(", ")
    causes = (hindrance.reason for hindrance in plan.hindrances if not set(hindrance.units).isdisjoint(train.units))
    return _because(reason, causes)


def _because(message: str, causes: Iterable[str]) -> str:
    told = "; ".join(dict.fromkeys(causes))
    return f"{message}: {told}" if told else message


def _departure_task(project: Project, departure: Departure, message: str) -> OpenTask:
    message = _because(message, (h.reason for h in project.plan.hindrances if h.departure == departure.train))
    return OpenTask(departure.train, (), departure.track, departure.time, departure.subtypes, message)


def _reason(project: Project, train: LooseTrain, loose: Sequence[LooseTrain], last_wanted: dict[str, int]) -> str:
    targets = [project.departure_of.get(unit) for unit in train.units]
    departures = project.departures_of(train.units)
    reasons, returns = [], visits_of(project.timetable).returns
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
    elif not set(project.plan.kept).issuperset(train.units) and any(
        last_wanted.get(subtype, -1) >= train.ready for subtype in project.composition(train.units)
    ):
        reasons.append("needs a departure")
    elif train.leave_by is not None:
        reasons.append("needs a place")
    if train.services_due:
        reasons.append(f"{listing(train.services_due)} due")
    return ", ".join(reasons)
