import compileall
import gc
import os
from pathlib import Path

import pytest

# Before Qt is loaded: the tests need no display, and must not open windows on one.
os.environ["QT_QPA_PLATFORM"] = "offscreen"


def pytest_configure(config):
    """Many tests start the program anew. Where Python may not write bytecode, each would compile all of it."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(Path(__file__).parents[1] / "shuntbench", quiet=2)


def pytest_collection_finish():
    """The collected tests and modules live to the end, so the collector need not look through them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def _user_folder(tmp_path_factory):
    """A program that a test starts must not touch the real user's settings, autosaves or log."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHUNTBENCH_HOME", str(tmp_path_factory.mktemp("home")))
        yield
