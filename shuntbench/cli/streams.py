"""Standard output and standard error that cannot fail, so that a closed pipe or a full disk costs no result."""

import errno
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TextIO, cast

from shuntbench.cli.output import BAD_INPUT, say

_READER_GONE = (errno.EPIPE, errno.ECONNRESET, *[errno.EINVAL] * (sys.platform == "win32"))


class _Guard:
    """Drops all text after the first `fault`. It has no `buffer`, through which a library could write past it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.encoding, self.errors = stream.encoding, stream.errors
        self.isatty, self.fileno = stream.isatty, stream.fileno
        self.fault: OSError | None = None

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, step: Callable[[], object]) -> None:
        if self.fault:
            return
        try:
            step()
        except OSError as error:
            self.fault = error
            # Python flushes the stream once more as it exits, and would fail on the text that is still in it.
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


def with_guarded_streams(command: Callable[[], int]) -> int:
    """Gives the command's exit status. A reader that has left wanted no more, but a report cut short is an error."""
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere:
        # A stream that was closed before the start is None.
        out, err = _Guard(sys.stdout or nowhere), _Guard(sys.stderr or nowhere)
        with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
            status = command()
            out.flush()
            if out.fault and out.fault.errno not in _READER_GONE:
                say(f"shuntbench: standard output: cannot be written: {out.fault.strerror}", aside=True)
                status = BAD_INPUT
            err.flush()
    return status
