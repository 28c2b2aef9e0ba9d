import json
import re
import shlex
from pathlib import Path

import shuntbench
from shuntbench.cli.main import main

ROOT = Path(__file__).parents[1]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)[1]


def test_the_python_example_runs_and_every_public_name_is_described(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block("docs/python.md", "python"), {})
    assert any(event["kind"] == "move" for event in json.loads(Path("work.json").read_text())["events"])
    assert all(f"`{name}" in (ROOT / "docs/python.md").read_text(encoding="utf-8") for name in shuntbench.__all__)


def test_the_command_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [main(shlex.split(line)[1:]) for line in block("docs/commands.md", "sh").splitlines()] == [0, 0, 0, 0]


def test_the_import_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [main(shlex.split(line)[1:]) for line in block("docs/guides/importing.md", "sh").splitlines()] == [
        0,
        0,
        0,
        0,
    ]
