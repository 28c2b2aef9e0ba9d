import json

import pytest

from shuntbench import InputError, import_project, load_project, save_project
from shuntbench.cli.main import main
from shuntbench.editing.crewing import give
from shuntbench.formats.export.work_list import work_list
from shuntbench.formats.tables.sheets.book import CREW, Book
from shuntbench.formats.tables.sheets.remarks import remark_on
from shuntbench.formats.tables.sheets.rows import SheetRow
from tests.crews import BOTH, night, person
from tests.yards import write_tables

HEADER = "name,role,from,until,breaks\n"


def test_a_crew_table_is_imported_with_a_note_on_long_shifts(tmp_path, capsys):
    rows = "Ann,Shunter|driver,22:00,06:00+1,02:00+1 - 02:30+1|23:00..23:10\nBo,driver,08:00,16:00,"
    files = write_tables(tmp_path, "a,P1,Line,20:00,A,,,,", crew=HEADER + rows)
    options = [text for name, path in files.items() for text in (f"--{name}", str(path))]
    assert main(["import", *options, "-o", str(tmp_path / "p.shunt")]) == 0
    ann = person("Ann", "22:00", "06:00+1", BOTH, [("23:00", "23:10"), ("02:00+1", "02:30+1")])
    assert load_project(tmp_path / "p.shunt").crew == (ann, person("Bo"))
    assert "row 3: Bo has no break of 30 min" in " ".join(capsys.readouterr().err.split())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Ann,cook,08:00,16:00,", "row 2, column 'role': 'cook' is not driver, shunter or wash"),
        ("Ann,driver,22:00,21:00,", "row 2, column 'until': .* must end after it starts"),
        ("Ann,driver,08:00,16:00,12:00", "row 2, column 'breaks': '12:00' is not a break"),
        ("Ann,driver,08:00,16:00,17:00-17:30", "column 'breaks': .* does not lie within the shift"),
        ("Ann,driver,08:00,16:00,12:00-12:30|12:15-13:00", "column 'breaks': .* overlap"),
        (",driver,08:00,16:00,", "column 'name': this cell must be filled in"),
        (
            "Ann,driver,08:00,12:00,\nAnn,driver,11:00,16:00,",
            "row 3, column 'name': person 'Ann' is listed twice for 11:00",
        ),
    ],
)
def test_a_bad_crew_table_names_place_and_cause(rows, message, tmp_path):
    with pytest.raises(InputError, match=rf"crew\.csv.*{message}"):
        import_project(**write_tables(tmp_path, "a,P1,Line,20:00,A,,,,", crew=HEADER + rows))


@pytest.mark.parametrize(
    ("cells", "remark"),
    [
        ({}, ""),
        ({"until": "20:00"}, "Check. Until: the shift of Cy is longer than 8 h"),
        ({"name": "Ann"}, ""),
        ({"name": "Ann", "until": "20:00"}, "Not applied. Name: person 'Ann' is listed twice for 19:00"),
        ({"breaks": "07:00-07:30"}, "Not applied. Breaks: the break"),
    ],
)
def test_a_typed_row_is_applied_or_remarked_on(cells, remark):
    whole = {"name": "Cy", "role": "driver", "from": "08:00", "until": "16:00", "breaks": "12:00-12:30"}
    book = Book().following(night())
    book = book.edited(CREW, [*book.rows[CREW], SheetRow().typing(whole | cells)])
    text = remark_on(CREW, book.project, book.rows[CREW][-1]).text
    assert text.startswith(remark) if remark else not text
    assert len(book.project.crew) == 3 - remark.startswith("Not applied")


def test_the_work_list_and_the_check_name_the_people(tmp_path, capsys):
    project = give(night(), night().plan.moves[1], None).report.project
    people = [event.get("person") for event in work_list(project)["events"] if event["kind"] == "move"]
    assert people == ["Ann", None, "Ann", "Ann"]
    save_project(project, tmp_path / "p.shunt")
    assert main(["check", str(tmp_path / "p.shunt"), "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert (result["drivers"], [task["kind"] for task in result["open_tasks"]]) == (1, ["crew"])
