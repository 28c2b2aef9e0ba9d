"""Where the program keeps what belongs to its user: settings, autosaves and the log."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def user_settings() -> QSettings:
    if home := os.environ.get("SHUNTBENCH_HOME"):
        return QSettings(str(Path(home).absolute() / "settings.ini"), QSettings.Format.IniFormat)
    return QSettings("shuntbench", "shuntbench")


def user_folder(settings: QSettings) -> Path:
    """Settings in a file of their own keep everything beside that file. The system's may be no file at all."""
    if settings.format() == QSettings.Format.IniFormat:
        return Path(settings.fileName()).parent
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericStateLocation)) / "shuntbench"
