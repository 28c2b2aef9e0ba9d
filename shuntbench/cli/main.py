"""The `shuntbench` command: the window, or one of the commands for scripts."""

import json
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from shuntbench.cli import alternatives, circulating, days, disruptions, importing, planning, projects, scheduling
from shuntbench.cli.output import BAD_INPUT
from shuntbench.cli.streams import with_guarded_streams
from shuntbench.formats.tables.reading.rows import problems_of
from shuntbench.model.errors import InputError

_COMMANDS: dict[str, Callable[..., None]] = {
    "example": projects.example,
    "import": importing.import_files,
    "template": importing.template,
    "info": projects.info,
    "check": projects.check_plan,
    "routes": alternatives.routes,
    "stays": alternatives.stays,
    "plan": planning.plan,
    "copy-day": days.copy_day,
    "next-week": days.next_week,
    "schedule": scheduling.schedule,
    "replan": disruptions.replan,
    "robustness": disruptions.robustness,
    "circulate": circulating.circulate,
    "export": projects.export,
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shuntbench {version('shuntbench')}")
        raise typer.Exit


def _options(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """A workbench for railway shunt planners. `shuntbench` or `shuntbench PROJECT` opens the window."""


def _commands() -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None, callback=_options)
    for name, function in _COMMANDS.items():
        app.command(name)(function)
    return app


def _asks_for_window(arguments: Sequence[str]) -> bool:
    if len(arguments) != 1:
        return not arguments
    word = arguments[0]
    # A bare word that is no file is more likely a mistyped command.
    return word not in _COMMANDS and not word.startswith("-") and (Path(word).exists() or not word.isalpha())


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    return _run(arguments) if _asks_for_window(arguments) else with_guarded_streams(lambda: _run(arguments))


def _run(arguments: Sequence[str]) -> int:
    try:
        if _asks_for_window(arguments):
            from shuntbench.gui.app.launch import launch

            return launch(Path(arguments[0]) if arguments else None)
        _commands()(arguments, prog_name="shuntbench")
    except InputError as error:
        print(f"shuntbench: {error}", file=sys.stderr)
        if "--json" in arguments:
            print(json.dumps({"error": str(error), "problems": [one._asdict() for one in problems_of(error)]}))
        return BAD_INPUT
    except SystemExit as done:
        return done.code if isinstance(done.code, int) else int(done.code is not None)
    return 0
