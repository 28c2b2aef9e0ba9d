"""Fewest movements in the menus."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from shuntbench.gui.command import Command
from shuntbench.gui.fewest.area_dialog import AreaDialog
from shuntbench.gui.fewest.settings_dialog import FewestSettingsDialog
from shuntbench.planning.fewest.settings import Area

if TYPE_CHECKING:
    from shuntbench.gui.workbench import Workbench

_SPAN = 3 * 3600


def ask_for_area(bench: Workbench, area: Area | None = None) -> None:
    """Unless one is framed, the dialog starts with the stay of the selected trains, or with the time cursor."""
    project, focus = bench.document.project, bench.focus
    if not project.timetable.sources:
        bench.document.said.emit("There are no trains to plan.")
        return
    if area is None:
        start = focus.time // 60 * 60
        bars = bench.document.scene.bars_of(frozenset[str]().union(*focus.trains))
        tracks = tuple(dict.fromkeys(bar.stand.track for bar in bars))
        start = max(0, min((bar.start for bar in bars), default=start) // 60 * 60)
        end = min(max((bar.end for bar in bars), default=start + _SPAN), project.timetable.end)
        area = Area(start, max(start, end) // 60 * 60 + 60, tracks)
    AreaDialog(bench.window(), project, area, bench.planning.fewest_here).open()


def fewest_commands(bench: Workbench) -> list[Command]:
    def settings() -> None:
        FewestSettingsDialog(bench.window(), bench.document.project, bench.planning.settings).open()

    return [
        Command("fewest_here", "&Steps", "Fewest movements &here…", ("Ctrl+Shift+F9",), partial(ask_for_area, bench)),
        Command("fewest_settings", "&Steps", "Settings of &Greedy and Fewest movements…", (), settings),
    ]


def event_commands(bench: Workbench) -> list[Command]:
    return [
        Command("next_event", "&View", "Next &event", ("E",), partial(bench.events.step, 1), apart=True),
        Command("previous_event", "&View", "Previous event", ("Shift+E",), partial(bench.events.step, -1)),
    ]
