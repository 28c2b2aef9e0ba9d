"""What only the rows of a table together can tell: its week, the numbers that repeat, and coupled portions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from shuntbench.formats.files import at
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.operating_days import read_days, week_for
from shuntbench.formats.tables.reading.questions import Question, row_numbers
from shuntbench.formats.tables.reading.rows import Row
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.sheets.visits import Visits, repeated_numbers, with_its_date
from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Subtype
from shuntbench.model.in_effect import running_coupled
from shuntbench.model.repeating import calls_on_their_days
from shuntbench.model.trains import Arrival, Call, Departure, number_of

_TIMES = ("arrival", "departure", "from", "until")


def _days_in(row: Row) -> Days | None:
    try:
        return read_days(row.cells["days"]) if row.has("days") else None
    except InputError:
        return None


def take_days(rows: Sequence[Row], dates: TableDates, notes: list[str], *, had_calendar: bool) -> None:
    """Let the days of the first table give the calendar if there is none, and ask about rows that miss it."""
    dated = [row for row in rows if dates.calendar and any(_is_dated(row.cells.get(key, "")) for key in _TIMES)]
    for row in dated:
        # A weekday beside a date only repeats what that says.
        if (days := _days_in(row)) and len(days.weekdays) + len(days.dates) == 1:
            row.cells["days"] = ""
    given = [days for row in rows if (days := _days_in(row))]
    if (odd := [row.cells["days"] for row in rows if row.has("days")]) and not given:
        _leave(rows, "days")
        advice = "It is not read. If it gives the days, write them as Mon-Fri, or write +1 after the next day's times"
        notes.append(Question(f"{rows[0].path}: is the column with {odd[0]} a day? {advice}"))
    if given and not dates.calendar and dates.undated:
        cause = "the timetable has no days or dates, so give the project a first day"
        next(row for row in rows if row.has("days")).faults["days"] = cause
    elif given and not had_calendar:
        with at(rows[0].path):
            dates.calendar = _likely_calendar(given, dates)
        if any(days.weekdays for days in given):
            notes.append(Question(f"{rows[0].path}: is it for {dates.calendar}? If not, give the first and last day"))
    elif given and dates.open_ended:
        with at(rows[0].path):
            dates.calendar = _with_last_day(given, dates.calendar)
    if rows and dates.calendar:
        notes += _on_missed_days(rows, dated, dates.calendar)


def _likely_calendar(given: Sequence[Days], dates: TableDates) -> Calendar:
    """With the dates that the times of the table have given, if any."""
    if not (known := dates.calendar):
        return replace(week_for(given, date.today() + timedelta(WEEK)), zone=dates.zone)
    week = week_for(given, known.date_of(0))
    ends = [calendar.date_of(day) for calendar in (known, week) for day in (0, calendar.days - 1)]
    return replace(known, first_day=min(ends), last_day=max(ends))


def _with_last_day(given: Sequence[Days], calendar: Calendar) -> Calendar:
    """A week for weekdays, and otherwise up to the last date."""
    ends = [calendar.day_of(when) for days in given for when in days.dates]
    ends = [WEEK - 1] if any(days.weekdays for days in given) else ends
    return replace(calendar, last_day=calendar.date_of(max([calendar.days - 1, *ends])))


def _on_missed_days(rows: Sequence[Row], dated: Sequence[Row], calendar: Calendar) -> Iterator[str]:
    place, repeating = rows[0].path, {row.line: days for row in rows if (days := _days_in(row))}
    plain = sorted({row.line for row in rows if not row.has("days")} - {row.line for row in dated})
    if plain and calendar.days > 1 and (repeating or calendar.days > 2):
        first = f"{row_numbers(plain)} only count from {calendar.date_name(0)}"
        yield Question(f"{place}: without days or a date, the times in {first}. To repeat, write 'daily'")
    unused = {days for days in set(repeating.values()) if not days.within(calendar)}
    if never := [line for line, days in repeating.items() if days in unused]:
        yield f"{place}: the days in {row_numbers(never)} are not within {calendar}; that is kept, but has no effect"
    # The night after the last day still belongs to it.
    if late := [row.line for row in dated if not row.has("days") and _first_day(row, calendar) > calendar.days]:
        yield Question(f"{place}: the dates in {row_numbers(late)} lie after {calendar}. Is the last day right?")


def _first_day(row: Row, calendar: Calendar) -> int:
    cell = next(row.cells[key] for key in _TIMES if _is_dated(row.cells.get(key, "")))
    return calendar.day_named(cell.split()[1]) or 0


def _is_dated(cell: str) -> bool:
    """Cleaning writes such a time as `Tue 2027-03-02 05:30`."""
    return len(parts := cell.split()) == 3 and parts[1].count("-") == 2 and ":" in parts[2]


def _leave(rows: Sequence[Row], key: str) -> None:
    for row in rows:
        row.cells[key] = ""
        row.faults.pop(key, None)


def leave_foreign_columns(rows: Sequence[Row], elements: KnownNames | None, notes: list[str]) -> None:
    """A length beside a composition follows from it, and a `route` may be the name of a service."""
    _leave([row for row in rows if row.has("arrives_as") or row.has("departs_as")], "length_m")
    routes = [row.cells["route"] for row in rows if row.has("route")]
    if routes and elements and not any("|" in text or text.split(",")[0] in elements for text in routes):
        _leave(rows, "route")
        notes.append(f"{rows[0].path}: the routes, such as '{routes[0][:40]}', name no track, so they are not read")


def told_apart(calendar: Calendar, calls: Sequence[Call]) -> list[Call]:
    """With a date for each train whose number comes again, and an id for each further visit of a unit."""
    repeated = repeated_numbers(calls) if calendar else set()
    calls = [
        with_its_date(calendar, call) if not call.days and any(t.train in repeated for t in call.trains) else call
        for call in calls
    ]
    every = [one for call, own in zip(calls, _on_days(calendar, calls), strict=True) for one in own]
    repeating = (call.arrival for call in every if call.arrival and call.arrival.number)
    visits = Visits(repeating, [call.departure for call in every if call.departure])
    calls = [call if call.days else visits.arriving(call) for call in calls]
    return [call if call.days else visits.leaving(call) for call in calls]


def _on_days(calendar: Calendar, calls: Sequence[Call]) -> list[list[Call]]:
    repeating = iter(calls_on_their_days(calendar, calls))
    return [list(next(repeating).values()) if call.days else [call] for call in calls]


def with_portions(
    calendar: Calendar, fleet: Sequence[Subtype], calls: Sequence[Call], rows: Sequence[Row], notes: list[str]
) -> list[Call]:
    """Two trains of one type on the same line and platform in the same second run coupled."""
    types, places = {subtype.name: subtype.type for subtype in fleet}, dict[Arrival | Departure, int]()
    for place, own in enumerate(_on_days(calendar, calls)):
        places |= {train: place for call in own for train in (call.arrival, call.departure) if train}
    arrivals = running_coupled(train for train in places if isinstance(train, Arrival))
    departures = running_coupled(train for train in places if isinstance(train, Departure))
    groups: list[Sequence[Arrival | Departure]] = [*arrivals, *departures]
    leaders: dict[int, str] = {}
    for first, *others in groups:
        subtypes = (t.units[0].subtype if isinstance(t, Arrival) else t.subtypes[0] for t in (first, *others))
        if first.line and len(set(map(types.get, subtypes))) == 1:
            leaders = {places[train]: number_of(first) for train in others} | leaders
    coupled = list(calls)
    for place, leader in sorted(leaders.items()):
        arrival, departure = calls[place].arrival, calls[place].departure
        arrival, departure = (
            arrival and replace(arrival, coupled_to=leader),
            departure and replace(departure, coupled_to=leader),
        )
        coupled[place] = replace(calls[place], arrival=arrival, departure=departure)
        notes.append(f"{rows[place]}: {calls[place].first.train} is taken to run coupled to {leader}, on its side B")
    return coupled
