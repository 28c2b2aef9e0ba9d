"""Editing the rows of a week, giving it other dates, and exporting it."""

import json
import random
from dataclasses import replace
from datetime import date, timedelta

import pytest
from python_calamine import CalamineWorkbook

from shuntbench import InputError, check, import_project, load_project, save_project, save_robust_rail
from shuntbench.editing.days.redating import with_calendar
from shuntbench.formats.export.table_exporting import save_csv_files, save_workbook
from shuntbench.formats.tables.cell_blocks import block_text
from shuntbench.formats.tables.project_tables import table_of
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.sheets.book import CLOSURES, CREW, SERVICES, SHEETS, TIMETABLE, UNITS, Book
from shuntbench.formats.tables.sheets.pasting import read_pasted
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.formats.template import save_template
from shuntbench.model.calendar import Calendar
from shuntbench.model.refitting import misfits_of, refitted
from tests.formats.weeks import CALL_COLUMNS, MONDAY, SUNDAY, TABLES, WEEK, imported, planned_week, shown, week
from tests.yards import move, planned, project_of


def typed(book, sheet, name, /, **cells):
    """Into the first row of that name, or into a new one."""
    key, rows = sheet.columns[0].key, list(book.rows[sheet])
    place = next((i for i, row in enumerate(rows) if row[key] == name), len(rows))
    rows[place : place + 1] = [[*rows, SheetRow().typing({key: name})][place].typing(cells)]
    return book.edited(sheet, rows)


def applied(book, sheet, name, **cells):
    book = typed(book, sheet, name, **cells)
    assert [row.faults for row in book.rows[sheet] if row.faults] == [] and not misfits_of(book.project)
    return book


def book_of(project):
    return Book().following(project)


def redated(project, first, last):
    """By days from the Monday."""
    return with_calendar(
        project, replace(project.calendar, first_day=MONDAY + timedelta(first), last_day=MONDAY + timedelta(last))
    )


def changed_alone():
    """As a delay does it: train 11 is late on Wednesday only."""
    timetable = planned_week().whole_timetable
    arrivals = tuple(replace(a, time=a.time + 600 * (a.train == "11 Wed")) for a in timetable.arrivals)
    return refitted(planned_week(), timetable=replace(timetable, arrivals=arrivals, closures=timetable.closures[1:]))


def clocks_go_back():
    rows = "1,P1,Line,2027-10-31T02:10+02:00,A,,,,,7\n2,P1,,,,Line,2027-10-31T02:40+01:00,A,,"
    rows += "\n3,P2,Line,02:30+1,B,Line,03:30+1,B,Fri-Sat,\n4,P1,Line,2027-10-31 09:00,A,,,,,7"
    closures = "track,from,until\nS1,2027-10-31T02:30+02:00,2027-10-31T02:15+01:00"
    crew = "name,role,from,until,breaks\nAnn,driver,2027-10-30 22:00,05:00,Sun 02:00+01:00 - Sun 02:30+01:00"
    dates = {"first_day": date(2027, 10, 29), "last_day": date(2027, 10, 31), "time_zone": "Europe/Amsterdam"}
    return imported(timetable=f"{CALL_COLUMNS},days,units\n{rows}", closures=closures, crew=crew, **dates).project


def returning_unit():
    """Without dates."""
    rows = "1,P1,Line,08:00,A,,,,7,\n2,P1,,,,Line,09:00,A,,7\n3,P1,Line,10:00,A,,,,7,\n4,P1,,,,Line,11:00,A,,7"
    tables = {
        "units": "number,subtype,last_done\n7,A,wash 22:00 -2",
        "services": "service,minutes,interval\nwash,9,36 h",
    }
    return imported(timetable=f"{CALL_COLUMNS},units,leaves_with\n{rows}", **tables).project


def by_date():
    rows = [f"1,P1,Line,2027-03-0{day} 22:00,A,,,,7\n2,P1,,,,Line,2027-03-0{day + 1} 05:30,A," for day in (1, 2, 4)]
    return imported(timetable="\n".join([f"{CALL_COLUMNS},units", *rows])).project


def fortnight():
    return redated(planned_week(), 0, 13)


def last_days():
    """Its dated closure lies before its first day."""
    return redated(applied(book_of(week()), TIMETABLE, "41", days="Fri").project, 6, 8)


def contents(project):
    """The order of the trains has no meaning."""
    timetable = project.timetable
    spans = [sorted((span.start, span.end) for span in spans) for spans in (timetable.closures, project.crew)]
    rows = {(name, *sorted(row.items())) for name in LAYOUTS for row in table_of(project, name).rows}
    return {*timetable.trains, *timetable.numbered_units, *project.plan.activities, project.station, *rows, str(spans)}


