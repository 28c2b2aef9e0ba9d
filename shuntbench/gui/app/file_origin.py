"""The file that a project came from, as it was then."""

from dataclasses import dataclass
from pathlib import Path

from shuntbench.formats.files import fingerprint
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.project import Project


@dataclass(frozen=True)
class FileOrigin:
    path: Path
    fingerprint: str

    @classmethod
    def of(cls, path: Path) -> "FileOrigin":
        # A later start, which recovers the project, may be in another folder.
        return cls(path.absolute(), fingerprint(path))


def load_with_origin(path: Path) -> tuple[Project, FileOrigin]:
    # In this order, a change between the two readings is noticed later, and not taken for what was read.
    origin = FileOrigin.of(path)
    return load_project(path), origin
