"""Finds the dead ends on which trains must reverse to get into a group of sidings."""

from collections import Counter
from heapq import heappop, heappush

from shuntbench.model.line_routes import reached_from
from shuntbench.model.station import BUFFER, ENDS, Element, Station, Use

_REACH = 1000
"""Metres from a headshunt to the sidings that it serves."""


def headshunts(station: Station) -> set[str]:
    """Each is the only dead end that faces several sidings to which no platform leads."""
    sidings = [track for track in station.tracks if track.use is Use.SIDING]
    direct = reached_from(station, [track for track in station.tracks if track.use is Use.PLATFORM])
    behind = {track.name for track in sidings} - direct
    dead_ends = (track for track in sidings if BUFFER in track.a_side + track.b_side)
    facing = {track.name: _near(station, track) & behind for track in dead_ends}
    faced = Counter(name for names in facing.values() for name in names)
    return {track for track, names in facing.items() if sum(faced[name] == 1 for name in names) > 1}


def _near(station: Station, track: Element) -> set[str]:
    """What a train from this track gets to within reach, without reversing."""
    ahead = [(0.0, track.name, name) for name in track.a_side + track.b_side if name not in ENDS]
    seen = set()
    while ahead:
        metres, before, name = heappop(ahead)
        if metres < _REACH and (before, name) not in seen:
            seen.add((before, name))
            for onward in station[name].ways_on(before):
                heappush(ahead, (metres + station[name].length, name, onward))
    return {name for _, name in seen}
