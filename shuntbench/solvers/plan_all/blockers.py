"""Finding out who is in a train's way."""

from collections.abc import Callable
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.checking.findings import Conflict
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.merging import patched, patches_between


def clashes_of_ideal(
    project: Project, units: frozenset[str], held: Plan, place: Callable[[Project], Project | None]
) -> tuple[Conflict, ...] | None:
    """What these open units would run into, with the plan that `place` gives them if no other train were shunted.

    None if it gives them none.
    """
    needed = {*held.activities, *project.plan.of_units(project.plan.partners(units))}
    bare = replace(project, plan=project.plan.with_activities(a for a in project.plan.activities if a in needed))
    if (ideal := place(bare)) is None:
        return None
    return check(patched(project, patches_between(bare.plan, ideal.plan))).objections_since(check(project))
