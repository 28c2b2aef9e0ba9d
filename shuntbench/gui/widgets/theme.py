"""Colours. A train's colour means its unit type; red means a conflict and nothing else."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from shuntbench.model.circulation.line import Line
from shuntbench.model.project import Project

_TYPE_COLOURS = ("#f2c14e", "#6fc2b0", "#b7a1e5", "#a3cf6b", "#7fb8e6", "#d9b38c", "#d3c3d8", "#c9cf9b", "#9fb0c3")


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    stripe: str
    line: str
    rail: str
    track: str
    platform: str
    text: str
    faint: str
    accent: str
    accent_wash: str
    conflict: str
    on_train: str = "#15202b"


LIGHT = Theme(
    "#eef1f4",
    "#ffffff",
    "#f5f7f9",
    "#d5dbe2",
    "#a3adb8",
    "#3d4a58",
    "#c6cfda",
    "#1b2632",
    "#5f6c7a",
    "#1565c0",
    "#e3eefb",
    "#d32020",
)
DARK = Theme(
    "#20262d",
    "#161b21",
    "#1b2128",
    "#343d47",
    "#596674",
    "#b4c0cc",
    "#434e5b",
    "#e3e8ee",
    "#98a4b1",
    "#5aa9ff",
    "#1e3550",
    "#ff6161",
)
PAPER = replace(LIGHT, window="#ffffff", rail="#707070", track="#000000", text="#000000", faint="#404040")
CHOICES = ("system", "light", "dark")
_on_paper = ContextVar("on_paper", default=False)


@contextmanager
def on_paper() -> Iterator[None]:
    """Whatever is painted meanwhile is black on white, in either theme."""
    token = _on_paper.set(True)
    try:
        yield
    finally:
        _on_paper.reset(token)


def theme() -> Theme:
    if _on_paper.get():
        return PAPER
    return DARK if QGuiApplication.palette().base().color().lightness() < 128 else LIGHT


@cache
def colour(name: str, alpha: int = 255) -> QColor:
    result = QColor(name)
    result.setAlpha(alpha)
    return result


def type_colours(project: Project) -> dict[str, QColor]:
    types = dict.fromkeys(subtype.type for subtype in project.fleet)
    return {name: QColor(_TYPE_COLOURS[i % len(_TYPE_COLOURS)]) for i, name in enumerate(types)}


def unit_colours(line: Line) -> dict[str, QColor]:
    return {name: QColor(_TYPE_COLOURS[i % len(_TYPE_COLOURS)]) for i, name in enumerate(line.types)}


def system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def apply_theme(choice: str) -> None:
    chosen = DARK if choice == "dark" or (choice != "light" and system_is_dark()) else LIGHT
    palette, role = QPalette(QColor(chosen.window), QColor(chosen.window)), QPalette.ColorRole
    for roles, name in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), chosen.paper),
        ((role.AlternateBase,), chosen.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), chosen.text),
        ((role.PlaceholderText,), chosen.faint),
        ((role.Highlight, role.Link, role.Accent), chosen.accent),
        ((role.Mid,), chosen.line),
    ):
        for one in roles:
            palette.setColor(one, QColor(name))
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(chosen.rail))
    QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    # Fusion outlines a check box in a darker window colour, which the dark theme would hide.
    palette.setColor(role.Window, QColor(LIGHT.rail if chosen is DARK else chosen.window))
    for kind in ("QCheckBox", "QRadioButton", "QListWidget"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
