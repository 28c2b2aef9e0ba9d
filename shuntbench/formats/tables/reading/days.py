"""On which day a plain time lies: 00:30 after 23:50 is on the next."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from shuntbench.formats.tables.reading.rows import Row
from shuntbench.formats.tables.reading.times import Stamp, clock_time
from shuntbench.model.clock import DAY
from shuntbench.model.timetable import Timetable
from shuntbench.model.typed_times import eve_of, passes_midnight

HOUR = 3600
NIGHT_STEP = 9 * HOUR
"""A step back of more than this, from one row to the next, can be midnight. Later than `_MORNING` it takes 12 h."""
_MORNING = 9 * HOUR
_DISORDER = 3 * HOUR
"""Rows count as in order of time while they step back less, as when they are sorted by departure."""
_QUIET_NIGHT = 8 * HOUR


class _Timed(NamedTuple):
    """A row with the first of its times."""

    row: Row
    key: str
    stamp: Stamp


def _stamps(row: Row, keys: Sequence[str]) -> list[_Timed]:
    """None of a row that tells its days, since its place in the table then says nothing."""
    texts = {key: row.cells[key] for key in keys if row.has(key) and key not in row.faults}
    if row.has("days") or any(text[0].isalpha() for text in texts.values()):
        return []
    return [_Timed(row, key, clock_time(text)) for key, text in texts.items()]


def _put(timed: _Timed, seconds: int) -> None:
    if seconds != timed.stamp.seconds:
        timed.row.cells[timed.key] = str(Stamp(seconds, marked=True))


def roll_rows(rows: Sequence[Row], keys: Sequence[str], notes: list[str]) -> None:
    """For a table that may be in order of time. Where that leaves the day in doubt, the row gets a fault."""
    every = [stamps for row in rows if (stamps := _stamps(row, keys))]
    firsts = [stamps[0] for stamps in every]
    times = _in_order(firsts, marked=any(timed.stamp.marked for stamps in every for timed in stamps), notes=notes)
    moved = [timed for timed, time in zip(firsts, times, strict=True) if time != timed.stamp.seconds]
    if moved:
        later = ", as are the plain times after it" * (len(moved) > 1)
        notes.append(f"{moved[0].row}: {moved[0].stamp} is taken to be after midnight{later}")
    for stamps, time in zip(every, times, strict=True):
        _put(stamps[0], time)
        for timed in stamps[1:]:
            if not timed.stamp.marked:
                same_day = time // DAY * DAY + timed.stamp.seconds
                _put(timed, same_day + DAY * passes_midnight(time, same_day))


def _in_order(firsts: Sequence[_Timed], *, marked: bool, notes: list[str]) -> list[int]:
    typed = [timed.stamp.seconds for timed in firsts]
    rolled = typed[:1]
    for timed in firsts[1:]:
        time = timed.stamp.seconds
        if not timed.stamp.marked:
            time += rolled[-1] // DAY * DAY
            if rolled[-1] - time > (NIGHT_STEP if time % DAY < _MORNING else DAY // 2):
                time += DAY
            elif time >= DAY and time - rolled[-1] > DAY - _DISORDER:
                time -= DAY
        rolled.append(time)
    if rolled == typed:
        return typed
    ordered = all(earlier - later <= _DISORDER for earlier, later in pairwise(rolled))
    one_night = rolled[0] < DAY and max(rolled) - min(rolled) <= DAY
    midnights = [later - earlier for earlier, later in pairwise(rolled) if later // DAY > earlier // DAY]
    ordered = ordered and not _is_one_day_by_platform(firsts, rolled)
    if ordered and (one_night or (not marked and max(midnights, default=0) <= _DISORDER)):
        return rolled
    if marked:
        return typed
    # The rows are not one night in order of time. They are one day if its trains pause around midnight.
    place = next(i for i, (one, other) in enumerate(zip(typed, rolled, strict=True)) if one != other)
    timed, clock = firsts[place], sorted(typed)
    step = f"{timed.stamp} follows {firsts[place - 1].stamp}"
    if clock[0] + DAY - clock[-1] >= min(_QUIET_NIGHT, max(b - a for a, b in pairwise(clock))):
        notes.append(f"{timed.row}: {step}, but all rows are taken to be on one day; add +1 to the next day's times")
    else:
        timed.row.faults[timed.key] = (
            f"{step}, but the rows are not in order of time, so its day is unclear; "
            "sort the rows, or add +1 to the next day's times, or +0 to this one if there is only one day"
        )
    return typed


def _is_one_day_by_platform(firsts: Sequence[_Timed], rolled: Sequence[int]) -> bool:
    """Whether the times only start again with the next platform, and lie closer together on one day than on two."""
    groups = groupby(firsts, lambda timed: timed.row.cells.get("platform", ""))
    platforms = [(name, [timed.stamp.seconds for timed in group]) for name, group in groups]
    typed = [time for _, times in platforms for time in times]
    is_grouped = 1 < len(dict(platforms)) == len(platforms) < len(firsts)
    in_order = all(earlier - later <= _DISORDER for _, times in platforms for earlier, later in pairwise(times))
    return is_grouped and in_order and max(typed) - min(typed) < max(rolled) - min(rolled)


def roll_spans(rows: Sequence[Row], timetable: Timetable, notes: list[str]) -> None:
    """For rows from one time until another. A plain span that would miss the `timetable` is on the next day."""
    eve = eve_of(timetable)
    for row in rows:
        if len(stamps := _stamps(row, ("from", "until"))) == 2:
            start, end = (timed.stamp.seconds for timed in stamps)
            if not stamps[1].stamp.marked:
                end += start // DAY * DAY
                end += DAY * passes_midnight(start, end)
                if not stamps[0].stamp.marked and start < end <= eve:
                    start, end = start + DAY, end + DAY
                    notes.append(f"{row}: {stamps[0].stamp} is taken to be after midnight, when the trains run")
            _put(stamps[0], start)
            _put(stamps[1], end)
