from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QToolButton

from shuntbench.formats.project.project_file import load_project
from shuntbench.model.project import Project
from shuntbench.model.rules import ROBUST_RAIL_RULES
from tests.formats.tables.test_sheets import night
from tests.formats.tables.test_unit_numbers import night as numbered_night
from tests.gui.answering import answering
from tests.shared_data import needs_shared, real_project
from tests.yards import project_of

CTRL, SHIFT, ALT = Qt.ControlModifier, Qt.ShiftModifier, Qt.AltModifier


class Typist:
    """A planner at the tables, who gets there before the plan's first search has begun."""

    def __init__(self, desk):
        self.desk, self.document, self.tables = desk, desk.document, desk.window.tables

    def open(self, project):
        self.desk.window.files.adopt(project)
        self.desk.window.commands["show_tables"].trigger()

    def press(self, key, modifier=Qt.NoModifier):
        QTest.keyClick(self.desk.window.windowHandle(), key, modifier)

    def type(self, text):
        for letter in text:
            self.press({"\t": Qt.Key_Tab, "\n": Qt.Key_Return}.get(letter, letter))

    def click(self, widget, point, modifier=Qt.NoModifier):
        window = self.desk.window
        QTest.mouseClick(window.windowHandle(), Qt.LeftButton, modifier, widget.mapTo(window, point))

    def tab(self, number):
        bar = self.tables.tabs.tabBar()
        self.click(bar, bar.tabRect(number).center())

    @property
    def grid(self):
        return self.tables.page.grid

    def cell(self, row, column, modifier=Qt.NoModifier):
        self.grid.scrollTo(self.grid.cells.index(row, column))
        self.click(self.grid.viewport(), self.grid.visualRect(self.grid.cells.index(row, column)).center(), modifier)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press(Qt.Key_V, CTRL)

    def column(self, column):
        model = self.grid.cells
        return [model.index(row, column).data() for row in range(len(model.rows))]

    @property
    def remarks(self):
        return self.column(len(self.grid.cells.columns))


@pytest.fixture
def typist(desk):
    typist = Typist(desk)
    typist.open(night())
    return typist


def test_a_fleet_and_five_trains_are_typed_without_the_mouse(typist):
    typist.open(Project("Test", project_of().station))
    typist.press(Qt.Key_PageDown, CTRL)
    typist.type("A\tE\t4\t100\tyes\nB\tE\t3\t70\tyes\nD\tDiesel\t2\t50\tno\n")
    typist.press(Qt.Key_PageUp, CTRL)
    calls = ["1,P1,Line,20:00,A+B,,,,wash 20", "2,P2,Line,21:00,A+A,Line,21:10,A", "3,P2,Line,22:00,D"]
    calls += ["4,P1,,,,Line,06:00+1,A+B", "5,P2,,,,Line,07:00+1,D"]
    typist.type("".join(call.replace(",", "\t") + "\n" for call in calls))
    assert typist.document.project == project_of("\n".join(calls))
    assert typist.remarks == [""] * 5


def test_a_bad_cell_is_marked_waits_and_is_undone_like_any_edit(typist):
    before, page = typist.document.project, typist.tables.page
    typist.cell(0, 3)
    typist.type("<b>8 pm\t")
    assert typist.document.project is before
    assert typist.remarks[0].startswith("Not applied. Arrival: '<b>8 pm' is not a time")
    assert "&lt;b&gt;" in page.model.index(0, 3).data(Qt.ToolTipRole)
    assert (page.cell_line.text, typist.tables.tabs.tabText(0)) == (typist.remarks[0], "Timetable (1 not applied)")
    typist.press(Qt.Key_F8)
    typist.type("19:55\n")
    assert (typist.document.project.timetable.arrivals[0].time, typist.remarks[0]) == (71_700, "")
    typist.press(Qt.Key_Z, CTRL)
    assert (typist.column(3)[0], typist.document.project) == ("<b>8 pm", before)
    typist.press(Qt.Key_Z, CTRL)
    assert (typist.column(3)[0], typist.document.history.canUndo()) == ("20:00:30", False)
    typist.press(Qt.Key_Y, CTRL)
    typist.cell(0, 0)
    typist.press(Qt.Key_Escape, SHIFT)
    assert (typist.column(3)[0], page.summary.text) == ("20:00:30", "")


def test_a_paste_grows_the_table_and_is_one_step_with_its_bad_rows(typist):
    before = typist.document.project
    typist.cell(3, 4)
    typist.paste("Arrival\ttrain\tplatform\tfrom\tarrives_as\r\n22:00\t=1+1\tP2\tLine\tB\r\nlate\tz\tP2\tLine\tB\r\n")
    assert typist.column(0) == ["x", "t", "d", "=1+1", "z"]
    assert [remark[:11] for remark in typist.remarks[3:]] == ["", "Not applied"]
    assert "=1+1.1" in typist.document.project.timetable.units
    typist.press(Qt.Key_C, CTRL)
    assert QApplication.clipboard().text() == "'=1+1\tP2\tLine\t22:00\tB\nz\tP2\tLine\tlate\tB\n"
    typist.press(Qt.Key_Z, CTRL)
    assert (typist.column(0), typist.document.project) == (["x", "t", "d"], before)


