import errno
import os

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.gui.io.importing.dialog import ImportDialog
from tests.gui.answering import answering, click, rename
from tests.yards import project_of, write_tables


@pytest.fixture
def path(desk, tmp_path):
    save_project(project_of(), path := tmp_path / "night.shunt")
    assert desk.window.files.open(path)
    return path


def edit_in_place(path):
    """Leaves the size and the time as they were."""
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b"250", b"251", 1))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def content(path):
    return path.read_bytes() if path.exists() else None


def come_back(desk):
    """Work in another window and return. Gives the box that is then up, if any."""
    desk.qtbot.addWidget(other := QWidget())
    other.show()
    other.activateWindow()
    desk.qtbot.waitUntil(other.isActiveWindow)
    desk.window.activateWindow()
    desk.qtbot.waitUntil(lambda: not other.isActiveWindow())
    desk.qtbot.wait(1)
    other.close()
    return next((box for box in desk.window.findChildren(QMessageBox) if box.isVisible()), None)


def test_every_way_of_dropping_work_asks_first(desk, path, pick, tmp_path):
    window, work = desk.window, rename(desk.window, "mine")

    def import_tables():
        window.importer.ask()
        dialog = window.findChild(ImportDialog)
        for name, table in write_tables(tmp_path, "x,P1,Line,20:00,A,,,,").items():
            dialog.fields[name].setText(str(table))
        desk.qtbot.keyClick(dialog.fields["station"], Qt.Key_Return)

    pick(path)
    ways = [window.commands[name].trigger for name in ("new", "open", "terminus", "quit")]
    for drop in (*ways, window.close, import_tables):
        with answering("Cancel") as texts:
            drop()
        assert texts == ["Save the changes to night.shunt?"]
        assert (desk.document.project, window.isVisible()) == (work, True)
    with answering("Save"):
        window.commands["open"].trigger()
    assert desk.document.project == load_project(path) == work
    rename(window, "given up")
    with answering("Discard"):
        window.commands["new"].trigger()
    assert (desk.document.path, load_project(path)) == (None, work)


@pytest.mark.parametrize("meddle", [edit_in_place, lambda path: path.write_text("other"), os.unlink])
def test_a_file_changed_by_someone_else_is_overwritten_only_when_asked(desk, path, pick, meddle):
    files, work = desk.window.files, rename(desk.window, "mine")
    meddle(path)
    theirs = content(path)
    pick(path)
    for save in (files.save, files.save_as):
        with answering("Cancel") as texts:
            assert not save()
        assert texts[0].startswith("night.shunt has been")
        assert content(path) == theirs
    with answering("Overwrite" if theirs else "Save it there again"):
        assert files.save()
    assert load_project(path) == work
    with answering():
        assert files.save()


def test_both_versions_can_be_kept_and_a_new_time_alone_is_no_change(desk, path, pick):
    os.utime(path, (0, 0))
    with answering():
        assert desk.window.files.save()
    work = rename(desk.window, "mine")
    path.write_text("theirs")
    pick(mine := path.with_name("mine.shunt"))
    with answering("Save as…"):
        assert desk.window.files.save()
    assert (path.read_text(), load_project(mine), desk.document.path) == ("theirs", work, mine)


def test_returning_to_the_window_offers_to_reload_once_for_each_change(desk, path):
    assert come_back(desk) is None
    edit_in_place(path)
    click(come_back(desk), "Reload")
    assert (desk.document.project, desk.document.history.isClean()) == (load_project(path), True)
    edit_in_place(path)
    click(come_back(desk), "Keep mine")
    assert "not saved" in desk.window.windowTitle()
    assert come_back(desk) is None
    with answering("Cancel"):
        assert not desk.window.files.save()
    work = desk.document.project
    path.write_text("broken")
    click(come_back(desk), "Reload and drop my changes")
    assert "night.shunt: is not a shuntbench project" in desk.messages()[0]
    assert desk.document.project is work


def test_on_returning_unsaved_changes_can_go_under_another_name(desk, path, pick):
    work = rename(desk.window, "mine")
    path.write_text("theirs")
    pick(mine := path.with_name("mine.shunt"))
    come_back(desk).defaultButton().click()
    assert (path.read_text(), load_project(mine)) == ("theirs", work)


def test_a_project_whose_file_is_gone_counts_as_unsaved(desk, path):
    path.unlink()
    with answering("Cancel"):
        assert not desk.window.close()
    assert "moved or removed" in come_back(desk).text()
    assert "not saved" in desk.window.windowTitle()
    desk.window.files.adopt(project_of())


@pytest.mark.parametrize(
    ("step", "number"), [("os.fsync", errno.ENOSPC), ("pathlib.Path.replace", errno.EACCES), (None, None)]
)
def test_a_failed_save_keeps_the_file_and_the_work_and_offers_another_name(desk, path, pick, step, number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    work, before = rename(desk.window, "mine"), content(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(step, fail) if step else path.chmod(0o444)
        with answering("Save", "Cancel") as texts:
            assert not desk.window.close()
    assert f"night.shunt: cannot be written: {os.strerror(number) if step else 'it is read-only'}" in texts[1]
    assert (content(path), desk.document.project, list(path.parent.glob("*.tmp"))) == (before, work, [])
    path.chmod(0o444)
    pick(other := path.with_name("other.shunt"))
    with answering("Save as…"):
        assert desk.window.files.save()
    assert (content(path), load_project(other)) == (before, work)
