"""Fewest movements in the menus."""

from collections.abc import Callable
from functools import partial

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.solve.fewest_movements.area_dialog import AreaDialog
from shuntbench.gui.solve.fewest_movements.settings_dialog import FewestSettingsDialog
from shuntbench.solvers.fewest_movements.settings import Area

_SPAN = 3 * 3600


def ask_for_area(context: CommandContext, run: Callable[[Area], None], area: Area | None = None) -> None:
    """Unless one is framed, the dialog starts with the stay of the selected trains, or with the time cursor."""
    project, focus = context.document.project, context.focus
    if not project.timetable.sources:
        context.document.said.emit("There are no trains to plan.")
        return
    if area is None:
        start = focus.time // 60 * 60
        bars = context.document.scene.bars_of(frozenset[str]().union(*focus.trains))
        tracks = tuple(dict.fromkeys(bar.stand.track for bar in bars))
        start = max(0, min((bar.start for bar in bars), default=start) // 60 * 60)
        end = min(max((bar.end for bar in bars), default=start + _SPAN), project.timetable.end)
        area = Area(start, max(start, end) // 60 * 60 + 60, tracks)
    AreaDialog(context.window, project, area, run).open()


def fewest_commands(context: CommandContext, run: Callable[[Area], None]) -> list[Command]:
    def settings() -> None:
        FewestSettingsDialog(context.window, context.document.project, context.store).open()

    return [
        Command(
            "fewest_here", "&Steps", "Fewest movements &here…", ("Ctrl+Shift+F9",), partial(ask_for_area, context, run)
        ),
        Command("fewest_settings", "&Steps", "Settings of &Greedy and Fewest movements…", (), settings),
    ]


def event_commands(step: Callable[[int], None]) -> list[Command]:
    return [
        Command("next_event", "&View", "Next &event", ("E",), partial(step, 1), apart=True),
        Command("previous_event", "&View", "Previous event", ("Shift+E",), partial(step, -1)),
    ]