def test_a_block_is_pasted_as_cells_while_one_is_open_and_refused_if_it_is_too_wide(typist):
    typist.cell(0, 1)
    typist.press(Qt.Key_F2)
    typist.paste("P2\nP1\n")
    assert typist.column(1) == ["P2", "P1", "P1"]
    typist.cell(0, 16)
    typist.paste("a\tb")
    assert "room for 1" in typist.desk.messages()[0]
    assert typist.document.history.count() == 1


def test_one_value_fills_a_selection_and_cut_rows_come_back_with_their_plan(typist):
    plan = typist.document.project.plan
    typist.cell(0, 1)
    typist.cell(2, 1, SHIFT)
    typist.press(Qt.Key_D, CTRL)
    assert typist.column(1) == ["P1"] * 3
    typist.paste("P2\r\n")
    assert typist.column(1) == ["P2"] * 3
    numbers = typist.grid.verticalHeader()
    typist.click(numbers, numbers.rect().topLeft() + numbers.rect().topRight() / 2)
    typist.press(Qt.Key_X, CTRL)
    assert typist.column(0) == ["t", "d"]
    assert typist.tables.conflicts.topLevelItemCount() >= 1
    typist.cell(2, 0)
    typist.press(Qt.Key_V, CTRL)
    assert (typist.column(0), typist.document.project.plan) == (["t", "d", "x"], plan)


def test_a_name_is_completed_only_when_it_is_chosen(typist):
    typist.cell(0, 4)
    typist.type("A+b")
    typist.press(Qt.Key_Down)
    typist.type("\t")
    assert (typist.column(4)[0], typist.grid.currentIndex().column()) == ("A+B", 5)
    typist.cell(0, 1)
    typist.type("P\n")
    assert typist.remarks[0].startswith("Does not fit. Platform: unknown track 'P'")
    typist.cell(1, 8)
    typist.type("w")
    typist.press(Qt.Key_Down)
    typist.type("\n7\n")
    assert typist.column(8)[1] == "wash 7"
    typist.cell(2, 7)
    typist.press(Qt.Key_F2)
    typist.type("+A\t")
    assert typist.column(7)[2] == "A+B+A"
    typist.type("gone")
    typist.press(Qt.Key_Escape)
    assert (typist.column(8)[2], typist.grid.editor) == ("", None)


def test_rows_are_duplicated_inserted_deleted_and_stock_is_put_in_order(typist):
    typist.tab(2)
    typist.press(Qt.Key_D, CTRL | SHIFT)
    assert typist.remarks[1] == "Not applied. Fill in Train"
    typist.type("q\t")
    typist.press(Qt.Key_Up, ALT | SHIFT)
    assert [stock.train for stock in typist.document.project.timetable.stock] == ["q", "s", "r"]
    typist.press(Qt.Key_Insert)
    typist.type("p\tS1\tB\n")
    viewport = typist.grid.viewport()
    QApplication.sendEvent(viewport, QContextMenuEvent(QContextMenuEvent.Mouse, viewport.pos(), viewport.pos()))
    menu = typist.tables.findChild(QMenu)
    QTest.keyClick(menu, Qt.Key_D)
    assert [stock.train for stock in typist.document.project.timetable.stock] == ["p", "s", "r"]


def test_sorting_and_filtering_only_change_the_view_and_edited_rows_stay_in_place(typist):
    headings = typist.grid.horizontalHeader()
    typist.click(headings, typist.grid.visualRect(typist.grid.cells.index(0, 0)).center())
    assert (typist.column(0), typist.document.history.count()) == (["d", "t", "x"], 0)
    typist.press(Qt.Key_F, CTRL)
    typist.type("p1 line\n")
    assert typist.column(0) == ["d", "x"]
    typist.type("z\tP2\n")
    assert typist.column(0) == ["z", "x"]
    typist.press(Qt.Key_A, CTRL)
    typist.press(Qt.Key_Minus, CTRL)
    assert [train.train for train in typist.document.project.timetable.departures] == ["t"]


@pytest.mark.parametrize(
    ("tab", "keys", "by_mouse"),
    [
        (0, "\tP", False),
        (1, "\t\t\t55", False),
        (1, "\t\t\t55", True),
        (7, "\t\t\t\t\t\t25", False),
        (7, "\t\t\t\t\t\t25", True),
    ],
)
def test_saving_takes_in_what_is_being_typed(typist, tmp_path, tab, keys, by_mouse):
    before = typist.document.project
    typist.document.path = tmp_path / "night.shunt"
    typist.tab(tab)
    typist.type(keys)
    if by_mouse:
        (save,) = (o for o in typist.desk.window.commands["save"].associatedObjects() if isinstance(o, QToolButton))
        typist.click(save, save.rect().center())
    else:
        typist.press(Qt.Key_S, CTRL)
    assert before != typist.document.project == load_project(typist.document.path)


