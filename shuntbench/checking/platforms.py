"""The local rules on time at a platform: to alight, to prepare a departure, and the longest stand."""

from collections.abc import Iterable

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import show_duration
from shuntbench.model.plan import Activity, Move, Split, Units


def check_alighting(log: Log, activity: Activity, alighted: int) -> None:
    """For a move, split or coupling of a train whose passengers are out at `alighted`."""
    if activity.start < alighted:
        what = "moved" if isinstance(activity, Move) else "split" if isinstance(activity, Split) else "coupled"
        message = (
            f"{log.name(activity.units)} is {what} on {activity.track} at "
            f"{log.project.show_time(activity.start, seconds=True)}, "
            f"but its passengers alight until {log.project.show_time(alighted, seconds=True)}"
        )
        log.add(ConflictKind.PLATFORM, [activity.units], activity.track, (activity.start, alighted), message)


def check_preparation(log: Log, units: Units, track: str, departure: str, ready: int, time: int) -> None:
    """For a train that has stood idle from `ready`, and departs at `time`."""
    if 0 <= time - ready < (needed := log.project.local_rules[track].preparation_time):
        message = (
            f"{log.name(units)} is ready on {track} {show_duration(time - ready)} before {departure} leaves at "
            f"{log.project.show_time(time)}; preparing it takes {show_duration(needed)}"
        )
        log.add(ConflictKind.PLATFORM, [units], track, (ready, time), message)


def check_stand(log: Log, units: Units, track: str, since: int, until: int) -> None:
    if until - since > (longest := log.project.local_rules[track].longest_stand):
        message = (
            f"{log.name(units)} stands on {track} from {log.project.show_time(since)} "
            f"until {log.project.show_time(until)}, "
            f"but may stay for {show_duration(longest)} at most"
        )
        log.add(ConflictKind.PLATFORM, [units], track, (since + longest, until), message)


def check_halts(log: Log, halts: Iterable[Stand]) -> None:
    for halt in halts:
        check_stand(log, halt.units, halt.track, halt.start, halt.end)
