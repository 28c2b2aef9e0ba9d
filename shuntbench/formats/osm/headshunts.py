"""Finds the dead ends on which trains must reverse to get into a group of sidings."""

from collections import Counter

from shuntbench.model.line_routes import reached_from
from shuntbench.model.station import BUFFER, Station, Use


def headshunts(station: Station) -> set[str]:
    """Each is the only dead end that faces several sidings to which no platform leads."""
    sidings = [track for track in station.tracks if track.use is Use.SIDING]
    direct = reached_from(station, [track for track in station.tracks if track.use is Use.PLATFORM])
    behind = {track.name for track in sidings} - direct
    dead_ends = (track for track in sidings if BUFFER in track.a_side + track.b_side)
    facing = {track.name: reached_from(station, [track]) & behind for track in dead_ends}
    faced = Counter(name for names in facing.values() for name in names)
    return {track for track, names in facing.items() if sum(faced[name] == 1 for name in names) > 1}
