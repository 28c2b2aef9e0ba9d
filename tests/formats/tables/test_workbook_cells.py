"""A workbook is read as its sheets show it, and what they hide or strike through is asked about."""

import pickle
import re

import pytest
import xlsxwriter

from shuntbench import InputError, import_project
from shuntbench.formats import limits
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.table import read_table
from tests.workbooks import Styled, ods_content, read_zip, rows_of, write_ods, write_xlsx, write_zip
from tests.yards import HEADER, STATION, write_tables

SHEET, WORKBOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
BOTH = pytest.mark.parametrize("write", [write_xlsx, write_ods])
ACCOUNTING = '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-'
CALLS = rows_of(HEADER + "x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,A,,,,\nz,P1,Line,22:00,A,,,,")


def cells_of(path):
    return [cells for _, cells in Source(path).content.grids[0].rows]


def changed(path, changes):
    parts = {name: data.decode() for name, data in read_zip(path).items()}
    return write_zip(path, parts | {name: change(parts[name]) for name, change in changes.items()})


def with_cell(tmp_path, xml, options=""):
    """The one cell of a workbook, which is given as XML."""
    changes = {
        SHEET: lambda text: re.sub("<c .*</c>", lambda _: xml, text),
        WORKBOOK: lambda text: text.replace("<workbookPr ", f"<workbookPr {options} "),
    }
    return cells_of(changed(write_xlsx(tmp_path / "book", {"Sheet": [["x"]]}), changes))[0][0]


@BOTH
def test_the_text_of_a_format_is_part_of_the_cell(write, tmp_path):
    # The third of each is what LibreOffice shows.
    as_shown = [
        *((2, code, "2b") for code in ('0"b"', r"0\b", 'General"b"', '[Red]0"b"_)', '[<2]0"a";0"b"')),
        *((530, code, "05:30") for code in ('00":"00', r"00\:00")),
        *((2, '00"a"', "02a"), (2, '0"d;h"', "2d;h"), (2, r"0\s", "2s"), (2, '0"b1"', "2b1")),
        *(
            (101, '"IC "0', "IC 101"),
            (21, '"30"00', "3021"),
            (12345, r"0\-00", "123-45"),
            (5.3, '0.00" uur"', "5.30 uur"),
        ),
        *((1, '"yes";;"no"', "yes"), (0, '"yes";;"no"', "no"), (4, "[$€-413] 0.00", "€ 4.00")),
        *(("2", '@"b"', "2b"), ("101", '0;0;0;"IC "@', "IC 101"), ("x", '0"b"', "x"), (2, "@", "2")),
    ]
    by_value = {
        (69.4, '0" m"', "69 m"): "69.4 m",
        (69.4, "0.0 m", "69,4 m"): "69.4 m",
        (1250, '#,##0" m"', "1.250 m"): "1250 m",
        (0, ACCOUNTING, " - "): "0",
        (2, ";;;", ""): "2",
        (-3, "0;(0)", "(3)"): "-3",
        (0.5, "0%", "50%"): "0.5",
        (1250, "0.00E+00", "1.25E+03"): "1250",
        (1.5, "# ?/?", "1 1/2"): "1.5",
    }
    path = write(tmp_path / "book", {"Sheet": [[Styled(*cell) for cell in (*as_shown, *by_value)]]})
    assert cells_of(path) == [[*(cell[2] for cell in as_shown), *by_value.values()]]


def test_a_time_takes_only_its_day_from_the_text_of_its_format(tmp_path):
    times = {'hh:mm" uur"': "06:00", 'hh"h"mm': "06:00", "[$-F400]h:mm:ss.00 AM/PM": "06:00", 'hh:mm"+1"': "06:00+1"}
    row = [*(Styled(0.25, code, "") for code in times), Styled(1.25, 'hh:mm"+1"', ""), Styled(0, 'h:mm;;"-"', "")]
    assert cells_of(write_xlsx(tmp_path / "book", {"Sheet": [row]})) == [[*times.values(), "30:00", "00:00"]]
    cell = 'office:value-type="time" office:time-value="PT6H"'
    content = ods_content({"Sheet": [["06:00+1"]]}).replace('office:value-type="string"', cell)
    assert cells_of(write_zip(tmp_path / "book", {"content.xml": content})) == [["06:00+1"]]


