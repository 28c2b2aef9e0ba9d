"""Replacing files with new ones written beside them, so that no file and no set of files is left half done."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from shuntbench.model.errors import InputError

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4)
"""Seconds between the tries. A virus scanner or an indexer lets go of a file within about a second."""
_IN_USE = "another program has it open, or you may not replace it; close it there and try again"


class WriteError(InputError):
    """The place is at fault, and not what was to be written."""


class PendingFile:
    """The new content for `path`, in a hidden file beside it. Call `discard` whatever happens."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Through a symbolic link, the file behind it is the one to replace.
        self._target = Path(os.path.realpath(path))
        self._new = self._target.parent / f".shuntbench-{secrets.token_hex(6)}.tmp"
        self._backup: Path | None = None

    @contextmanager
    def _naming_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise WriteError(f"{self.path}: cannot be written: {error.strerror or error}") from None

    def write(self, data: bytes, *, durable: bool = True) -> None:
        with self._naming_faults():
            _require_replaceable(self._target)
            with self._new.open("xb") as file:
                file.write(data)
                file.flush()
                if durable:
                    os.fsync(file.fileno())
            if self._target.exists():
                shutil.copymode(self._target, self._new)

    def back_up(self) -> None:
        with self._naming_faults():
            if self._target.exists():
                backup = self._backup = self._new.with_suffix(".old")
                _retrying(lambda: shutil.copy2(self._target, backup))

    def put_in_place(self) -> None:
        with self._naming_faults():
            _retrying(lambda: self._new.replace(self._target))
        _flush_folder(self._target.parent)

    def take_back(self) -> str:
        """After `back_up`. Says what is left if that fails too."""
        if self._new.exists():
            return ""
        # Forgotten here, so that `discard` spares it if it cannot be put back.
        backup, self._backup = self._backup, None
        try:
            _retrying(lambda: backup.replace(self._target) if backup else self._target.unlink(missing_ok=True))
        except OSError:
            return f"; {self.path} is already the new one" + f", and the old one is kept as {backup}" * bool(backup)
        return ""

    def discard(self) -> None:
        for file in filter(None, (self._new, self._backup)):
            with suppress(OSError):
                file.unlink()


def put_all_in_place(pending_files: Sequence[PendingFile]) -> None:
    """If one fails, or Ctrl+C comes between two, those before it are taken back."""
    if len(pending_files) == 1:
        pending_files[0].put_in_place()
        return
    for pending in pending_files:
        pending.back_up()
    try:
        for pending in pending_files:
            pending.put_in_place()
    except BaseException as error:
        left = "".join(pending.take_back() for pending in pending_files)
        if isinstance(error, WriteError):
            raise WriteError(f"{error}{left or '; the other files are as they were'}") from None
        raise


def _require_replaceable(target: Path) -> None:
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if not target.exists():
        return
    if not target.is_file():
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    # Replacing needs only the right to write in the folder, and an administrator may write anything.
    if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise OSError("it is read-only")


def _retrying(step: Callable[[], object]) -> None:
    """Windows refuses to replace a file that is open, often with the same code as for a lack of rights."""
    for pause in (*_PAUSES, None):
        try:
            step()
            return
        except PermissionError as error:
            # Only on Windows does an error have this attribute.
            if not hasattr(error, "winerror"):
                raise
            if pause is None:
                raise OSError(_IN_USE) from None
            time.sleep(pause)


def _flush_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut. Not every system lets a folder be opened."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
