import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from shuntbench import import_project, load_example, save_project
from shuntbench.gui.io.importing.dialog import ImportDialog
from shuntbench.gui.io.osm.dialog import MapDialog
from tests.formats.tables.test_changed_timetable import CALLS, moved, night
from tests.workbooks import rows_of, write_xlsx
from tests.yards import FLEET, HEADER, STATION, write_tables


def drop(qtbot, widget, *paths):
    data, both = QMimeData(), Qt.CopyAction | Qt.MoveAction
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(600, 300), both, data, Qt.LeftButton, Qt.ShiftModifier)
        QApplication.sendEvent(widget.windowHandle(), event)
        assert (event.isAccepted(), event.dropAction()) == (True, Qt.CopyAction)
    qtbot.wait(10)


def settled(desk):
    dialog = desk.window.findChild(ImportDialog)
    desk.qtbot.waitUntil(lambda: not dialog.busy, timeout=120_000)
    desk.qtbot.wait(1)
    return dialog


def press_import(desk, dialog):
    with desk.qtbot.waitSignal(dialog.accepted, timeout=120_000):
        desk.qtbot.keyClick(dialog.tabs, Qt.Key_Return)


def choose(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def test_dropped_files_find_their_tables_whatever_their_names(desk, tmp_path):
    files = write_tables(tmp_path, "x,P1,Line,23:50,A,,,,\ny,P2,Line,0030,A,,,,")
    paths = [path.rename(tmp_path / f"{number}.txt") for number, path in enumerate(reversed(files.values()))]
    drop(desk.qtbot, desk.window, *paths[:2])
    dialog = settled(desk)
    assert "needs a station" in dialog.problem.text()
    drop(desk.qtbot, dialog, paths[2])
    assert dialog.problem.text().endswith("7 tracks, 3 subtypes, 2 arrivals")
    assert [row[3] for row in dialog.pages["timetable"].view.rows.rows] == ["23:50", "00:30+1"]
    assert "00:30 is taken to be after midnight" in dialog.findings.rows.rows[0][-1]
    press_import(desk, dialog)
    assert (len(desk.document.project.timetable.arrivals), desk.messages()) == (2, [])


def test_a_column_that_looks_like_a_day_is_asked_about_until_it_is_read(desk, tmp_path):
    files = write_tables(tmp_path, "x,P1,Line,20:00,A,,,,")
    files["timetable"].write_text(f"<b>When,{HEADER}2025-03-01,x,P1,Line,20:00,A,,,,")
    drop(desk.qtbot, desk.window, *files.values())
    box = (dialog := settled(desk)).questions
    assert box.isVisible()
    assert "timetable.csv: is the column '<b>When' (2025-03-01) a day?" in box.text.text()
    assert box.text.textFormat() == Qt.PlainText
    choose(dialog.pages["timetable"].choices["date"], "<b>When")
    assert not settled(desk).questions.isVisible()
    dialog.reject()


def test_a_workbook_is_mapped_and_mended_until_it_imports(desk, pick, tmp_path):
    calls = rows_of(HEADER.replace("train", "Rit") + "<b>x,P7,Line,20:00,A,,,,\ny,P1,Line,soon,A,,,,")
    sheets = {"Sporen": rows_of(STATION), "Materieel": rows_of(FLEET), "Dienstregeling": calls}
    pick(write_xlsx(tmp_path / "book.xlsx", sheets))
    desk.press(Qt.Key_I, Qt.ControlModifier)
    settled(desk).pages["station"].browse.click()
    page = (dialog := settled(desk)).pages["timetable"]
    assert (dialog.tabs.currentWidget(), page.sheets.currentText()) == (page, "Dienstregeling")
    assert "lacks 'train'" in dialog.problem.text()
    choose(page.choices["train"], "Rit")
    assert [row[:3] for row in settled(desk).findings.rows.rows] == [
        ("Timetable", "2", "Platform"),
        ("Timetable", "3", "Arrival"),
    ]
    dialog.findings.selectRow(1)
    assert page.view.currentIndex().data() == "⚠ soon"
    calls[1][1], calls[2][3] = "P2", "21:00:00"
    write_xlsx(tmp_path / "book.xlsx", sheets)
    dialog.activateWindow()
    desk.qtbot.waitUntil(dialog.isActiveWindow)
    QApplication.sendEvent(dialog, QEvent(QEvent.ActivationChange))
    assert settled(desk).problem.text().endswith("2 arrivals")
    press_import(desk, dialog)
    assert [arrival.train for arrival in desk.document.project.timetable.arrivals] == ["<b>x", "y"]


def test_a_changed_timetable_is_previewed_and_is_one_undo_step(desk, tmp_path):
    desk.open(night())
    (table := tmp_path / "new.csv").write_text(HEADER + CALLS.replace("20:00", "20:20"))
    drop(desk.qtbot, desk.window, table)
    dialog = settled(desk)
    assert dialog.into_open.isChecked()
    assert dialog.problem.text() == "1 train changed (a); 2 of 4 moves kept; to plan again: a"
    dialog.keep.click()
    assert "4 of 4 moves kept" in settled(desk).problem.text()
    dialog.keep.click()
    press_import(desk, dialog)
    assert moved(desk.document.project) == "bb"
    desk.document.undo()
    assert desk.document.project == night()


def test_a_dropped_project_opens_and_a_map_gets_its_own_dialog(desk, tmp_path):
    save_project(load_example("terminus"), path := tmp_path / "night.json")
    drop(desk.qtbot, desk.window, path)
    assert desk.document.path == path
    (path := tmp_path / "yard.osm").write_text('<?xml version="1.0"?><osm version="0.6"></osm>')
    drop(desk.qtbot, desk.window, path)
    desk.window.findChild(MapDialog).reject()
    assert not desk.window.findChild(ImportDialog)


@pytest.mark.parametrize("command", ["template", "export_xlsx"])
def test_the_template_and_the_workbook_import_again(command, desk, pick, tmp_path):
    desk.open(project := load_example("terminus"))
    pick(path := tmp_path / "book.xlsx")
    desk.window.commands[command].trigger()
    assert import_project(path).project.timetable == project.timetable
