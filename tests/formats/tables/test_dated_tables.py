"""Importing tables with days and dates."""

from datetime import date

import pytest

from shuntbench.formats.importing import GivenDates, import_project, import_sources
from shuntbench.formats.tables.reading.operating_days import read_days, read_holidays
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.station_cells import read_hours
from shuntbench.model.calendar import Holiday
from shuntbench.model.errors import InputError
from tests.formats.weeks import CALL_COLUMNS, HOUR, MONDAY, TABLES, WEEK, imported, planned_week, shown, week, written
from tests.shared_data import SHARED, needs_shared


def timetable(rows, more="", **options):
    return imported(timetable=f"{CALL_COLUMNS}{more}\n{rows.strip()}", **options)


def into(project, tmp_path, dates=(), **tables):
    sources = {name: Source(path) for name, path in written(tmp_path, **tables).items()}
    return import_sources(sources, project, dates=GivenDates(*dates))


@pytest.mark.parametrize(
    ("meant", "forms"),
    {
        "daily": "1234567; 1-7; every day; dagelijks; elke dag; täglich; tgl.; 1111111",
        "Mon-Fri": "ma t/m vr; Mo–Fr; 12345; 12345..; 1111100; MTWTF--; werkdagen; werktags außer Sa; "
        "Monday to Friday; van maandag tot en met vrijdag; Montag bis Freitag; MoTuWeThFr; Mon-Fri except holidays",
        "Mon|Fri-Sun": "Fri-Mon; vr, za, zo en ma; 1567; not Tue-Thu",
        "Sun": "So und Feiertage; zon- en feestdagen; Sonn- und Feiertage; Sundays only",
        "2027-03-01": "1 March 2027; Mon 1 March 2027; maandag, 01-03-2027; 1. März 2027; 2027-03-01 00:00:00",
        "2027-03-01..2027-03-05": "1.3.2027-5.3.2027; Mon 1 Mar 2027 - Fri 5 Mar 2027; from 2027-03-01 to 2027-03-05",
        "2027-03-05|2027-03-08": "2027-03-05..2027-03-08 except Sat-Sun",
        "Mon-Fri|2027-03-06": "Mon-Fri 2027-03-06; Mon-Fri and Sat 6 March 2027",
        "Sun|2027-03-29": "Sun, 2027-03-29",
        "Mon-Fri except 2027-03-03": "Mon-Fri (not Wed 3 March 2027); ma-vr behalve 3-3-2027; 12345 nicht am 3.3.2027",
    }.items(),
)
def test_days_are_read_as_people_write_them(meant, forms):
    for text in (meant, *forms.split("; ")):
        assert str(read_days(text)) == meant, text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Mon-Fry", "'fry' is no day"),
        ("Tue 2027-03-01", "2027-03-01 is a Mon"),
        ("from 2027-03-03", "a span needs a first and a last day"),
        ("Mon-Fri from 2027-03-06", "a span needs a first and a last day"),
        ("Mon-Fri 2027-03-01..2027-03-05", "put a | between"),
        ("2027-03-05..2027-03-01", "in that order"),
        ("03/04/2027", "whether the day or the month comes first"),
        ("Sat and holidays", "holidays run as Sundays"),
        ("daily except holidays", "holidays run as Sundays"),
        ("Mon-Fri except", "no exception follows"),
        ("Sun except Sun", "are not days"),
        ("from", "a span needs"),
    ],
)
def test_days_in_doubt_are_refused(text, cause):
    with pytest.raises(InputError) as error:
        read_days(text)
    assert cause in str(error.value)


