"""Autosaves on disk. Each is a folder with an ordinary project file and a note of where the project came from."""

import json
import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from shuntbench.formats.files import parse_json, read_text, write_text
from shuntbench.formats.project.project_file import SUFFIX, load_project, save_project
from shuntbench.gui.app.file_origin import FileOrigin
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


class Slot:
    """The place of one autosave. Only the window that holds its lock may touch it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.file, self._note = folder, folder / f"project{SUFFIX}", folder / "origin.json"
        self._lock = QLockFile(f"{folder}.lock")
        # A window may stay open for weeks, so a lock's age says nothing.
        self._lock.setStaleLockTime(0)

    @classmethod
    def new(cls, autosaves: Path) -> "Slot":
        return cls(autosaves / f"{datetime.now():%Y-%m-%d}-{secrets.token_hex(4)}")

    def claim(self) -> bool:
        # A power cut can leave a lock that names no owner. The system refuses to remove one that is really held.
        lock = self._lock
        return lock.isLocked() or lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0))

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: FileOrigin | None) -> None:
        try:
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Locked before it exists, or a starting window would take it for a leftover.
            if not self.claim():
                raise InputError(f"{self.folder.parent}: cannot be written: the disk is full or read-only")
            self.folder.mkdir(exist_ok=True)
            if origin and not self._note.exists():
                write_text(self._note, json.dumps({"path": str(origin.path), "fingerprint": origin.fingerprint}))
        except OSError as error:
            raise InputError(f"{self.folder.parent}: cannot be written: {error.strerror}") from None
        save_project(project, self.file)

    def origin(self) -> FileOrigin | None:
        """Without a readable note the work is still good; it only needs a name again."""
        with suppress(InputError):
            match parse_json(read_text(self._note)):
                case {"path": str(path), "fingerprint": str(fingerprint)} if "\0" not in path:
                    return FileOrigin(Path(path), fingerprint)
        return None

    def remove(self) -> None:
        # The project first: if this is cut short, what is left is not offered.
        with suppress(OSError):
            self.file.unlink()
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()


@dataclass(frozen=True)
class Leftover:
    """The autosave of a window that is gone. It has a project, or else a `problem` that says why not."""

    slot: Slot
    time: datetime
    origin: FileOrigin | None
    project: Project | None
    problem: str = ""

    @property
    def name(self) -> str:
        return (self.project and self.project.name) or (self.origin.path.stem if self.origin else "Untitled")


def claim_leftovers(autosaves: Path) -> list[Leftover]:
    """The newest first. No other window is offered them until their slots are released."""
    try:
        slots = [Slot(folder) for folder in autosaves.iterdir() if folder.is_dir()]
    except OSError:
        return []
    found = [leftover for slot in slots if slot.claim() and (leftover := _read(slot))]
    return sorted(found, key=lambda leftover: leftover.time, reverse=True)


def _read(slot: Slot) -> Leftover | None:
    time = datetime.now()
    try:
        time = datetime.fromtimestamp(slot.file.stat().st_mtime)
        return Leftover(slot, time, slot.origin(), load_project(slot.file))
    except FileNotFoundError:
        slot.remove()
        return None
    except OSError as error:
        return Leftover(slot, time, slot.origin(), None, f"{slot.file}: cannot be read: {error.strerror}")
    except InputError as error:
        return Leftover(slot, time, slot.origin(), None, str(error))
