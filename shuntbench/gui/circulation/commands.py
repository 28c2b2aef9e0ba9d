"""The menus and keys of the Circulation workspace."""

from functools import partial

from shuntbench.gui.circulation.workspace import CirculationWorkspace
from shuntbench.gui.command import Command
from shuntbench.gui.tables.cell_commands import ONLY_IF_ORDERED, TABLE_MENU
from shuntbench.gui.views.viewport import ZOOM_STEP

_MENU = "Circu&lation"


def circulation_commands(desk: CirculationWorkspace) -> list[Command]:
    trip, focus = desk.panel.trip, desk.focus
    own = [
        Command("line_solve", _MENU, "&Solve", ("F5",), desk.solving.solve),
        Command("line_compare", _MENU, "Compare ob&jectives", ("Shift+F5",), desk.compare),
        Command("line_stop", _MENU, "Stop, or back to the diagram", ("Esc",), desk.escape),
        Command("line_options", _MENU, "&Options…", ("F7",), desk.options),
        Command("line_next_goal", _MENU, "Show the &next objective", ("F6",), desk.next_goal),
        Command("line_drop", _MENU, "&Drop this circulation", (), desk.drop),
        Command("line_pin", _MENU, "&Pin or unpin the trip", ("P",), trip.toggle_pin, apart=True),
        Command("line_choose", _MENU, "Pin another &composition", ("C",), trip.choose),
        Command("line_unpin_all", _MENU, "&Unpin all", (), trip.unpin_all),
        Command("line_import", _MENU, "&Import a line…", ("Ctrl+L",), desk.read, apart=True),
        Command("line_send", _MENU, "Send to s&tation…", ("Ctrl+T",), desk.send),
        Command("line_zoom_in", "&View", "Zoom &in", ("+", "="), partial(focus.zoom, ZOOM_STEP), apart=True),
        Command("line_zoom_out", "&View", "Zoom &out", ("-",), partial(focus.zoom, 1 / ZOOM_STEP)),
        Command("line_show_all", "&View", "Show &all", ("A",), focus.show_all),
        *(command for command in desk.cell_commands if not command.name.endswith(ONLY_IF_ORDERED)),
        Command("line_filter", TABLE_MENU, "&Filter", ("Ctrl+F",), desk.filter, apart=True),
        Command("line_next_tab", TABLE_MENU, "Ne&xt tab", ("Ctrl+PgDown",), partial(desk.turn, 1)),
        Command("line_previous_tab", TABLE_MENU, "Pre&vious tab", ("Ctrl+PgUp",), partial(desk.turn, -1)),
    ]
    return [command._replace(workspace=desk) for command in own]
