"""The availability that a search starts from, with room kept for the trains that are still to be planned."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from statistics import median_low

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import ENDS, Side, Use
from shuntbench.model.timing import TrainProfile
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.routing.availability import Availability, Claim
from shuntbench.routing.berths import berth_at
from shuntbench.routing.router import Router
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE
from shuntbench.routing.windows import clip
from shuntbench.stays.matching import UnmatchedPool

PLATFORM_TIME = 15 * 60
"""How long a platform is kept for an unplanned train after it arrives, and before it departs."""
_LONGEST_WAIT = 6 * 3600
_SAMPLE = 16


@by_identity(4)
def availability_of(report: Report, leave_room: bool) -> Availability:
    """With `leave_room` it also keeps platforms and service tracks free for when unplanned trains will want them."""
    project = report.project
    loose = {train.units: train for train in report.loose}
    waiting = [d for d in project.timetable.departures if d.train not in report.departed]
    pool = UnmatchedPool(project, report.loose, waiting) if leave_room else None
    stands, claims = [], []
    for stand in report.occupancy.all_stands():
        if stand.yields:
            train = loose[stand.units]
            stand = _expected_stand(
                project, stand, train, PLATFORM_TIME if leave_room else project.rules.least_stand, pool
            )
            if leave_room and _must_move_on(project, train):
                why = f"is kept for {project.train_name(stand.units)}, which comes at {project.show_time(stand.start)}"
                claims.append(Claim(stand.track, stand.start, stand.end, why, stand.units, optional=True))
        stands.append(stand)
    for d in waiting:
        if d.leaves:
            why = f"is kept for {d.train}, which leaves at {project.show_time(d.time)}"
            claims.append(Claim(d.track, d.time - 1, d.time, why, departure=d.train))
            if leave_room and project.allows_standing(d.track):
                claims.append(Claim(d.track, d.time - PLATFORM_TIME, d.time, why, (), d.train, True))
    claims += gateway_claims(report) if leave_room else ()
    availability = Availability.of(project, report.occupancy.holds, stands, claims, project.plan.services)
    for train in sorted(report.loose, key=lambda train: train.ready) if leave_room else ():
        availability = _with_room_for_services(availability, train)
    return availability


def gateway_claims(report: Report) -> Iterator[Claim]:
    """Where trains may not stand, they need the way out at once, and the way in at the last moment."""
    project = report.project
    throat_of = cache(lambda track, profile: _throat(project, track, profile))
    for train in report.loose:
        if not project.allows_standing(train.track):
            throat, duration = throat_of(train.track, project.profile(train.units))
            why = f"is kept for {project.train_name(train.units)}, which comes at {project.show_time(train.ready)}"
            yield from (
                Claim(name, train.ready, train.ready + duration, why, train.units, None, True, True) for name in throat
            )
    for d in project.timetable.departures:
        if d.train not in report.departed and d.leaves and not project.allows_standing(d.track):
            throat, duration = throat_of(d.track, runs_of(project).departures[d.train].profile)
            why = f"is kept for {d.train}, which leaves at {project.show_time(d.time)}"
            yield from (Claim(name, d.time - duration, d.time, why, (), d.train, True, True) for name in throat)


def _throat(project: Project, track: str, profile: TrainProfile) -> tuple[set[str], int]:
    """The elements that the ways from a track to all sidings share, and how long the middling one takes."""
    router = Router(project, profile, frozenset())
    sidings = [siding.name for siding in project.station.tracks if siding.use is Use.SIDING][:_SAMPLE]
    ways = [way for siding in sidings if (way := router.best(track, ANY_EXIT, siding, ANY_GATE))]
    if not ways:
        return set(), 0
    return set(ways[0].route).intersection(*(way.route for way in ways)), median_low(way.duration for way in ways)


def _must_move_on(project: Project, train: LooseTrain) -> bool:
    return project.station[train.track].use is Use.PLATFORM or not project.allows_standing(train.track)


def _expected_stand(project: Project, stand: Stand, train: LooseTrain, grace: int, pool: UnmatchedPool | None) -> Stand:
    """How long a train without a plan is taken to stay. Given a `pool`, it must get out once a departure needs it."""
    if train.leave_by is None and stand.end < FOREVER:
        return stand
    if _must_move_on(project, train):
        return stand._replace(end=min(stand.end, train.ready + grace))
    times = [departure.time for departure in project.departures_of(train.units)]
    if (wanted := min(times) if times else pool.needed_by(train.units) if pool else None) is None:
        return stand
    leaves = max(train.ready + grace, wanted - PLATFORM_TIME)
    return stand._replace(end=min(stand.end, leaves), exit=train.entry.side or _way_in(project, train.track))


def _way_in(project: Project, track: str) -> Side:
    return Side.B if project.station[track].a_side[0] in ENDS else Side.A


def _with_room_for_services(availability: Availability, train: LooseTrain) -> Availability:
    """Keep room for the train on a track for each service that it needs, soon after it comes."""
    project, length = availability.project, availability.project.length(train.units)
    earliest = train.ready + PLATFORM_TIME // 3
    for service in train.services_due:
        span = 2 * PLATFORM_TIME + max(n.duration for needs in train.needs for n in needs if n.service == service)
        tracks = [track for f in project.station.facilities if service in f.services for track in f.tracks]
        for start, track in product(range(earliest, earliest + _LONGEST_WAIT, PLATFORM_TIME), tracks):
            side = _way_in(project, track)
            ranks = ranks_on_entering(side, start, len(train.units))
            berth = berth_at(availability, track, ranks[0], project.profile(train.units), start)
            if track != train.track and clip(berth.exits(side), start + span, start + span):
                expected = Stand(track, train.units, length, ranks, start, start + span, side, open=True, yields=True)
                availability, earliest = availability.adding((), [expected]), start + span
                break
    return availability
