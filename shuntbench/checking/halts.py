"""Where a move takes longer than it needs. A train that waits or crawls on its way stands there."""

from typing import NamedTuple

from shuntbench.checking.occupancy import Stand
from shuntbench.model.plan import Move, Step
from shuntbench.model.project import Project
from shuntbench.model.timing import LONGEST_HALT


class Halts(NamedTuple):
    """`stands` are the long waits on tracks where trains may stand. The train loses `seconds` more, most `on` this."""

    stands: tuple[Stand, ...] = ()
    seconds: int = 0
    on: str = ""


def halts_of(project: Project, move: Move, fastest: tuple[Step, ...]) -> Halts:
    lost = move.end - fastest[-1].leave
    if lost <= LONGEST_HALT:
        return Halts()
    if project.rules.hold_whole_route:
        # Under that convention a train is on its destination from the start of its move.
        return Halts() if project.allows_standing(move.destination) else Halts((), lost, move.destination)
    stands, excess = [], []
    for i, (step, least) in enumerate(zip(move.steps, fastest, strict=True)):
        (start, end), (since, until) = _alone_on(move.steps, i), _alone_on(fastest, i)
        waits = 0
        if project.lets_wait(step.element, project.length(move.units)):
            waits = max(0, end - start - max(0, until - since))
            lost -= waits
            if waits > LONGEST_HALT:
                stands.append(Stand(step.element, move.units, project.length(move.units), (), start, end))
        element = project.station[step.element]
        excess.append((step.leave - step.enter - (least.leave - least.enter) - waits, element.length, element.name))
    return Halts(tuple(stands), lost, max(excess)[-1])


def _alone_on(steps: tuple[Step, ...], i: int) -> tuple[int, int]:
    """From when the tail is on an element until the head leaves it."""
    since = max((step.leave for step in steps[:i]), default=steps[0].enter)
    return since, steps[i + 1].enter if i + 1 < len(steps) else steps[i].leave
