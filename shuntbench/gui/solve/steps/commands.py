"""The Steps menu."""

from collections.abc import Callable
from functools import partial

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.solve.controller import RunController
from shuntbench.gui.solve.steps.settings_dialog import SettingsDialog
from shuntbench.gui.solve.steps.stepping import STEPS, Stepping

_MENU = "&Steps"


def step_commands(
    context: CommandContext, runs: RunController, stepping: Stepping, toggle_matching: Callable[[], None]
) -> list[Command]:
    review = runs.review

    def open_settings() -> None:
        SettingsDialog(context.window, context.document, context.store).open()

    def verdict(give: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            if review.is_open and not runs.runner.job:
                give()
            else:
                context.document.said.emit("There is no finished result under review.")

        return run

    return [
        Command("next_step", _MENU, "&Next step", ("F5",), stepping.go_on, apart=True),
        Command("all_steps", _MENU, "&All remaining steps", ("Shift+F5",), stepping.run_all),
        Command("all_afresh", _MENU, "All steps a&fresh, keeping the pins", (), partial(stepping.run_all, afresh=True)),
        Command(
            "selected_only",
            _MENU,
            "For the se&lected trains only",
            ("Ctrl+F5",),
            lambda: stepping.set_selected_only(not stepping.selected_only),
        ),
        *(
            Command(f"step_{step}", _MENU, step.title(), (f"Alt+{n}",), partial(stepping.run, [step]), apart=n == 1)
            for n, step in enumerate(STEPS, 1)
        ),
        Command("stop_run", _MENU, "&Stop", (), runs.runner.stop, apart=True),
        Command("accept_result", _MENU, "A&ccept the result", ("Ctrl+Return", "Ctrl+Enter"), verdict(review.accept)),
        Command("reject_result", _MENU, "&Reject the result", ("Ctrl+Backspace",), verdict(review.reject)),
        Command("show_matching", _MENU, "&Matching, or back to the chart", ("U",), toggle_matching, apart=True),
        Command("step_settings", _MENU, "&Weights and limits…", ("F7",), open_settings),
    ]
