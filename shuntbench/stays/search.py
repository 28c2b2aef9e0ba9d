"""The best places to keep a train, from its arrival or a later moment until it departs."""

import time
from dataclasses import replace
from itertools import product

from shuntbench.model.project import Project
from shuntbench.routing.proposals import Proposals, Stop, never, without_collecting
from shuntbench.stays.effort import PATIENT, THOROUGH, Effort, first_limits
from shuntbench.stays.making_room import stays_by_making_room
from shuntbench.stays.report import stranding
from shuntbench.stays.rounds import Round
from shuntbench.stays.shortfall import why_few
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import StayRequest, subject_of


@without_collecting()
def find_stays(project: Project, request: StayRequest, stop: Stop = never) -> Proposals[Stay]:
    """The best stays by moves, then distance. The checker has accepted each: none adds a conflict.

    Only where there is no other stay does one change another train's plan, or leave a departure without a unit.
    Raises InputError for a request that makes no sense.
    """
    began = time.perf_counter()
    search = _search(project, request, stop, may_strand=False, thorough=True)
    stays, reason = search.best(), None
    if stop() and len(stays) < request.count:
        return Proposals(stays, "the search was stopped", time.perf_counter() - began)
    if len(stays) < request.count:
        reason = why_few(search.subject, search.start.availability, search.options, stays, search.effort)
    if not stays and request.make_room:
        spent = 0

        def quick(changed: Project, asked: StayRequest) -> tuple[Stay, ...]:
            nonlocal spent
            attempt = _search(changed, replace(asked, count=1), stop, may_strand=False, thorough=False)
            spent += attempt.effort.spent
            return attempt.best()

        if stays := stays_by_making_room(
            project, request, search.subject, quick, lambda: spent > THOROUGH.search or stop()
        ):
            reason = f"it only fits if another train is planned anew: {reason}"
    if not stays and (stays := _search(project, request, stop, may_strand=True, thorough=True).best()):
        is_cause = all(stay.strands for stay in stays)
        reason = f"every stay that is free {stranding(stays[0])}" if is_cause else reason
    return Proposals(stays, reason if len(stays) < request.count else None, time.perf_counter() - began)


def _search(project: Project, request: StayRequest, stop: Stop, *, may_strand: bool, thorough: bool) -> Round:
    """Leave room for the trains that are still to be planned, and give the optional services, if at all possible."""
    plain = replace(subject_of(project, request), far_ahead=may_strand)
    wanting = plain.with_optional_services() if project.timetable.service_rules else plain
    subjects = [wanting] * (wanting.trains != plain.trains) + [plain]
    for leave_room, subject in product((True, False) if request.leave_room else (False,), subjects):
        search = Round(
            project, subject, request.count, Effort(request.blocked, stop, first_limits(project.station)), leave_room
        )
        search.run(may_strand)
        if thorough and len(search.stays) < request.count and search.effort.cut_short and not stop():
            found = search.stays
            search = Round(
                project,
                subject,
                request.count,
                Effort(request.blocked, stop, PATIENT if found else THOROUGH),
                leave_room,
            )
            search.stays.update(found)
            search.run(may_strand)
        if search.stays or stop():
            break
    return search
