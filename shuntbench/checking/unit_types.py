"""The local rules on unit types: those that a track bars, and how many may share it."""

from collections.abc import Iterable

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.model.errors import unknown
from shuntbench.model.local_rules import local_rules
from shuntbench.model.memo import by_identity
from shuntbench.model.rules import Rules
from shuntbench.model.station import Station
from shuntbench.model.timing import TrainProfile
from shuntbench.model.track_row import periods
from shuntbench.model.wording import count, listing


def first_barred(station: Station, profile: TrainProfile, route: Iterable[str]) -> tuple[str, str] | None:
    """The first track of a route that bars the train, and that in words."""
    if not (barred := station.barred_for(profile.types)):
        return None
    if track := next((name for name in route if name in barred), None):
        types = sorted(profile.types.intersection(station[track].barred_types))
        return track, f"may not use {track}, which is barred for {listing(types)}"
    return None


@by_identity(4)
def _limits(station: Station, rules: Rules) -> dict[str, int]:
    return {track: local.most_types for track, local in local_rules(station, rules).items() if local.most_types}


def check_mixing(log: Log, stands: Iterable[Stand]) -> None:
    project, rows = log.project, dict[str, list[Stand]]()
    if not (limits := _limits(project.station, project.rules)):
        return
    for stand in stands:
        if stand.track in limits:
            rows.setdefault(stand.track, []).append(stand)
    for track, row in rows.items():
        told: set[str] = set()
        for start, end, there in periods(row):
            types = {name for stand in there for name in project.profile(stand.units).types}
            if len(types) <= limits[track]:
                told = set()
            elif types != told:
                told = types
                message = (
                    f"from {project.show_time(start)} {track} has {listing(sorted(types))} on it, "
                    f"but may hold {count(limits[track], 'type')} at a time"
                )
                log.add(ConflictKind.UNIT_TYPE, [stand.units for stand in there], track, (start, end), message)


def warn_of_unknown_types(log: Log) -> None:
    """A misspelt type would bar nothing."""
    project = log.project
    known, start = {subtype.type for subtype in project.fleet}, project.timetable.start
    for track in project.station.tracks if known else ():
        for name in track.barred_types:
            if name not in known:
                message = f"{track.name} bars an {unknown('type', name, known)}"
                log.add(ConflictKind.UNIT_TYPE, [], track.name, (start, start), message, warning=True)
