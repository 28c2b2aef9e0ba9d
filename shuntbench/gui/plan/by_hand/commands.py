"""The Train menu: the keys for all that a drag or a right-click does."""

from collections.abc import Callable
from functools import partial

from shuntbench.editing.edit import Edit
from shuntbench.gui.command import Command
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.plan.by_hand.menus import Fill, TrainMenus

_MENU = "T&rain"


def hand_commands(
    hand: HandEdits, menus: TrainMenus, pop_up: Callable[[Fill], None], unplan: Callable[[], None]
) -> list[Command]:
    def choose(fill: Fill) -> Callable[[], None]:
        return partial(pop_up, fill)

    def do(attempt: Callable[[], Edit]) -> Callable[[], object]:
        return partial(hand.do, attempt)

    return [
        Command("put_on", _MENU, "&Put on track…", ("M",), choose(menus.tracks)),
        Command("move_on", _MENU, "At the time cursor, &move on to…", ("X",), choose(menus.onward_tracks)),
        Command("rebook", _MENU, "&Book on track…", ("B",), choose(menus.booking_tracks)),
        Command("wishes", _MENU, "Allowed and &forbidden tracks…", ("Shift+B",), menus.wishes),
        Command("step_earlier", _MENU, "Move or service a minute earlier", ("[",), do(partial(hand.shift, -1)), True),
        Command("step_later", _MENU, "Move or service a minute later", ("]",), do(partial(hand.shift, 1))),
        Command("step_much_earlier", _MENU, "Five minutes earlier", ("{",), do(partial(hand.shift, -5))),
        Command("step_much_later", _MENU, "Five minutes later", ("}",), do(partial(hand.shift, 5))),
        Command("rematch", _MENU, "Match to &departure…", ("D",), choose(menus.departures), apart=True),
        Command("swap", _MENU, "S&wap the departures of two", ("J",), do(hand.swap)),
        Command("units", _MENU, "Unit numbers and &orders…", ("Shift+U",), menus.units),
        Command("services", _MENU, "S&ervices…", ("W",), choose(menus.services)),
        Command("split", _MENU, "&Split…", ("V",), choose(menus.splits)),
        Command("couple", _MENU, "&Couple", ("K",), do(hand.couple)),
        Command("pin", _MENU, "P&in", ("L",), do(partial(hand.pin, pinned=True)), apart=True),
        Command("unpin", _MENU, "U&npin", ("Shift+L",), do(partial(hand.pin, pinned=False))),
        Command("unplan", _MENU, "&Unplan", ("Del",), unplan),
    ]
