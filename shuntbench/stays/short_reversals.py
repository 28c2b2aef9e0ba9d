"""The tracks that cut a train off from others, because it is too long to reverse on them."""

from collections.abc import Iterable
from typing import NamedTuple

from shuntbench.model.project import Project
from shuntbench.model.timing import TrainProfile
from shuntbench.model.wording import listing, some
from shuntbench.routing import obstacles
from shuntbench.routing.router import Router
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE

_SHORTEST_TRAIN = 1


class ShortReversal(NamedTuple):
    """A shorter train would reverse on these `tracks` on its way `towards` any of those."""

    tracks: tuple[str, ...]
    towards: tuple[str, ...]

    def __str__(self) -> str:
        verb = "is" if len(self.tracks) == 1 else "are"
        return f"{listing(self.tracks)} {verb} too short to reverse on towards {some(self.towards, 3)}"


def short_reversals(
    project: Project, profile: TrainProfile, origin: str, destinations: Iterable[str]
) -> list[ShortReversal]:
    """For the destinations that would hold the train, but to which not even the empty station has a route."""
    station, found = project.station, dict[tuple[str, ...], list[str]]()
    own, short = (Router(project, p, frozenset()) for p in (profile, profile._replace(length=_SHORTEST_TRAIN)))
    for name in destinations:
        if name == origin or obstacles.unfit(project, profile, name) or own.best(origin, ANY_EXIT, name, ANY_GATE):
            continue
        if way := short.best(origin, ANY_EXIT, name, ANY_GATE):
            turns = dict.fromkeys(way.route[i] for i in station.reversals(way.route))
            if tracks := tuple(track for track in turns if not station[track].holds(profile.length)):
                found.setdefault(tracks, []).append(name)
    return [ShortReversal(tracks, tuple(towards)) for tracks, towards in found.items()]
