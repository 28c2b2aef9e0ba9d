"""A last resort for what Route leaves open: the Stays search, which may choose other tracks."""

from collections.abc import Iterator

from shuntbench.checking.checker import check
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.planning.control import Control
from shuntbench.search.stays import find_stays
from shuntbench.search.subject import StayRequest


def repairs(project: Project, units: Units, control: Control, *, others: bool) -> Iterator[Project]:
    """The project after each train of these units that gets a stay. With `others`, another may be planned anew."""
    tried: set[Units] = set()
    while not control.is_over():
        tasks = (t for t in check(project).open_tasks if t.units not in tried and not set(units).isdisjoint(t.units))
        if (task := next(tasks, None)) is None:
            return
        tried.add(task.units)
        control.progress(f"Repairing {task.train}", 0.9)
        if not all(all(project.matching[departure.train]) for departure in project.departures_of(task.units)):
            continue
        try:
            found = find_stays(project, StayRequest(train=task.units[0], count=1, make_room=others), control.is_over)
        except InputError:
            # Its plan so far has a conflict or a pin, which only the planner can take back.
            continue
        for stay in found.alternatives:
            if not project.plan.pins_broken_by(stay.plan):
                project = project.with_plan(stay.plan)
                yield project
