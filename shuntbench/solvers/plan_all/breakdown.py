"""What a plan costs under the aims, broken down."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.model.aims import MOVE, Aims
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.solvers.outcome import Table
from shuntbench.solvers.plan_all.costs import HOUR, LATE_SHARE, MOVE_TO_MOVE, Aim, mixed_pairs, weights_of
from shuntbench.solvers.plan_all.loading import SearchScope, load
from shuntbench.solvers.plan_all.records import OperationKind

_DIGITS = {Aim.DISTANCE: 1, Aim.PLATFORM: 1, Aim.SERVICE_TRACK: 1, Aim.MARGIN: 1, Aim.LATENESS: 2, Aim.WALKING: 1}


class Breakdown(NamedTuple):
    """How much the plan has of each thing, and what one of each costs in points.

    A person counts once for each shift, which shows on `several_days`.
    """

    amounts: dict[Aim, float]
    weights: dict[Aim, float]
    several_days: bool = False

    @property
    def counted(self) -> list[Aim]:
        """Changes only mean something if there is a plan to resemble."""
        return [aim for aim in Aim if aim is not Aim.CHANGES or self.weights[aim]]

    @property
    def points(self) -> float:
        return sum(self.amounts[aim] * self.weights[aim] for aim in Aim)

    def title(self, aim: Aim) -> str:
        return "Shifts" if aim is Aim.PEOPLE and self.several_days else str(aim)

    def text(self, aim: Aim) -> str:
        return f"{self.amounts[aim]:,.{_DIGITS.get(aim, 0)}f}"

    def table(self) -> Table:
        """Without what the plan has none of."""
        rows = [
            (self.title(a), self.text(a), f"{self.weights[a]:,.0f}", f"{self.amounts[a] * self.weights[a]:,.0f}")
            for a in self.counted
            if self.amounts[a]
        ]
        return Table(
            "Cost of the plan",
            ("Aim", "Amount", "Points each", "Points"),
            (*rows, ("In all", "", "", f"{self.points:,.0f}")),
            has_total=True,
        )


def plan_to_resemble(project: Project, aims: Aims | None = None) -> Plan:
    name = (aims or project.aims).like
    return next((variant.plan for variant in project.variants if variant.name == name), project.plan)


def breakdown_of(project: Project, like: Plan | None = None, aims: Aims | None = None) -> Breakdown:
    """The changes are counted against `like`, or else against the plan that the aims name.

    Other `aims` than the project's are quick to try, since the amounts are kept.
    """
    aims = aims or project.aims
    like = plan_to_resemble(project, aims) if like is None else like
    changes = max(len(set(project.plan.moves) - set(like.moves)), len(set(like.moves) - set(project.plan.moves)))
    weights = {aim: weight * MOVE for aim, weight in weights_of(project, aims).items()}
    return Breakdown({**_amounts(project, aims.margin), Aim.CHANGES: changes}, weights, project.calendar.days > 1)


@by_identity(8)
def _amounts(project: Project, margin: int) -> dict[Aim, float]:
    aims = replace(project.aims, margin=margin, lateness=1, likeness=0)
    scope = SearchScope(frozenset(project.timetable.units), Plan(), aims, Plan(), bool(project.people))
    schedule = load(project, scope, Random(0)).schedule
    amounts: dict[Aim, float] = dict.fromkeys(Aim, 0)
    for action in schedule.actions:
        for aim, amount in schedule.costs.amounts[action.kind].items():
            amounts[aim] += amount(action) if aim is not Aim.CHANGES else 0
        # Each pair is met from both sides.
        if action.drive:
            amounts[Aim.LATENESS] += LATE_SHARE * MOVE_TO_MOVE * schedule.instance.traffic.nearness(action.drive) / 2
        if action.kind is OperationKind.MOVE or not action.after:
            amounts[Aim.MIXED] += mixed_pairs(action.before[0]) / 2
    working = [shift for shift in schedule.people.shifts if shift.tasks]
    amounts[Aim.PEOPLE], amounts[Aim.WALKING] = len(working), sum(map(schedule.people.walking, working)) / HOUR
    # The search's replay leaves out what a conflict makes impossible, and the checker does not.
    figures = check(project).figures
    amounts[Aim.MOVES], amounts[Aim.REVERSALS] = figures.moves, figures.reversals
    amounts[Aim.DISTANCE], amounts[Aim.REGROUPING] = figures.distance / 1000, figures.splits + figures.couplings
    return amounts
