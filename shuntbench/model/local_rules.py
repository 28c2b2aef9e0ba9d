"""The rules for standing on one track: the station's, or the track's own."""

from typing import NamedTuple, TypeVar

from shuntbench.model.clock import FOREVER
from shuntbench.model.memo import by_identity
from shuntbench.model.rules import Rules
from shuntbench.model.station import Element, Station, Use

T = TypeVar("T")


class LocalRules(NamedTuple):
    """What holds on one track. Times are in seconds, and 0 `most_types` is any number."""

    longest_stand: int = FOREVER
    arrive_on_occupied: bool = True
    alighting_time: int = 0
    preparation_time: int = 0
    most_types: int = 0

    @property
    def limits_stands(self) -> bool:
        return self.longest_stand < FOREVER


@by_identity(4)
def local_rules(station: Station, rules: Rules) -> dict[str, LocalRules]:
    """For each element, since a faulty move may end on any."""
    times = rules.alighting_time, rules.preparation_time
    platforms = LocalRules(rules.longest_platform_stand, rules.arrive_on_occupied_platform, *times, rules.most_types)
    others = LocalRules(most_types=rules.most_types)
    return {e.name: _on(e, platforms if e.use is Use.PLATFORM else others) for e in station.elements}


def _on(track: Element, usual: LocalRules) -> LocalRules:
    def own_or(own: T | None, other: T) -> T:
        return other if own is None else own

    return LocalRules(
        own_or(track.longest_stand, usual.longest_stand) or FOREVER,
        own_or(track.arrive_on_occupied, usual.arrive_on_occupied),
        own_or(track.alighting_time, usual.alighting_time),
        own_or(track.preparation_time, usual.preparation_time),
        own_or(track.most_types, usual.most_types),
    )
