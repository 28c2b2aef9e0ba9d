# PyInstaller's recipe for all three systems. build.py runs it, after it has drawn the icon.
import re
import sys
from importlib.metadata import version
from pathlib import Path

import cbcbox
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parent
ICON = None if sys.platform == "linux" else str(ROOT / "build" / "icon.png")


def solver_libraries():
    """python-mip opens them by their path, so PyInstaller misses them. The generic build runs on any processor."""
    package = Path(cbcbox.__file__).parent
    for path in (package / "cbc_dist" / ("bin" if sys.platform == "win32" else "lib")).iterdir():
        # On Linux each library is there under three names, of which the loader asks for one.
        if re.search(r"^libCbc\.so$|\.so\.\d+$|\.dll$|\.dylib$", path.name):
            yield str(path.relative_to(package.parent)), str(path), "DATA"


analysis = Analysis(
    [str(HERE / "start.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "shuntbench/resources"),
        (str(ROOT / "docs"), "shuntbench/docs"),
        (str(ROOT / "README.md"), "shuntbench"),
        # Windows has no time zones that Python can read, and zoneinfo imports these by name.
        *collect_data_files("tzdata"),
        # With the metadata come the libraries' licences.
        *copy_metadata("shuntbench", recursive=True),
    ],
    # Jobs are sent to a solver's process by name.
    hiddenimports=[
        *collect_submodules("shuntbench"),
        "mip.cbc",
        "_cffi_backend",
        *collect_submodules("osmium"),
        *collect_submodules("tzdata"),
    ],
    # GNU Readline would put the bundle under the GPL.
    excludes=["readline", "tkinter", "PIL", "matplotlib", "scipy", "pandas", "mypy", "pytest", "setuptools"],
)
analysis.datas += list(solver_libraries())
# These tell where the libraries were installed from.
analysis.datas = [entry for entry in analysis.datas if not entry[0].endswith(("direct_url.json", "RECORD"))]
modules = PYZ(analysis.pure)


def program(name, console):
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON)


# The two commands of pyproject.toml. An application on macOS has one program, for the terminal and the desktop.
programs = [program("shuntbench", console=sys.platform != "darwin")]
programs += [program("shuntbench-window", console=False)] if sys.platform != "darwin" else []
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="shuntbench")

if sys.platform == "darwin":
    project_type = {"CFBundleTypeName": "Shunt plan", "CFBundleTypeRole": "Editor", "CFBundleTypeExtensions": ["shunt"]}
    BUNDLE(
        folder,
        name="shuntbench.app",
        icon=ICON,
        version=version("shuntbench"),
        info_plist={"CFBundleDocumentTypes": [project_type], "NSHighResolutionCapable": True},
    )
