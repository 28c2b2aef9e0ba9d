"""Taking up a train at the point where its plan ends."""

from dataclasses import replace

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.plan import Units


def last_place(report: Report, units: Units) -> LooseTrain | None:
    """The first train with any of these units that has no further plan, or would depart just as it stands."""
    for trains in (report.loose, report.leaving):
        if found := [train for train in trains if not set(units).isdisjoint(train.units)]:
            return min(found, key=lambda train: train.ready)
    return None


def reopened(report: Report, train: LooseTrain) -> Report:
    """The report with this train as it is to be planned, and with any departure that it makes open again."""
    names = set(map(report.project.departure_of.get, train.units))
    stands = [
        stand._replace(open=True) if (stand.units, stand.start) == (train.units, train.since) else stand
        for stand in report.occupancy.stands[train.track]
    ]
    return replace(
        report,
        occupancy=replace(report.occupancy, stands=report.occupancy.stands | {train.track: stands}),
        loose=(*(other for other in report.loose if other.units != train.units), train),
        departed=report.departed - names,
    )
