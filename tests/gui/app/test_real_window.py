import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.project.project_file import load_project, save_project
from tests.editing.test_by_hand import night


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def display(size, home):
    """Gives the environment of a program that is to run on it."""
    with running("Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset") as server:
        name = f":{server.stdout.readline().strip()}"
        yield os.environ | {"DISPLAY": name, "QT_QPA_PLATFORM": "xcb", "SHUNTBENCH_HOME": str(home)}


def playing(scene, path, env):
    return running(sys.executable, "-m", "tests.gui.program", scene, path, env=env, cwd=Path(__file__).parents[3])


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {', '.join(programs)}")


@needs("Xvfb", "xdotool")
def test_a_stay_is_dragged_and_saved_with_a_real_mouse_in_a_real_window(qtbot, tmp_path):
    save_project(night(), path := tmp_path / "night.shunt")
    with display("1366x768", tmp_path) as env, playing("point", path, env) as program:
        seen = json.loads(program.stdout.readline())
        (x, y), (_, goal) = seen["places"]
        script = f"windowfocus {seen['window']} mousemove {x} {y} mousedown 1 mousemove {x} {y + 9} "
        script += f"mousemove {x} {goal} mouseup 1 key ctrl+s"
        subprocess.run(["xdotool", *script.split()], env=env, check=True)
        qtbot.waitUntil(lambda: load_project(path) != night(), timeout=60_000)
    assert load_project(path).plan.moves[0].destination == "Wash"
    assert check(load_project(path)).valid


def frame_of(window, env):
    """Left, top, right and bottom, as the X server has them. None until the window manager has framed it."""
    command = ["xwininfo", "-id", str(window), "-stats", "-wm"]
    told = subprocess.run(command, env=env, capture_output=True, text=True).stdout
    if not (extents := re.search(r"Frame extents: (\d+), (\d+), (\d+), (\d+)", told)) or "IsViewable" not in told:
        return None
    left, right, top, bottom = map(int, extents.groups())
    names = ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")
    x, y, width, height = (int(re.search(rf"{name}: +(-?\d+)", told)[1]) for name in names)
    return x - left, y - top, x + width + right, y + height + bottom


@needs("Xvfb", "openbox", "xwininfo")
def test_the_first_windows_fit_a_small_screen_with_their_frames(qtbot, tmp_path):
    save_project(night(), path := tmp_path / "night.shunt")
    with display("1280x720", tmp_path) as env:
        env |= {"XDG_CACHE_HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
        with running("openbox", "--sm-disable", "--startup", "echo ready", env=env) as manager:
            manager.stdout.readline()
            with playing("show_large_windows", path, env) as program:
                main, *others = json.loads(program.stdout.readline())["windows"]

                def all_fit():
                    assert frame_of(main, env) == (0, 0, 1280, 720)
                    for frame in (frame_of(window, env) for window in others):
                        assert frame and min(frame) >= 0 and frame[2] <= 1280 and frame[3] <= 720

                assert len(others) == 2
                qtbot.waitUntil(all_fit, timeout=30_000)
