"""What a station still lacks before trains can use it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shuntbench.model.project import Project
from shuntbench.model.station import ENDS, Element, Kind, Station, Use
from shuntbench.model.wording import listing

_NAMED = 4


class Lack(NamedTuple):
    message: str
    elements: tuple[str, ...] = ()


def lacks_of(project: Project) -> list[Lack]:
    return list(_lacks(project)) if project.station.elements else []


def _lacks(project: Project) -> Iterator[Lack]:
    station, timetable = project.station, project.whole_timetable
    lines, platforms, sidings = (
        [track for track in station.tracks if track.use is use] for use in (Use.LINE, Use.PLATFORM, Use.SIDING)
    )
    # In a yard without lines, trains appear on a gateway track.
    gateways = [station[a.track] for a in timetable.arrivals if a.side and a.track in station.by_name]
    if not lines and not gateways:
        yield Lack("There is no line for trains to come from and leave for.")
    if not platforms and not gateways:
        yield Lack("There is no platform for trains to arrive at.")
    if not sidings:
        yield Lack("There is no siding to park trains on.")
    if lines:
        direct = _reached(station, lines, reversing=False)
        yield from _about((t for t in platforms if t.name not in direct), "No line reaches {} without reversing.")
        served = {line.name for line in lines if _reached(station, [line], reversing=False) & _names(platforms)}
        yield from _about((t for t in lines if platforms and t.name not in served), "No platform is reached from {}.")
    if starts := platforms + gateways:
        shunted = _reached(station, starts, reversing=True) | _names(starts)
        yield from _about((t for t in sidings if t.name not in shunted), "No train can get from a platform to {}.")
    dead_ends = (t for t in platforms + sidings if sum(name in ENDS for name in t.a_side + t.b_side) == 1)
    stuck = (track for track in dead_ends if not track.reverse and track not in gateways)
    yield from _about(stuck, "Trains may not reverse on the dead end {}, so they cannot leave again.")
    junctions = (element for element in station.elements if element.kind not in (Kind.TRACK, Kind.LINK))
    loose = (junction for junction in junctions if not set(ENDS).isdisjoint(junction.a_side + junction.b_side))
    yield from _about(loose, "A leg of {} leads nowhere.")


def _names(elements: Iterable[Element]) -> set[str]:
    return {element.name for element in elements}


def _about(elements: Iterable[Element], message: str) -> Iterator[Lack]:
    if names := tuple(element.name for element in elements):
        shown = names if len(names) <= _NAMED + 1 else (*names[:_NAMED], f"{len(names) - _NAMED} more")
        yield Lack(message.format(listing(shown)), names)


def _reached(station: Station, starts: list[Element], *, reversing: bool) -> set[str]:
    ahead = [(track.name, name) for track in starts for name in track.a_side + track.b_side if name not in ENDS]
    seen = set(ahead)
    while ahead:
        before, name = ahead.pop()
        onward = station[name].ways_on(before) + (before,) * (reversing and station[name].reverse)
        new = {(name, further) for further in onward} - seen
        seen |= new
        ahead += new
    return {name for _, name in seen}
