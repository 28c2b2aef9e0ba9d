"""Up to five repairs for a disrupted plan, each with what it changes and what it leaves undone."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shuntbench.checking.difference import PlanChange
from shuntbench.checking.findings import Conflict
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Hindrance
from shuntbench.model.plan import Activity, Move
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing, sentence
from shuntbench.routing.proposals import Proposals, Stop, never, without_collecting
from shuntbench.solvers.repair.candidates import CandidateRepair, changed_moves
from shuntbench.solvers.repair.disruptions import Disruption
from shuntbench.solvers.repair.past import in_the_past
from shuntbench.solvers.repair.reasons import why_open
from shuntbench.solvers.repair.search import RepairSearch
from shuntbench.solvers.repair.situation import Situation

TIME_LIMIT = 20.0
_REPAIRS = 5
_FOR_REASONS = 0.9
"""The share of the time after which the search ends, to leave some for saying why tasks are open."""


@dataclass(frozen=True)
class Repair:
    """A repaired plan.

    `project` has the disrupted timetable and the repaired plan. `notes` say what is left undone, and why. It is
    `complete` if the disruption leaves no conflict and no open task behind. `past` names the disruptions that were over
    before now. They are in the timetable all the same.
    """

    project: Project
    changes: tuple[PlanChange, ...]
    complete: bool
    notes: tuple[str, ...]
    past: tuple[str, ...] = ()

    @property
    def changed_moves(self) -> int:
        return changed_moves(self.changes)


def find_repairs(
    project: Project,
    disruptions: Sequence[Disruption],
    now: int | None = None,
    *,
    time_limit: float = TIME_LIMIT,
    stop: Stop = never,
) -> Proposals[Repair]:
    """At least one repair, the least change first. What began before `now` stays as it is, and so do pins.

    Without any disruption, the plan's own conflicts are repaired. Raises InputError for one that makes no sense.
    """
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit:g}")
    return repairs_job(project, disruptions, now, Control(time_limit, stop=stop))


@without_collecting()
def repairs_job(
    project: Project, disruptions: Sequence[Disruption], now: int | None, control: Control
) -> Proposals[Repair]:
    situation = Situation(project, disruptions, now)
    search = RepairSearch(situation, control.share(_FOR_REASONS).is_over, _REPAIRS)
    past = tuple(in_the_past(project, disruptions, now).values())

    def result(number: int, stop: Stop) -> Proposals[Repair]:
        repairs = tuple(replace(_repair(situation, candidate, stop), past=past) for candidate in search.best[:number])
        reason = "no other repair was found" if repairs[0].changes else "the plan needs no change"
        reason = reason if repairs[0].complete else "no complete repair was found"
        reason = "; ".join((*past, reason))
        few = len(repairs) < number or not repairs[0].complete
        return Proposals(repairs, reason if few else None, time.monotonic() - control.began)

    offered = None
    for _ in search.run():
        if (best := search.best[0]) is offered:
            continue
        offered, left = best, f", {count(sum(best.undone), 'trouble')} left" * any(best.undone)
        control.progress(
            f"{count(changed_moves(best.changes), 'move')} changed{left}", 1 - control.left / control.seconds
        )
        control.offer(result(1, lambda: True))
    return result(_REPAIRS, control.is_over)


def _repair(situation: Situation, candidate: CandidateRepair, stop: Stop) -> Repair:
    project, tasks = candidate.project, situation.tasks(candidate.project)
    reasons = {task: why_open(project, task, situation.now, stop) for task in tasks}
    hindrances = [
        Hindrance(task.units, task.train if task.is_departure else None, why) for task, why in reasons.items()
    ]
    project = replace(project, plan=replace(project.plan, hindrances=(*project.plan.hindrances, *hindrances)))
    conflicts = [*_conflict_notes(situation, candidate.project), *_crew_notes(situation, candidate.project)]
    notes = [*conflicts, *(f"{task.train} is left open ({task.message}): {why}" for task, why in reasons.items())]
    return Repair(project, candidate.changes, not notes, tuple(map(sentence, notes)))


def _conflict_notes(situation: Situation, project: Project) -> Iterator[str]:
    timetable = project.timetable
    for conflict in situation.all_conflicts(project):
        pinned = [timetable.source_of[unit].train for unit in conflict.units if unit in project.plan.pinned]
        if conflict.start < situation.now or situation.has_begun(conflict):
            why = f"it has begun by {project.show_time(situation.now)}, and the past cannot be changed"
        elif pinned:
            why = f"{listing(pinned)} must be unpinned first"
        elif not situation.is_beyond_repair(conflict):
            why = "no way to clear it was found"
        elif any(_has_a_part(activity, conflict) for activity in situation.frozen):
            why = f"it follows from what began before {project.show_time(situation.now)}, which cannot be changed"
        else:
            why = "shunting cannot cure it; give the train another platform or time"
        yield f"{conflict.message}; {why}"


def _has_a_part(activity: Activity, conflict: Conflict) -> bool:
    """Whether it brings one of the trains to the place of the conflict, or is under way there."""
    places = activity.route if isinstance(activity, Move) else (activity.track,)
    there = conflict.element == places[-1] or (conflict.element in places and conflict.start <= activity.end)
    return there and not set(activity.units).isdisjoint(conflict.units)


def _crew_notes(situation: Situation, project: Project) -> Iterator[str]:
    for trouble in situation.crew_troubles(project):
        if isinstance(trouble, Conflict):
            yield trouble.message
        else:
            yield f"{trouble.train} {trouble.message}, and nobody is free"
