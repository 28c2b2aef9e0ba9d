"""Why each open task is still open, and what would cure it. A cure is only named once a plan has been found with it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile

from shuntbench.analysis.impossible import Impossibility, impossibilities
from shuntbench.checking.checker import check
from shuntbench.checking.findings import OpenTask
from shuntbench.jobs.control import Control
from shuntbench.model.intentions import Hindrance
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.model.wording import count, metres
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.extra_people import extra_duties
from shuntbench.solvers.plan_all.likely_reliefs import LikelyReliefs
from shuntbench.solvers.plan_all.reliefs import Relief
from shuntbench.solvers.plan_all.trials import Trial, Trials

NO_WAY = "Plan all found no way"
OUT_OF_TIME = "Plan all ended before it had found a way"
ENDED_EARLY = f"{OUT_OF_TIME}, but there is one; run it again, or for longer"
_MOST_TRIALS, _FEW_TRAINS = 14, 12
"""With more trains than these, a trial takes longer and there are half as many."""
_FEW_TASKS = 4
_MOST_PEOPLE = 8


def explained(project: Project, free: frozenset[str] | None, control: Control | None) -> Project:
    """With the reason for each open task of the `free` units, or of all. Without a `control`, no cure is sought."""
    found = tuple(hindrances(project, free, control.is_over if control else lambda: True))
    named = {unit for hindrance in found for unit in hindrance.units}
    others = [h for h in project.plan.hindrances if free is not None and named.isdisjoint(h.units)]
    if (*others, *found) == project.plan.hindrances:
        return project
    return project.with_plan(replace(project.plan, hindrances=(*others, *found)))


def hindrances(project: Project, free: frozenset[str] | None, stop: Stop) -> Iterator[Hindrance]:
    """For the tasks of the `free` units, or for all."""
    for task, trial in cures(project, free, stop):
        yield Hindrance(task.units, task.train if task.is_departure else None, _reason(project, task, trial, stop))


def cures(project: Project, free: frozenset[str] | None, stop: Stop) -> list[tuple[OpenTask, Trial | None]]:
    """Each open task, with a trial in which it is planned."""
    tasks = [task for task in check(project).open_tasks if free is None or not free.isdisjoint(task.units)]
    trains = {project.timetable.source_of[unit].train for unit in project.plan.units}
    trials = Trials(project, free, stop, _MOST_TRIALS if len(trains) <= _FEW_TRAINS else _MOST_TRIALS // 2)
    unexplained = sum(not _impossibility(project, task) for task in tasks)
    # No relief may get the credit for what a longer search finds anyway. With much open, that is the likeliest cure.
    if unexplained > _FEW_TASKS:
        trials.without_relief()
    for task in tasks:
        trials.first_success(_to_try(project, task, trials), partial(Trial.cures, task=task))
    if unexplained:
        trials.without_relief()
    # A relief that was tried for a later task may cure an earlier one too.
    successes = sorted(trials.successes, key=lambda trial: trial.relief is not None)
    return [(task, next((trial for trial in successes if trial.cures(task)), None)) for task in tasks]


def _to_try(project: Project, task: OpenTask, trials: Trials) -> Iterator[Relief]:
    if found := _impossibility(project, task):
        reliefs = takewhile(lambda _: not trials.is_over, LikelyReliefs(project, task).against(found))
        yield from (relief for relief in reliefs if not _impossibility(relief.applied(project), task))
    else:
        yield from LikelyReliefs(project, task).in_order()


def _impossibility(project: Project, task: OpenTask) -> Impossibility | None:
    for found in impossibilities(project):
        if task.train in found.departures if task.is_departure else not set(task.units).isdisjoint(found.units):
            return found
    return None


def _reason(project: Project, task: OpenTask, trial: Trial | None, stop: Stop) -> str:
    relief = trial.relief if trial else None
    if found := _impossibility(project, task):
        return f"{found.message}; it can be planned if {relief.described(project)}" if relief else found.message
    if trial:
        return f"{NO_WAY}, but finds one if {relief.described(project)}" if relief else ENDED_EARLY
    if stop():
        return OUT_OF_TIME
    facts = [] if task.is_departure else list(_facts(project, task))
    return f"{NO_WAY} ({'; '.join(facts)})" if facts else NO_WAY


def _facts(project: Project, task: OpenTask) -> Iterator[str]:
    """What the station rules out for the whole train in any plan. It need not be the cause."""
    length = project.length(task.units)
    if not any(track.use is Use.SIDING and track.holds(length) for track in project.station.tracks):
        yield f"no siding holds {metres(length)}"
    yield from map(str, LikelyReliefs(project, task).short_reversals[:1])


def crew_notes(project: Project, free: frozenset[str] | None, control: Control) -> tuple[str, ...]:
    """A sentence for each further person who could take tasks that have nobody. The first needs no time to spare."""
    notes = []
    for relief, tasks, _ in islice(extra_duties(project, free), _MOST_PEOPLE):
        notes.append(f"The crew can do {count(len(tasks), 'more task')} if {relief.described(project)}.")
        if control.is_over():
            break
    return tuple(notes)
