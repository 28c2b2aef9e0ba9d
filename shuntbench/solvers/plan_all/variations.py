"""Other plans for a small day, on which the search itself soon keeps to one."""

from collections.abc import Iterator
from random import Random

from shuntbench.checking.checker import check
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.choosing import InsertionParams
from shuntbench.solvers.plan_all.placing import Placing
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import taken_out, ties_of
from shuntbench.stays.effort import Limits

_TRIES = 10
_GROUPS = 3
_SMALL = 12
"""With more groups of trains, so few cannot make a plan another one."""
_LIMITS = Limits(route=120, journey=1_500, search=3_000, patience=3, spare_moves=1)


def variations(project: Project, scope: SearchScope, rng: Random, stop: Stop) -> Iterator[Project]:
    """Each with a few trains kept off some sidings that they use now."""
    groups = [group for group in ties_of(project) if not scope.free.isdisjoint(group)]
    for _ in range(_TRIES if 0 < len(groups) <= _SMALL else 0):
        if stop():
            return
        chosen = rng.sample(groups, rng.randint(1, min(_GROUPS, len(groups))))
        plan, freed = taken_out(project, [unit for group in chosen for unit in group], scope.held)
        used = dict.fromkeys(move.destination for move in project.plan.moves if move.units[0] in freed)
        avoided_tracks = frozenset(t for t in used if project.station[t].use is Use.SIDING and rng.random() < 0.7)
        params = InsertionParams(_LIMITS, noise=2, sharing=0.5, avoided_tracks=avoided_tracks)
        placed = Placing(project.with_plan(plan), freed, scope.savings, params, rng, stop).placed()
        if placed and not check(placed).objections_since(check(project)):
            yield placed
