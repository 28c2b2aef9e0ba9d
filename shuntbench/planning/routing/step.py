"""Routes the booked blocks, and reports on the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.editing.booking import booking_faults
from shuntbench.model.clock import FOREVER, show_time
from shuntbench.model.intentions import Hindrance
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.wording import count, listing, metres
from shuntbench.planning.blocks import tied_to, units_of
from shuntbench.planning.control import Control, Figure, Outcome, Table
from shuntbench.planning.diary import Diary
from shuntbench.planning.driving import free_cost
from shuntbench.planning.routing.board import Board, Job, jobs_of, needs_a_place
from shuntbench.planning.routing.ordering import in_order, two_opt
from shuntbench.planning.routing.repair import by_stays, parked_again
from shuntbench.planning.routing.trips import cost_of
from shuntbench.planning.together.fitting import fitted_in
from shuntbench.search.obstacles import no_route
from shuntbench.search.proposals import without_collecting


@without_collecting()
def route(project: Project, units: Units, control: Control) -> Outcome:
    """It adds no conflict. What cannot be routed stays an open task, with the reason."""
    diary, preferences = Diary(project), project.preferences
    blocks = tied_to(diary.blocks, units)
    jobs = jobs_of(diary, blocks)
    board = in_order(Board.empty(diary), jobs, control, lambda share: control.progress("Routing", 0.4 * share))
    if control.is_over():
        return _outcome(board, board, board.project, units, cut_short=True)
    for number in range(preferences.two_opt_passes):
        control.offer(_outcome(board, board, board.project, units))

        def progress(share: float, number: int = number) -> None:
            control.progress("Trying other orders", 0.4 + 0.4 * (number + share) / preferences.two_opt_passes)

        # Routing more matters more than routing better, so the repair keeps a part of the time.
        before, board = board, two_opt(board, jobs, control.share(0.6), progress)
        if board is before:
            break
    outcome, last = _outcome(board, board, board.project, units), board
    if preferences.repair:
        control.offer(outcome)
        for last in parked_again(board, jobs, units, control.share(0.7)):
            control.offer(outcome := _outcome(board, last, last.project, units))
        repaired, own = last.project, units_of(blocks)
        for repaired in by_stays(last.project, own, control.share(0.7), others=not units, booked=project.plan):
            control.offer(outcome := _outcome(board, last, repaired, units))
        for fitted in fitted_in(repaired, own, control, others=not units):
            control.offer(outcome := _outcome(board, last, fitted, units))
    return outcome


def _jobs(board: Board, units: Units) -> list[Job]:
    return jobs_of(board.diary, tied_to(board.diary.blocks, units))


def _outcome(first: Board, board: Board, project: Project, units: Units, *, cut_short: bool = False) -> Outcome:
    """`first` is routed as it was booked. The repair has made `board` of it, and then `project`."""
    report, jobs = check(project), _jobs(board, units)
    added = set(project.plan.activities) - set(first.diary.project.plan.activities)
    unmoved = set(units_of(board.diary.blocks)).difference(*(activity.units for activity in added))
    left = [
        job
        for job in jobs
        if job not in board.done
        and (job.departure not in report.departed if job.departure else not unmoved.isdisjoint(units_of(job.blocks)))
    ]
    # What was not tried gets no hindrance, so that it still waits for this step.
    hindrances = [] if cut_short else [h for job in left for h in _hindrances(board, job)]
    notes = list(dict.fromkeys(f"{project.train_name(h.units)} is not routed: {h.reason}." for h in hindrances))
    if cut_short and left:
        notes.append(f"Route was cut short with {count(sum(j.requests for j in left), 'move')} to go. Run it again.")
    if project.plan.activities != first.project.plan.activities:
        notes.append("Not all could be routed as booked, so the repair has chosen other tracks for some trains.")
    # A block that stays where it stands has nothing left to be routed, though none of its activities changed.
    settled = {unit for job in jobs for unit in units_of(job.blocks)} - {u for j in left for u in units_of(j.blocks)}
    plan = project.plan.unbooked(settled - set(project.plan.pinned)).unbooked(settled, FOREVER)
    renewed = {hindrance.units for hindrance in hindrances}
    plan = replace(plan, hindrances=(*(h for h in plan.hindrances if h.units not in renewed), *hindrances))
    after = 1 - sum(job.requests for job in left) / (sum(job.requests for job in jobs) or 1)
    figures = _figures(first, _jobs(first, units), after, project)
    return Outcome(project.with_plan(plan), figures, tuple(notes), (_table(board, project),))


def _hindrances(board: Board, job: Job) -> Iterator[Hindrance]:
    diary, project = board.diary, board.diary.project
    for block in job.blocks:
        if job.departure and block not in board.parked:
            continue
        earlier = [h.reason for h in project.plan.hindrances if h.units == block.units]
        if job.departure is None and needs_a_place(diary, block):
            reason = earlier[0] if earlier else "no track is booked for it"
        elif not board.is_ready_for(job):
            reason = f"{job.departure} lacks its other units" if job.departure else "the rest of its train has no track"
        elif job.departure and board.parked[block].services_due:
            reason = earlier[0] if earlier else "no time was found for its service"
        else:
            reason = _obstacle(board, job, job.blocks.index(block))
        yield Hindrance(block.units, None, reason)


def _obstacle(board: Board, job: Job, number: int) -> str:
    project, block = board.diary.project, job.blocks[number]
    stays = [stay for stay in board.diary.stays[block] if stay.entry]
    if job.departure and block.departure:
        origin, goals, faults = board.parked[block].track, [block.departure.track], []
        when = f"before {job.departure} leaves at {show_time(block.departure.time)}"
    else:
        origin, goals, when = block.part.track, [stay.track for stay in stays], f"after {show_time(block.part.ready)}"
        faults = [fault for stay in stays for fault in booking_faults(project, stay)]
    if not goals or goals == [origin]:
        return f"it cannot stay on {origin} or be split or coupled there in time"
    never = no_route(project, project.build(block.units), frozenset(), origin, goals[0])
    return never or listing(faults) or f"no route from {origin} to {listing(goals)} is free in time {when}"


def _figures(board: Board, jobs: Sequence[Job], after_repair: float, project: Project) -> tuple[Figure, ...]:
    requests, whole = sum(job.requests for job in jobs), check(project)
    unrouted = sum(job.requests for job in jobs if job not in board.done)
    move_weight = project.preferences.move_weight
    driven = sum(cost_of(board.diary.bare, move) - move_weight for move in board.moves)
    least = sum(free_cost(project, move.units, move.track, Side, move.destination) for move in board.moves)
    counts = (
        ("requests", "Moves asked for", requests),
        ("unrouted", "Not routed", unrouted),
        ("stops", "Unbooked stops", sum(max(0, len(done.moves) - job.requests) for job, done in board.done.items())),
        ("moves", "Moves in the plan", whole.figures.moves),
        ("reversals", "Reversals", whole.figures.reversals),
        ("simultaneous", "Simultaneous moves", board.simultaneous),
        ("open_tasks", "Open tasks", len(whole.open_tasks)),
    )
    shares = (
        ("routed", "Routed", 1 - unrouted / requests if requests else 1),
        ("routed_after_repair", "Routed after repair", after_repair),
        ("detour", "Above the empty station", max(0, driven / least - 1) if least else 0),
    )
    return (
        *(Figure(key, title, value, f"{value:.1%}") for key, title, value in shares),
        *(Figure(key, title, value, str(value)) for key, title, value in counts),
        Figure("cost", "Cost", board.cost, metres(board.cost)),
    )


def _table(board: Board, project: Project) -> Table:
    old, station = set(board.diary.project.plan.moves), project.station
    rows = tuple(
        (
            project.train_name(move.units),
            show_time(move.start),
            move.track,
            move.destination,
            metres(station.distance(move.route, project.length(move.units))),
            str(len(station.reversals(move.route))),
        )
        for move in project.plan.moves
        if move not in old
    )
    return Table("Moves", ("Train", "Start", "From", "To", "Distance", "Reversals"), rows)
