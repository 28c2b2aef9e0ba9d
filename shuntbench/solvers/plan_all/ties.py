"""Units whose plans hang together, and how to take them out of a plan."""

from collections.abc import Iterable, Sequence

from shuntbench.checking.checker import check
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.pins import restored


def joined(links: Iterable[Sequence[str]]) -> list[Units]:
    """The sets that these links make, in an order that does not depend on hashing."""
    sets: dict[str, dict[str, None]] = {}
    for link in links:
        whole = sets.setdefault(link[0], {link[0]: None})
        for name in link[1:]:
            if (other := sets.get(name, {name: None})) is not whole:
                whole.update(other)
                sets.update(dict.fromkeys(other, whole))
    return [tuple(members) for members in {id(members): members for members in sets.values()}.values()]


def ties_of(project: Project, more: Iterable[Units] = ()) -> list[Units]:
    """The units in the plan and in `more`, grouped with all that they arrive, move or depart with."""
    plan, source_of = project.plan, project.timetable.source_of
    links = [*(activity.units for activity in plan.activities), *((unit,) for unit in plan.kept), *more]
    links += [tuple(filter(None, project.matching[match.departure])) for match in plan.matches]
    links += [tuple(unit.id for unit in source_of[member].units) for link in links for member in link]
    return joined(links)


def tied_to(project: Project, units: Units) -> frozenset[str]:
    groups = ties_of(project, ((unit,) for unit in units))
    return frozenset(unit for group in groups if not set(group).isdisjoint(units) for unit in group)


def taken_out(project: Project, units: Iterable[str], held: Plan) -> Plan:
    """The plan without these units and what builds on them, unless that is `held`."""
    plan, freed = project.plan, set(units)
    cut = plan.cut(freed, -FOREVER)
    left = set(map(id, cut.activities))
    freed.update(*(activity.units for activity in plan.activities if id(activity) not in left))
    departures = {project.departure_of.get(unit) for unit in freed}
    freed.update(match.unit for match in plan.matches if match.departure in departures)
    return restored(cut.unmatched(freed), held, frozenset(freed))


def without_conflicts(project: Project, free: frozenset[str], held: Plan) -> Project:
    """Without the plans of the `free` trains that are in a conflict, as far as the pins allow."""
    tried: set[str] = set()
    while units := [u for c in check(project).objections for u in c.units if u in free and u not in tried]:
        tried.update(units)
        groups = (group for group in ties_of(project) if not set(group).isdisjoint(units))
        project = project.with_plan(taken_out(project, (unit for group in groups for unit in group), held))
    return project
