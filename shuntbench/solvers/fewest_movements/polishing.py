"""Improves a list of moves: from some event on, a few decisions are left partly to chance and the rest made anew."""

from collections.abc import Iterator
from random import Random

from shuntbench.jobs.control import Control
from shuntbench.solvers.fewest_movements.beam_search import BeamParams, BeamSearch
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming
from shuntbench.solvers.fewest_movements.rollout_tables import RolloutTables
from shuntbench.solvers.fewest_movements.scheduling import Scheduling, UntimedMove, lines_of

_TRIES_PER_EVENT = 8
"""It gives up after so many tries without a gain."""


def _worth(playing: Scheduling) -> tuple[int, int]:
    return len(playing.end.missed) + len(playing.hindrances), playing.end.cost


def polished(
    timing: MoveTiming, tables: RolloutTables, lines: list[UntimedMove], control: Control
) -> Iterator[list[UntimedMove] | None]:
    """After each try, the moves if they are better than all before."""
    best, rng, gaps = Scheduling(timing, lines), Random(control.seed), [turn.gap for turn in tables.turns]
    fruitless = 0
    while fruitless < _TRIES_PER_EVENT * len(gaps) and not control.is_over():
        places = range(len(gaps))
        if best.end.missed and rng.random() < 0.8:
            failed = rng.choice(best.end.missed)
            places = places[: sum(gap <= failed for gap in gaps) or 1][-rng.choice((4, 12, 30)) :]
        place = rng.choice(places)
        first, last = gaps[place], gaps[min(place + rng.choice((1, 2, 4, 8)), len(gaps) - 1)]
        params = BeamParams(seed=rng.randrange(2**32), noise_until=last, rescues=0, most_missed=len(best.end.missed))
        # Where the scan comes to a state of the best plan, the rest of that plan serves again.
        known = {} if best.end.missed else {i: now.state for i, now in enumerate(best.before) if i > last}
        end, met = BeamSearch(timing, tables, params).run_from(first, best.before[first], control, known)
        rest = [
            UntimedMove(run.gap, run.way, len(run.units), None, run.start) for run in best.end.runs if run.gap >= met
        ]
        worth = _worth(best)
        if (len(end.missed), end.cost + sum(line.way.cost for line in rest)) <= worth:
            trial = Scheduling(timing, lines_of(end.runs) + rest)
            best = trial if _worth(trial) <= worth else best
        fruitless = 0 if _worth(best) < worth else fruitless + 1
        yield None if fruitless else lines_of(best.end.runs)
