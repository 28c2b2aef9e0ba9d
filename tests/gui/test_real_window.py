import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.project_file import load_project, save_project
from tests.editing.test_by_hand import night


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")
def test_a_stay_is_dragged_and_saved_with_a_real_mouse_in_a_real_window(qtbot, tmp_path):
    save_project(night(), path := tmp_path / "night.shunt")
    with running("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp") as server:
        display = f":{server.stdout.readline().strip()}"
        env = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "SHUNTBENCH_HOME": str(tmp_path)}
        root = Path(__file__).parents[2]
        with running(sys.executable, "-m", "tests.gui.program", "point", path, env=env, cwd=root) as program:
            seen = json.loads(program.stdout.readline())
            (x, y), (_, goal) = seen["places"]
            script = f"windowfocus {seen['window']} mousemove {x} {y} mousedown 1 mousemove {x} {y + 9} "
            script += f"mousemove {x} {goal} mouseup 1 key ctrl+s"
            subprocess.run(["xdotool", *script.split()], env=env, check=True)
            qtbot.waitUntil(lambda: load_project(path) != night(), timeout=60_000)
    assert load_project(path).plan.moves[0].destination == "Wash"
    assert check(load_project(path)).valid
