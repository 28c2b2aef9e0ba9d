"""The integer program that chooses among the candidates.

Covering each unit and each place once is the same as a path through each train's network of parts.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import mip

from shuntbench.model.clock import FOREVER
from shuntbench.model.preferences import Preferences
from shuntbench.model.project import Project
from shuntbench.solvers.cbc import Verdict, add_row, new_model, solve
from shuntbench.solvers.steps.matching.candidates import CandidateBlock

Place = tuple[str, int]


def cost_of(block: CandidateBlock, weights: Preferences) -> float:
    """The root of the wait makes one long and one short stay cheaper than two middling ones: last in, first out."""
    return (
        weights.block_weight * (1 + 0.8 * block.time_lacking)
        + weights.lifo_weight * len(block.units) * math.sqrt((block.until - block.since) / 3600)
        + weights.direct_turn_weight * (not block.direct)
        + weights.mixing_weight * block.mixed
        # Only settles ties, in favour of platforms that lie near each other.
        + block.running / 1000
    )


def _places(block: CandidateBlock) -> list[Place]:
    return [(match.departure, match.place) for match in block.matches]


def open_places(project: Project, blocks: Iterable[CandidateBlock] = ()) -> list[Place]:
    """The places in departures that have no unit, even with these blocks."""
    filled = {place for block in blocks for place in _places(block)}
    every = ((name, i) for name, units in project.matching.items() for i, unit in enumerate(units) if unit is None)
    return [place for place in every if place not in filled]


def quick_choice(candidates: Sequence[CandidateBlock], weights: Preferences) -> list[CandidateBlock]:
    """Departure by departure, for when the solver gets no time."""
    chosen: list[CandidateBlock] = []
    used: set[str | Place] = set()

    def urgency(block: CandidateBlock) -> tuple[float, ...]:
        comes_again = min(block.returns, default=FOREVER)
        return not block.departure, block.until, comes_again, -len(block.units), cost_of(block, weights)

    for block in sorted(candidates, key=urgency):
        covers: list[str | Place] = [*block.units, *_places(block)]
        if used.isdisjoint(covers):
            used.update(covers)
            chosen.append(block)
    return chosen


def best_choice(
    project: Project, candidates: Sequence[CandidateBlock], seconds: float
) -> tuple[list[CandidateBlock] | None, Verdict]:
    """Fills the most places, then completes the most departures and sends off the units that come again.

    Among such choices it takes the one that costs least.
    """
    model, costs = new_model(), [cost_of(block, project.preferences) for block in candidates]
    taken = [model.add_var(var_type=mip.BINARY, obj=cost) for cost in costs]
    of_unit: dict[str, list[tuple[float, mip.Var]]] = defaultdict(list)
    of_place: dict[Place, list[tuple[float, mip.Var]]] = defaultdict(list)
    dearest: dict[str, float] = defaultdict(float)
    for block, variable, cost in zip(candidates, taken, costs, strict=True):
        for unit in block.units:
            of_unit[unit].append((1, variable))
            dearest[unit] = max(dearest[unit], cost)
        for place in _places(block):
            of_place[place].append((1, variable))
    for terms in of_unit.values():
        add_row(model, terms, "=", 1)
    places, penalty = open_places(project), 1 + sum(dearest.values())
    for block, variable, cost in zip(candidates, taken, costs, strict=True):
        if block.overdue:
            variable.obj = cost + penalty * block.overdue
    short = {name: model.add_var(var_type=mip.BINARY, obj=penalty) for name in dict.fromkeys(n for n, _ in places)}
    for place in places:
        # A unit that is freed fills one place, which completes one departure at most: twice the penalty will do.
        lacking = model.add_var(var_type=mip.BINARY, obj=2 * penalty)
        add_row(model, [*of_place[place], (1, lacking)], "=", 1)
        add_row(model, [(1, lacking), (-1, short[place[0]])], "<", 0)
    verdict = solve(model, seconds)
    if not verdict.has_solution:
        return None, verdict
    return [block for block, variable in zip(candidates, taken, strict=True) if variable.x > 0.5], verdict
