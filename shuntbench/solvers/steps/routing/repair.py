"""Other tracks for what Route leaves open: by parking again, and as a last resort by the Stays search."""

from collections import Counter
from collections.abc import Iterator, Sequence

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.solvers.steps.blocks import Block, tied_to
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.parking.step import park
from shuntbench.solvers.steps.routing.ordering import in_order, two_opt
from shuntbench.solvers.steps.routing.routing_jobs import RoutedJobs, RoutingJob, jobs_of
from shuntbench.solvers.steps.service import service
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest

_FAILURE, _CHANGE = 12_000, 1500


def parked_again(
    routing: RoutedJobs, jobs: Sequence[RoutingJob], units: Units, control: Control
) -> Iterator[RoutedJobs]:
    """Each routing that leaves less open than any before. A track that failed a block gets dearer for it each time."""
    project, failures = routing.calendar.project, Counter[tuple[Units, str]]()
    preferences, fewest = project.preferences, unrouted(routing, jobs)
    for _ in range(preferences.repair_rounds):
        tracks = {block.units: stays[-1].track for block, stays in routing.calendar.stays.items() if stays}
        failed = [b for job in jobs if job not in routing.done and routing.is_ready_for(job) for b in job.blocks]
        if not (
            blamed := [
                (b.units, tracks[b.units]) for b in failed if b.units in tracks and not routing.calendar.is_pinned(b)
            ]
        ):
            return
        failures.update(blamed)

        def surcharge(block: Block, track: str, tracks: dict[Units, str] = tracks) -> float:
            # The others move only to make room, so that what was routed mostly can be again.
            return _FAILURE * failures[block.units, track] + _CHANGE * (tracks.get(block.units) != track)

        control.progress("Parking again", 0.8)
        quiet = Control(control.left, control.seed, control.stop)
        calendar = BookingCalendar(service(park(project, units, quiet, surcharge).project, units, quiet).project)
        jobs = jobs_of(calendar, tied_to(calendar.blocks, units))
        routing = in_order(RoutedJobs.empty(calendar), jobs, quiet, lambda _: None)
        routing = two_opt(routing, jobs, quiet, lambda _: None, unrouted_only=True)
        if control.is_over():
            return
        if unrouted(routing, jobs) < fewest:
            fewest = unrouted(routing, jobs)
            yield routing


def unrouted(routing: RoutedJobs, jobs: Sequence[RoutingJob]) -> tuple[int, int]:
    """The jobs that are left, and their moves."""
    left = [job.requests for job in jobs if job not in routing.done]
    return len(left), sum(left)


def by_stays(
    project: Project, units: Units, control: Control, *, others: bool, booked: Plan | None = None
) -> Iterator[Project]:
    """The project after each train of these units that gets a stay. With `others`, another may be planned anew.

    `booked` is the plan before routing, whose pinned bookings still hold though they are carried out.
    """
    tried: set[Units] = set()
    while not control.is_over():
        tasks = (t for t in check(project).open_tasks if t.units not in tried and not set(units).isdisjoint(t.units))
        if (task := next(tasks, None)) is None:
            return
        tried.add(task.units)
        control.progress(f"Repairing {task.train}", 0.9)
        if not all(all(project.matching[departure.train]) for departure in project.departures_of(task.units)):
            continue
        try:
            found = find_stays(project, StayRequest(train=task.units[0], count=1, make_room=others), control.is_over)
        except InputError:
            # Its plan so far has a conflict or a pin, which only the planner can take back.
            continue
        for stay in found.alternatives:
            after = project.with_plan(stay.plan)
            if not project.plan.pins_broken_by(stay.plan) and not (booked and _strays(booked, project, after)):
                yield (project := after)


def _strays(booked: Plan, before: Project, after: Project) -> bool:
    """Whether a new move takes a train where it may not stand, other than to be served or to depart."""
    served = {(unit, service.track) for service in after.plan.services for unit in service.units}
    return any(
        not booked.may_stand([unit], move.destination, for_service=(unit, move.destination) in served)
        and all(departure.track != move.destination for departure in after.departures_of([unit]))
        for move in set(after.plan.moves) - set(before.plan.moves)
        for unit in move.units
    )
