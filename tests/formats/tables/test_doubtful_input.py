"""What could be taken for something else: unread columns, totals, names in another letter case, and unknown JSON."""

import json
from dataclasses import replace

import pytest

from shuntbench import InputError, import_project
from shuntbench.cli.main import main
from shuntbench.formats.tables.line_tables import read_line
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.sheets.book import Book
from shuntbench.formats.tables.sheets.line import LINE_SHEETS
from shuntbench.formats.tables.sheets.remarks import remark_on
from shuntbench.model.circulation.line_faults import line_faults
from shuntbench.model.project import Project
from tests.yards import HEADER, write_tables

CALLS = ["101,P1,Line,20:00,A,,,,", "103,P1,Line,21:00,A,,,,", "105,P1,Line,22:00,A,,,,"]


def with_column(folder, heading, values):
    files = write_tables(folder, "")
    rows = (f"{value},{call}" for value, call in zip(values.split(","), CALLS, strict=True))
    files["timetable"].write_text(f"{heading},{HEADER}" + "\n".join(rows), "utf-8")
    return files


@pytest.mark.parametrize(
    ("kind", "headings", "values"),
    [
        ("day", "service day|Reisdatum|Betriebstag", "1,1,2"),
        ("day", "X|", "Mon,Mon,Tue"),
        ("day", "X", "za,Sonntag,Mo-Fr"),
        ("day", "X", "2025-03-01,1.3.2025,20250302"),
        ("day", "X", "1 March,1/3,2025-03-01 22:10"),
        ("day", "X", ",,+1"),
        ("train", "new train|Zug-Nr. ab|train2", "a,b,c"),
        ("train", "X|becomes", "102,,3104"),
        ("platform", "new platform|Opstelspoor 2|Zielgleis", "7,8,9"),
        ("platform", "X|", "P2,p2,S1"),
        (None, "remark|update|Stage|plan|Opmerking", "late,Monday crew,see 101"),
        (None, "Train length|Treinsoort|platform length|seats|Unit numbers in", "140,210,280"),
        (None, "X", "1,2,3"),
        (None, "service day|new train", ",-,"),
    ],
)
def test_an_unread_column_that_looks_like_a_day_a_train_or_a_platform_is_asked_about(kind, headings, values, tmp_path):
    for heading in headings.split("|"):
        (note,) = import_project(**with_column(tmp_path, heading, values)).notes
        if kind:
            assert (f"is the column '{heading}' (" if heading else "is column A (") in note
            assert f") a {kind}? It is not read" in note
        else:
            assert note.endswith(f"1 column not read: '{heading}'")


def test_questions_come_first_also_on_the_command_line(tmp_path, capsys):
    files = with_column(tmp_path, "when", "Mon,Mon,Tue")
    files["fleet"].write_text(files["fleet"].read_text().strip() + "\n# a remark")
    options = [text for name, path in files.items() for text in (f"--{name}", str(path))]
    assert main(["import", *options, "-o", str(tmp_path / "p.shunt"), "--json"]) == 0
    said = capsys.readouterr()
    assert "is the column 'when' (Mon, Tue) a day?" in said.err.splitlines()[0]
    assert ["?" in note for note in json.loads(said.out)["notes"]] == [True, False]


def test_a_column_that_is_chosen_to_be_left_is_no_question(tmp_path):
    files = with_column(tmp_path, "Datum", "2025-03-01,,")
    (note,) = import_project(**files | {"timetable": Source(files["timetable"], columns={"date": ""})}).notes
    assert note.endswith("1 column not read: 'Datum'")


@pytest.mark.parametrize("table", ["station", "timetable", "plan"])
@pytest.mark.parametrize("text", ['{"trains": [{"number": 1}]}', '[{"in": []}]', '{"plan": "A", "in": 3}'])
def test_unknown_json_is_not_taken_for_robust_rail(table, text, tmp_path):
    (path := tmp_path / "other.json").write_text(text)
    with pytest.raises(InputError, match=r"other\.json: is not a format that can be read") as caught:
        import_project(**write_tables(tmp_path, CALLS[0]) | {table: path})
    assert len(caught.value.problems) == 1


