import random
from dataclasses import replace
from datetime import date

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.days.redating import with_calendar
from shuntbench.formats.tables.cell_blocks import block_text
from shuntbench.formats.tables.sheets.book import CLOSURES, FLEET, SHEETS, STOCK, TIMETABLE, Book
from shuntbench.formats.tables.sheets.pasting import overwritten, read_pasted
from shuntbench.formats.tables.sheets.remarks import State, remark_on
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Need, NumberedUnit, ServiceRule
from shuntbench.model.plan import Plan, Variant
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted, whole_plan
from shuntbench.model.station import Side
from tests import yards
from tests.crews import person
from tests.shared_data import needs_shared, real_project

CALLS = """
    x,P1,Line,20:00:30,A+B,,,,wash 20
    t,P2,Line,21:00,A+A,Line,21:10,A,wash 5
    d,P1,,,,Line,06:00+1,A+B,
"""


def night():
    stock, closures = "train,track,composition\ns,S1,D\nr,S1,D", "track,from,until\nS2,22:00,01:00+1"
    project = yards.project_of(CALLS, stock=stock, closures=closures)
    project = yards.planned(project, yards.move(project, "x.1 x.2", "P1", "Neck", "20:10"), kept=("s.1",), d="x.1 x.2")
    project = project.with_plan(project.plan.pinning(["x.1"]))
    return replace(project, variants=(Variant("first", project.plan),))


@pytest.fixture
def book():
    return Book().following(night())


def row_of(book, sheet, name):
    return next(row for row in book.rows[sheet] if row[sheet.columns[0].key] == name)


def typed(book, sheet, name, **cells):
    chosen = row_of(book, sheet, name)
    return book.edited(sheet, (row.typing(cells) if row is chosen else row for row in book.rows[sheet]))


def without(book, sheet, name):
    return book.edited(sheet, (row for row in book.rows[sheet] if row is not row_of(book, sheet, name)))


def pasted(book, sheet, text, top=None):
    rows, lines = book.rows[sheet], read_pasted(sheet, text, 0).lines
    top = len(rows) if top is None else top
    end = top + len(lines)
    return book.edited(sheet, (*rows[:top], *overwritten(sheet, rows[top:end], lines), *rows[end:]))


def text_of(sheet, rows, width=None):
    return block_text([row[column.key] for column in sheet.columns[:width]] for row in rows)


def remark(book, sheet, name):
    return remark_on(sheet, book.project, row_of(book, sheet, name))


def test_pasting_the_text_of_import_tables_gives_what_importing_them_gives():
    project = yards.project_of(CALLS)
    book = pasted(Book().following(Project("Test", project.station)), FLEET, yards.FLEET)
    calls = "\n".join(map(str.strip, CALLS.strip().splitlines()))
    assert pasted(book, TIMETABLE, yards.HEADER + calls).project == project


@pytest.mark.parametrize("name", [None, *(pytest.param(n, marks=needs_shared) for n in ("binckhorst", "zwolle"))])
def test_the_cells_tell_everything_so_that_a_project_can_be_copied_sheet_by_sheet(name):
    project = real_project(name) if name else night()
    source, copy = Book().following(project), Book().following(Project(station=project.station))
    for sheet in SHEETS:
        if source.rows[sheet]:
            copy = pasted(copy, sheet, text_of(sheet, source.rows[sheet]))
    for sheet in SHEETS:
        assert set(sheet.parts(copy.project)) == set(sheet.parts(project))
    assert not copy.project.misfits


