"""Plans of the other methods, for the search to go on from where it finds no complete plan by itself.

On a small, full yard a train may have to be shunted to and fro many times. A search over the yard's states finds that
sooner than one that plans a departure at a time.
"""

from collections.abc import Iterator

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.solvers.fewest_movements.methods import plan_fewest, plan_greedy
from shuntbench.solvers.plan_in_steps import plan_in_steps

_FEW_UNITS = 12
_SECONDS = 4
"""For each method. On so few units they mostly end much sooner."""


def complete_plans(project: Project, control: Control) -> Iterator[Project]:
    timetable = project.timetable
    if len(timetable.units.keys() - timetable.fixed_units.keys()) > _FEW_UNITS or impossibilities(project):
        return
    for method in (plan_greedy, plan_fewest, plan_in_steps):
        if control.is_over():
            return
        try:
            found = method(project, Control(min(control.left / 3, _SECONDS), control.seed, control.stop)).project
        except InputError:
            continue
        if not (check(found).open_tasks or check(found).objections_since(check(project))):
            yield found
