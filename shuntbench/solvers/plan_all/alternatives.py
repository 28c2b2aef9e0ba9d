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
    Aim.MOVES: "Fewest moves",
    Aim.PEOPLE: "Fewest {people}",
    Aim.LATENESS: "Safest against delays",
    Aim.PLATFORM: "Least on the platforms",
    Aim.MARGIN: "Most margin before departures",
    Aim.MIXED: "Tidiest sidings",
    Aim.REGROUPING: "Fewest splits and couplings",
    Aim.WALKING: "Least walking",
    Aim.REVERSALS: "Fewest reversals",
    Aim.DISTANCE: "Shortest ways",
}
_CLEARLY = 0.97
"""A plan is only better at something if it has at most this share of what the best plan has."""


def variants_of(aims: Aims) -> list[Aims]:
    """Four sets of aims that each stress something else."""
    tidy = replace(aims, platform=max(3 * aims.platform, 300), tidiness=max(5 * aims.tidiness, 50), regrouping=50)
    others = [aims.for_preset(preset) for preset in (Preset.MOVES, Preset.MARGIN, Preset.PEOPLE)]
    return [aims.for_preset(Preset.BALANCED) if other == aims else other for other in others] + [tidy]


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
    """A plan that is best at nothing tells how much it differs from the first."""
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
    return (count(people, "shift" if cost.several_days else "person").replace("persons", "people"), *figures)


def strengths(costs: Sequence[Breakdown]) -> list[str]:
    """What each plan is best at, of those offered. The first is best on the whole, and one that has nothing gets ``."""
    amounts, titles = [cost.amounts for cost in costs], [""] * len(costs)
    for aim, title in _STRENGTHS.items():
        values = [own[aim] for own in amounts]
        margin = 1 if aim in (Aim.MOVES, Aim.PEOPLE) else _CLEARLY
        best = (i for i, value in enumerate(values) if value == min(values) and value < values[0] * margin - 1e-9)
        if (place := next((i for i in best if not titles[i]), None)) is not None:
            titles[place] = title.format(people=costs[place].title(Aim.PEOPLE).lower())
    return ["Best for your aims", *titles[1:]] if titles else []
