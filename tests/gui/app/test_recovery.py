import itertools
import os
import threading

import pytest

from shuntbench.formats.project.project_file import VERSION, load_project, save_project
from shuntbench.gui.app import autosave, autosave_slots
from shuntbench.gui.app.autosave_slots import Slot, claim_leftovers
from shuntbench.gui.app.file_origin import FileOrigin
from shuntbench.gui.app.recovery_dialog import RecoveryDialog
from shuntbench.model.project import Project
from tests.gui.answering import answering, rename


@pytest.fixture(autouse=True)
def _hurry(monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 20)
    monkeypatch.setattr(autosave, "RETRY_MS", 20)


@pytest.fixture
def folder(desk, tmp_path):
    assert desk.window.files.autosave.folder == tmp_path / "autosaves"
    return tmp_path / "autosaves"


def kept(folder):
    return sorted(load_project(file).name for file in folder.glob("*/project.shunt"))


def leave(folder, name, origin=None, time=1e9):
    (slot := Slot.new(folder)).write(Project(name), origin)
    slot.release()
    os.utime(slot.file, (time, time))
    return slot


def offer(desk):
    desk.window.commands["recover"].trigger()
    return next((dialog for dialog in desk.window.findChildren(RecoveryDialog) if dialog.isVisible()), None)


def test_a_steady_stream_of_edits_is_autosaved_off_the_windows_thread(desk, folder, tmp_path, monkeypatch):
    threads, numbers = set(), itertools.count()
    monkeypatch.setattr(
        autosave_slots, "save_project", lambda *what: (threads.add(threading.current_thread()), save_project(*what))
    )
    save_project(Project("saved"), path := tmp_path / "p.shunt")
    desk.window.files.open(path)
    desk.qtbot.waitUntil(lambda: bool(rename(desk.window, f"edit {next(numbers)}") and kept(folder)))
    desk.qtbot.waitUntil(lambda: kept(folder) == [desk.document.project.name])
    assert threading.main_thread() not in threads
    assert load_project(path).name == "saved"


@pytest.mark.parametrize(
    ("command", "answers"), [("undo", ()), ("save", ()), ("new", ("Discard",)), ("quit", ("Discard",))]
)
def test_the_autosave_goes_when_nothing_is_unsaved(desk, folder, pick, tmp_path, command, answers):
    pick(tmp_path / "p.shunt")
    rename(desk.window, "work")
    desk.qtbot.waitUntil(lambda: kept(folder) == ["work"])
    with answering(*answers):
        desk.window.commands[command].trigger()
    desk.qtbot.waitUntil(lambda: not list(folder.iterdir()))


def test_a_running_windows_autosave_is_not_offered_nor_one_that_is_on_offer_elsewhere(desk, folder):
    rename(desk.window, "live")
    assert desk.window.files.autosave.now()
    leave(folder, "left")
    dialog = offer(desk)
    assert [leftover.name for leftover in dialog.leftovers] == ["left"]
    assert claim_leftovers(folder) == []
    dialog.close()
    assert [leftover.name for leftover in claim_leftovers(folder)] == ["left"]
    assert kept(folder) == ["left", "live"]


def test_each_leftover_can_be_recovered_or_discarded(desk, folder, pick, tmp_path):
    for time, name in enumerate(("oldest", "<b>older", "newest")):
        slot = leave(folder, name, time=1e9 + time)
    # What a power cut leaves of a lock.
    slot.folder.with_suffix(".lock").touch()
    dialog = offer(desk)
    assert [dialog.table.topLevelItem(row).text(0) for row in range(3)] == ["newest", "<b>older", "oldest"]
    dialog.recover.click()
    assert (desk.window.windowTitle(), len(kept(folder))) == ("newest (not saved) – shuntbench", 3)
    with answering("Cancel"):
        offer(desk).recover.click()
    assert (desk.document.project.name, len(kept(folder))) == ("newest", 3)
    dialog = offer(desk)
    with answering("Keep", "Discard"):
        dialog.discard.click()
        dialog.discard.click()
    pick(tmp_path / "p.shunt")
    with answering("Save"):
        dialog.recover.click()
    assert desk.window.files.autosave.now()
    assert (desk.document.project.name, kept(folder)) == ("oldest", ["oldest"])
    assert offer(desk) is None


@pytest.mark.parametrize("changed", [False, True])
def test_a_recovered_project_keeps_its_file_and_knows_whether_it_has_changed(desk, folder, tmp_path, changed):
    save_project(Project("saved"), path := tmp_path / "p.shunt")
    leave(folder, "mine", FileOrigin.of(path))
    save_project(Project("theirs" if changed else "saved"), path)
    dialog = offer(desk)
    assert ("has been changed" in dialog.remark.text()) == changed
    dialog.recover.click()
    assert desk.window.windowTitle() == "p.shunt (not saved) – shuntbench"
    with answering(*["Overwrite"] * changed):
        assert desk.window.files.save()
    assert load_project(path).name == "mine"
    desk.qtbot.waitUntil(lambda: not list(folder.iterdir()))


def test_an_unreadable_autosave_is_reported_and_kept(desk, folder):
    slot = leave(folder, "work")
    whole = slot.file.read_text()
    newer = whole.replace(f'"version": {VERSION}', '"version": 999')
    for text, cause in (("", "is empty"), (whole[:60], "broken JSON"), (newer, "needs a newer shuntbench")):
        slot.file.write_text(text)
        dialog = offer(desk)
        assert str(slot.file) in dialog.remark.text()
        assert cause in dialog.remark.text()
        assert not dialog.recover.isEnabled()
        dialog.later.click()
        assert slot.file.read_text() == text


@pytest.mark.parametrize("note", ["", "[]", '{"path": 1}', '{"path": "a\\u0000", "fingerprint": ""}'])
def test_a_damaged_note_costs_only_the_files_name(tmp_path, note):
    (leave(tmp_path, "work").folder / "origin.json").write_text(note)
    assert [(found.project, found.origin) for found in claim_leftovers(tmp_path)] == [(Project("work"), None)]


def test_a_failing_autosave_is_said_once_and_tried_again(desk, folder):
    files, said = desk.window.files, []
    files.autosave.trouble.connect(said.append)
    folder.write_text("in the way")
    for name in "abc":
        rename(desk.window, name)
        assert not files.autosave.now()
        desk.qtbot.waitUntil(files.notice.isVisible)
    assert f"{folder}: cannot be written" in files.notice.text.text()
    assert (len(said), desk.messages()) == (1, [])
    folder.unlink()
    desk.qtbot.waitUntil(lambda: kept(folder) == ["c"] and not files.notice.isVisible())