PROJECTS = [planned_week, changed_alone, clocks_go_back, returning_unit, by_date, fortnight, last_days]


@pytest.mark.parametrize("make", PROJECTS)
def test_an_export_imports_as_the_same_project(make, tmp_path):
    project = make()
    save_project(project, tmp_path / "p.shunt")
    assert load_project(tmp_path / "p.shunt") == project
    save_workbook(project, tmp_path / "p.xlsx")
    files = {file.stem.removeprefix("p-"): file for file in save_csv_files(project, tmp_path / "p.csv").files}
    for again in (import_project(tmp_path / "p.xlsx").project, import_project(**files).project):
        assert contents(again) == contents(project)
        assert make is not planned_week or again == project


@pytest.mark.parametrize("make", PROJECTS)
def test_the_copied_rows_of_a_sheet_can_be_pasted_back(make):
    book = book_of(project := make())
    for sheet in (sheet for sheet in SHEETS if book.rows[sheet]):
        block = [[column.heading for column in sheet.columns]]
        block += [[row[column.key] for column in sheet.columns] for row in book.rows[sheet]]
        lines = read_pasted(sheet, block_text(block), 0, project.calendar).lines
        again = book.edited(sheet, []).edited(sheet, [SheetRow().typing(line) for line in lines]).project
        assert contents(again) == contents(project), sheet.title


def test_pasted_rows_may_have_one_number_on_several_dates():
    text = "\n".join([CALL_COLUMNS, *(f"1,P1,Line,2027-03-0{day} 22:00,A,,," for day in (1, 2, 4))])
    book = book_of(imported(**WEEK).project)
    lines = read_pasted(TIMETABLE, text, 0, book.project.calendar).lines
    book = book.edited(TIMETABLE, [SheetRow().typing(line) for line in lines])
    assert set(shown(book.project).values()) == {"Mon 22:00", "Tue 22:00", "Thu 22:00"}


def test_repeating_rows_stay_one_row_each():
    book = book_of(week())
    assert [len(book.rows[sheet]) for sheet in (TIMETABLE, CLOSURES, CREW)] == [7, 2, 4]
    assert [len(table_of(week(), name).rows) for name in ("timetable", "closures", "crew")] == [7, 2, 4]
    assert (len(week().timetable.passing), len(week().timetable.closures), len(week().crew)) == (7, 5, 18)


def test_an_edit_of_a_repeating_row_holds_on_all_its_days_and_keeps_the_plan():
    book = applied(book_of(planned_week()), TIMETABLE, "11", arrival="20:50")
    book = applied(applied(book, TIMETABLE, "11", train="13"), TIMETABLE, "12", train="14")
    assert [shown(book.project)[f"13 {day}"] for day in ("Mon", "Thu")] == ["Mon 20:50", "Thu 20:50"]
    assert book.project.plan.moves == planned_week().plan.moves and not check(book.project).conflicts
    assert book.project.timetable.numbered_units[0].departures == ("14 Wed",)


def test_one_day_is_changed_by_an_exception_and_a_row_of_its_own():
    own = {"platform": "P1", "from": "West", "arrival": "Wed 21:10", "arrives_as": "A", "units": "2451"}
    book = book_of(planned_week())
    book = book.edited(
        TIMETABLE, [*book.rows[TIMETABLE], SheetRow().typing({"train": "11", "services": "clean 20"} | own)]
    )
    assert "'11 Wed' is in another row too" in book.rows[TIMETABLE][-1].faults["train"]
    book = applied(book, TIMETABLE, "11", days="Mon-Thu except 2027-03-03")
    assert set(book.project.timetable.trains) == set(changed_alone().timetable.trains)
    assert book.project.plan == planned_week().plan


def test_a_day_that_is_changed_elsewhere_gets_a_row_of_its_own():
    book = book_of(planned_week()).following(changed_alone())
    rows = [(row["arrival"], row["days"]) for row in book.rows[TIMETABLE] if row["train"] == "11"]
    assert rows == [("21:00", "Mon-Thu except 2027-03-03"), ("21:10", "2027-03-03")]
    assert book.rows[CLOSURES][0]["days"] == "Mon-Thu except 2027-03-01"
    assert contents(applied(book, TIMETABLE, "F1", length_m="500").project) > set(changed_alone().timetable.arrivals)


