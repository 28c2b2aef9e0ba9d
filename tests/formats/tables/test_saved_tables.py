"""Each way in which people save a table gives the project of the clean file, or a message that names the cause."""

import codecs
import csv
import json
import re
import unicodedata
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import pytest
import xlsxwriter

from shuntbench import InputError, import_project, load_project, parse_time, save_project
from shuntbench.cli.main import main
from shuntbench.editing.days.redating import with_calendar
from shuntbench.formats.plain_xml import walk_xml
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.sheets.book import FLEET as FLEET_SHEET
from shuntbench.formats.tables.sheets.book import TIMETABLE
from shuntbench.formats.tables.sheets.pasting import read_pasted
from shuntbench.model.calendar import Calendar
from tests.shared_data import DATA, needs_shared, real_project
from tests.workbooks import Styled, csv_text, ods_content, rows_of, write_ods, write_xlsx, write_zip
from tests.yards import FLEET, HEADER, STATION, at, project_of, write_tables

CALLS = """x,02,Line,20:00,A+B,,,,wash 20
t,P1,Line,23:50,A,Line,00:10+1,A,
y,P1,Line,00:30+1,Dü,,,,
d,02,,,,Line,05:30+1,A+B,"""
TEXTS = {
    "station": STATION.replace("P2", "02").replace("Line,track,500", "Line,track,1250").replace(",320,", ",320.5,"),
    "fleet": FLEET.replace("70", "69.4").replace("D,", "Dü,"),
    "timetable": HEADER + CALLS,
    "stock": "train,track,composition\ns,S1,Dü",
    "closures": "track,from,until\nS2,22:00,01:00+1\nWash,02:00+1,03:00+1",
    "crew": "name,role,from,until,breaks\nZoë,driver|shunter,22:00,06:00+1,02:00+1-02:30+1",
}
DUTCH = {
    "station": "Naam,Soort,Lengte (m),A-zijde,B-zijde,Gebruik,Keren,Diensten,Capaciteit,Bovenleiding",
    "fleet": "Subtype,Type,Bakken,Lengte,Elektrisch",
    "timetable": "Treinnr.,Spoor,Van,Aankomst,Komt aan als,Naar,Vertrek,Vertrekt als,Behandeling",
    "stock": "Trein,Spoor,Samenstelling",
    "closures": "Spoor,Van,Tot",
    "crew": "Naam,Functie,Begin,Einde,Pauzes",
}
GERMAN = {
    "station": "Name,Art,Länge [m],Seite A,Seite B,Nutzung,Wenden,Leistungen,Kapazitaet,Oberleitung",
    "fleet": "Untertyp,Baureihe,Wagen,Länge in m,Elektrisch",
    "timetable": "Zug-Nr.,Gleis,Von,Ankunft (hh:mm),Kommt als,Nach,Abfahrt,Fährt als,Leistungen",
    "stock": "Zug,Gleis,Reihung",
    "closures": "Gleis,Von,Bis",
    "crew": "Name,Rolle,Beginn,Ende,Pausen",
}
WORDS = {
    "track": ("spoor", "Gleis"),
    "switch": ("wissel", "Weiche"),
    "siding": ("opstelspoor", "Abstellgleis"),
    "buffer": ("stootjuk", "Prellbock"),
    "yes": ("ja", "WAHR"),
    "no": ("nee", "nein"),
    "driver|shunter": ("machinist, rangeerder", "Lokführer/Rangierer"),
}
DAY_ONE = datetime(2025, 3, 31)


def read(files):
    return replace(import_project(**files).project, name="Test")


@cache
def clean():
    others = {name: TEXTS[name] for name in ("fleet", "stock", "closures", "crew")}
    return project_of(CALLS, TEXTS["station"], **others)


def saved(folder, change=lambda name, rows: rows, save=lambda rows: csv_text(rows).encode()):
    files = {name: folder / f"{name}.csv" for name in TEXTS}
    for name, path in files.items():
        path.write_bytes(save(change(name, rows_of(TEXTS[name]))))
    return files


