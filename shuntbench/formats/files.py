"""Reading and writing files, with errors that name the file."""

import hashlib
import json
import os
import re
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shuntbench.formats.decoding import decode
from shuntbench.formats.limits import FILE_SIZE, require_shallow
from shuntbench.formats.replacing import PendingFile, WriteError, put_all_in_place
from shuntbench.model.errors import InputError

ABSENT, UNREADABLE = "absent", "unreadable"
_EXPECTED: ContextVar[Mapping[Path, str]] = ContextVar("expected fingerprints")


class FileChanged(WriteError):
    """Someone else has changed the file that was to be replaced."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path}: not written, since someone else has changed it")
        self.path = path


@dataclass(frozen=True)
class Exported:
    """The result of an export. `files` are all that were written. `notes` say what the files cannot tell."""

    files: tuple[Path, ...]
    notes: tuple[str, ...]


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_bytes(path: Path) -> bytes:
    with at(path):
        try:
            with path.open("rb") as file:
                FILE_SIZE.require(size := os.fstat(file.fileno()).st_size)
                # A pipe does not tell its size.
                data = file.read() if size else file.read(FILE_SIZE.most + 1)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None
        FILE_SIZE.require(len(data))
        return data


def read_text(path: Path) -> str:
    data = read_bytes(path)
    with at(path):
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("is a workbook or an archive, where JSON is expected")
        return decode(data)


def is_json(text: str) -> bool:
    """A table's title may start with a bracket too."""
    return bool(re.match(r'\s*(\{|\[\s*([]["{]|[-\d.]+\s*,|\d+\]\s*\Z|\Z))', text))


def parse_json(text: str) -> dict[str, Any]:
    require_shallow(text)
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: broken JSON: {error.msg}") from None
    except ValueError:
        raise InputError("broken JSON: a number is too long") from None
    if not isinstance(value, dict):
        raise InputError("expected a JSON object at the top")
    return value


def show_json(value: Any, levels: int, indent: str = "") -> str:
    """JSON with its outer `levels` spread out and each record on one line, so that files compare well."""
    if not levels or not value or not isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + show_json(item, 0) for item in value) + f"\n{indent}]"
    lines = (f"{inner}{show_json(key, 0)}: {show_json(item, levels - 1, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def refuse_overwriting(output: Path, inputs: Iterable[Path | None]) -> None:
    for path in filter(None, inputs):
        with suppress(OSError):
            if output.samefile(path):
                raise InputError(f"{output}: is also an input, which writing would destroy; choose another name")


def same_place(one: Path, other: Path) -> bool:
    """Whether writing to one would replace the other, which need not exist."""
    with suppress(OSError):
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def fingerprint(path: Path) -> str:
    """A digest of the content, or ABSENT or UNREADABLE. A file's time can stay in a change, or change without one."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size > FILE_SIZE.most:
            return UNREADABLE
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, NotADirectoryError):
        return ABSENT
    except (OSError, ValueError):
        return UNREADABLE


@contextmanager
def unless_changed(fingerprints: Mapping[Path, str]) -> Iterator[None]:
    """Inside, writing raises FileChanged rather than replace a file that no longer has its fingerprint.

    They are compared at the last moment, since a writer may take seconds to draw its pages.
    """
    token = _EXPECTED.set(fingerprints)
    try:
        yield
    finally:
        _EXPECTED.reset(token)


def require_writable(path: Path) -> None:
    """Tries it with a hidden file, since rights alone tell nothing of a full disk or a read-only drive."""
    pending = PendingFile(path)
    try:
        pending.write(bytes(4096), durable=False)
    finally:
        pending.discard()


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def write_text(path: Path, text: str) -> None:
    write_bytes(path, encoded(text))


def write_bytes(path: Path, data: bytes) -> None:
    """Write atomically: whatever happens, the file is either the old one or the new one, whole."""
    write_files({path: data})


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write all of them, or raise WriteError and leave all as they were."""
    pending_files, expected = [PendingFile(path) for path in contents], _EXPECTED.get({})
    try:
        for pending in pending_files:
            pending.write(contents[pending.path])
        for path in contents:
            # Where a file has been removed, there is nothing to lose.
            if path in expected and fingerprint(path) not in (expected[path], ABSENT):
                raise FileChanged(path)
        put_all_in_place(pending_files)
    finally:
        for pending in pending_files:
            pending.discard()
