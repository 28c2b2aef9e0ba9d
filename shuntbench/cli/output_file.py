"""The file that a command writes: tried before the work, and never written over what someone else has put there."""

import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import TypeVar

from shuntbench.cli.output import NOT_DONE, say
from shuntbench.cli.results import is_better, is_unplanned
from shuntbench.cli.watching import noting_signals
from shuntbench.formats.files import FileChanged, fingerprint, refuse_overwriting, require_writable, unless_changed
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.formats.replacing import WriteError
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

T = TypeVar("T")


class OutputFile:
    """Make it before reading the inputs, since the output may be one of them. Raises InputError for a bad place.

    `inputs` are the files that it must not replace, and `files_of` gives all that are written for one name.
    `written` is the name under which the result went, if it did.
    """

    def __init__(
        self,
        path: Path,
        inputs: Iterable[Path | None] = (),
        files_of: Callable[[Path], Sequence[Path]] = lambda path: (path,),
    ) -> None:
        self.path, self._files_of = path, files_of
        self.written: Path | None = None
        self._changed = False
        inputs = tuple(inputs)
        for file in files_of(path):
            refuse_overwriting(file, inputs)
            require_writable(file)
        self._fingerprints = {file: fingerprint(file) for file in files_of(path)}

    @property
    def keys(self) -> dict[str, object]:
        return {"output": self.written and str(self.written), "output_changed": self._changed}

    def status(self, done: bool = True) -> int:
        """A script must not go on with a file that does not hold the result."""
        return 0 if done and self.written == self.path else NOT_DONE

    def write(self, write: Callable[[Path], T]) -> T:
        """`write` is called again, with another name, if it finds that a file has changed."""
        try:
            with unless_changed(self._fingerprints):
                result = write(self.path)
        except FileChanged as change:
            self._changed = True
            return self._write_beside(write, f"{change.path} was changed by someone else while this command ran")
        self.written = self.path
        return result

    def save(self, project: Project) -> None:
        self.write(partial(save_project, project))

    def save_found(self, given: Project, found: Project | None, *, cut_short: bool) -> None:
        """For the result of a long search on `given`. It is kept elsewhere if its own place fails."""
        if found is None:
            say(f"shuntbench: there is no result, so {self.path} is not written", aside=True)
            return
        # A second Ctrl+C must not cost what the first was to keep.
        with noting_signals():
            try:
                if (cut_short or is_unplanned(given, found)) and self._holds_better_than(found):
                    self._write_beside(partial(save_project, found), f"{self.path} holds a better result")
                else:
                    self.save(found)
            except WriteError as error:
                raise InputError(f"{error}; {self._rescue(found)}") from None

    def _holds_better_than(self, found: Project) -> bool:
        try:
            return is_better(load_project(self.path), found)
        except InputError:
            return False

    def _write_beside(self, write: Callable[[Path], T], why: str) -> T:
        result = write(other := self._free_name(self.path.parent))
        self.written = other
        say(f"shuntbench: {why}, so it is kept; the new result is in {other}", aside=True)
        return result

    def _free_name(self, folder: Path) -> Path:
        names = (folder / f"{self.path.stem}-{number}{self.path.suffix}" for number in count(2))
        return next(name for name in names if not any(map(os.path.lexists, self._files_of(name))))

    def _rescue(self, project: Project) -> str:
        with suppress(WriteError):
            save_project(project, other := self._free_name(self.path.parent))
            return f"the result is kept in {other}"
        with suppress(WriteError, OSError):
            save_project(project, other := Path(tempfile.mkdtemp(prefix="shuntbench-")) / self.path.name)
            return f"the result is kept in {other}"
        return "the result could not be kept in the temporary folder either"
