"""Beyond a limit, a file is refused before it is read to the end or unpacked."""

import json
import zipfile

import pytest

from shuntbench import InputError, import_project, load_example, load_project, save_project
from shuntbench.formats import limits
from shuntbench.formats.tables.reading.rows import MOST_PROBLEMS
from tests.workbooks import ods_content, read_zip, rows_of, write_xlsx, write_zip
from tests.yards import STATION, write_tables

SHEET = "xl/worksheets/sheet1.xml"
CELL = '<table:table-cell office:value-type="string" '


def with_part(tmp_path, name, change):
    parts = read_zip(path := write_xlsx(tmp_path / "book.xlsx", {"Station": rows_of(STATION)}))
    return write_zip(path, parts | {name: change(parts.get(name, b""))})


def refusal(path):
    with pytest.raises(InputError) as caught:
        import_project(path)
    assert str(caught.value).startswith(str(path))
    return str(caught.value)


def test_a_file_that_is_too_large(tmp_path):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_SIZE.most + 1)
    assert "more than 200 MB, which is the limit" in refusal(path)


@pytest.mark.parametrize(("size", "cause"), [(10**9, "more than 200 MB when unpacked"), (10, "damaged")])
def test_an_archive_is_only_unpacked_as_far_as_it_says(size, cause, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "bomb.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", " " * 100_000)
        archive.infolist()[0].file_size = size
    assert cause in refusal(path)


def test_a_compression_that_cannot_be_bounded(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "bomb.ods", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("content.xml", " " * 100_000)
    assert "unusual compression" in refusal(path)


def test_too_many_packed_files(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "many.xlsx", "w") as archive:
        for number in range(limits.PACKED_FILES.most + 1):
            archive.writestr(str(number), "")
    assert "10,000 packed files" in refusal(path)


@pytest.mark.parametrize(
    ("rows", "columns", "cause"), [(10**9, 1, "200,000 rows"), (1, 10**9, "1,000 columns"), (10**5, 900, "cells")]
)
def test_repeats_are_counted_before_they_are_made(rows, columns, cause, tmp_path):
    content = ods_content({"Station": [["x"]]}).replace(CELL, f'{CELL}table:number-columns-repeated="{columns}" ')
    content = content.replace("<table:table-row>", f'<table:table-row table:number-rows-repeated="{rows}">')
    assert cause in refusal(write_zip(tmp_path / "book.ods", {"content.xml": content}))


def test_a_cell_far_out_costs_nothing(tmp_path):
    far = b'<row r="1048576"><c r="%s1048576" t="inlineStr"><is><t>the end</t></is></c></row></sheetData>'
    path = with_part(tmp_path, SHEET, lambda xml: xml.replace(b"</sheetData>", far % b"A"))
    assert len(import_project(path).project.station.elements) == 19
    path = with_part(tmp_path, SHEET, lambda xml: xml.replace(b"</sheetData>", far % b"XFD"))
    assert "1,000 columns" in refusal(path)


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a>&y;</a>', "declares XML entities"),
        ('<!DOCTYPE a [<!ENTITY x SYSTEM "{other}">]><a>&x;</a>', "declares XML entities"),
        ("<a>" * 101, "100 levels of nesting"),
    ],
)
def test_xml_expands_nothing_and_opens_nothing(xml, cause, tmp_path):
    (other := tmp_path / "other.txt").write_text("other")
    xml = xml.format(other=other.as_uri())
    assert cause in refusal(with_part(tmp_path, SHEET, lambda _: xml))
    assert cause in refusal(write_zip(tmp_path / "book.ods", {"content.xml": xml}))


def test_too_many_elements_trains_or_days(tmp_path, monkeypatch):
    calls = "x,P1,Line,20:00,A,,,,\ny,P1,Line,21:00,A,,,,"
    with pytest.raises(InputError, match=r"row 3, column 'arrival': .* more than 1000 days"):
        import_project(**write_tables(tmp_path, calls.replace("21:00", "21:00+1000")))
    monkeypatch.setattr("shuntbench.formats.tables.timetable_tables.TRAINS", limits.Limit(1, "trains"))
    with pytest.raises(InputError, match=r"timetable\.csv: has more than 1 trains"):
        import_project(**write_tables(tmp_path, calls))
    monkeypatch.setattr("shuntbench.formats.tables.station_tables.ELEMENTS", limits.Limit(18, "elements"))
    assert "more than 18 elements" in refusal(tmp_path / "station.csv")


def test_a_table_that_is_wrong_throughout_is_not_read_to_the_end(tmp_path):
    with pytest.raises(InputError, match="and 970 more problems") as caught:
        import_project(**write_tables(tmp_path, "\n".join(f"{n},Q{n},Line,20:00,A,,,," for n in range(1500))))
    assert len(caught.value.problems) == MOST_PROBLEMS


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: p["station"].update(elements=[0] * 50_001), "50,000 elements"),
        (lambda p: p["timetable"].update(arrivals=[0] * 100_001), "100,000 trains"),
        (lambda p: p["timetable"]["departures"][-1].update(subtypes=["Local3"] * 51, fixed=[]), "50 units"),
        (lambda p: p["timetable"]["arrivals"][0].update(time=10**9), "1000 days"),
        (lambda p: p["timetable"].update(closures=[{"element": "1", "start": 0, "end": 10**30}]), "1,000 days"),
        (lambda p: p["plan"]["moves"][0]["steps"][1].__setitem__(2, 10**12), "1,000 days"),
        (lambda p: p.update(name=json.loads("[" * 101 + "]" * 101)), "100 levels of nesting"),
    ],
)
def test_project_files_have_the_same_limits(change, cause, tmp_path):
    save_project(load_example("terminus"), path := tmp_path / "p.shunt")
    data = json.loads(path.read_text())
    change(data["project"])
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match=rf"p\.shunt: .*{cause}"):
        load_project(path)