def test_the_longest_stand_is_typed_in_minutes(typist):
    typist.desk.window.commands["rules"].trigger()
    typist.tables.rules.fields["longest_platform_stand"].setFocus()
    typist.press(Qt.Key_A, CTRL)
    typist.type("30\t")
    assert typist.document.project.rules.longest_platform_stand == 1800


def test_the_rules_apply_at_once_and_bad_text_stays_with_its_cause(typist):
    form = typist.tables.rules
    typist.press(Qt.Key_1, CTRL)
    typist.desk.window.commands["rules"].trigger()
    typist.press(Qt.Key_A, CTRL)
    typist.type("Yard\t17:30\t\t\t\t\t0\t45.5\t")
    project = typist.document.project
    assert (project.name, project.timetable.start, project.rules.line_speed) == ("Yard", 63_000, 45.5)
    assert (form.fields["shunt_speed"].text(), project.rules.shunt_speed) == ("0", 30)
    assert form.fields["shunt_speed"].fault.text == "Not applied: '0' is not between 0.01 and 400"
    typist.press(Qt.Key_Z, CTRL)
    assert form.fields["line_speed"].text() == "40"
    switch = form.switches["services_in_turn"]
    form.ensureWidgetVisible(switch)
    typist.click(switch, switch.rect().center() / 2)
    assert typist.document.project.rules.services_in_turn
    form.ensureWidgetVisible(form.presets["Robust-Rail rules"])
    typist.click(form.presets["Robust-Rail rules"], form.presets["Robust-Rail rules"].rect().center())
    assert (typist.document.project.rules, typist.tables.tabs.tabText(7)) == (ROBUST_RAIL_RULES, "Rules")


def test_hidden_tables_wait_and_keep_what_was_typed_until_another_project_is_opened(typist):
    model = typist.grid.cells
    typist.cell(3, 0)
    typist.type("half")
    typist.press(Qt.Key_1, CTRL)
    shown = model.project
    typist.document.edit(replace(shown, name="Other"), "Rename")
    assert model.project is shown
    typist.press(Qt.Key_2, CTRL)
    assert (model.project.name, typist.column(0)[-1]) == ("Other", "half")
    typist.open(night())
    assert typist.column(0) == ["x", "t", "d"]


def test_every_command_is_safe_on_an_empty_project(typist):
    typist.open(Project())
    QApplication.clipboard().setText("")
    for tab in range(5):
        for command in typist.tables.commands():
            typist.tables.tabs.setCurrentIndex(tab)
            command.run()
            typist.desk.messages()
    assert (typist.document.project, typist.document.history.count()) == (Project(), 0)


@needs_shared
def test_an_edit_and_its_undo_leave_the_view_where_it_is(typist):
    typist.open(real_project("zwolle"))
    for _ in range(4):
        typist.press(Qt.Key_PageDown)
    typist.press(Qt.Key_Up)
    view = typist.grid.verticalScrollBar().value(), typist.grid.currentIndex().row()
    typist.type("new\t")
    assert typist.column(0)[view[1]] == "new"
    typist.press(Qt.Key_Z, CTRL)
    assert (typist.grid.verticalScrollBar().value(), typist.grid.currentIndex().row()) == view
    assert view[0] > 0
    assert typist.document.project == real_project("zwolle")


def test_a_row_that_is_not_whole_is_not_dropped_without_a_question(desk, pick, tmp_path):
    typist = Typist(desk)
    typist.open(project_of())
    typist.type("4711\tP1\t")
    pick(tmp_path / "p.shunt")
    with answering("Save", "Cancel") as texts:
        assert not desk.window.close()
    assert texts[1].startswith("Discard the typing in 1 row")
    with answering("Discard"):
        desk.window.files.new()
    assert desk.window.tables.unapplied_rows() == 0


def test_a_search_that_is_under_way_ends_when_the_plan_is_left(desk):
    desk.window.files.adopt(night())
    desk.qtbot.waitUntil(lambda: desk.bench.stays.note.text() == "Searching…" or bool(desk.bench.stays.alternatives))
    desk.window.commands["show_tables"].trigger()
    with desk.qtbot.assertNotEmitted(desk.bench.stays.answered, wait=400):
        desk.document.edit(Project(station=night().station), "Remove every train")


def test_the_status_bar_says_when_a_departure_gets_another_unit(typist):
    typist.open(numbered_night().project)
    said = []
    typist.document.said.connect(said.append)
    typist.cell(0, 9)
    typist.type("9+2\n")
    assert said[-1].startswith("d now leaves with unit 9 of x")
    typist.document.undo()
    assert not any(row.notices for row in typist.grid.cells.rows)
