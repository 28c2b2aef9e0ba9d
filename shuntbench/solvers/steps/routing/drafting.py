"""Gives trains that are not routed the moves that they need, as if no other train were being shunted."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from shuntbench.checking.findings import OpenTask
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Units
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.steps.blocks import tied_to
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.routing.routing_jobs import RoutedJobs, jobs_of
from shuntbench.stays.composer import Composer
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort, first_limits
from shuntbench.stays.reserving import availability_of
from shuntbench.stays.subject import StayRequest, subject_of

_DEPARTURES_TRIED = 3


def _may_give_way(project: Project, moves: Iterable[Move]) -> list[Move]:
    pinned = set(project.plan.pinned)
    return [move for move in moves if pinned.isdisjoint(move.units)]


def as_booked(project: Project, units: Units, stop: Stop, giving_way: list[Move]) -> Project:
    """With the bookings of these units as moves. Where no route is free, they clash with the moves `giving_way`."""
    if not project.plan.bookings_of(units):
        return project
    calendar = BookingCalendar(project)
    routing = RoutedJobs.empty(calendar)
    for job in jobs_of(calendar, tied_to(calendar.blocks, units)):
        if stop():
            break
        if found := routing.attempt(job):
            routing = found
        elif routing.is_ready_for(job):
            clear = replace(routing, holds=routing.holds.without(_may_give_way(project, [*giving_way, *routing.moves])))
            if found := clear.attempt(job) or clear.attempt(job, stops=1) or clear.attempt(job, with_bookings=False):
                routing = routing.having(job, found.done[job])
    return routing.project


def drafts(project: Project, task: OpenTask, stop: Stop) -> Iterator[Project]:
    """Ways to do an open task if all moves that are not pinned would give way: as booked, and then on any tracks."""
    movable = _may_give_way(project, project.plan.moves)
    booked = as_booked(project, task.units, stop, movable)
    if booked.plan.moves != project.plan.moves:
        yield booked
    if not set(project.plan.pinned).isdisjoint(task.units):
        return
    try:
        subject = subject_of(project, StayRequest(train=task.units[0] if task.units else task.train))
    except InputError:
        # Its plan so far has a conflict, which only the planner can take back.
        return
    availability = availability_of(subject.report, False).releasing(subject.in_the_way())
    start = Draft(
        replace(availability, holds=availability.holds.without(_may_give_way(project, availability.project.plan.moves)))
    )
    composer = Composer(subject.report, Effort(frozenset(), stop, first_limits(project.station)))
    options = composer.ranked(start, subject.options(composer.pool(start)))
    for option in islice((option for option in options if not option.strands), _DEPARTURES_TRIED):
        yield from (project.with_plan(draft.plan()) for draft in composer.deliver(start, option, 2))
    if subject.may_stay and not options and not project.departures_of(task.units):
        train = subject.trains[0]
        yield from (project.with_plan(replace(d, kept=train.units).plan()) for d in composer.keep(start, train, 2))