def test_a_row_that_gets_days_keeps_its_train_and_its_plan():
    rows = "x,P1,Line,2027-03-03 20:00,A,,,\nd,P1,,,,Line,2027-03-04 05:30,A"
    project = imported(timetable=f"{CALL_COLUMNS}\n{rows}", **WEEK).project
    project = planned(project, move(project, "x.1", "P1", "S1", "20:10+2"), d="x.1")
    book = applied(applied(book_of(project), TIMETABLE, "x", days="Mon-Fri"), TIMETABLE, "d", days="Thu")
    assert shown(book.project)["d Thu"] == "Thu 05:30"
    assert book.project.plan.moves[0].units == ("x.1 Wed",) and book.project.departure_of == {"x.1 Wed": "d Thu"}
    back = applied(book, TIMETABLE, "d", days="").project
    assert shown(back)["d"] == "Thu 05:30" and back.departure_of == {"x.1 Wed": "d"}


def test_typed_times_cross_midnight_as_imported_ones_do():
    night = "x,P1,Line,22:00,A,,,,\nd,P1,,,,Line,06:00,A,\n"
    tables = {"closures": "track,from,until\nS1,23:00,01:00\nS2,01:00,04:00"}
    tables["crew"] = "name,role,from,until,breaks\nAnn,driver,22:00,06:00,02:00-02:30"
    book = book_of(project_of(night))
    call = {"platform": "P2", "from": "Line", "arrives_as": "B", "to": "Line", "departs_as": "B"}
    book = applied(book, TIMETABLE, "y", arrival="23:50", departure="00:10", **call)
    book = applied(book, TIMETABLE, "z", arrival="01:00", departure="01:10", **call)
    book = applied(book, CLOSURES, "S1", **{"from": "23:00", "until": "01:00"})
    book = applied(book, CLOSURES, "S2", **{"from": "01:00", "until": "04:00"})
    book = applied(book, CREW, "Ann", role="driver", breaks="02:00-02:30", **{"from": "22:00", "until": "06:00"})
    calls = night.replace("\nd", "\ny,P2,Line,23:50,B,Line,00:10,B,\nz,P2,Line,01:00,B,Line,01:10,B,\nd")
    read = project_of(calls, **tables)
    assert shown(book.project) == shown(read) and shown(read)["z"] == "01:00 +1 01:10 +1"
    assert (book.project.timetable.closures, book.project.crew) == (read.timetable.closures, read.crew)


def test_a_plain_time_in_a_dated_row_stays_in_its_day():
    book = applied(book_of(week()), TIMETABLE, "41", arrival="23:00", departure="00:30")
    assert (shown(book.project)["41"], shown(book.project)["42"]) == ("Fri 23:00", "Sat 00:30")
    assert applied(book, CLOSURES, "Spur", **{"from": "07:00"}).rows[CLOSURES][1]["from"] == "Sat 2027-03-06 07:00"


def test_days_need_a_calendar():
    book = typed(book_of(project_of("x,P1,Line,22:00,A,,,,")), TIMETABLE, "x", days="daily")
    assert "give the project a first day" in book.rows[TIMETABLE][0].faults["days"]


def test_units_and_services_are_edited_in_their_sheets():
    def washed(book):
        return [id_ for id_, unit in book.project.timetable.units.items() if "wash" in [n.service for n in unit.needs]]

    book = book_of(week())
    assert washed(book) == ["2451 Wed"]
    assert washed(applied(book, SERVICES, "wash", interval="48 uur")) == ["2451 Tue", "2451 Thu"]
    assert washed(applied(book, UNITS, "2451", last_done="")) == ["2451 Mon", "2451 Thu"]
    assert applied(book, UNITS, "2451", leaves_with="12 do").project.timetable.departure["12 Thu"].fixed == (
        "2451 Thu",
    )


def test_a_night_gets_dates_and_loses_them_again_with_its_plan():
    night = project_of("x,P1,Line,22:00,A,,,,\nd,P1,,,,Line,06:00,A,", closures="track,from,until\nS2,23:00,01:00")
    night = planned(night, move(night, "x.1", "P1", "S1", "22:10"), d="x.1")
    dated = with_calendar(night, Calendar(MONDAY, MONDAY))
    assert shown(dated) == {"x": "Mon 22:00", "d": "Tue 06:00"} and dated.plan == night.plan
    spring = with_calendar(dated, Calendar(date(2027, 3, 27), date(2027, 3, 27), "Europe/Amsterdam"))
    assert shown(spring) == {"x": "Sat 22:00", "d": "Sun 06:00"}
    assert with_calendar(spring, Calendar()) == night
    with pytest.raises(InputError, match="some rows have days"):
        with_calendar(week(), Calendar())


