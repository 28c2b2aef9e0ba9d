"""Starts from the desktop, where nobody reads standard error."""

import ctypes
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from unittest.mock import Mock

import pytest
from PySide6.QtGui import QGuiApplication

from shuntbench.cli import main as terminal
from shuntbench.cli import window as desktop
from shuntbench.gui.app import application, launch
from tests.gui.answering import answering

ROOT = Path(__file__).parents[3]


@pytest.fixture
def broken(tmp_path):
    (path := tmp_path / "<b>night.shunt").write_text("{")
    return str(path)


@pytest.mark.parametrize(
    ("command", "in_terminal", "platform", "boxes"),
    [
        (terminal, False, "xcb", 1),
        (terminal, True, "xcb", 0),
        (terminal, False, "offscreen", 0),
        # A desktop that was started from a console hands that console on.
        (desktop, True, "xcb", 1),
    ],
)
def test_an_unreadable_project_is_told_where_it_is_seen(
    qapp, broken, capsys, monkeypatch, command, in_terminal, platform, boxes
):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: platform)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: in_terminal)
    with answering(*["OK"] * boxes) as texts:
        assert command.main([broken]) == 2
    assert len(texts) == boxes
    assert all("<b>night.shunt: line 1" in text for text in (*texts, capsys.readouterr().err))


def test_a_window_that_cannot_be_built_says_so(qapp, monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "xcb")
    monkeypatch.setattr(application, "_start_qt", lambda _: qapp)
    monkeypatch.setattr(application.ErrorLog, "catch_crashes", lambda _: None)
    monkeypatch.setattr(application, "MainWindow", lambda *_: 1 / 0)
    with answering("OK") as texts, pytest.raises(ZeroDivisionError):
        desktop.main([])
    assert "errors.log" in texts[0]


def test_windows_shows_a_message_even_without_qt(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(ctypes, "windll", windows := Mock(), raising=False)
        patch.setattr(launch, "require_qt", Mock(side_effect=launch.InputError("Qt is not installed")))
        assert desktop.main([]) == 2
    assert "Qt is not installed" in windows.user32.MessageBoxW.call_args.args[1]


def test_without_standard_streams_a_worker_solves_and_a_file_from_the_finder_is_told_of(broken, tmp_path):
    # As pythonw.exe does, in the workers too.
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.stdin = sys.stdout = sys.stderr = None\n")
    env = os.environ | {"PYTHONPATH": str(tmp_path), "SHUNTBENCH_HOME": str(tmp_path)}
    command = [sys.executable, "-m", "tests.gui.without_console", broken, tmp_path / "seen.txt"]
    assert subprocess.run(command, env=env, cwd=ROOT, timeout=120).returncode == 0
    assert re.fullmatch(
        r"solved\nThe project cannot be opened.*night.shunt: line 1.*", (tmp_path / "seen.txt").read_text(), re.S
    )


def test_missing_streams_and_their_descriptors_are_supplied(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        patch.setattr(os, "dup2", dup2 := Mock())
        assert desktop.main(["--version"]) == 0
        with sys.stdout as out, sys.stderr as err:
            assert [call.args for call in dup2.call_args_list] == [(out.fileno(), 1), (err.fileno(), 2)]


def test_the_desktop_starts_the_command_without_a_console_on_every_system():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["scripts"] == {"shuntbench": f"{terminal.__name__}:main"}
    assert project["gui-scripts"] == {"shuntbench-window": f"{desktop.__name__}:main"}
    for file, start in (
        ("linux/shuntbench.desktop", "Exec=shuntbench-window %f"),
        ("linux/install.sh", '"$here/shuntbench-window"'),
        ("windows/shuntbench.iss", 'shuntbench-window.exe"" ""%1'),
        ("shuntbench.spec", 'program("shuntbench-window", console=False)'),
        ("start.py", '== "shuntbench-window"'),
    ):
        assert start in (ROOT / "packaging" / file).read_text(encoding="utf-8")
