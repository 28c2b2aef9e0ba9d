"""Random arrival delays, passed on through a plan that keeps its order."""

import heapq
import math
import time
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shuntbench.analysis.robustness.precedence import Precedence
from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Plan
from shuntbench.model.project import Project
from shuntbench.model.runs import Run
from shuntbench.model.trains import Departure
from shuntbench.model.wording import count
from shuntbench.routing.proposals import Proposals, Stop

MOST_DAYS = 1_000_000
_AT_ONCE = 1000
_TIGHTEST = 10
Delays = NDArray[np.int32]
"""Seconds, with a row for each arrival or event and a column for each simulated day."""


@dataclass(frozen=True)
class Lateness:
    """How late trains come.

    A `share` of the arrivals is late, by an exponentially distributed time of `mean` seconds. A departure counts as
    late beyond `tolerance` seconds. The plan is run on so many `days`.
    """

    share: float = 0.3
    mean: float = 240
    tolerance: int = 60
    days: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.share <= 1:
            raise InputError("the share of late arrivals must lie between 0 and 100%")
        if not (0 <= self.mean <= DAY and 0 <= self.tolerance <= DAY):
            raise InputError("the mean delay and the tolerance must lie between 0 and a day")
        if not 1 <= self.days <= MOST_DAYS or self.seed < 0:
            raise InputError(f"simulate between 1 and {MOST_DAYS:,} days, with a seed that is not negative")


@dataclass(frozen=True)
class Risk:
    """How a departure fares under delays.

    The `chance` that a departure leaves late. `without_shunting` is what the timetable causes by itself.
    """

    departure: Departure
    chance: float
    without_shunting: float
    mean_delay: float


@dataclass(frozen=True)
class TightMove:
    """A move with little time to spare.

    It can be `slack` seconds late before it holds up `departure`; `chance` is how often it makes that late.
    """

    move: Move
    slack: int
    departure: str
    chance: float


@dataclass(frozen=True)
class Robustness:
    """The result of a simulation. `risks` has every departure that the plan makes, the likeliest to be late first.

    Each of the simulated `days` is one run of the whole plan, which lasts `plan_days`.
    """

    risks: tuple[Risk, ...]
    tightest: tuple[TightMove, ...]
    unplanned: int
    days: int
    seconds: float
    plan_days: int = 1

    @property
    def late(self) -> float:
        """How many departures are late in an average run of the plan."""
        return sum(risk.chance for risk in self.risks)

    @property
    def summary(self) -> str:
        anyway = sum(risk.without_shunting for risk in self.risks)
        span = "on an average day" if self.plan_days == 1 else f"on average over the {self.plan_days} days"
        text = f"{span}, {self.late:.1f} of {count(len(self.risks), 'departure')} leave late"
        text += f"; {anyway:.1f} would without any shunting" * bool(self.late)
        return text + f"; {self.unplanned} more are not planned yet" * bool(self.unplanned)


def propagated(order: Precedence, arrivals: Delays) -> Delays:
    """Two moves may each be first on some element, so the edges are swept until nothing changes."""
    delays = np.zeros((len(order.events), arrivals.shape[1]), np.int32)
    delays[: len(arrivals)] = arrivals
    times = [event.event.time if isinstance(event, Run) else event.start for event in order.events]
    edges = sorted(order.slack.items(), key=lambda edge: times[edge[0][0]])
    total = -1
    while total != (total := int(delays.sum(dtype=np.int64))):
        for (first, second), slack in edges:
            np.maximum(delays[second], delays[first] - slack, out=delays[second])
    return delays


def _slacks(order: Precedence, departures: dict[int, Departure]) -> dict[int, tuple[int, str]]:
    """For each event, the least slack on any chain from it to a departure, and that departure."""
    before = defaultdict(list)
    for (first, second), slack in order.slack.items():
        before[second].append((first, slack))
    found: dict[int, tuple[int, str]] = {}
    queue = sorted((0, i, departure.train) for i, departure in departures.items())
    while queue:
        slack, event, train = heapq.heappop(queue)
        if event not in found:
            found[event] = slack, train
            for first, more in before[event]:
                heapq.heappush(queue, (slack + more, first, train))
    return found


def simulate_delays(project: Project, lateness: Lateness | None = None, control: Control | None = None) -> Robustness:
    """The same settings give the same answer. If it is stopped, the answer is for the days done so far."""
    began, lateness, made = time.perf_counter(), lateness or Lateness(), check(project).departed
    order, timetabled = Precedence(project), Precedence(replace(project, plan=Plan()))
    runs = ((i, event.event) for i, event in enumerate(order.events) if isinstance(event, Run))
    leaving = {i: event for i, event in runs if isinstance(event, Departure) and event.leaves}
    departures = {i: departure for i, departure in leaving.items() if departure.train in made}
    slacks, random = _slacks(order, departures), np.random.default_rng(lateness.seed)
    limits = np.array([slacks.get(i, (math.inf,))[0] + lateness.tolerance for i in range(len(order.events))])
    late, seconds, anyway, days = np.zeros(len(limits)), np.zeros(len(limits)), np.zeros(len(timetabled.events)), 0
    while days < lateness.days and not (days and control and control.stop()):
        shape = len(project.timetable.arrivals), min(_AT_ONCE, lateness.days - days)
        drawn = (random.exponential(lateness.mean, shape) * (random.random(shape) < lateness.share)).astype(np.int32)
        delays = propagated(order, drawn)
        late += (delays > limits[:, None]).sum(axis=1)
        seconds += delays.sum(axis=1)
        anyway += (propagated(timetabled, drawn) > lateness.tolerance).sum(axis=1)
        days += shape[1]
        if control:
            control.progress(f"{days:,} days simulated", days / lateness.days)
    risks = [Risk(d, *(float(sums[i] / days) for sums in (late, anyway, seconds))) for i, d in departures.items()]
    moves = ((i, event) for i, event in enumerate(order.events) if isinstance(event, Move) and late[i])
    tight = [TightMove(move, *slacks[i], float(late[i] / days)) for i, move in moves]
    return Robustness(
        tuple(sorted(risks, key=lambda risk: (-risk.chance, risk.departure.time))),
        tuple(sorted(tight, key=lambda move: (-move.chance, move.slack))[:_TIGHTEST]),
        len(leaving) - len(departures),
        days,
        time.perf_counter() - began,
        project.calendar.days if project.calendar else 1,
    )


def robustness_search(project: Project, lateness: Lateness, stop: Stop) -> Proposals[Robustness]:
    """In the form in which the window's panels ask."""
    found = simulate_delays(project, lateness, Control(stop=stop))
    return Proposals((found,), None, found.seconds)
