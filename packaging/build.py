"""Builds a bundle for the system that it runs on, in dist/. It needs `pip install ".[bundle]"`."""

import platform
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
ICON = ROOT / "resources" / "icon.svg"


def draw_icon() -> None:
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    BUILD.mkdir(exist_ok=True)
    image.save(str(BUILD / "icon.png"))


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def pack(folder: Path, name: str) -> None:
    if sys.platform == "darwin":
        app = DIST / "shuntbench.app"
        run("hdiutil", "create", "-ov", "-volname", "shuntbench", "-srcfolder", app, DIST / f"{name}.dmg")
    elif sys.platform == "win32" and shutil.which("iscc"):
        run("iscc", f"/DVersion={version('shuntbench')}", f"/O{DIST}", f"/F{name}", HERE / "windows" / "shuntbench.iss")
    elif sys.platform == "win32":
        shutil.make_archive(str(DIST / name), "zip", DIST, folder.name)
    else:
        shutil.copytree(HERE / "linux", folder, dirs_exist_ok=True)
        shutil.copy(ICON, folder / "shuntbench.svg")
        shutil.make_archive(str(DIST / name), "gztar", DIST, folder.name)


def main() -> None:
    draw_icon()
    spec = HERE / "shuntbench.spec"
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--workpath", BUILD, "--distpath", DIST, spec)
    folder = DIST / "shuntbench"
    shutil.copy(ROOT / "LICENSE", folder)
    shutil.copy(ROOT / "docs" / "guides" / "installing.md", folder / "README.md")
    pack(folder, f"shuntbench-{version('shuntbench')}-{platform.system()}-{platform.machine()}".lower())


if __name__ == "__main__":
    main()