@BOTH
def test_a_column_of_numbers_takes_the_value_unless_another_unit_is_shown(write, tmp_path):
    def read(length):
        header = [Styled("name", '"Track "@', "Track name"), "length_m", "cost"]
        path = write(tmp_path / "book", {"Sheet": [header, [Styled(2, '0"b"', "2b"), length, Styled(4, '"€"0', "€4")]]})
        return pickle.loads(pickle.dumps(read_table(path, "test", ("name", "length_m", "cost"), (), [])[0].cells))

    assert read(Styled(1.25, '"ca. "0.000" m"', "ca. 1.250 m")) == {"name": "2b", "length_m": "1.250", "cost": "4"}
    for unit in ("km", "ft"):
        with pytest.raises(InputError, match=f"row 2, column 'length_m': .* shows '3 {unit}', but this column is in m"):
            read(Styled(3, f'0" {unit}"', f"3 {unit}"))


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        ('<c t="inlineStr"><v>101</v><is><t>101</t></is></c>', "101"),
        ('<c t="inlineStr"><is><r><t>1</t></r><r><t>01</t></r><rPh><t>x</t></rPh></is><v>0</v></c>', "101"),
        ('<c t="inlineStr"><v>101</v></c>', "101"),
        ("<c><v>101</v><is><t>101</t></is></c>", "101"),
        ('<c t="inlineStr"><is><t>a_x000d_\nb_x000D_</t></is></c>', "a b"),
        ('<c t="str"><v>_x0141__x00f3_d_x017A_ _xD83D__xDE86_</v></c>', "Łódź 🚆"),
        ('<c t="str"><v>_x005F_x000d_ _xD83D_</v></c>', "_x000d_ \ufffd"),
        ('<c t="d"><v>18:59:59.9999999999968050</v></c>', "19:00"),
        ('<c t="d"><v>T05:30:00.0000000000031Z</v></c>', "05:30"),
        ('<c t="d"><v>PT29H30M</v></c>', "29:30"),
        ('<c t="d"><v>1899-12-30T05:30:00</v></c>', "05:30"),
        ('<c t="d"><v>1900-01-01T05:30:00</v></c>', "29:30"),
        ('<c t="d"><v>2025-03-01T23:59:59.99999999</v></c>', "2025-03-02 00:00:00"),
        ('<c t="d"><v>2025-03-01</v></c>', "2025-03-01"),
        ('<c t="d"><v>soon</v></c>', "#VALUE!"),
    ],
)
def test_the_ways_to_write_a_cell(xml, text, tmp_path):
    assert with_cell(tmp_path, xml) == text


def test_iso_dates_in_the_other_date_systems(tmp_path):
    assert with_cell(tmp_path, '<c t="d"><v>1899-12-31T05:30:00</v></c>', 'dateCompatibility="0"') == "29:30"
    assert with_cell(tmp_path, '<c t="d"><v>1904-01-02T05:30:00</v></c>', 'date1904="1"') == "29:30"
    assert with_cell(tmp_path, '<c t="d"><v>2025-03-01</v></c>', 'date1904="1"') == "2025-03-01"


def test_the_parts_are_found_through_their_relationships(tmp_path):
    parts = read_zip(path := write_xlsx(tmp_path / "book", {"Sheet": [["x", Styled(2, "00", "")]]}))
    moved = {name.replace("xl/", "my book/").replace("workbook.xml", "main.xml"): data for name, data in parts.items()}
    moved["_rels/.rels"] = parts["_rels/.rels"].replace(b"xl/workbook.xml", b"/my%20book/main.xml")
    assert cells_of(write_zip(path, moved | {WORKBOOK: "<workbook/>"})) == [["x", "02"]]
    assert cells_of(write_zip(path, {name: data for name, data in parts.items() if name != "_rels/.rels"}))
    for part, cause in (("word/document.xml", r"no \.xlsx or \.ods workbook"), ("xl/workbook.bin", r"binary \.xlsb")):
        links = parts["_rels/.rels"].replace(WORKBOOK.encode(), part.encode())
        with pytest.raises(InputError, match=cause):
            cells_of(write_zip(path, {"_rels/.rels": links, part: "<document/>"}))


def test_what_a_merged_cell_covers_is_not_read(tmp_path):
    rows = [list("abcd"), list("efg"), list("ijkl"), ["", "", "m"], ["n", "", "o"], ["", "", "p"]]
    shown = [["a", "", "c", "d"], ["a", "", "g"], ["i", "j", "k", "l"], ["n", "", "k"]]
    merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in ("A1:B2", "C3:C1048576"))
    path = write_xlsx(tmp_path / "book", {"Sheet": rows})
    assert cells_of(changed(path, {SHEET: lambda xml: xml.replace("</sheetData>", f"</sheetData>{merged}")})) == shown
    content = ods_content({"Sheet": rows})
    for letter in "befmop":
        content = re.sub(
            f"table-cell([^>]*><text:p>{letter}</text:p></table:)", r"covered-table-cell\1covered-", content
        )
    for letter, size in (("a", 2), ("k", 1000)):
        content = content.replace(f"><text:p>{letter}<", f'table:number-rows-spanned="{size}"><text:p>{letter}<')
    assert cells_of(write_zip(path, {"content.xml": content})) == shown


