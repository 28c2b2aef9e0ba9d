"""Routes the booked blocks, and reports on the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.editing.booking import booking_faults
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Hindrance
from shuntbench.model.plan import Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.wording import count, listing, metres
from shuntbench.routing.obstacles import no_route
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.outcome import Figure, Outcome, Table
from shuntbench.solvers.steps.blocks import tied_to
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.driving import free_cost
from shuntbench.solvers.steps.routing.fitting import fitted_in
from shuntbench.solvers.steps.routing.ordering import in_order, two_opt
from shuntbench.solvers.steps.routing.repair import by_stays, parked_again
from shuntbench.solvers.steps.routing.routing_jobs import RoutedJobs, RoutingJob, jobs_of, needs_a_place
from shuntbench.solvers.steps.routing.trips import cost_of


@without_collecting()
def route(project: Project, units: Units, control: Control) -> Outcome:
    """It adds no conflict. What cannot be routed stays an open task, with the reason."""
    calendar, preferences = BookingCalendar(project), project.preferences
    blocks = tied_to(calendar.blocks, units)
    jobs = jobs_of(calendar, blocks)
    routing = in_order(
        RoutedJobs.empty(calendar), jobs, control, lambda share: control.progress("Routing", 0.4 * share)
    )
    if control.is_over():
        return _outcome(routing, routing, routing.project, units, cut_short=True)
    for number in range(preferences.two_opt_passes):
        control.offer(_outcome(routing, routing, routing.project, units))

        def progress(share: float, number: int = number) -> None:
            control.progress("Trying other orders", 0.4 + 0.4 * (number + share) / preferences.two_opt_passes)

        # Routing more matters more than routing better, so the repair keeps a part of the time.
        before, routing = routing, two_opt(routing, jobs, control.share(0.6), progress)
        if routing is before:
            break
    outcome, last = _outcome(routing, routing, routing.project, units), routing
    if preferences.repair:
        control.offer(outcome)
        for last in parked_again(routing, jobs, units, control.share(0.7)):
            control.offer(outcome := _outcome(routing, last, last.project, units))
        repaired, own = last.project, units_of(blocks)
        for repaired in by_stays(last.project, own, control.share(0.7), others=not units, booked=project.plan):
            control.offer(outcome := _outcome(routing, last, repaired, units))
        for fitted in fitted_in(repaired, own, control, others=not units):
            control.offer(outcome := _outcome(routing, last, fitted, units))
    return outcome


def _jobs(routing: RoutedJobs, units: Units) -> list[RoutingJob]:
    return jobs_of(routing.calendar, tied_to(routing.calendar.blocks, units))


def _outcome(
    first: RoutedJobs, routing: RoutedJobs, project: Project, units: Units, *, cut_short: bool = False
) -> Outcome:
    """`first` is routed as it was booked. The repair has made `routing` of it, and then `project`."""
    report, jobs = check(project), _jobs(routing, units)
    added = set(project.plan.activities) - set(first.calendar.project.plan.activities)
    unmoved = set(units_of(routing.calendar.blocks)).difference(*(activity.units for activity in added))
    left = [
        job
        for job in jobs
        if job not in routing.done
        and (job.departure not in report.departed if job.departure else not unmoved.isdisjoint(units_of(job.blocks)))
    ]
    # What was not tried gets no hindrance, so that it still waits for this step.
    hindrances = [] if cut_short else [h for job in left for h in _hindrances(routing, job)]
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
    return Outcome(project.with_plan(plan), figures, tuple(notes), (_table(routing, project),))


def _hindrances(routing: RoutedJobs, job: RoutingJob) -> Iterator[Hindrance]:
    calendar, project = routing.calendar, routing.calendar.project
    for block in job.blocks:
        if job.departure and block not in routing.parked:
            continue
        earlier = [h.reason for h in project.plan.hindrances if h.units == block.units]
        if job.departure is None and needs_a_place(calendar, block):
            reason = earlier[0] if earlier else "no track is booked for it"
        elif not routing.is_ready_for(job):
            reason = f"{job.departure} lacks its other units" if job.departure else "the rest of its train has no track"
        elif job.departure and routing.parked[block].services_due:
            reason = earlier[0] if earlier else "no time was found for its service"
        else:
            reason = _obstacle(routing, job, job.blocks.index(block))
        yield Hindrance(block.units, None, reason)


def _obstacle(routing: RoutedJobs, job: RoutingJob, number: int) -> str:
    project, block = routing.calendar.project, job.blocks[number]
    stays = [stay for stay in routing.calendar.stays[block] if stay.entry]
    if job.departure and block.departure:
        origin, goals, faults = routing.parked[block].track, [block.departure.track], []
        when = f"before {job.departure} leaves at {project.show_time(block.departure.time)}"
    else:
        origin, goals, when = (
            block.part.track,
            [stay.track for stay in stays],
            f"after {project.show_time(block.part.ready)}",
        )
        faults = [fault for stay in stays for fault in booking_faults(project, stay)]
    if not goals or goals == [origin]:
        return f"it cannot stay on {origin} or be split or coupled there in time"
    never = no_route(project, project.profile(block.units), frozenset(), origin, goals[0])
    return never or listing(faults) or f"no route from {origin} to {listing(goals)} is free in time {when}"


def _figures(
    routing: RoutedJobs, jobs: Sequence[RoutingJob], after_repair: float, project: Project
) -> tuple[Figure, ...]:
    requests, whole = sum(job.requests for job in jobs), check(project)
    unrouted = sum(job.requests for job in jobs if job not in routing.done)
    move_weight = project.preferences.move_weight
    driven = sum(cost_of(routing.calendar.bare, move) - move_weight for move in routing.moves)
    least = sum(free_cost(project, move.units, move.track, Side, move.destination) for move in routing.moves)
    counts = (
        ("requests", "Moves asked for", requests),
        ("unrouted", "Not routed", unrouted),
        ("stops", "Unbooked stops", sum(max(0, len(done.moves) - job.requests) for job, done in routing.done.items())),
        ("moves", "Moves in the plan", whole.figures.moves),
        ("reversals", "Reversals", whole.figures.reversals),
        ("simultaneous", "Simultaneous moves", routing.simultaneous),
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
        Figure("cost", "Cost", routing.cost, metres(routing.cost)),
    )


def _table(routing: RoutedJobs, project: Project) -> Table:
    old, station = set(routing.calendar.project.plan.moves), project.station
    rows = tuple(
        (
            project.train_name(move.units),
            project.show_time(move.start),
            move.track,
            move.destination,
            metres(station.distance(move.route, project.length(move.units))),
            str(len(station.reversals(move.route))),
        )
        for move in project.plan.moves
        if move not in old
    )
    return Table("Moves", ("Train", "Start", "From", "To", "Distance", "Reversals"), rows)
