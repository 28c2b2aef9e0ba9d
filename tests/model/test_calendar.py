import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from shuntbench.model.calendar import Calendar, Holiday, read_zone
from shuntbench.model.clock import DAY
from shuntbench.model.days import DAILY, Days
from shuntbench.model.errors import InputError
from shuntbench.model.repeating import spans_of
from shuntbench.model.timetable import Closure
from shuntbench.model.train_names import train_called
from shuntbench.model.typed_times import split_span, typed_time
from tests.formats.weeks import HOUR, MONDAY, SUNDAY, week
from tests.yards import project_of

WEEK = Calendar(MONDAY, SUNDAY)
SPRING = Calendar(date(2027, 3, 27), date(2027, 3, 28), "Europe/Amsterdam")
AUTUMN = Calendar(date(2027, 10, 30), date(2027, 10, 31), "Europe/Amsterdam")


@pytest.mark.parametrize(("calendar", "hours"), [(WEEK, 8), (SPRING, 7), (AUTUMN, 9)])
def test_a_night_has_its_true_length(calendar, hours):
    assert calendar.parse("Sun 06:00") - calendar.parse("Sat 22:00") == hours * HOUR
    (night,) = spans_of(calendar, [Closure("S1", 22 * HOUR, 30 * HOUR, Days((5,)))])
    assert night.end - night.start == hours * HOUR
    assert calendar.show_span((night.start, night.end)) == "Sat 22:00 – Sun 06:00"


def test_the_hour_that_comes_twice_is_told_apart_and_the_one_that_is_skipped_closes_nothing():
    first, second = AUTUMN.parse("Sun 02:30"), AUTUMN.parse("Sun 02:30+01:00")
    assert (second - first, AUTUMN.show(first), AUTUMN.show(second)) == (HOUR, "Sun 02:30+02:00", "Sun 02:30+01:00")
    assert spans_of(SPRING, [Closure("S1", 2 * HOUR, 3 * HOUR, DAILY)]) == (Closure("S1", 2 * HOUR, 3 * HOUR),)


@pytest.mark.parametrize("zone", ["", "Europe/Amsterdam", "America/New_York", "Australia/Lord_Howe", "America/Havana"])
def test_every_time_shows_what_the_clocks_show_and_is_read_back(zone):
    rng, clocks = random.Random(zone), ZoneInfo(zone or "UTC")
    changes = [date(2027, *day) for day in ((3, 14), (3, 28), (4, 4), (10, 3), (10, 31), (11, 7), (12, 31))]
    for change in changes:
        before = rng.randrange(6)
        first = change - timedelta(before)
        calendar = Calendar(first, first + timedelta(rng.choice([0, 6, 7, 30, 800])), zone)
        origin = datetime(first.year, first.month, first.day, tzinfo=clocks).astimezone(UTC)
        near = [before * DAY + rng.randrange(4 * HOUR) for _ in range(20)]
        for time in (*near, *(rng.randrange((calendar.days + 9) * DAY) for _ in range(20))):
            full, short = calendar.show_in_full(time), calendar.show(time, seconds=True)
            assert f"{(origin + timedelta(seconds=time)).astimezone(clocks):%Y-%m-%d %H:%M}" in full
            assert (calendar.parse(full), calendar.parse(short)) == (time, time), (calendar, full, short)
            assert list(map(calendar.parse, split_span(f"{full}..{short}"))) == [time, time]


@pytest.mark.parametrize(
    "text", ["Tue 05:30", "di 5:30", "Dienstag, 05:30", "2 Mar 05:30", "2027-03-02T05:30", "05:30+1"]
)
def test_a_day_can_be_named_in_several_ways(text):
    assert WEEK.parse(text) == DAY + 5 * HOUR + 1800


@pytest.mark.parametrize("text", ["Wed 2027-03-02 05:30", "2027-02-30 05:30", "Tue", "Tuus 05:30", "9999-01-01 05:30"])
def test_a_time_that_does_not_exist_is_refused(text):
    with pytest.raises(InputError, match="is not a time; write Mon 22:10"):
        WEEK.parse(text)


def test_a_weekday_is_only_shown_alone_where_it_is_clear():
    assert (WEEK.show(DAY), WEEK.show(7 * DAY)) == ("Tue 00:00", "Mon 8 Mar 00:00")
    assert Calendar(MONDAY, date(2027, 3, 14)).show(DAY) == "Tue 2 Mar 00:00"
    assert Calendar().show(DAY) == "00:00 +1"


def test_a_holiday_runs_as_another_weekday():
    calendar = Calendar(MONDAY, SUNDAY, holidays=(Holiday(date(2027, 3, 3), 6),))
    assert (Days((0, 1, 2)).within(calendar), Days((6,)).within(calendar)) == ([0, 1], [2, 6])


def test_a_calendar_that_cannot_be_is_refused():
    assert read_zone("new york") == "America/New_York"
    for arguments in ((SUNDAY, MONDAY), (MONDAY, None), (MONDAY, SUNDAY, "Europe"), (MONDAY, date(2037, 1, 1))):
        with pytest.raises(InputError):
            Calendar(*arguments)


def test_a_typed_time_crosses_midnight():
    night = project_of("x,P1,Line,22:00,A,,,,\nd,P1,,,,Line,06:00,A,").timetable
    assert typed_time(night, "06:00") == night.departure["d"].time == DAY + 6 * HOUR
    assert typed_time(night, "23:00") == 23 * HOUR
    timetable = week().timetable
    wednesday_evening = timetable.calendar.parse("Wed 22:00")
    for place in ({"near": wednesday_evening}, {"after": wednesday_evening}):
        assert timetable.calendar.show(typed_time(timetable, "01:00", **place)) == "Thu 01:00"


def test_a_train_is_called_by_its_number_and_day_or_by_a_number_that_runs_once():
    timetable = week().timetable
    for name in ("11 Tue", "11 di", "11@Tuesday", "11 2027-03-02", "11 2 Mar"):
        assert train_called(timetable, name) == "11 Tue"
    assert (train_called(timetable, "42"), train_called(timetable, "23 Thu")) == ("42", "21+23 Thu")
    with pytest.raises(InputError, match="train 11 runs on Mon, Tue, Wed and Thu; write 11 Mon"):
        train_called(timetable, "11")
    with pytest.raises(InputError, match="train 11 does not run on Sat 6 Mar"):
        train_called(timetable, "11 Sat")
