"""The project file: versioned JSON."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import ClassVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from shuntbench.formats.files import at, is_json, parse_json, read_text, show_json, write_text
from shuntbench.formats.limits import require_few_enough, require_within_limits
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

FORMAT = "shuntbench-project"
VERSION = 3
SUFFIX = ".shunt"


@dataclass
class _File:
    # An unknown key is refused, since saving again would silently drop it.
    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    format: str
    version: int
    project: Project


@cache
def _adapter() -> TypeAdapter[_File]:
    return TypeAdapter(_File)


def save_project(project: Project, path: str | Path) -> None:
    """Write a project atomically. Raises InputError if that fails, and then leaves any old file whole."""
    data = _adapter().dump_python(_File(FORMAT, VERSION, project), mode="json")
    write_text(Path(path), show_json(data, levels=4) + "\n")


def is_project(path: Path) -> bool:
    """Whether a file is named like a project, or starts like one."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return path.suffix.lower() == SUFFIX or FORMAT.encode() in file.read(400).replace(b"\0", b"")
    return False


def load_project(path: str | Path) -> Project:
    """Read a project file. Raises InputError with the file, the place and the cause."""
    text = read_text(Path(path))
    with at(path):
        data = parse_json(text) if is_json(text) else {}
        if data.get("format") != FORMAT:
            raise InputError("is not a shuntbench project; a station or timetable must be imported")
        version = data.get("version")
        if isinstance(version, int) and version > VERSION:
            raise InputError(f"has format version {version}, and needs a newer shuntbench; this one reads {VERSION}")
        # Each version has only added keys, whose defaults mean what an older file meant.
        if version not in range(1, VERSION + 1):
            raise InputError(f"version: {json.dumps(version)} is not a format version")
        require_few_enough(data.get("project"))
        try:
            project = _adapter().validate_json(text).project
        except ValidationError as error:
            raise InputError(_first_fault(error)) from None
        require_within_limits(project)
        return project


def _first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    plain = {"unexpected_keyword_argument": "unknown key", "missing": "this key is missing"}
    cause = plain.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
    return f"{place}: {cause}" if place else cause