def cells(change):
    return lambda name, rows: [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def times(write):
    return cells(lambda cell: write(parse_time(cell)) if re.fullmatch(r"\d\d:\d\d(\+1)?", cell) else cell)


def clock(pattern):
    return times(lambda time: f"{DAY_ONE + timedelta(seconds=time):{pattern}}")


def numbers(write):
    return cells(lambda cell: write(cell) if re.fullmatch(r"[1-9][0-9.]*", cell) else cell)


def translated(headings, language):
    words = cells(lambda cell: WORDS[cell][language] if cell in WORDS else cell)
    return lambda name, rows: [headings[name].split(","), *words(name, rows)[1:]]


def with_date_column(name, rows):
    if name != "timetable":
        return rows
    dates = ["Datum", "31-03-2025", "", "1-4-2025", "1-4-2025"]
    return [[date, *(cell.removesuffix("+1") for cell in row)] for date, row in zip(dates, rows, strict=True)]


def with_units(name, rows):
    return [rows[0], ["(m)" if key == "length_m" else "" for key in rows[0]], *rows[1:]]


SAVES = {
    **{
        encoding: lambda rows, encoding=encoding: csv_text(rows).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman")
    },
    "accents apart": lambda rows: unicodedata.normalize("NFD", csv_text(rows)).encode(),
    "semicolons": lambda rows: csv_text(rows, ";").encode(),
    "tabs": lambda rows: csv_text(rows, "\t").encode(),
    "bars": lambda rows: csv_text(rows, "|").encode(),
    "declared separator": lambda rows: ("sep=;\n" + csv_text(rows, ";")).encode(),
    "all in quotes": lambda rows: csv_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "spaces around quotes": lambda rows: csv_text(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "').encode(),
    "old Mac line ends": lambda rows: csv_text(rows).replace("\n", "\r").encode(),
    "a title with commas": lambda rows: ('"Night" of 1, 2, 3, 4, 5, 6, 7, 8, 9 May\n' + csv_text(rows, ";")).encode(),
    "a code fence": lambda rows: f"```csv\n{csv_text(rows)}```".encode(),
}
CHANGES = {
    "capital headings": lambda name, rows: [[key.upper() for key in rows[0]], *rows[1:]],
    "headings as words": lambda name, rows: [[key.replace("_", " ").title() for key in rows[0]], *rows[1:]],
    "Dutch": translated(DUTCH, 0),
    "German": translated(GERMAN, 1),
    "capital keywords": cells(lambda cell: cell.upper() if cell in (*WORDS, "open", "platform") else cell),
    "names in another case": lambda name, rows: cells(
        lambda cell: cell.swapcase() if name == "timetable" and cell in ("Line", "A+B", "wash 20") else cell
    )(name, rows),
    "stray spaces": cells(lambda cell: f" \xa0{cell.replace('+B', ' + B')}\u200b "),
    "dashes for nothing": cells(lambda cell: cell or "-"),
    "kept as text": cells(lambda cell: f'="{cell}"' if cell == "02" else cell),
    "empty rows": lambda name, rows: [one for row in rows for one in ([], [""] * 4, row)],
    "titles": lambda name, rows: [["[draft] Seaholm"], ["Train", "", "by night"], [], *rows],
    "a row of units": with_units,
    "the header on each page": lambda name, rows: [*rows[:2], rows[0], *rows[2:]],
    "remarks and a total": lambda name, rows: [*rows, ["# checked"], ["Totaal", "", "12"], ["Printed on 1 May"]],
    "columns reversed": lambda name, rows: [row[::-1] for row in rows],
    "extra columns": lambda name, rows: [["", "remark" if row is rows[0] else "a\nb", *row, ""] for row in rows],
    "decimal commas": numbers(lambda cell: cell.replace(".", ",")),
    "thousands points": numbers(lambda cell: {"1250": "1.250"}.get(cell, cell.replace(".", ","))),
    "thousands commas": numbers(lambda cell: {"1250": "1,250"}.get(cell, cell)),
    "thousands spaces": numbers(lambda cell: {"1250": "1\u202f250"}.get(cell, cell)),
    "units in cells": cells(lambda cell: {"1250": "1250 m", "69.4": "69,4m", "wash 20": "wash 20 min"}.get(cell, cell)),
    "lists with commas": cells(lambda cell: cell.replace("|", ", ")),
    "5:30": times(lambda time: f"{time // 3600 % 24}:{time // 60 % 60:02}"),
    "05.30": clock("%H.%M"),
    "0530": clock("%H%M"),
    "05:30:00": clock("%H:%M:%S"),
    "05u30": clock("%Hu%M"),
    "05:30 Uhr": clock("%H:%M Uhr"),
    "5:30 AM": clock("%I:%M %p"),
    "29:30": times(lambda time: f"{time // 3600}:{time // 60 % 60:02}"),
    "fractions of a day": times(lambda time: f"{time / 86400:.9f}"),
    "ISO dates": clock("%Y-%m-%dT%H:%M:%S+02:00"),
    "Dutch dates": times(
        lambda time: f"{('ma', 'di')[time // 86400]} {DAY_ONE + timedelta(seconds=time):%d-%m-%Y %H:%M}"
    ),
    "German dates": clock("%d.%m.%y %H:%M"),
    "American dates": clock("%m/%d/%Y %I:%M %p"),
    "names of months": clock("%d %b %Y %H:%M"),
    "a column of dates": with_date_column,
    "a plain time among others": cells(lambda cell: cell.replace("00:30+1", "00:30")),
}
TYPED = {
    "text": lambda name, rows: rows,
    "numbers": numbers(float),
    "truth values": cells(lambda cell: {"yes": True, "no": False}.get(cell, cell)),
    "a number shown as 02": cells(lambda cell: Styled(2, "00", "02") if cell == "02" else cell),
    "time cells": times(lambda time: timedelta(seconds=time % 86400)),
    "durations": times(lambda time: timedelta(seconds=time)),
    "date cells": times(lambda time: DAY_ONE + timedelta(seconds=time)),
    "numbers shown as 0530": times(lambda t: Styled(n := t // 3600 % 24 * 100 + t // 60 % 60, "0000", f"{n:04}")),
    "numbers shown as 5.30": times(lambda t: Styled(n := t // 3600 % 24 + t // 60 % 60 / 100, "0.00", f"{n:.2f}")),
    "titles": CHANGES["titles"],
}


def undated(project):
    return with_calendar(project, Calendar())


def test_the_clean_tables_mean_what_they_say():
    project = clean()
    assert [a.time for a in project.timetable.arrivals] == [at("20:00"), at("23:50"), at("00:30+1")]
    assert (project.station["Line"].length, project.subtypes["B"].length, project.crew[0].name) == (1250, 69.4, "Zoë")


@pytest.mark.parametrize("kind", SAVES)
def test_encodings_and_separators(kind, tmp_path):
    assert read(saved(tmp_path, save=SAVES[kind])) == clean()


@pytest.mark.parametrize("kind", CHANGES)
def test_headings_layouts_numbers_and_times(kind, tmp_path):
    files = saved(tmp_path, CHANGES[kind], SAVES["semicolons"])
    assert any(path.read_text("utf-8") != csv_text(rows_of(TEXTS[name]), ";") for name, path in files.items())
    assert undated(read(files)) == clean()
    assert read(files).calendar.first_day == (DAY_ONE.date() if "dates" in kind or "months" in kind else None)


@pytest.mark.parametrize("write", [write_xlsx, write_ods])
@pytest.mark.parametrize("kind", TYPED)
def test_one_workbook_with_a_sheet_for_each_table(kind, write, tmp_path):
    sheets = {f"Blad{i}": TYPED[kind](name, rows_of(text)) for i, (name, text) in enumerate(TEXTS.items())}
    assert undated(read({"station": write(tmp_path / "book", {"Cover": [["Our night"]], **sheets})})) == clean()


def test_dates_counted_from_1904(tmp_path):
    sheets = {name: TYPED["date cells"](name, rows_of(text)) for name, text in TEXTS.items()}
    files = {"station": write_xlsx(tmp_path / "mac.xlsx", sheets, date_1904=True)}
    files["closures"] = saved(tmp_path, CHANGES["ISO dates"])["closures"]
    assert (undated(read(files)), read(files).calendar.first_day) == (clean(), DAY_ONE.date())


def test_merged_cells_hidden_sheets_and_formulas(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "fleet.xlsx") as book:
        sheet, old = book.add_worksheet(), book.add_worksheet()
        sheet.merge_range("B2:B3", "E")
        for line, row in enumerate(rows_of(TEXTS["fleet"])):
            sheet.write_row(line, 0, ["" if cell == "E" and line == 2 else cell for cell in row])
            old.write_row(line, 0, row)
        sheet.write_formula("D2", "=50*2", value=100)
        old.hide()
    assert read(saved(tmp_path) | {"fleet": path}) == clean()


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('table:formula="of:=A1"><text:p/>', None),
        ("><office:annotation><text:p>wash 5</text:p></office:annotation>", None),
        ('table:formula="of:=A1">', "this formula has no result"),
        ('office:value-type="string"><text:p>#DIV/0!</text:p>', "the spreadsheet error #DIV/0!"),
    ],
)
def test_formulas_and_comments_in_an_optional_cell(cell, message, tmp_path):
    content = ods_content({"Blad1": rows_of(TEXTS["timetable"] + "here")})
    content = content.replace('office:value-type="string" ><text:p>here</text:p>', cell)
    files = saved(tmp_path) | {"timetable": write_zip(tmp_path / "calls.ods", {"content.xml": content})}
    if message:
        with pytest.raises(InputError, match=f"row 5, column 'services': .*{message}"):
            read(files)
    else:
        assert read(files) == clean()


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("fleet", "69.4", "1.250", "row 3, column 'length_m': '1.250' can be 1250 or 1.25"),
        ("fleet", "69.4", "69.4 ft", "'69.4 ft' is not a number"),
        ("fleet", "length_m", "length (ft)", "its header lacks 'length_m'"),
        ("fleet", "electric\n", "electric\n;;;km\n", "row 2, column 'length_m': its unit must be m, not km"),
        ("fleet", "carriages", "bakken;wagen", "'carriages' is there twice, as 'bakken' and 'wagen'"),
        ("timetable", "wash 20", "#N/A", "row 2, column 'services': this cell holds the spreadsheet error #N/A"),
        ("timetable", "x;02", "x;2", r"unknown track '2' \(did you mean '02'\? A spreadsheet drops the zero"),
        ("timetable", "x;02", "x\x1b;02", "column 'train': this cell holds a character that is not text"),
        ("timetable", "20:00", "20.3", "'20.3' is not a time: it can be hours or minutes"),
        ("timetable", "20:00", "20:60", "'20:60' is not a time"),
        ("timetable", "20:00", "2025-03-31", "is a date without a time"),
        ("timetable", "20:00", "31-02-2025 20:00", "has a date that does not exist"),
        ("timetable", "20:00", "2025-03-31 20:00", "row 3, column 'arrival': this time has no date, while others"),
        ("closures", "22:00", "2025-03-31 22:00", "the timetable has no dates"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(table, old, new, message, tmp_path):
    files = saved(tmp_path, save=SAVES["semicolons"])
    files[table].write_text(files[table].read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=rf"{table}\.csv, .*{message}"):
        import_project(**files)


def arrivals(folder, typed):
    calls = "\n".join(f"{i},P1,Line,{time},A,,,," for i, time in enumerate(typed.split(",")))
    imported = import_project(**write_tables(folder, calls))
    return [arrival.time for arrival in imported.project.timetable.arrivals], imported.notes


@pytest.mark.parametrize(
    ("typed", "meant", "note"),
    [
        ("23:50,00:30", "23:50,00:30+1", "00:30 is taken to be after midnight"),
        ("17:00,06:00,05:50", "17:00,06:00+1,05:50+1", "after midnight"),
        ("23:40,00:05,23:55,00:20", "23:40,00:05+1,23:55,00:20+1", "after midnight"),
        ("20:00,10:00", "20:00,10:00", None),
        ("06:00,22:00", "06:00,22:00", None),
        ("14:00,09:00,11:00", "14:00,09:00,11:00", None),
        ("20:00,23:50,00:30,12:00,23:00,01:00", "20:00,23:50,00:30+1,12:00+1,23:00+1,01:00+2", "after midnight"),
        ("06:00,14:00,22:00,06:10,14:10,22:10", "06:00,14:00,22:00,06:10,14:10,22:10", "taken to be on one day"),
        ("23:50,00:30+0", "23:50,00:30", None),
        ("06:00+1,23:00", "06:00+1,23:00", None),
        ("06:00+1,20:00,08:00", "06:00+1,20:00,08:00", None),
        ("01/03/2025 23:00,02/03/2025 01:00", "23:00,01:00+1", None),
        ("03/01/2025 23:00,03/02/2025 01:00", "23:00,01:00+1", None),
    ],
)
def test_the_day_of_a_plain_time(typed, meant, note, tmp_path):
    found, notes = arrivals(tmp_path, typed)
    assert found == list(map(at, meant.split(",")))
    assert note in notes[0] if note else not notes


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("19:00,23:00,06:00,19:10,23:10,06:10,00:30", "row 4, column 'arrival': 06:00 follows 23:00, but the rows are"),
        ("01/03/2025 23:00,02/05/2025 01:00", "whether the day or the month comes first"),
    ],
)
def test_a_day_that_cannot_be_told_is_refused(typed, message, tmp_path):
    with pytest.raises(InputError, match=message):
        arrivals(tmp_path, typed)


@needs_shared
@pytest.mark.parametrize("name", ["enschede", "alkmaar", "eindhoven", "zwolle"])
def test_real_timetables_need_no_plus_one(name, tmp_path):
    (path := tmp_path / "plain.csv").write_text((DATA / f"timetables/{name}.csv").read_text().replace("+1", ""))
    imported = import_project(DATA / f"stations/{name}.csv", path, DATA / "timetables/fleet.csv")
    assert imported.project.timetable == real_project(name).timetable


@pytest.mark.parametrize(("name", "encoding"), [("Вагон", "cp1251"), ("Koło", "cp1250"), ("電車", "cp932")])
def test_another_code_page_must_be_named(name, encoding, tmp_path):
    files = saved(tmp_path)
    files["crew"].write_bytes(TEXTS["crew"].replace("Zoë", name).encode(encoding))
    with pytest.raises(InputError, match=r"crew\.csv: line 2 is not UTF-8 text; .* or name its encoding"):
        import_project(**files)
    assert read(files | {"crew": Source(files["crew"], encoding=encoding)}).crew[0].name == name


def test_what_is_assumed_is_noted(tmp_path):
    notes = "\n".join(import_project(**saved(tmp_path, CHANGES["remarks and a total"], SAVES["cp1252"])).notes)
    assert "crew.csv: is not UTF-8, and is read as Windows-1252, which gives 'Zoë'" in notes
    assert "fleet.csv: not read, as a title, remark or total: rows 5, 6 and 7" in notes


def test_all_problems_of_all_tables_are_told_at_once(tmp_path, capsys):
    wrong = {"320.5": "long", "69.4": "0", "20:00": "soon", "Dü": "Q", "S2": "S7"}
    keep = {"station": ("320.5",), "fleet": ("69.4",), "timetable": ("20:00", "Dü"), "closures": ("S2",)}
    files = saved(tmp_path, lambda n, rows: cells(lambda c: wrong[c] if c in keep.get(n, ()) else c)(n, rows))
    options = [text for name, path in files.items() for text in (f"--{name}", str(path))]
    assert main(["import", *options, "-o", str(tmp_path / "p.shunt"), "--json"]) == 2
    assert [(p["table"], p["row"], p["column"]) for p in json.loads(capsys.readouterr().out)["problems"]] == [
        ("station", 15, "length_m"),
        ("fleet", 3, ""),
        ("timetable", 2, "arrival"),
        ("timetable", 4, "arrives_as"),
        ("closures", 2, "track"),
    ]


def test_sheets_and_columns_can_be_chosen(tmp_path, capsys):
    sheets = {name: rows_of(text) for name, text in TEXTS.items() if name != "timetable"}
    calls = rows_of(TEXTS["timetable"].replace("train,platform", "Rit,Waar"))
    book = write_xlsx(tmp_path / "book.xlsx", {**sheets, "May": calls[:2], "June": calls})
    command = ["import", "--station", str(book), "-o", str(tmp_path / "p.shunt")]
    command += ["--column", "timetable.train=rit", "--column", "timetable.platform=column B"]
    assert main(command) == 2
    assert "the sheets 'May' and 'June' each hold a timetable table" in capsys.readouterr().err
    assert main([*command, "--sheet", "timetable=june"]) == 0
    assert "1 sheet not read: 'May'" in capsys.readouterr().err
    assert replace(load_project(tmp_path / "p.shunt"), name="Test") == clean()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_takes_byte_order_marks_and_wide_encodings(encoding, tmp_path):
    save_project(clean(), path := tmp_path / "p.shunt")
    path.write_text(path.read_text("utf-8"), encoding)
    assert load_project(path) == clean()


@pytest.mark.parametrize(("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (b"", "utf-16-be")])
def test_xml_does_so_whatever_it_declares(mark, encoding, tmp_path):
    (path := tmp_path / "a.xml").write_bytes(mark + '<?xml version="1.0" encoding="UTF-8"?><a b="ü"/>'.encode(encoding))
    seen = []
    with path.open("rb") as file:
        walk_xml(file, lambda _, attributes: seen.append(attributes))
    assert seen == [{"b": "ü"}]


def test_pasted_rows_are_read_alike():
    text = "Nacht\n\nTrein\tSpoor\tAankomst\tOpmerking\nx\t02\t2350\tlaat\ny\t02\t0.30\t"
    assert read_pasted(TIMETABLE, text, 0) == (
        [{"train": "x", "platform": "02", "arrival": "23:50"}, {"train": "y", "platform": "02", "arrival": "00:30+1"}],
        ["Opmerking"],
    )
    assert read_pasted(FLEET_SHEET, "Untertyp;Länge\nA;69,4 m", 0).lines == [{"subtype": "A", "length_m": "69.4"}]
