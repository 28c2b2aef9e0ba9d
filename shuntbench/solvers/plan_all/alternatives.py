"""The few plans that Plan all offers: how they are found, told apart and described."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from shuntbench.model.aims import Aims, Preset
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.outcome import Appraisal
from shuntbench.solvers.plan_all.breakdown import Breakdown, breakdown_of
from shuntbench.solvers.plan_all.costs import Aim

MOST = 5
_STRENGTHS = {
    Aim.MOVES: ("Fewest moves", "Fewer moves"),
    Aim.PEOPLE: ("Fewest {people}", "Fewer {people}"),
    Aim.LATENESS: ("Safest against delays", "Safer against delays"),
    Aim.PLATFORM: ("Least on the platforms", "Less on the platforms"),
    Aim.MARGIN: ("Most time before departures", "More time before departures"),
    Aim.MIXED: ("Tidiest sidings", "Tidier sidings"),
    Aim.REGROUPING: ("Fewest splits and couplings", "Fewer splits and couplings"),
    Aim.WALKING: ("Least walking", "Less walking"),
    Aim.REVERSALS: ("Fewest reversals", "Fewer reversals"),
    Aim.DISTANCE: ("Shortest ways", "Shorter ways"),
}
"""For the plan that is best at it, and for one that only beats the first."""
_CLEARLY = 0.97
"""A plan is only better at something if it has at most this share of what the best plan has."""


def variants_of(aims: Aims) -> list[Aims]:
    """Four sets of aims that each stress something else."""
    tidy = replace(aims, platform=max(3 * aims.platform, 300), tidiness=max(5 * aims.tidiness, 50), regrouping=50)
    others = [aims.for_preset(preset) for preset in (Preset.MOVES, Preset.MARGIN, Preset.PEOPLE)]
    others = [aims.for_preset(Preset.BALANCED) if other == aims else other for other in others]
    # Even where people do not count, nobody is called in for nothing.
    return [replace(other, person=max(other.person, min(aims.person, 10))) for other in (*others, tidy)]


def _outline(project: Project) -> dict[str, list[str]]:
    outline = defaultdict(list, {match.unit: [match.departure] for match in project.plan.matches})
    for move in project.plan.moves:
        for unit in move.units:
            outline[unit].append(move.destination)
    return outline


def trains_differing(one: Project, other: Project) -> int:
    """Those that stand elsewhere or make another departure."""
    source_of, these, those = one.timetable.source_of, _outline(one), _outline(other)
    return len({source_of[unit].train for unit in these.keys() | those.keys() if these.get(unit) != those.get(unit)})


def distinct(projects: Sequence[Project]) -> list[Project]:
    """The first few that differ from each other in more than times and routes."""
    chosen: list[Project] = []
    for project in projects:
        if len(chosen) < MOST and all(trains_differing(project, other) for other in chosen):
            chosen.append(project)
    return chosen


def appraisals(projects: Sequence[Project], like: Plan) -> tuple[Appraisal, ...]:
    """A plan that has no strength tells how much it differs from the first."""
    costs = [breakdown_of(project, like) for project in projects]
    otherwise = (f"{count(trains_differing(projects[0], project), 'train')} planned otherwise" for project in projects)
    return tuple(
        Appraisal(strength or difference, _figures(cost), cost.table())
        for strength, difference, cost in zip(strengths(costs), otherwise, costs, strict=True)
    )


def _figures(cost: Breakdown) -> tuple[str, ...]:
    figures = f"{cost.text(Aim.PLATFORM)} h on platforms", f"{cost.text(Aim.LATENESS)} late departures"
    if not (people := round(cost.amounts[Aim.PEOPLE])):
        return figures
    if cost.several_days:
        return count(people, "shift"), *figures
    return "1 person" if people == 1 else f"{people} people", *figures


def strengths(costs: Sequence[Breakdown]) -> list[str]:
    """What each plan is best at, or else does better than the first. It is empty for one that has nothing.

    The first is best on the whole. No two plans get the same title.
    """
    titles = ["" if place else "Best for your aims" for place in range(len(costs))]
    for degree in (0, 1):
        for aim, words in _STRENGTHS.items():
            least = min((cost.amounts[aim] for cost in costs), default=0)
            for place, cost in enumerate(costs):
                if not titles[place] and _beats(cost, costs[0], aim) and (degree or cost.amounts[aim] == least):
                    titles[place] = words[degree].format(people=cost.title(Aim.PEOPLE).lower())
                    break
    return titles


def _beats(one: Breakdown, other: Breakdown, aim: Aim) -> bool:
    """By enough to show in the figures."""
    share = 1 if aim in (Aim.MOVES, Aim.PEOPLE) else _CLEARLY
    return one.amounts[aim] < share * other.amounts[aim] and one.text(aim) != other.text(aim)
