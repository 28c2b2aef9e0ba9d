"""Builds the yard that a search sees, with room kept for the trains that are still to be planned."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from statistics import median_low

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER, show_time
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import ENDS, Side, Use
from shuntbench.model.timing import Build
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.search.berths import berth_at
from shuntbench.search.matching import Pool
from shuntbench.search.router import Router
from shuntbench.search.ways import ANY_EXIT, ANY_GATE
from shuntbench.search.windows import clip
from shuntbench.search.yard import Claim, Yard

PLATFORM_TIME = 15 * 60
"""How long a platform is kept for an unplanned train after it arrives, and before it departs."""
_LONGEST_WAIT = 6 * 3600
_SAMPLE = 16


@by_identity(4)
def yard_of(report: Report, courteous: bool) -> Yard:
    """A `courteous` yard also keeps platforms and service tracks free for when unplanned trains will want them."""
    project = report.project
    loose = {train.units: train for train in report.loose}
    waiting = [d for d in project.timetable.departures if d.train not in report.departed]
    pool = Pool(project, report.loose, waiting) if courteous else None
    stands, claims = [], []
    for stand in report.occupancy.all_stands():
        if stand.yields:
            train = loose[stand.units]
            stand = _expected_stand(
                project, stand, train, PLATFORM_TIME if courteous else project.rules.least_stand, pool
            )
            if courteous and _must_move_on(project, train):
                why = f"is kept for {project.train_name(stand.units)}, which comes at {show_time(stand.start)}"
                claims.append(Claim(stand.track, stand.start, stand.end, why, stand.units, courtesy=True))
        stands.append(stand)
    for d in waiting:
        if d.leaves:
            why = f"is kept for {d.train}, which leaves at {show_time(d.time)}"
            claims.append(Claim(d.track, d.time - 1, d.time, why, departure=d.train))
            if courteous and project.allows_standing(d.track):
                claims.append(Claim(d.track, d.time - PLATFORM_TIME, d.time, why, (), d.train, True))
    claims += gateway_claims(report) if courteous else ()
    yard = Yard.of(project, report.occupancy.holds, stands, claims, project.plan.services)
    for train in sorted(report.loose, key=lambda train: train.ready) if courteous else ():
        yard = _with_room_for_services(yard, train)
    return yard


def gateway_claims(report: Report) -> Iterator[Claim]:
    """Where trains may not stand, they need the way out at once, and the way in at the last moment."""
    project = report.project
    throat_of = cache(lambda track, build: _throat(project, track, build))
    for train in report.loose:
        if not project.allows_standing(train.track):
            throat, duration = throat_of(train.track, project.build(train.units))
            why = f"is kept for {project.train_name(train.units)}, which comes at {show_time(train.ready)}"
            yield from (
                Claim(name, train.ready, train.ready + duration, why, train.units, None, True, True) for name in throat
            )
    for d in project.timetable.departures:
        if d.train not in report.departed and d.leaves and not project.allows_standing(d.track):
            throat, duration = throat_of(d.track, runs_of(project).departures[d.train].build)
            why = f"is kept for {d.train}, which leaves at {show_time(d.time)}"
            yield from (Claim(name, d.time - duration, d.time, why, (), d.train, True, True) for name in throat)


def _throat(project: Project, track: str, build: Build) -> tuple[set[str], int]:
    """The elements that the ways from a track to all sidings share, and how long the middling one takes."""
    router = Router(project, build, frozenset())
    sidings = [siding.name for siding in project.station.tracks if siding.use is Use.SIDING][:_SAMPLE]
    ways = [way for siding in sidings if (way := router.best(track, ANY_EXIT, siding, ANY_GATE))]
    if not ways:
        return set(), 0
    return set(ways[0].route).intersection(*(way.route for way in ways)), median_low(way.duration for way in ways)


def _must_move_on(project: Project, train: LooseTrain) -> bool:
    return project.station[train.track].use is Use.PLATFORM or not project.allows_standing(train.track)


def _expected_stand(project: Project, stand: Stand, train: LooseTrain, grace: int, pool: Pool | None) -> Stand:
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


def _with_room_for_services(yard: Yard, train: LooseTrain) -> Yard:
    """Pencil the train in on a track for each service that it needs, soon after it comes."""
    project, length = yard.project, yard.project.length(train.units)
    earliest = train.ready + PLATFORM_TIME // 3
    for service in train.services_due:
        span = 2 * PLATFORM_TIME + max(n.duration for needs in train.needs for n in needs if n.service == service)
        tracks = [track for f in project.station.facilities if service in f.services for track in f.tracks]
        for start, track in product(range(earliest, earliest + _LONGEST_WAIT, PLATFORM_TIME), tracks):
            side = _way_in(project, track)
            ranks = ranks_on_entering(side, start, len(train.units))
            berth = berth_at(yard, track, ranks[0], length, start)
            if track != train.track and clip(berth.exits(side), start + span, start + span):
                pencilled = Stand(track, train.units, length, ranks, start, start + span, side, open=True, yields=True)
                yard, earliest = yard.adding((), [pencilled]), start + span
                break
    return yard