@needs_shared
@pytest.mark.parametrize("name", ["binckhorst", "zwolle"])
def test_changing_any_cell_and_changing_it_back_disturbs_nothing(name):
    book, rng = Book().following(real_project(name)), random.Random(2)
    others = {"train": "new", "platform": "nowhere", "from": "side B", "to": "stays", "arrival": "06:00:01"}
    others |= {"departure": "23:00+1", "subtype": "new", "type": "new", "length_m": "1", "electric": "no"}
    for sheet in (TIMETABLE, FLEET):
        first = sheet.columns[0].key
        for row in rng.sample(book.rows[sheet], 4):
            for key in [key for key in others if row[key] and (key != "arrival" or name == "zwolle")]:
                changed = typed(book, sheet, row[first], **{key: others[key]})
                now = row_of(changed, sheet, others[key] if key == first else row[first])
                assert not now.typed
                back = typed(changed, sheet, now[first], **{key: row[key]})
                for each in SHEETS:
                    assert set(each.parts(back.project)) == set(each.parts(book.project)), (row, key)


@pytest.mark.parametrize(
    ("sheet", "name", "column", "text", "cause"),
    [
        (TIMETABLE, "x", "arrival", "8 pm", "'8 pm' is not a time"),
        (TIMETABLE, "x", "arrival", "999:00+999", "more than 1000 days"),
        (TIMETABLE, "x", "arrival", "", "must be filled in"),
        (TIMETABLE, "x", "from", "stays", "comes from a line"),
        (TIMETABLE, "x", "arrives_as", "A++B", "empty item"),
        (TIMETABLE, "x", "services", "wash", "needs a service and its minutes"),
        (TIMETABLE, "x", "services", "wash -5", "negative"),
        (TIMETABLE, "x", "services", "wash 1e30", "more than a week"),
        (TIMETABLE, "x", "services", "wash 5 (3rd)", "no 3rd unit"),
        (TIMETABLE, "x", "units", "7", "names 1 unit, but the train has 2"),
        (TIMETABLE, "x", "units", "7+7", "listed twice"),
        (TIMETABLE, "x", "units", "7+t.1", "unit 't.1' is in another row too"),
        (TIMETABLE, "x", "train", "t", "train 't' is in another row too"),
        (TIMETABLE, "x", "train", "s", "train 's' is in the stock too"),
        (TIMETABLE, "x", "leaves_with", "x.1", "only a train with a departure"),
        (TIMETABLE, "t", "departure", "20:10", "add +1"),
        (TIMETABLE, "d", "services", "wash 5", "only a train with an arrival"),
        (TIMETABLE, "d", "leaves_with", "x.1", "names 1 unit"),
        (FLEET, "A", "subtype", "B", "in another row too"),
        (FLEET, "A", "subtype", "A+", "cannot have a +"),
        (FLEET, "A", "length_m", "1,250", "can be 1250 or 1.25"),
        (FLEET, "A", "length_m", "0", "cannot be 0 m long"),
        (FLEET, "A", "carriages", "-1", "negative"),
        (FLEET, "A", "electric", "maybe", "not yes or no"),
        (FLEET, "A", "split_s", "-1", "not between"),
        (STOCK, "s", "train", "x", "in the timetable too"),
        (CLOSURES, "S2", "until", "21:00", "must end after its start"),
    ],
)
def test_a_bad_cell_is_kept_with_its_cause_and_changes_nothing(book, sheet, name, column, text, cause):
    after = typed(book, sheet, name, **{column: text})
    (row,) = [row for row in after.rows[sheet] if row.typed]
    said = remark_on(sheet, after.project, row)
    assert (after.project, row[column], said.state) == (book.project, text, State.WAITING)
    assert cause in said.causes[column]


@pytest.mark.parametrize(
    ("sheet", "name", "column", "text", "cause"),
    [
        (TIMETABLE, "x", "platform", "P9", "unknown track 'P9'"),
        (TIMETABLE, "x", "from", "line", "did you mean 'Line'"),
        (TIMETABLE, "t", "to", "S1", "no route"),
        (TIMETABLE, "x", "arrives_as", "A+Q", "unknown subtype 'Q'"),
        (TIMETABLE, "d", "leaves_with", "?+9", "unknown unit '9'"),
        (STOCK, "s", "track", "W1", "is a switch"),
        (CLOSURES, "S2", "track", "S9", "unknown track"),
    ],
)
def test_a_row_that_does_not_fit_is_put_aside_and_comes_back_with_its_plan(book, sheet, name, column, text, cause):
    after, now = typed(book, sheet, name, **{column: text}), text if column == sheet.columns[0].key else name
    assert remark(after, sheet, now).state is State.MISFIT
    assert cause in remark(after, sheet, now).causes[column]
    assert any("no longer fits" in conflict.message for conflict in check(after.project).conflicts)
    back = typed(after, sheet, now, **{column: row_of(book, sheet, name)[column]}).project
    assert (back.plan, bool(back.misfits)) == (book.project.plan, False)


