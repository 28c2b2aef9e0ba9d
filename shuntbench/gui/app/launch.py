"""Opens the window, or says what is missing for it. Qt is only imported once a display is known to be there."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from shuntbench.model.errors import InputError
from shuntbench.model.wording import sentence

_PACKAGES = {
    "libEGL": "libegl1",
    "libGL": "libgl1",
    "libglib-2.0": "libglib2.0-0",
    "libgthread-2.0": "libglib2.0-0",
    "libdbus-1": "libdbus-1-3",
    "libfontconfig": "libfontconfig1",
    "libxkbcommon": "libxkbcommon0",
    "libxkbcommon-x11": "libxkbcommon-x11-0",
    "libxcb-cursor": "libxcb-cursor0",
    "libxcb-icccm": "libxcb-icccm4",
    "libxcb-image": "libxcb-image0",
    "libxcb-keysyms": "libxcb-keysyms1",
    "libxcb-render-util": "libxcb-render-util0",
    "libxcb-shape": "libxcb-shape0",
}
_NO_DISPLAY = (
    "Start it on a desktop, or over `ssh -X`; on a server install xvfb and run `xvfb-run shuntbench`. "
    "The commands in `shuntbench --help` need no display."
)


def library_advice(complaint: str, need: str = "the window cannot open") -> str:
    """What to install, given a loader's complaint. It names only the first library that it misses, so list all."""
    missing = list(dict.fromkeys(re.findall(r"(lib[\w.+-]+?)\.so[.\d]*(?=: cannot open| => not found)", complaint)))
    known = missing and all(name in _PACKAGES for name in missing)
    packages = dict.fromkeys([*(_PACKAGES[name] for name in missing if known), *_PACKAGES.values()])
    what = (
        f"the system {'library' if len(missing) == 1 else 'libraries'} {', '.join(missing)}" if missing else complaint
    )
    return f"{need} without {what}. On Debian or Ubuntu:\n  sudo apt-get install {' '.join(packages)}"


def platform_advice(plugins: Path) -> str:
    """Why Qt found no way to show a window. Its own message blames xcb-cursor whatever the cause."""
    plugin = plugins / "platforms" / "libqxcb.so"
    if plugin.exists() and shutil.which("ldd"):
        listing = subprocess.run(["ldd", str(plugin)], capture_output=True, text=True, check=False).stdout
        if "not found" in listing:
            return library_advice(listing)
    display = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY")
    return f"the display '{display}' cannot be opened. {_NO_DISPLAY}"


def require_qt(need: str) -> None:
    try:
        from PySide6 import QtWidgets  # noqa: F401
    except ModuleNotFoundError:
        raise InputError("Qt is not installed. Run: pip install PySide6-Essentials") from None
    except ImportError as error:
        raise InputError(library_advice(str(error), need)) from None


def tell_without_qt(problem: str) -> None:
    print(f"shuntbench: {problem}", file=sys.stderr)
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, sentence(problem), "shuntbench", 0)


def launch(path: Path | None, *, from_desktop: bool = False) -> int:
    """Standard error is taken to have no reader if it is no terminal, or if the start is `from_desktop`."""
    needs_server = sys.platform not in ("win32", "darwin")
    if needs_server and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError(f"there is no display to open the window on. {_NO_DISPLAY}")
    # The layout's matrices are small, and idle threads for them would fight the search process for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    require_qt("the window cannot open")
    from shuntbench.gui.app.application import run

    return run(path, platform_advice, in_terminal=not from_desktop and bool(sys.stderr and sys.stderr.isatty()))