def test_holidays_and_hours_take_days_too():
    assert read_holidays("6-5-2027 als zaterdag; 2027-03-29") == (
        Holiday(date(2027, 3, 29), 6),
        Holiday(date(2027, 5, 6), 5),
    )
    hours = read_hours("ma t/m vr 22:00-06:00; 67 10:00 - 18:00")[1]
    assert [(str(h.days), h.start // HOUR, h.end // HOUR) for h in hours] == [("Mon-Fri", 22, 30), ("Sat-Sun", 10, 18)]


@pytest.mark.parametrize(
    ("arrival", "departure", "zone", "minutes"),
    [
        ("2025-03-30T01:50:00+01:00", "2025-03-30T03:05:00+02:00", None, 15),
        ("2025-10-26T02:50:00+02:00", "2025-10-26T02:20:00+01:00", None, 30),
        ("2025-03-30 01:50", "2025-03-30 03:05", "Amsterdam", 15),
        ("2025-03-30T00:50Z", "2025-03-30 03:05", "Europe/Berlin", 15),
        ("2025-03-30 01:50", "2025-03-30 03:05", None, 75),
    ],
)
def test_a_stay_over_a_change_of_the_clocks_has_its_true_length(arrival, departure, zone, minutes):
    read = timetable(f"1,P1,Line,{arrival},A,,,\n2,P1,,,,Line,{departure},A", time_zone=zone).project.timetable
    assert read.departures[0].time - read.arrivals[0].time == 60 * minutes


@pytest.mark.parametrize(
    ("more", "rows"),
    [
        (",day", "1,P1,Line,08:10,A,,,,Mon\n2,P1,,,,Line,10:30,A,Tue"),
        ("", "Monday 1 March 2027\n1,P1,Line,08:10,A,,,\nTuesday 2 March 2027\n2,P1,,,,Line,10:30,A"),
        ("", "maandag\n1,P1,Line,08:10,A,,,\ndinsdag\n2,P1,,,,Line,10:30,A"),
        (",arrival date,departure date", "1,P1,Line,08:10,A,Line,10:30,A,2027-03-01,2027-03-02"),
        (",datum,dag", "1,P1,Line,08:10,A,,,,1-3-2027,ma\n2,P1,,,,Line,10:30,A,2-3-2027,di"),
    ],
)
@pytest.mark.parametrize("dates", [{}, {"first_day": MONDAY}, WEEK])
def test_the_day_can_stand_in_a_column_or_a_row_of_its_own(more, rows, dates):
    assert " ".join(shown(timetable(rows, more, **dates).project).values()) == "Mon 08:10 Tue 10:30"


def test_a_number_may_come_on_each_day_but_only_once():
    rows = "1,P1,Line,22:10,A,,,,2027-03-01\n2,P1,,,,Line,05:30,A,2027-03-02\n1,P1,Line,22:10,A,,,,2027-03-02"
    assert shown(timetable(rows, ",date").project) == {"1 Mon": "Mon 22:10", "1 Tue": "Tue 22:10", "2": "Tue 05:30"}
    with pytest.raises(InputError, match=r"timetable.csv, row 3: .*'1 Fri' is listed twice, first in row 2"):
        timetable("1,P1,Line,22:10,A,,,,Mon-Fri\n1,P2,Line,23:10,A,,,,Fri-Sun", ",days", **WEEK)


def test_a_train_leaves_under_another_number_from_another_platform():
    read = timetable("1,P1,Line,22:10,A,Line,05:30,A,2,P2", ",departing train,departure platform").project.timetable
    assert [(train.train, train.track) for train in read.trains] == [("1", "P1"), ("2", "P2")]
    assert read.fixed_units == {"1.1": "2"}


def test_a_day_that_is_sorted_by_platform_stays_one_day_and_a_night_stays_a_night():
    rows = "1,P1,Line,{},A,,,\n2,P1,Line,{},A,,,\n3,P2,,,,Line,06:50,A\n4,P2,,,,Line,07:05,A"
    day = timetable(rows.format("07:10", "21:30"))
    assert shown(day.project)["3"] == "06:50" and "all rows are taken to be on one day" in day.notes[0]
    assert shown(timetable(rows.format("20:10", "21:30")).project)["3"] == "06:50 +1"


@needs_shared
@pytest.mark.parametrize(
    ("name", "minutes"),
    {
        "daylight-saving-spring": [0, 15],
        "daylight-saving-autumn": [0, 30],
        "weekday-column": [0, 1580],
        "date-heading-rows": [0, 1580],
        "arrival-and-departure-date-columns": [0, 1580],
        "same-number-on-two-days": [0, 1440, 440, 1880],
        "departing-train-and-platform-columns": [0, 440],
        "one-day-sorted-by-platform": [0, -20, 860, -5],
    }.items(),
)
def test_the_shared_tables(name, minutes):
    files = (SHARED / f"faults/tables/{table}.csv" for table in ("station", name, "fleet"))
    times = import_project(*files).project.timetable.train_times
    assert [(time - times[0]) // 60 for time in times] == minutes


def test_weekdays_and_dates_in_one_table_give_the_week_of_those_dates():
    read = timetable("1,P1,Line,08:00,A,,,,Mon-Fri\n2,P1,,,,Line,2027-03-03 10:00,A,", ",days")
    assert str(read.project.calendar) == "Mon 1 Mar – Fri 5 Mar 2027" and len(read.project.timetable.arrivals) == 5
    assert isinstance(read.notes[0], Question)


def test_the_first_and_last_day_select_from_a_longer_table():
    rows = "\n".join(f"1,P1,Line,2027-03-{day:02} 22:00,A,,," for day in range(1, 15))
    read = timetable(rows, first_day=date(2027, 3, 8), last_day=date(2027, 3, 9))
    assert list(shown(read.project)) == ["1 Mon", "1 Tue"] and "12 rows left out" in read.notes[0]


@pytest.mark.parametrize(
    "table",
    [
        "track,from,until\nP1,2027-03-04 22:00,2027-03-05 02:00",
        "track,from,until\nP1,04/03/2027 22:00,02:00",
        "track,from,until\nP1,Thu 22:00,Fri 02:00",
        "track,from,until\nP1,do 4 mrt 22:00,02:00",
        "track,date,from,until\nP1,4 March 2027,22:00,02:00",
        "track,day,from,until\nP1,Thursday,22:00,02:00",
    ],
)
def test_a_table_lands_on_its_date_in_an_open_project(table, tmp_path):
    crew = table.replace("track", "name,role").replace("P1", "Cas,driver")
    read = into(planned_week(), tmp_path, closures=table, crew=crew)
    for (span,) in (read.project.timetable.closures, read.project.crew):
        assert read.project.calendar.show_span((span.start, span.end)) == "Thu 22:00 – Fri 02:00"
    assert read.project.plan.moves == planned_week().plan.moves and read.notes == ()


@pytest.mark.parametrize("dates", [(), WEEK.values()])
def test_a_closure_that_has_begun_before_the_first_day_holds_on_it(dates, tmp_path):
    for until in ("2027-03-01 04:00", "04:00"):
        read = into(week(), tmp_path, dates, closures=f"track,from,until\nP1,2027-02-28 22:00,{until}")
        assert [(closure.start, closure.end) for closure in read.project.timetable.closures] == [(0, 4 * HOUR)]
        assert "row 2 begins before the first day" in read.notes[0]


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("P1,2027-04-01 22:00,23:00,", "the dates in row 2 lie after Mon 1 Mar – Sun 7 Mar 2027"),
        ("P1,22:00,23:00,2027-04-01", "the days in row 2 are not within Mon 1 Mar – Sun 7 Mar 2027"),
        ("P1,22:00,23:00,", "the times in row 2 only count from Mon 1 Mar"),
    ],
)
def test_a_row_that_misses_the_week_gets_a_note(row, note, tmp_path):
    assert note in into(week(), tmp_path, closures=f"track,from,until,days\n{row}").notes[0]


def test_what_is_allowed_but_most_likely_a_slip_gets_a_note():
    assert imported(**TABLES).notes == ()
    late = TABLES["timetable"].replace("23,P2,West,10:00,B,East,10:10", "23,P2,West,10:20,B,East,10:30")
    read = imported(**TABLES | {"timetable": late, "units": TABLES["units"].replace("A,wash", "A,wsh")})
    assert read.notes[0].endswith("another line, platform or time: 23") and "'wsh' is listed as last" in read.notes[1]
    assert "the hours of 'Spur' go by days" in imported(station=TABLES["station"]).notes[0]


def test_a_weekday_before_a_time_needs_the_first_day():
    with pytest.raises(InputError, match="'Tue 22:00' names a weekday, so give the first day"):
        timetable("1,P1,Line,Tue 22:00,A,,,")
    assert shown(timetable("1,P1,Line,Tue 22:00,A,Line,05:30,A", first_day=MONDAY).project) == {
        "1": "Tue 22:00 Wed 05:30"
    }


def test_a_timetable_of_another_week_is_not_squeezed_into_this_one(tmp_path):
    rows = f"{CALL_COLUMNS}\n1,P1,West,2027-03-09 22:00,A,,,\n1,P1,West,2027-03-10 22:00,A,,,"
    with pytest.raises(InputError, match="the last day is 2027-03-07, so give a later one"):
        into(week(), tmp_path, timetable=rows)
    later = into(week(), tmp_path, [date(2027, 3, 8)], timetable=rows).project
    assert shown(later) == {"1 Tue": "Tue 22:00", "1 Wed": "Wed 22:00"}


def test_a_dated_table_needs_a_project_with_dates(tmp_path):
    night = timetable("1,P1,Line,22:10,A,,,").project
    closures = "track,from,until\nP1,2027-03-04 22:00,23:00"
    with pytest.raises(InputError, match=r"closures.csv, row 2.*give the project a first day"):
        into(night, tmp_path, closures=closures)
    dated = into(night, tmp_path, WEEK.values(), closures=closures).project
    assert (dated.show_time(dated.timetable.closures[0].start), shown(dated)) == ("Thu 22:00", {"1": "Mon 22:10"})


@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        ("timetable", "Sat-Sun", "Sat-Son1x", "are not days"),
        ("timetable", "2027-03-05 16:00", "Thu 2027-03-05 16:00", "2027-03-05 is a Fri"),
        ("timetable", "2027-03-05 16:00", "2027-02-05 16:00", "before the first day"),
        ("timetable", "2027-03-05 19:00", "2027-03-05 15:00", "leaves at Fri 2027-03-05 15:00, before it arrives"),
        ("timetable", ",640,", ",-3,", "cannot be -3 m long"),
        ("timetable", "F1,P2,West", "F1,P2,side A", "side A"),
        ("timetable", "W1|P2|W2", "W1|P9|W2", "unknown track 'P9'"),
        ("timetable", "West|P2|East", "West|Spur|P2|East", "route"),
        ("timetable", "42,P2", "42,P7", "unknown track 'P7'"),
        ("closures", "2027-03-06 09:00", "2027-03-06 07:00", "must end after its start, Sat 2027-03-06 08:00"),
        ("crew", "11:00-11:30", "Sun 17:00 - Sun 17:30", "the break Sun 17:00 – 17:30 does not lie within"),
        ("crew", "11:00-11:30", "17:00-17:30", "the break Sun 17:00 – 17:30 does not lie within"),
        ("crew", "Bob,driver,04", "Ann,driver,03", "Ann"),
        ("crew", "Team,clean", "Team,paint", "'paint' is not"),
        ("units", "12 Wed", "12 Sat", "train 12 does not run on Sat 6 Mar"),
        ("units", "23 Tue", "23", "train 23 runs on Mon, Tue, Thu and Fri"),
        ("units", "2702,B", "2702,Z", "unknown subtype 'Z'"),
        ("units", "wash 2027-02-27 22:00", "wash lately", "needs a service and when it was done"),
        ("services", "3 days", "3", "is not an interval"),
        ("services", "wash,15", "wash,", "must be filled in"),
        ("station", "Sat 10:00-18:00", "Sat 10:00", "is not a span of time"),
        ("station", "15.5", "0", "km/h"),
        ("settings", "Europe/Amsterdam", "Europe/Amsterdan", "unknown time zone"),
        ("settings", "as Sun", "as Sunny", "is not a holiday"),
        ("settings", "last_day,2027-03-07", "last_day,2027-02-07", "lies before the first"),
        ("settings", "first_day,2027-03-01", "first_day,", "needs a first day"),
    ],
)
def test_bad_input_is_refused_with_its_file_row_and_cause(table, old, new, cause):
    assert old in TABLES[table]
    with pytest.raises(InputError) as error:
        imported(**TABLES | {table: TABLES[table].replace(old, new)})
    first = str(error.value).splitlines()[0]
    assert f"{table}.csv, row " in first and cause in first
