import os

import pytest

# Before Qt is loaded: the tests need no display, and must not open windows on one.
os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(scope="session", autouse=True)
def _user_folder(tmp_path_factory):
    """A program that a test starts must not touch the real user's settings, autosaves or log."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHUNTBENCH_HOME", str(tmp_path_factory.mktemp("home")))
        yield
