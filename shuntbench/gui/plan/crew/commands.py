"""The keys for all that a drag in the crew's rows does."""

from collections.abc import Callable
from functools import partial

from shuntbench.gui.command import Command
from shuntbench.gui.plan.by_hand.menus import Fill
from shuntbench.gui.plan.crew.actions import CrewActions

_MENU = "T&rain/C&rew"


def crew_commands(do: CrewActions, pop_up: Callable[[Fill], None]) -> list[Command]:
    return [
        Command("crew_give", _MENU, "&Give the task to…", ("Y",), partial(pop_up, do.people)),
        Command("crew_next", _MENU, "To the &next free person", ("Alt+Down",), partial(do.pass_on, 1)),
        Command("crew_previous", _MENU, "To the &previous free person", ("Alt+Up",), partial(do.pass_on, -1)),
        Command("crew_nobody", _MENU, "To n&obody", ("Shift+Y",), do.take_away),
        Command("crew_clear", _MENU, "&Clear the duties", (), do.clear, apart=True),
        Command("crew_list", _MENU, "Make these people the crew &list", (), do.make_list),
    ]
