"""The rows of the occupancy chart. A row's height stands for its track's length."""

from statistics import fmean
from typing import NamedTuple

from shuntbench.model.project import Project
from shuntbench.model.station import Element, Use
from shuntbench.model.wording import natural

_GAP = 26
_LEAST = 170
_MANY = 30
"""With more rows than this a short track would get too low a row for its name, so none is below the usual."""
_LONGEST_RUNNING = 300
_GROUP_GAP = 45


class ChartRow(NamedTuple):
    """`top` and `bottom` are in metres down the chart. Side A of the track is at `zero`, and a metre is `scale`."""

    track: Element
    top: float
    bottom: float
    zero: float
    scale: float
    worked: bool


def chart_rows(project: Project) -> dict[str, ChartRow]:
    """Platforms and other tracks of the timetable, then sidings and service tracks, then the rest."""
    timetable = project.timetable
    timetabled = {arrival.track for arrival in timetable.arrivals} | {d.track for d in timetable.departures}

    def group(track: Element) -> int:
        if track.use is Use.SIDING or project.station.services_on(track.name):
            return 1
        return 0 if track.use is Use.PLATFORM or track.name in timetabled else 3 if track.use is Use.LINE else 2

    lengths = [track.length for track in project.station.tracks if group(track) < 2]
    least = max(_LEAST, fmean(lengths)) if len(lengths) > _MANY else _LEAST
    rows, top, last = {}, 0.0, None
    for track in sorted(project.station.tracks, key=lambda track: (group(track), natural(track.name))):
        worked = group(track) < 2
        top += _GROUP_GAP * (last not in (None, group(track)))
        inner = track.length if worked else min(track.length, _LONGEST_RUNNING)
        height = max(inner, least) + _GAP
        rows[track.name] = ChartRow(track, top, top + height, top + (height - inner) / 2, inner / track.length, worked)
        top, last = top + height, group(track)
    return rows