def test_units_that_do_not_couple_and_services_that_no_track_offers_are_pointed_out(book):
    assert "do not couple" in remark(typed(book, FLEET, "B", type="F"), TIMETABLE, "x").text
    assert remark(typed(book, TIMETABLE, "x", services="paint 5"), TIMETABLE, "x").state is State.DOUBTFUL


def test_services_are_never_dropped_because_all_units_run_on(book):
    after = typed(book, TIMETABLE, "t", departs_as="A+A")
    assert "leaves no unit behind" in remark(after, TIMETABLE, "t").causes["services"]
    units = typed(after, TIMETABLE, "t", services="wash 0.5 (2nd)").project.timetable.units
    assert (units["t.1"].needs, units["t.2"].needs) == ((), (Need("wash", 30),))


def test_sides_standing_departures_and_named_units_can_be_typed(book):
    book = typed(book, TIMETABLE, "x", **{"from": "Side b", "units": "7+8"})
    book = typed(book, TIMETABLE, "d", to="stays", leaves_with="?+8")
    book = typed(book, TIMETABLE, "x", units="7+9")
    arrival, departure = book.project.timetable.source_of["7"], book.project.timetable.departure["d"]
    assert (arrival.line, arrival.side, departure.leaves, departure.fixed) == (None, Side.B, False, (None, "9"))
    assert row_of(book, TIMETABLE, "d")["leaves_with"] == "?+9"
    assert book.project.plan.moves[0].units == ("7", "9")


@pytest.mark.parametrize("platform", ["P1", "gone"])
def test_renaming_carries_the_plan_its_misfits_and_the_variants_along(book, platform):
    book = typed(book, TIMETABLE, "x", platform=platform)
    book = typed(typed(book, TIMETABLE, "x", train="y"), TIMETABLE, "d", train="e")
    book = typed(typed(book, STOCK, "s", train="q"), FLEET, "A", subtype="Z")
    for plan in (whole_plan(book.project), book.project.variants[0].plan):
        assert (plan.moves[0].units, plan.pinned, plan.kept) == (("y.1", "y.2"), ("y.1",), ("q.1",))
        assert [(match.unit, match.departure) for match in plan.matches] == [("y.1", "e"), ("y.2", "e")]
    assert [row["arrives_as"] for row in book.rows[TIMETABLE]] == ["Z+B", "Z+Z", ""]
    assert not typed(book, TIMETABLE, "y", platform="P1").project.misfits


def test_a_train_that_takes_the_name_of_a_deleted_one_does_not_mix_their_plans(book):
    project = yards.planned(book.project, yards.move(book.project, "s.1", "S1", "Neck", "23:00"))
    book = typed(without(book.following(project), TIMETABLE, "x"), STOCK, "s", train="x")
    assert [move.track for move in book.project.plan.moves] == ["S1"]
    assert [move.track for move in book.project.misfits.plan.moves] == ["P1"]


def test_a_deleted_train_gets_its_plan_back_when_it_is_pasted_again(book):
    after = without(book, TIMETABLE, "x")
    assert not after.project.plan.moves
    again = pasted(after, TIMETABLE, text_of(TIMETABLE, [row_of(book, TIMETABLE, "x")]))
    assert again.project.plan == book.project.plan