def test_merged_cells_and_formats_count_towards_the_limits(tmp_path, monkeypatch):
    path = write_xlsx(tmp_path / "book", {"Sheet": [["", Styled(1, "0.0", "")] * 5] * 10})
    changed(path, {SHEET: lambda xml: xml.replace("</sheetData>", "</sheetData>" + '<mergeCell ref="A1:J10"/>' * 9)})
    for module, name, most in (("grid", "CELLS", 500), ("xlsx_styles", "CELL_FORMATS", 1)):
        monkeypatch.setattr(
            f"shuntbench.formats.tables.reading.{module}.{name}", getattr(limits, name)._replace(most=most)
        )
        with pytest.raises(InputError, match=f"more than {most} .* the limit"):
            cells_of(path)


def imported(tmp_path, path):
    result = import_project(**write_tables(tmp_path, "", STATION) | {"timetable": path})
    assert [(a.train, a.track) for a in result.project.timetable.arrivals] == [("x", "P1"), ("y", "P2"), ("z", "P1")]
    return "\n".join(result.notes)


STRUCK = {"font_strikeout": True}
HIDDEN_ROW, STRUCK_ROW, STRUCK_PART = (
    "row 3 is hidden",
    "row 3 has cells that are struck",
    "struck through in B3 is left out",
)


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda sheet, _: sheet.set_row(2, options={"hidden": True}), HIDDEN_ROW),
        (lambda sheet, _: sheet.set_column(1, 2, options={"hidden": True}), "columns 'platform' and 'from' are hidden"),
        (lambda sheet, _: sheet.hide(), "the sheet is hidden"),
        (lambda sheet, font: sheet.write(2, 0, "y", font(STRUCK)), STRUCK_ROW),
        (lambda sheet, font: sheet.write_rich_string(2, 1, font(STRUCK), "P", font(STRUCK), "2"), STRUCK_ROW),
        (lambda sheet, font: sheet.write_rich_string(2, 1, "P", font(STRUCK), "1", "2"), STRUCK_PART),
        (lambda sheet, font: sheet.write_rich_string(2, 1, "P1 ", font({"bold": 1}), "P2", font(STRUCK)), STRUCK_PART),
        (lambda sheet, font: sheet.write_blank(2, 6, None, font(STRUCK)), None),
        (lambda sheet, _: sheet.set_column(9, 16383, options={"hidden": True}), None),
    ],
)
def test_what_excel_hides_or_strikes_through_is_named(change, note, inline, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "calls.xlsx", {"constant_memory": inline}) as book:
        book.add_worksheet().activate()
        sheet = book.add_worksheet()
        for line, row in enumerate(CALLS):
            sheet.write_row(line, 0, row)
            if line == 2:
                change(sheet, book.add_format)
    notes = imported(tmp_path, path)
    assert note in notes if note else not notes


ROW = '<table:table-row><table:table-cell office:value-type="string" ><text:p>y'
ODS_STYLES = """<office:automatic-styles>
<style:style style:name="ce1" style:family="table-cell" style:parent-style-name="Cancelled"/>
<style:style style:name="ce2" style:family="table-cell" style:parent-style-name="Cancelled">
<style:text-properties style:text-line-through-style="none"/></style:style>
<style:style style:name="T1" style:family="text">
<style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="ta1" style:family="table"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><office:body>"""
CANCELLED = """<office:styles><style:style style:name="Cancelled" style:family="table-cell">
<style:text-properties style:text-line-through-style="solid"/></style:style></office:styles>"""
COLUMN = '"Calls"><table:table-column/><table:table-column {}/>'


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        (ROW, ROW.replace("-row>", '-row table:visibility="collapse">'), HIDDEN_ROW),
        (ROW, ROW.replace("-row>", '-row table:visibility="filter">'), HIDDEN_ROW),
        ('"Calls">', COLUMN.format('table:visibility="collapse"'), "the column 'platform' is hidden"),
        ('"Calls">', '"Calls" table:style-name="ta1">', "the sheet is hidden"),
        ("><text:p>y", 'table:style-name="ce1"><text:p>y', STRUCK_ROW),
        ("><text:p>y", 'table:style-name="ce2"><text:p>y', None),
        (ROW, ROW.replace("-row>", '-row table:default-cell-style-name="ce1">'), STRUCK_ROW),
        (
            '"Calls">',
            COLUMN.format('table:default-cell-style-name="ce1"'),
            "rows 2, 3 and 4 have cells that are struck",
        ),
        ("P2", '<text:span text:style-name="T1">P2</text:span>', STRUCK_ROW),
        ("P2", 'P<text:span text:style-name="T1">1</text:span>2', STRUCK_PART),
    ],
)
def test_and_so_in_ods(old, new, note, tmp_path):
    content = ods_content({"Calls": CALLS}).replace(old, new).replace("<office:body>", ODS_STYLES)
    notes = imported(tmp_path, write_zip(tmp_path / "calls.ods", {"content.xml": content, "styles.xml": CANCELLED}))
    assert note in notes if note else not notes
