"""The fixes of a conflict, with those that plan its trains anew and may move the trains in their way."""

from collections.abc import Iterator
from itertools import count

from shuntbench.checking.findings import Conflict
from shuntbench.editing.edit import Edit, edit_of
from shuntbench.editing.fixes import Fix, find_fixes
from shuntbench.model.project import Project
from shuntbench.model.wording import listing
from shuntbench.routing.proposals import Proposals, Stop, never, without_collecting
from shuntbench.solvers.repair.candidates import CandidateRepair
from shuntbench.solvers.repair.search import RepairSearch
from shuntbench.solvers.repair.situation import Situation

_PLANS = 3
_STEPS = 40
"""About the iterations. The panel is waited for, so the search gives up sooner than Replan's."""


def find_all_fixes(project: Project, conflict: Conflict, stop: Stop = never) -> Proposals[Fix]:
    return find_fixes(project, conflict, stop, new_plans=_new_plans(project, conflict, stop))


def _new_plans(project: Project, conflict: Conflict, stop: Stop) -> Iterator[Edit]:
    steps = count()
    with without_collecting():
        search = RepairSearch(Situation(project, (), None, conflict), lambda: next(steps) > _STEPS or stop(), _PLANS)
        for _ in search.run():
            pass
    yield from (_edit(project, found) for found in search.best if found.changes)


def _edit(project: Project, found: CandidateRepair) -> Edit:
    units = list(dict.fromkeys(unit for change in found.changes for unit in change.units))
    trains = list(dict.fromkeys(project.timetable.source_of[unit].train for unit in units))
    return edit_of(project, found.project.plan, f"Plan {listing(trains)} anew", units)
