"""Carrying what one search has changed over to a plan that another has changed meanwhile."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.model.plan import Activity, Match, Move, Plan
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.score import score_of
from shuntbench.solvers.plan_all.ties import joined

_Decision = Activity | Match | str
"""A string is a unit that is kept in the yard."""


class Patch(NamedTuple):
    """Changes that belong together. `names` are their units and departures."""

    names: frozenset[str]
    gone: list[_Decision]
    come: list[_Decision]

    def looks_better(self) -> bool:
        def cost(decisions: list[_Decision]) -> int:
            return sum(isinstance(d, Move) - 10 * isinstance(d, Match | str) for d in decisions)

        return cost(self.come) < cost(self.gone)


def _decisions(plan: Plan) -> dict[_Decision, None]:
    return dict.fromkeys([*plan.activities, *plan.matches, *plan.kept])


def _names(decision: _Decision) -> Sequence[str]:
    if isinstance(decision, Match):
        return decision.unit, f"\0{decision.departure}"
    return (decision,) if isinstance(decision, str) else decision.units


def patches_between(before: Plan, after: Plan) -> list[Patch]:
    old, new = _decisions(before), _decisions(after)
    gone, come = [d for d in old if d not in new], [d for d in new if d not in old]
    return [
        Patch(names, [d for d in gone if _names(d)[0] in names], [d for d in come if _names(d)[0] in names])
        for names in map(frozenset, joined(map(_names, (*gone, *come))))
    ]


def patched(project: Project, patches: Sequence[Patch]) -> Project:
    if not patches:
        return project
    gone = {decision for patch in patches for decision in patch.gone}
    decisions = [*(d for d in _decisions(project.plan) if d not in gone), *(d for g in patches for d in g.come)]
    plan = replace(
        project.plan,
        matches=tuple(d for d in decisions if isinstance(d, Match)),
        kept=tuple(d for d in decisions if isinstance(d, str)),
    )
    return project.with_plan(plan.with_activities(d for d in decisions if not isinstance(d, Match | str)))


def merged(project: Project, results: Iterable[tuple[list[Patch], float]]) -> Project:
    """With as much of each result as still fits. Each comes with the energy that it may add as a whole."""
    taken: set[str] = set()
    for patches, acceptance_threshold in results:
        possible = [patch for patch in patches if taken.isdisjoint(patch.names)]
        singles = (([patch], 0.0) for patch in possible if patch.looks_better() and len(possible) > 1)
        for chosen, most in ((possible, acceptance_threshold), *singles):
            changed = patched(project, chosen)
            fits = not check(changed).objections_since(check(project))
            if fits and score_of(changed).energy <= score_of(project).energy + most + 1e-3:
                project = changed
                taken.update(*(patch.names for patch in chosen))
                if chosen is possible:
                    break
    return project
