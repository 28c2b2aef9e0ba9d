"""Options that the commands share, and their two ways of printing."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from shuntbench.formats.files import at
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.typed_times import typed_time

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT", help="A project file.", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
NOT_DONE = 1
"""The exit status for a plan with conflicts or open tasks, and for a search without an alternative."""
BAD_INPUT = 2


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value))


def say(text: str, *, aside: bool = False) -> None:
    """Print for people. A console that lacks a character gets a stand-in rather than a crash."""
    stream = sys.stderr if aside else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], *, numbers: bool = False) -> None:
    """`numbers` says that all columns but the first hold numbers."""
    table = Table(*headings, box=None, pad_edge=False)
    for column in table.columns[1:] if numbers else ():
        column.justify = "right"
    for row in rows:
        # Text keeps a name such as [b] from being read as markup.
        table.add_row(*(Text(str(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200)
    with console.capture() as printed:
        console.print(table)
    say("\n".join(line.rstrip() for line in printed.get().splitlines()))


def require_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--time-limit must be a positive number of seconds, not {seconds:g}")


def time_option(project: Project, option: str, text: str | None, *, after: int | None = None) -> int | None:
    """With dates, a plain time follows the one that it comes `after`, or else lies in the first operating day."""
    if text is None:
        return None
    with at(option):
        return typed_time(project.timetable, text, after=after) if project.calendar else project.calendar.parse(text)
