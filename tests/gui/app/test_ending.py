"""The program in a process of its own, ended in the ways that really happen."""

import errno
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from shuntbench.formats.project.project_file import load_project, save_project
from tests.yards import project_of

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and resource limits")


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*arguments):
        started.append(
            subprocess.Popen(
                [sys.executable, "-m", "tests.gui.program", *map(str, arguments)],
                cwd=Path(__file__).parents[3],
                env=os.environ | {"SHUNTBENCH_HOME": str(tmp_path / "home")},
                stdout=subprocess.PIPE,
                # A shell's background job inherits an ignored Ctrl+C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        )
        return started[-1], json.loads(started[-1].stdout.readline())

    yield start
    for program in started:
        with program:
            program.kill()


@pytest.fixture
def path(tmp_path):
    save_project(replace(project_of(), name="night"), path := tmp_path / "night.shunt")
    return path


def kept(tmp_path):
    return [load_project(file).name for file in tmp_path.glob("home/autosaves/*/project.shunt")]


def test_work_outlives_a_kill_a_termination_and_ctrl_c(qtbot, start, path, tmp_path):
    program, _ = start("work", path)
    qtbot.waitUntil(lambda: kept(tmp_path) == ["night!"], timeout=60_000)
    program.kill()
    program.wait()
    for name, number in (("night!", signal.SIGTERM), ("night!!", signal.SIGINT)):
        program, found = start("work_slowly")
        assert found == {"name": name, "title": "night.shunt (not saved) – shuntbench"}
        program.send_signal(number)
        assert program.wait(60) == 128 + number
        assert kept(tmp_path) == [f"{name}!"]
    assert load_project(path).name == "night"


def test_a_hard_crash_is_logged(start, path, tmp_path):
    program, _ = start("work", path)
    program.send_signal(signal.SIGABRT)
    program.wait(60)
    assert "Fatal Python error" in (tmp_path / "home" / "errors.log").read_text()


def test_a_save_that_runs_out_of_room_leaves_the_old_file_whole(start, path, tmp_path):
    before = path.read_bytes()
    program, _ = start("fill_the_disk", path)
    message = json.loads(program.stdout.readline())["message"]
    assert f"night.shunt: cannot be written: {os.strerror(errno.EFBIG)}" in message
    assert (program.wait(60), path.read_bytes(), kept(tmp_path)) == (0, before, [])
    assert sorted(file.name for file in tmp_path.iterdir()) == ["home", "night.shunt"]
