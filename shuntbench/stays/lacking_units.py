"""Why too few units are free for a departure, with the plan as it is."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.project import Project
from shuntbench.model.trains import Departure
from shuntbench.model.wording import count, listing, some


def lacking_units(report: Report, departure: Departure) -> str | None:
    """For the first subtype that is short. None if enough units are here and free."""
    project, timetable, time = report.project, report.project.timetable, departure.time
    loose = {unit: train for train in report.loose for unit in train.units}
    places = zip(departure.subtypes, project.matching[departure.train], strict=True)
    for subtype, wanted in Counter(subtype for subtype, unit in places if unit is None).items():
        units = [unit.id for unit in timetable.units.values() if unit.subtype == subtype]
        come = [unit for unit in units if timetable.time_of(timetable.source_of[unit]) <= time]
        # Those that have left would only make the sentence long.
        here = [u for u in come if all(d.time >= time and d is not departure for d in project.departures_of([u]))]
        taken: dict[str, list[str]] = defaultdict(list)
        for unit in here:
            if why := _why_not_free(project, unit, time, loose):
                taken[why].append(project.train_name([unit]))
        if (free := len(here) - sum(map(len, taken.values()))) >= wanted:
            continue
        if not come:
            return f"no {subtype} has come by then"
        if not here:
            return f"every {subtype} that has come by then is in an earlier departure, or already in this one"
        head = f"only {count(free, 'unit')} of {subtype} {'is' if free == 1 else 'are'}" if free else f"no {subtype} is"
        causes = "; ".join(f"{why}: {some(names, 3)}" for why, names in taken.items())
        return f"{head} free then" + f" ({causes})" * bool(causes)
    return None


def _why_not_free(project: Project, unit: str, time: int, loose: Mapping[str, LooseTrain]) -> str | None:
    if unit in project.departure_of:
        return "meant for another departure"
    if unit in project.plan.kept:
        return "planned to stay in the yard"
    if not project.may_leave_at(unit, time):
        return "to leave sooner and come again"
    if (train := loose.get(unit)) is None:
        return None
    if train.ready > time:
        return "busy until later"
    needs = train.needs[train.units.index(unit)]
    if train.ready + sum(need.duration for need in needs) > time:
        return f"not through with {listing(repr(need.service) for need in needs)} in time"
    return None
