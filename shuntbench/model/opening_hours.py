"""When a facility is open."""

from functools import lru_cache

from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.days import DAILY
from shuntbench.model.station import DayHours, Facility
from shuntbench.model.track_row import merged

Spans = tuple[tuple[int, int], ...]


@lru_cache(256)
def opening_hours(calendar: Calendar, facility: Facility) -> Spans:
    """From each opening until its closing, in order. With a calendar, plain hours of up to a day repeat daily."""
    if not (facility.hours or facility.hours_by_day):
        return ((-FOREVER, FOREVER),)
    if not calendar:
        # Nothing tells which weekday it is, so the hours of any may hold.
        return tuple(merged([facility.hours] if facility.hours else ((h.start, h.end) for h in facility.hours_by_day)))
    repeating, spans = list(facility.hours_by_day), []
    if facility.hours and facility.hours[1] - facility.hours[0] <= DAY:
        repeating.append(DayHours(DAILY, *facility.hours))
    elif facility.hours:
        spans.append(facility.hours)
    # The night before reaches into the first day, and units may stay beyond the last.
    days = range(-2, calendar.days + WEEK)
    spans += [(n * DAY + h.start, n * DAY + h.end) for h in repeating for n in days if h.days.includes(calendar, n)]
    return tuple(merged((calendar.first_from(start), calendar.first_from(end)) for start, end in spans))