TRIPS = """train,from,departure,to,arrival,second_class,next_train,pinned
z1,Den Helder,07:00,Alkmaar,07:40,50,,III
z1,Alkmaar,07:45,Köln,08:40,50,z2,
z2,Köln,09:00,Alkmaar,09:55,50,,
z2,Alkmaar,10:00,Den Helder,10:40,50,,
z2,Den Helder,11:00,Alkmaar,11:40,50,,
"""
TYPES = "type,carriages,second_class_seats,cost,family\nIII,3,163,4,ICM\nIV,4,218,5,ICM\n"
RULES = "station,towards,couple\nAlkmaar,Köln,no\n"


def line_of(folder, trips=TRIPS, types=TYPES, rules=RULES):
    notes, paths = [], [folder / f"{name}.csv" for name in ("trips", "types", "rules")]
    for path, text in zip(paths, (trips, types, rules), strict=True):
        path.write_text(text, "utf-8")
    return read_line(*paths, notes), "\n".join(notes)


@pytest.mark.parametrize(
    "total",
    ["Total,7,381,9,", "TOTAAL:,7,381,9,ICM", "Total fleet,7,381,,", "Gesamtsumme,8,1,-,", "Average,3.5,190,4.5,"],
)
def test_a_total_is_no_unit_type_wherever_it_stands(total, tmp_path):
    clean, rows = line_of(tmp_path)[0], TYPES.splitlines()
    for place in (1, 2, 3):
        line, notes = line_of(tmp_path, types="\n".join([*rows[:place], total, *rows[place:]]))
        assert (line, notes.endswith(f"total: row {place + 1}")) == (clean, True)
    assert line_of(tmp_path, TRIPS.replace("\nz2,Köln", "\nSubtotal,,,,,100,,\nz2,Köln"))[0] == clean


def test_only_a_total_is_left_out(tmp_path):
    line, notes = line_of(tmp_path, TRIPS + "Total,1,12:00,2,12:30,50,,", TYPES + "Both,7,381,9,ICM")
    assert (list(line.types), "Total" in line.trains) == (["III", "IV", "Both"], True)
    assert "row 4: is 'Both' a total?" in notes


@pytest.mark.parametrize(
    ("table", "old", "new", "note"),
    [
        ("trips", "z1,Den Helder", "z1,den  helder", "row 2: the station 'den  helder' is taken to be 'Den Helder'"),
        ("trips", "z2,Köln", "z2,KÖLN", "row 4: the station 'KÖLN' is taken to be 'Köln'"),
        ("trips", "z2,Köln", "Z2,Köln", "row 4: the train 'Z2' is taken to be 'z2'"),
        ("trips", "50,z2", "50,Z2", ""),
        ("trips", "III", "iii", ""),
        ("types", "5,ICM", "5,icm", "row 3: the family 'icm' is taken to be 'ICM'"),
        ("rules", "Alkmaar,Köln", "ALKMAAR,köln", ""),
    ],
)
def test_a_name_in_another_letter_case_is_the_same_name(table, old, new, note, tmp_path):
    text = {"trips": TRIPS, "types": TYPES, "rules": RULES}[table]
    line, notes = line_of(tmp_path, **{table: text.replace(old, new)})
    assert line == line_of(tmp_path)[0]
    assert note in notes


def test_a_name_that_differs_a_little_more_is_asked_about(tmp_path):
    notes = line_of(tmp_path, TRIPS.replace("z1,Den Helder", "z1,Den-Helder"))[1]
    assert "is the station 'Den Helder' the same as 'Den-Helder'? They are read as two" in notes


@pytest.mark.parametrize(("column", "text"), [("to", "alkmaar"), ("from", "DEN HELDER"), ("train", "Z2")])
def test_typed_in_the_window_it_is_marked_and_the_line_is_not_solved(column, text, tmp_path):
    trips = LINE_SHEETS[0]
    book = Book(rows={trips: ()}).following(replace(Project(), line=line_of(tmp_path)[0]))
    book = book.edited(trips, [*book.rows[trips][:-1], book.rows[trips][-1].typing({column: text})])
    assert f"has '{text}' where other trips have" in remark_on(trips, book.project, book.rows[trips][-1]).causes[column]
    assert line_faults(book.project.line)