def test_rows_pasted_back_in_another_order_keep_their_plans_and_unit_numbers(book):
    book = typed(book, TIMETABLE, "x", units="7+8")
    after = pasted(book, TIMETABLE, text_of(TIMETABLE, reversed(book.rows[TIMETABLE]), 9), top=0)
    assert ([row["train"] for row in after.rows[TIMETABLE]], after.project) == (["d", "t", "x"], book.project)


def test_another_train_pasted_over_a_row_does_not_inherit_its_plan(book):
    after = pasted(book, TIMETABLE, "y\tP2\tLine\t19:00\tA+B\t\t\t\t", top=0).project
    assert (after.plan.moves, after.misfits.plan.moves) == ((), book.project.plan.moves)


def test_a_waiting_row_is_applied_when_another_sheet_frees_its_name(book):
    book = typed(typed(book, TIMETABLE, "x", train="s"), STOCK, "s", train="q")
    assert (book.project.plan.moves[0].units, book.project.plan.kept) == (("s.1", "s.2"), ("q.1",))


def test_headings_place_the_cells_and_nothing_is_dropped_unsaid():
    assert read_pasted(FLEET, "Length (m)\tcolour\tSUBTYPE\n70\tred\tQ\n", 3) == (
        [{"length_m": "70", "subtype": "Q"}],
        ["colour"],
    )
    assert read_pasted(FLEET, "69,4\n70,1", 3).lines == [{"length_m": "69,4"}, {"length_m": "70,1"}]
    for text, cause in (("a\tb\tc\td", "room for 3"), ("track\tTrack\n", "twice"), ("", "no text")):
        with pytest.raises(InputError, match=cause):
            read_pasted(CLOSURES, text, 1)


WORDS = ["", "x", "t", "s", "d", "A", "B", "A+A", "A+B", "P1", "P2", "S1", "Line", "side A", "stays", "19:00", "23:00"]
WORDS += ["wash 5", "wash 5 (1st)", "x.1", "t.1", "t.2+t.1", "?+x.2", "?", "7+8", "50", "yes", "x.2+x.1", "s.1"]
WORDS += ["daily", "Tue", "Mon-Tue", "Tue 05:00", "Tue 23:30", "2 days", "W1|P1"]


@pytest.mark.parametrize("seed", range(6))
def test_after_any_edits_the_rows_are_the_project_and_nothing_typed_is_lost(book, seed):
    timetable = replace(book.project.timetable, numbered_units=(NumberedUnit("7", "A", visits=("x.1",)),))
    project = refitted(book.project, timetable=replace(timetable, service_rules=(ServiceRule("wash", 600, 86400),)))
    project = with_calendar(project, Calendar(date(2027, 3, 1), date(2027, 3, 3))) if seed % 2 else project
    book = book.following(replace(project, crew=(person("Ann", breaks=[("12:00", "12:30")]),)))
    rng, first = random.Random(seed), book
    for _ in range(250):
        sheet = rng.choice([TIMETABLE, TIMETABLE, *SHEETS])
        rows = [row.discarding() if rng.random() < 0.5 else row for row in book.rows[sheet]]
        rows = [row for row in rows if row.item or row.typed]
        if not rows or rng.random() < 0.15:
            rows.append(SheetRow().typing(rng.choice(first.rows[sheet]).cells))
        for _ in range(rng.randint(1, 2)):
            i = rng.randrange(len(rows))
            rows[i] = rows[i].typing({rng.choice(sheet.columns).key: rng.choice(WORDS)})
        if len(rows) > 4:
            rows.pop(rng.randrange(len(rows)))
        book = book.edited(sheet, rows)
        asked = {row.serial: row for row in rows}
        for row in book.rows[sheet]:
            assert bool(row.typed) == bool(row.faults)
            assert not row.typed or row.typed.items() <= asked[row.serial].cells.items()
        for each in SHEETS:
            parts = [part for row in book.rows[each] if row.item for part in each.parts_of(row.item)]
            assert sorted(parts, key=repr) == sorted(each.parts(book.project), key=repr)
        assert len(whole_plan(book.project).moves) == 1
        assert check(book.project).project.variants[0].plan != Plan()
