"""Builds the yard that a search sees, with room kept for the trains that are still to be planned."""

from collections import defaultdict

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain, Stand, ranks_on_entering
from shuntbench.model.clock import FOREVER, show_time
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.station import ENDS, Side, Use
from shuntbench.search.berths import berth_at
from shuntbench.search.yard import Claim, Yard

PLATFORM_TIME = 15 * 60
"""How long a platform is kept for an unplanned train after it arrives, and before it departs."""


@by_identity(4)
def yard_of(report: Report, courteous: bool) -> Yard:
    """A `courteous` yard also keeps platforms and service tracks free for when unplanned trains will want them."""
    project = report.project
    loose = {train.units: train for train in report.loose}
    stands: dict[str, list[Stand]] = defaultdict(list)
    claims: dict[str, list[Claim]] = defaultdict(list)
    for stand in report.occupancy.all_stands():
        if stand.yields:
            train = loose[stand.units]
            stand = _expected_stand(project, stand, train, PLATFORM_TIME if courteous else project.rules.least_stand)
            if courteous and _must_move_on(project, train):
                why = f"is kept for {project.train_name(stand.units)}, which comes at {show_time(stand.start)}"
                claims[stand.track].append(Claim(stand.track, stand.start, stand.end, why, stand.units, courtesy=True))
        stands[stand.track].append(stand)
    for closure in project.timetable.closures:
        why = f"is closed from {show_time(closure.start)} until {show_time(closure.end)}"
        claims[closure.element].append(Claim(closure.element, closure.start, closure.end, why))
    for d in project.timetable.departures:
        if d.train not in report.departed and d.leaves:
            why = f"is kept for {d.train}, which leaves at {show_time(d.time)}"
            claims[d.track].append(Claim(d.track, d.time - 1, d.time, why, departure=d.train))
            if courteous and project.allows_standing(d.track):
                claims[d.track].append(Claim(d.track, d.time - PLATFORM_TIME, d.time, why, (), d.train, True))
    ordered = {track: sorted(row, key=lambda stand: stand.start) for track, row in stands.items()}
    yard = Yard(project, report.occupancy.holds, ordered, dict(claims), project.plan.services)
    for train in sorted(report.loose, key=lambda train: train.ready) if courteous else ():
        yard = _with_room_for_services(yard, train)
    return yard


def _must_move_on(project: Project, train: LooseTrain) -> bool:
    return project.station[train.track].use is Use.PLATFORM or not project.allows_standing(train.track)


def _expected_stand(project: Project, stand: Stand, train: LooseTrain, grace: int) -> Stand:
    """How long a train without a plan is taken to stay."""
    names = {project.departure_of.get(unit) for unit in train.units}
    departures = [project.timetable.departure[name] for name in names if name]
    if train.leave_by is None and stand.end < FOREVER:
        return stand
    if _must_move_on(project, train):
        return stand._replace(end=min(stand.end, train.ready + grace))
    if departures:
        leaves = max(train.ready + grace, min(departure.time for departure in departures) - PLATFORM_TIME)
        return stand._replace(end=min(stand.end, leaves), exit=train.entry.side)
    return stand


def _with_room_for_services(yard: Yard, train: LooseTrain) -> Yard:
    """Pencil the train in on a track for each service that it needs, soon after it comes."""
    project, length = yard.project, yard.project.length(train.units)
    start = train.ready + PLATFORM_TIME // 3
    for service in train.services_due:
        end = start + PLATFORM_TIME + max(n.duration for needs in train.needs for n in needs if n.service == service)
        for track in (t for f in project.station.facilities if service in f.services for t in f.tracks):
            side = Side.B if project.station[track].a_side[0] in ENDS else Side.A
            ranks = ranks_on_entering(side, start, len(train.units))
            if track != train.track and berth_at(yard, track, ranks[0], length, start).deadline >= end:
                pencilled = Stand(track, train.units, length, ranks, start, end, side, open=True, yields=True)
                yard, start = yard.adding((), [pencilled]), end
                break
    return yard
