"""What programs can rely on: the Python API, the commands with their options, and the keys of their JSON.

To record a release, run this file with that release installed: `python tests/releases.py tests/samples/release-N.json`.
"""

import inspect
import io
import json
import shlex
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from enum import EnumType
from pathlib import Path
from typing import get_args

import typer

import shuntbench as sb
from shuntbench.cli.main import _commands, main

EXAMPLE = Path(__file__).resolve().parents[1] / "resources/examples/terminus"
TABLES = {
    "moves.csv": "train,from,to,release,deadline\na,1,12,21:00,21:20\nb,2,12,21:00,21:00:10\n",
    "closed.csv": "track,from,until\n1,20:00,12:00+1\n12,20:00,12:00+1\n",
    "crew.csv": "name,role,from,until\nA,driver,20:00,23:00\n",
    "trips.csv": "train,from,departure,to,arrival,second_class\n1,A,06:00,B,07:00,150\n2,B,08:00,A,09:00,50\n",
    "types.csv": "type,carriages,second_class_seats\nU,3,100\n",
}
COMMANDS = """\
example
example terminus -o night.shunt
info night.shunt
check night.shunt
check missing.shunt
template -o template.xlsx
import --station station.csv --timetable timetable.csv --fleet fleet.csv --crew crew.csv -o crewed.shunt
import --into night.shunt --closures closed.csv --keep-conflicts -o closed.shunt
check closed.shunt
routes night.shunt --from 1 --to 12 --length 100 --at 03:00+1
stays night.shunt --train 205 --accept 1 -o more.shunt
plan night.shunt -o auto.shunt --iterations 5
plan crewed.shunt -o steps.shunt --method four-step
plan night.shunt -o greedy.shunt --method greedy
plan night.shunt -o fewest.shunt --method fewest-moves --keep-states 1
replan auto.shunt -o late.shunt --delay 205=20
robustness auto.shunt --days 50 --share 100 --mean 60
schedule station.csv moves.csv --method successive
circulate trips.csv types.csv
circulate trips.csv types.csv --max-carriages 3
export auto.shunt -o work.json
export auto.shunt -o plan.json --format robust-rail
export auto.shunt -o plan.xlsx"""
NAMED_BY_DATA = ("units", "fleet", "stock")


def parameters(function):
    """Each as its name, its kind and whether it is required; a plain default is given too."""
    return [
        [p.name, p.kind.name, p.default is p.empty, *[p.default] * isinstance(p.default, int | float | str | None)]
        for p in inspect.signature(function).parameters.values()
    ]


def python_api():
    return {name: parameters(getattr(sb, name)) for name in sb.__all__ if name not in ("InputError", "Project")}


def options():
    """For each command, its arguments by their place and its options by each of their spellings."""
    found = {}
    for name, command in typer.main.get_command(_commands()).commands.items():
        own = found[name] = {}
        for place, one in enumerate(command.params):
            kinds = (kind := one.type_descriptor.annotation), *get_args(kind)
            choices = sorted(str(choice.value) for kind in kinds if isinstance(kind, EnumType) for choice in kind)
            facts = {"required": one.required, "flag": getattr(one, "is_flag", False), "repeats": one.multiple}
            spellings = [*one.opts, *one.secondary_opts] if one.opts[0].startswith("-") else [f"argument {place + 1}"]
            own |= dict.fromkeys(spellings, facts | {"choices": choices})
    return found


def keys_of(value, path=""):
    """Each place in some JSON, with the type of what is there."""
    if isinstance(value, dict) and path.rpartition(".")[2] not in NAMED_BY_DATA:
        return {key for name, item in value.items() for key in keys_of(item, f"{path}.{name}")}
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(keys_of(item, f"{path}[]") for item in value))
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def answers():
    """The exit status and the keys for each of COMMANDS, run in the present folder; and the keys of a work list."""
    example = {file.name: file.read_text(encoding="utf-8") for file in EXAMPLE.glob("*.csv")}
    for name, text in (TABLES | example).items():
        Path(name).write_text(text, encoding="utf-8")
    found = {}
    for line in COMMANDS.splitlines():
        with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
            status = main([*shlex.split(line), "--json"])
        found[line] = [f"status {status}", *sorted(keys_of(json.loads(printed.getvalue())))]
    return found | {"work list": sorted(keys_of(json.loads(Path("work.json").read_text(encoding="utf-8"))))}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        parts = {"python": python_api(), "options": options(), "json": answers()}
    lines = (
        f'"{part}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items()) + "\n}"
        for part, items in parts.items()
    )
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
