"""The log of unexpected errors and hard crashes."""

import faulthandler
import logging
import platform
import shutil
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from PySide6.QtCore import qVersion

MAX_BYTES = 500_000
_MAX_ENTRY = 20_000


class ErrorLog(logging.Handler):
    """Takes whatever the package logs, until it is closed. `problem` says why the last entry was not written."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.path, self.problem = folder / "errors.log", ""
        self._crashes: BinaryIO | None = None
        versions = f"{platform.system()}, Python {platform.python_version()}, Qt {qVersion()}"
        self.setFormatter(logging.Formatter(f"%(asctime)s %(message)s ({versions})"))
        logging.getLogger("shuntbench").addHandler(self)

    def catch_crashes(self) -> None:
        """A crash leaves no chance to open a file, so the log is held open for it."""
        with suppress(OSError):
            self._crashes = self._open()
            faulthandler.enable(self._crashes)

    def emit(self, record: logging.LogRecord) -> None:
        entry = self.format(record)
        if len(entry) > _MAX_ENTRY:
            entry = f"{entry[: _MAX_ENTRY // 2]}\n…\n{entry[-_MAX_ENTRY // 2 :]}"
        try:
            with self._open() as file:
                file.write(f"{entry}\n\n".encode(errors="backslashreplace"))
            self.problem = ""
        except OSError as error:
            self.problem = str(error.strerror)

    def _open(self) -> BinaryIO:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if self.path.exists() and self.path.stat().st_size > MAX_BYTES:
            # Copied and emptied rather than renamed, since every running window holds it open.
            shutil.copyfile(self.path, self.path.with_suffix(".old.log"))
            self.path.write_bytes(b"")
        return self.path.open("ab")

    def close(self) -> None:
        logging.getLogger("shuntbench").removeHandler(self)
        if self._crashes:
            faulthandler.disable()
            self._crashes.close()
            self._crashes = None
        super().close()
