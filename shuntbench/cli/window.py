"""The `shuntbench-window` command, for icons and double clicks. On Windows it opens no console."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from shuntbench.model.errors import InputError


def supply_streams() -> None:
    """A program without a console has no standard streams. Let what is written to them go nowhere."""
    for name, descriptor in (("stdout", 1), ("stderr", 2)):
        if getattr(sys, name) is None:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            # The descriptor too, since the solver's output is silenced through it.
            os.dup2(nowhere, descriptor)
            setattr(sys, name, os.fdopen(nowhere, "w", encoding="utf-8", errors="backslashreplace"))


def main(arguments: Sequence[str] | None = None) -> int:
    supply_streams()
    arguments = sys.argv[1:] if arguments is None else arguments
    if len(arguments) > 1 or any(word.startswith("-") for word in arguments):
        from shuntbench.cli.main import main as run_command

        return run_command(arguments)
    from shuntbench.gui.app.launch import launch, tell_without_qt

    try:
        return launch(Path(arguments[0]) if arguments else None, from_desktop=True)
    except InputError as error:
        tell_without_qt(str(error))
        return 2