@pytest.mark.parametrize(("first", "last"), [(0, 13), (-3, 6), (1, 6), (1, 4), (7, 13), (-7, 20)])
def test_other_dates_and_back_lose_nothing(first, last):
    book = applied(book_of(planned_week()), UNITS, "2702", leaves_with="23 Tue")
    onward = {"platform": "P1", "to": "West", "departure": "Fri 09:00", "departs_as": "A", "leaves_with": "2451 Thu"}
    project = applied(book, TIMETABLE, "50", **onward).project
    other = redated(project, first, last)
    assert not misfits_of(other) and other.timetable.start <= min(other.timetable.train_times)
    assert [other.show_time(m.start)[:3] for m in other.plan.moves] == ["Tue", "Wed"]
    assert [unit.departures[0][:6] for unit in other.timetable.numbered_units] == ["12 Wed", "23 Tue"]
    assert all(unit.departures[0] in other.whole_timetable.departure for unit in other.timetable.numbered_units)
    assert contents(redated(other, 0, 6)) == contents(project)


def test_a_train_without_days_cannot_come_before_the_first_day():
    with pytest.raises(InputError, match="train 41 at Fri 16:00 would come before the first day"):
        with_calendar(week(), Calendar(SUNDAY, SUNDAY))


def test_a_robust_rail_export_says_what_it_leaves_out(tmp_path):
    exported = save_robust_rail(project := planned_week(), tmp_path / "plan.json")
    notes = "\n".join(exported.notes)
    for words in ("from 00:00 on Mon 1 Mar 2027", "closures", "7 passing trains", "routes", "order of services"):
        assert words in notes
    for words in ("crew", "speeds", "headways", "comes again", "'Spur' opens 6 times"):
        assert words in notes
    window = json.loads(exported.files[1].read_text())["facilities"][0]["timeWindow"]
    assert project.calendar.show_span((window["start"], window["end"])) == "Mon 20:00 – Sat 18:00"
    again = import_project(*exported.files[1:], plan=exported.files[0]).project
    assert sorted(again.timetable.train_times) == sorted(project.timetable.train_times)
    assert [m.start for m in again.plan.moves] == [m.start for m in project.plan.moves]


def test_the_template_explains_every_column_of_a_week(tmp_path):
    save_template(tmp_path / "t.xlsx")
    guide = CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_name("Guide").to_python()
    explained = {(sheet.lower(), column.strip("()")) for sheet, column, meaning in guide if meaning}
    used = {(name, key) for name, text in TABLES.items() if name != "settings" for key in text.split()[0].split(",")}
    assert used | {("settings", key) for key in ("first_day", "last_day", "time_zone", "holidays")} <= explained


ODD_CELLS = (
    "daily;Sun;Mon-Fri;2027-03-03;2026-01-01;0001-01-01;9999-12-31 23:00;Wed 02:00;00:00;24:00;05:30+9;900:00;0;1;"
    "2027-02-28 23:00;2027-03-09 01:00;2029-11-01 01:00;11;11 Mon;21;2451;?;A+B;P1;West;side A;stays;P1|W2;clean 5;;"
)


@pytest.mark.parametrize("seed", range(2))
def test_any_typed_cell_is_applied_or_marked_and_leaves_a_project_that_can_be_saved(seed, tmp_path, rounds=40):
    rng, book, marked = random.Random(seed), book_of(planned_week()), 0
    for _ in range(rounds):
        sheet = rng.choice([TIMETABLE, TIMETABLE, TIMETABLE, CLOSURES, CREW, UNITS, SERVICES])
        name, column = rng.choice(book.rows[sheet])[sheet.columns[0].key], rng.choice(sheet.columns).key
        edited = typed(book, sheet, name, **{column: rng.choice(ODD_CELLS.split(";"))})
        if any(row.faults for row in edited.rows[sheet]):
            marked += 1
        else:
            book = edited
            check(book.project)
    save_project(book.project, tmp_path / "p.shunt")
    assert 0 < marked < rounds and load_project(tmp_path / "p.shunt") == book.project


@pytest.mark.parametrize("seed", range(2))
def test_any_imported_cell_is_read_or_refused_with_its_file(seed, rounds=30):
    rng, messages = random.Random(seed), []
    for _ in range(rounds):
        name = rng.choice(["timetable", "timetable", "closures", "crew", "units", "services", "settings"])
        rows = [line.split(",") for line in TABLES[name].strip().splitlines()]
        rng.choice(rows[1:])[rng.randrange(len(rows[0]))] = rng.choice(ODD_CELLS.split(";"))
        tables = TABLES | {name: "\n".join(map(",".join, rows))}
        if rng.random() < 0.3:
            del tables["settings"], tables["units"]
        try:
            imported(**tables)
        except InputError as error:
            messages += str(error).splitlines()
    assert messages and [message for message in messages if ".csv" not in message] == []
