"""The result of routing together, as the planner gets it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from shuntbench.checking.roster import most_at_once
from shuntbench.jobs.control import Control
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import sentence
from shuntbench.routing.obstacles import no_route
from shuntbench.solvers.joint_routing.delays import smallest_delay
from shuntbench.solvers.joint_routing.problem import RoutingProblem, RoutingResult, Schedule
from shuntbench.solvers.joint_routing.surroundings import MARGIN
from shuntbench.solvers.joint_routing.ways import TaskWays
from shuntbench.solvers.outcome import Figure, Outcome, Table, Unplanned


def unplanned_in(
    problem: RoutingProblem, schedule: Schedule, ways: TaskWays, rows: Sequence[int] | None, control: Control | None
) -> Iterator[Unplanned]:
    for i, task in enumerate(problem.tasks):
        if i in schedule:
            continue
        if any(before not in schedule for before in task.after):
            why: tuple[int | None, str] = None, "an earlier move of its train is unplanned"
        elif control is None or control.is_over():
            why = None, "the time ran out before a delay was looked for"
        else:
            why = _delay(problem, schedule, ways, i)
        row = None if rows is None else rows[i] + 1
        yield Unplanned(task.units, row, task.origin, task.destination, task.release, task.deadline, *why)


def _delay(problem: RoutingProblem, schedule: Schedule, ways: TaskWays, i: int) -> tuple[int | None, str]:
    task = problem.tasks[i]
    try:
        if not ways.graph(task).links[ways.graph(task).start]:
            cause = no_route(problem.project, task.profile, frozenset(), task.origin, task.destination)
            return None, cause or "no route has the sides asked for and keeps off the parking tracks"
        delay = smallest_delay(problem, schedule, ways, i)
    except InputError as error:
        return None, str(error)
    if delay is None:
        return None, f"no delay up to {MARGIN // 3600} h helps: a train would be blocked, or a track too full"
    times = (
        f"from {problem.project.show_time(delay.placed.start, seconds=True)} to "
        f"{problem.project.show_time(delay.placed.end, seconds=True)}"
    )
    late = f", if its release and deadline may be {_exactly(delay.seconds)} later" if delay.seconds else ""
    return delay.seconds, f"it could run {times}{late}" + " (parked out of turn)" * delay.out_of_turn


def _exactly(seconds: int) -> str:
    """A delay that is rounded down would not do."""
    minutes, rest = divmod(seconds, 60)
    return f"{minutes} min {rest} s" if minutes >= 2 and rest else show_duration(seconds)


def routed(
    before: Project,
    after: Project,
    problem: RoutingProblem,
    result: RoutingResult,
    unplanned: Sequence[Unplanned],
    more: int = 0,
) -> Outcome:
    """`more` moves have been planned outside the problem."""
    moves, weight = after.plan.moves, round(problem.score(result.schedule)[1])
    fewest = result.fewest
    counts = (
        ("planned", "Planned", len(result.schedule) + more),
        ("unplanned", "Unplanned", len(unplanned)),
        ("changed", "Moves changed", len(set(before.plan.moves) - set(moves))),
        ("simultaneous", "Most moves at once", most_at_once(moves)),
        ("weight", "Weight", weight),
    )
    proof = "optimal" if result.optimal else "fewest unplanned" if fewest and unplanned else ""
    figures = (
        *(Figure(key, title, value, f"{value:,}") for key, title, value in counts),
        *[Figure("proved", "Proved", 1, proof)] * bool(proof),
    )
    notes = [sentence(result.remark)] if result.remark else []
    notes += [
        f"{after.train_name(u.units)} is not routed from {u.origin} to {u.destination}: {u.reason}." for u in unplanned
    ]
    tables = (unplanned_table(after, unplanned),) * bool(unplanned)
    bound = len(unplanned) * fewest
    return Outcome(after, figures, tuple(notes), tables, (), bound, result.optimal, tuple(unplanned))


def unplanned_table(project: Project, unplanned: Sequence[Unplanned]) -> Table:
    rows = (
        (
            project.train_name(u.units),
            u.origin,
            u.destination,
            project.show_time(u.release),
            project.show_time(u.deadline),
            u.reason,
        )
        for u in unplanned
    )
    return Table("Unplanned moves", ("Train", "From", "To", "Release", "Deadline", "What would help"), tuple(rows))
