import errno
import os
from itertools import count

import pytest

from shuntbench import InputError, save_robust_rail
from shuntbench.formats import replacing
from shuntbench.formats.export.table_exporting import save_csv_files
from shuntbench.formats.files import write_bytes, write_files
from tests.solvers.test_repair import NIGHT

SETS = [
    lambda folder: save_csv_files(NIGHT, folder / "p.csv"),
    lambda folder: save_robust_rail(NIGHT, folder / "p.json"),
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail(monkeypatch, step, error, calls):
    real, numbers = getattr(os, step), count(1)

    def failing(*arguments):
        if next(numbers) in calls:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, step, failing)


def in_use(code=32):
    error = PermissionError(errno.EACCES, "Access is denied")
    error.winerror = code
    return error


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(replacing.time, "sleep", (pauses := []).append)
    return pauses


@pytest.mark.parametrize("save", SETS)
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_set_of_files_is_written_whole_or_not_at_all(tmp_path, monkeypatch, save, step, number, error):
    first, *others = save(tmp_path).files
    first.unlink()
    for file in others:
        file.write_text(f"old {file.name}")
    before = contents(tmp_path)
    fail(monkeypatch, step, error, [number])
    with pytest.raises(InputError if isinstance(error, OSError) else KeyboardInterrupt):
        save(tmp_path)
    assert contents(tmp_path) == before


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    fail(monkeypatch, "replace", OSError(errno.EIO, "Input/output error"), [2, 3])
    with pytest.raises(InputError, match="a is already the new one") as raised:
        write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert (tmp_path / str(raised.value).partition("is kept as ")[2]).read_text() == "old"


def test_a_table_left_by_an_earlier_export_is_named(tmp_path):
    (tmp_path / "p-closures.csv").write_text("old")
    assert "p-closures.csv" in save_csv_files(NIGHT, tmp_path / "p.csv").notes[0]


@pytest.mark.parametrize("code", [5, 32])
def test_windows_gets_a_moment_to_let_go_of_a_file(tmp_path, monkeypatch, pauses, code):
    fail(monkeypatch, "replace", in_use(code), [1, 2])
    write_bytes(tmp_path / "p", b"new")
    assert (contents(tmp_path), len(pauses)) == ({"p": b"new"}, 2)


def test_a_file_that_stays_open_on_windows_is_named_with_the_cause(tmp_path, monkeypatch, pauses):
    (tmp_path / "p").write_text("old")
    fail(monkeypatch, "replace", in_use(), range(100))
    with pytest.raises(InputError, match="p: cannot be written: another program has it open"):
        write_bytes(tmp_path / "p", b"new")
    assert (contents(tmp_path), 0.5 < sum(pauses) < 2) == ({"p": b"old"}, True)
