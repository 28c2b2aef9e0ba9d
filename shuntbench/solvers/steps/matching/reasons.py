"""Why a departure goes without units, and why a pinned match cannot be kept to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import show_duration
from shuntbench.model.intentions import Hindrance
from shuntbench.model.trains import Departure
from shuntbench.model.wording import count, listing
from shuntbench.solvers.steps.matching.candidates import CandidateBlock, Candidates
from shuntbench.solvers.steps.matching.choosing import open_places

_NAMED = 3


def shortages(
    candidates: Candidates, chosen: Sequence[CandidateBlock], *, proved: bool
) -> Iterator[tuple[Hindrance, str]]:
    """Each with a sentence that can be read on its own. Unless `chosen` is `proved`, another choice may lack less."""
    project, lacking = candidates.project, defaultdict(list)
    for name, place in open_places(project, chosen):
        lacking[name].append(project.timetable.departure[name].subtypes[place])
    used = project.departure_of.keys() | {unit for block in chosen if block.departure for unit in block.units}
    for name, subtypes in lacking.items():
        departure = project.timetable.departure[name]
        causes = "; ".join(_cause(candidates, departure, subtype, used, proved) for subtype in dict.fromkeys(subtypes))
        yield (
            Hindrance((), name, causes),
            f"{name} at {project.show_time(departure.time)} lacks {'+'.join(subtypes)}: {causes}.",
        )


def _cause(candidates: Candidates, departure: Departure, subtype: str, used: set[str], proved: bool) -> str:
    project, timetable = candidates.project, candidates.project.timetable
    like = [u for u, unit in timetable.units.items() if unit.subtype == subtype and u not in timetable.fixed_units]
    come = [unit for unit in like if timetable.time_of(timetable.source_of[unit]) <= departure.time]
    if not come:
        return f"no {subtype} is left at the station before then"
    trains = {unit: train for train in candidates.trains for unit in train.units}
    for unit in come:
        if unit in trains and unit not in used and (misfit := _misfit(candidates, trains[unit], unit, departure)):
            return f"{project.train_name((unit,))} {misfit}"
    wanted = sum(
        wants == subtype and not fixed
        for other in timetable.departures
        if other.time <= departure.time
        for wants, fixed in zip(other.subtypes, timetable.fixed_places[other.train], strict=True)
    )
    if wanted > len(come):
        return f"by then the timetable takes {count(wanted, 'unit')} of {subtype} and brings only {len(come)}"
    if not proved:
        return f"the matching was cut short before it had found a free {subtype}"
    held = [u for u in come if u in project.plan.kept or project.departure_of.get(u) not in (None, departure.train)]
    pinned = [unit for unit in held if unit in project.plan.pinned]
    if not held:
        return f"every {subtype} that could be there in time is needed for another departure"
    names = list(dict.fromkeys(project.train_name((unit,)) for unit in pinned or held))
    named = listing([*names[:_NAMED], *[f"{len(names) - _NAMED} more"] * (len(names) > _NAMED)])
    return f"{named} {'is' if len(names) == 1 else 'are'} {'pinned' if pinned else 'planned'} otherwise"


def _misfit(candidates: Candidates, train: LooseTrain, unit: str, departure: Departure) -> str:
    """Why this unit cannot make the departure, alone or with those beside it. Empty if it can."""
    if train.ready > departure.time:
        return f"is not there until {candidates.project.show_time(train.ready)}"
    mates = tuple(u for u in train.units if u == unit or candidates.project.departure_of.get(u) == departure.train)
    times = [candidates.least_time(train, part, departure, way) for part in ((unit,), mates) for way in (False, True)]
    need = min((time for time in times if time is not None), default=None)
    if need is None:
        return f"has no way from {train.track} to {departure.track}"
    have = departure.time - train.ready
    return f"needs {show_duration(need)} to get ready, and has {show_duration(have)}" if need > have else ""


def infeasible_pins(candidates: Candidates) -> Iterator[tuple[Hindrance, str]]:
    project = candidates.project
    trains = {unit: train for train in candidates.trains for unit in train.units}
    for unit, name, place in ((m.unit, m.departure, m.place) for m in project.plan.matches):
        if unit in project.plan.pinned:
            departure, subtype = project.timetable.departure[name], project.timetable.units[unit].subtype
            if subtype != departure.subtypes[place]:
                misfit = f"is {subtype} where {departure.subtypes[place]} is needed"
            else:
                misfit = _misfit(candidates, trains[unit], unit, departure) if unit in trains else ""
            if misfit:
                pin = f"is pinned to {name} at {project.show_time(departure.time)}, but it {misfit}"
                yield Hindrance((unit,), name, f"it {pin}"), f"{project.train_name((unit,))} {pin}. Unpin it first."
