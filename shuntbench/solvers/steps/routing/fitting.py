"""For the Route step and routing together: fits a train that is left over in, by moving the moves around it."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.project import Project
from shuntbench.solvers.joint_routing.from_plan import PlanProblem
from shuntbench.solvers.joint_routing.improving import Improver
from shuntbench.solvers.joint_routing.reservation_table import ReservationTable
from shuntbench.solvers.joint_routing.ways import TaskWays
from shuntbench.solvers.steps.routing.drafting import drafts

_NEAR = 45 * 60
_PATIENCE = 15


def fitted_in(project: Project, units: Collection[str], control: Control, *, others: bool = True) -> Iterator[Project]:
    """The project after each open task of these units that is done. Only with `others` may other trains' moves change.

    Every other train keeps its tracks and its departure, and no conflict is added.
    """
    tried: set[object] = set()
    while not control.is_over():
        tasks = (t for t in check(project).open_tasks if t.units not in tried and not set(units).isdisjoint(t.units))
        if (task := next(tasks, None)) is None:
            return
        tried.add(task.units)
        control.progress(f"Routing {task.train} together with the moves around it", 0.95)
        for draft in drafts(project, task, control.is_over):
            if found := _cleared(project, draft, None if others else set(units), control):
                yield (project := found)
                break


def _cleared(project: Project, draft: Project, free: set[str] | None, control: Control) -> Project | None:
    """The draft without its clashes, if it then does more than the project."""
    before, new = check(project), set(draft.plan.moves) - set(project.plan.moves)
    if len(check(draft).open_tasks) >= len(before.open_tasks) or project.plan.pins_broken_by(draft.plan):
        return None
    clashes = check(draft).objections_since(before)
    if not clashes:
        return draft
    moves = [
        move
        for move in draft.plan.moves
        if any(move.start - _NEAR < clash.end and clash.start < move.end + _NEAR for clash in clashes)
        and (move in new or free is None or free.issuperset(move.units))
    ]
    for services_slide in (True, False):
        posed = PlanProblem(draft, moves, services_slide=services_slide)
        problem = replace(posed.problem, least_change=True)
        table, chosen = (
            ReservationTable(problem, posed.fixed),
            [i for i in range(len(problem.tasks)) if i not in posed.fixed],
        )
        table.offer({i: p for i in chosen if posed.moves[i] not in new and (p := problem.tasks[i].present)})
        quiet = replace(control.share(0.4), progress=lambda *_: None)
        Improver(table, chosen, TaskWays(problem), quiet).run(_PATIENCE)
        if len(table.schedule) < len(problem.tasks):
            return None
        after = check(draft.with_plan(posed.plan(table.schedule)))
        done = len(after.open_tasks) < len(before.open_tasks) and after.departed >= before.departed
        if done and not after.objections_since(before):
            return after.project
    return None
