"""Asking for circulations and taking in the answers."""

from collections.abc import Sequence
from dataclasses import dataclass

from shuntbench.circulation.replay import replay
from shuntbench.model.circulation.circulation import Circulation, Goal, Objective
from shuntbench.model.circulation.line import Line, Trip
from shuntbench.model.circulation.line_faults import line_faults
from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError

NONE_IN_TIME = "no circulation was found in the time allowed"


@dataclass(frozen=True)
class Answer:
    """A circulation that has passed its replay, or the `reason` why there is none, with the `trips` to blame."""

    goal: Goal
    circulation: Circulation | None
    reason: str | None = None
    trips: tuple[Trip, ...] = ()


def usual_goals(line: Line) -> tuple[Goal, ...]:
    """The paper's four, the cost if there is one, the least shunting, and those that the planner has tried."""
    within = (Objective.CARRIAGE_KM, Objective.UNIT_KM, Objective.SHUNTING)
    goals = [Goal(), *[Goal(Objective.COST)] * any(kind.cost is not None for kind in line.unit_types)]
    goals += [Goal(Objective.CARRIAGE_KM), *(Goal(objective, smallest_fleet=True) for objective in within)]
    return tuple(dict.fromkeys([*goals, *(found.goal for found in line.circulations), line.goal]))


def require_solvable(line: Line) -> None:
    if not line.trips or not line.unit_types:
        raise InputError(f"there are no {'unit types' if line.trips else 'trips'}")
    if not line.running:
        raise InputError(f"no trip leaves before {show_time(line.terms.peak_end or 0)}")
    if faults := line_faults(line):
        raise InputError(faults[0].message)


def with_answers(line: Line, answers: Sequence[Answer]) -> Line:
    """A run that was cut short does not replace a better circulation for the same line."""

    def rank(found: Circulation) -> tuple[bool, float, bool]:
        seen = replay(line, found)
        return found.digest != line.digest or not seen.valid, seen.figures[found.goal.objective], not found.proved

    known, result = {found.goal: found for found in line.circulations}, line
    for new in (answer.circulation for answer in answers if answer.circulation):
        if new.goal not in known or rank(known[new.goal])[0] or rank(new) <= rank(known[new.goal]):
            result = result.with_circulation(new)
    return result
