"""Every action of the window, declared once with its menu, title and keys."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from shuntbench.formats.exporting import FORMATS
from shuntbench.formats.print_order import LINE_VIEWS, USUAL_VIEWS
from shuntbench.gui.canvas import ZOOM_STEP
from shuntbench.gui.circulation.commands import circulation_commands
from shuntbench.gui.command import Command
from shuntbench.gui.crew.commands import crew_commands
from shuntbench.gui.fewest.commands import event_commands, fewest_commands
from shuntbench.gui.hand.commands import hand_commands
from shuntbench.gui.plan_all.commands import plan_all_commands
from shuntbench.gui.steps.commands import step_commands
from shuntbench.gui.theme import CHOICES
from shuntbench.gui.together.commands import import_command, together_command
from shuntbench.model.misfits import Misfits

if TYPE_CHECKING:
    from shuntbench.gui.main_window import MainWindow


def commands(window: MainWindow) -> list[Command]:
    files, bench, focus, document = window.files, window.bench, window.focus, window.document

    def shift_cursor(minutes: int) -> Callable[[], None]:
        return lambda: focus.set_time((focus.time // 60 + minutes) * 60)

    def choose(row: int) -> Callable[[], None]:
        return lambda: bench.choose(row)

    def drop_misfits() -> None:
        document.edit(replace(document.project, misfits=Misfits()), "Drop all that no longer fits")

    def print_pages() -> None:
        # Qt's print support is slow to load, and most starts never print.
        from shuntbench.gui.printing.dialog import PrintDialog

        of_line = window.workspace is window.circulation and document.project.line.trips
        PrintDialog(bench, files, LINE_VIEWS if of_line else USUAL_VIEWS).open()

    general = [
        Command("new", "&File", "&New", ("Ctrl+N",), files.new),
        Command("open", "&File", "&Open…", ("Ctrl+O",), files.choose_and_open),
        Command("terminus", "&File/Open e&xample", "Small terminus", (), partial(files.open_example, "terminus")),
        Command("junction", "&File/Open e&xample", "Large junction", (), partial(files.open_example, "junction")),
        Command("line", "&File/Open e&xample", "Made-up line", (), partial(files.open_example, "line")),
        Command("import", "&File", "&Import…", ("Ctrl+I",), files.import_files),
        Command(
            "import_changes",
            "&File",
            "Import a changed timeta&ble…",
            ("Ctrl+Shift+I",),
            partial(files.importer.ask, into=True),
        ),
        Command("import_map", "&File", "Import from OpenStreet&Map…", (), files.choose_map),
        import_command(window),
        Command("template", "&File", "Save a &template workbook…", (), files.importer.save_template),
        Command("recover", "&File", "Re&cover unsaved work…", (), files.recover),
        Command("save", "&File", "&Save", ("Ctrl+S",), files.save, apart=True),
        Command("save_as", "&File", "Save &as…", ("Ctrl+Shift+S",), files.save_as),
        Command("export", "&File/&Export", f"{FORMATS[0].title}…", ("Ctrl+E",), partial(files.export, FORMATS[0])),
        *(
            Command(f"export_{chosen.name}", "&File/&Export", f"{chosen.title}…", (), partial(files.export, chosen))
            for chosen in FORMATS[1:]
        ),
        Command("export_picture", "&File/&Export", "PDF or p&icture…", (), print_pages, apart=True),
        Command("print", "&File", "&Print…", ("Ctrl+P",), print_pages),
        Command("quit", "&File", "&Quit", ("Ctrl+Q",), window.close, apart=True),
        Command("undo", "&Edit", "&Undo", ("Ctrl+Z",), document.undo),
        Command("redo", "&Edit", "&Redo", ("Ctrl+Shift+Z", "Ctrl+Y"), document.redo),
        Command("rules", "&Edit", "Ru&les", (), window.edit_rules, apart=True),
        *(
            Command(f"show_{title.lower()}", "&View", title, (f"Ctrl+{n}",), partial(window.show_workspace, page))
            for n, (title, page) in enumerate(window.workspaces.items(), 1)
        ),
    ]
    planning = [
        Command("next_task", "&Plan", "&Next open task", ("N",), partial(bench.select_next_task, 1)),
        Command("previous_task", "&Plan", "Previous open task", ("Shift+N",), partial(bench.select_next_task, -1)),
        Command("escape", "&Plan", "Stop, or select nothing", ("Esc",), bench.escape),
        Command(
            "stays", "&Plan", "&Stays panel", ("S",), partial(bench.tabs.setCurrentWidget, bench.stays), apart=True
        ),
        Command("routes", "&Plan", "&Routes panel", ("R",), partial(bench.tabs.setCurrentWidget, bench.routes)),
        *(Command(f"choose_{n}", "&Plan/&Choose", f"Alternative {n}", (str(n),), choose(n - 1)) for n in range(1, 6)),
        Command("accept", "&Plan", "&Accept", ("Return", "Enter"), bench.enter, apart=True),
        Command(
            "next_move",
            "&Plan",
            "Accept next &move only",
            ("Shift+Return", "Shift+Enter"),
            bench.stays.accept_next_move,
        ),
        Command("other_places", "&Plan", "Other &places for this departure", ("P",), bench.stays.other_places),
        Command("from_cursor", "&Plan", "Plan anew from the &time cursor", ("T",), bench.plan_from_cursor),
        Command("next_conflict", "&Plan", "Next conflict", ("G",), partial(bench.show_next_conflict, 1), apart=True),
        Command("previous_conflict", "&Plan", "Previous conflict", ("Shift+G",), partial(bench.show_next_conflict, -1)),
        Command("fixes", "&Plan", "Show &fixes", ("F",), bench.show_fixes),
        Command("drop_misfits", "&Plan", "Drop all that no longer fits", (), drop_misfits),
        *plan_all_commands(bench),
        *fewest_commands(bench),
        *step_commands(bench),
        together_command(bench),
        *hand_commands(bench),
        *crew_commands(bench),
        Command("itinerary", "T&rain", "I&tinerary", ("I",), bench.show_itinerary, apart=True),
        Command("find", "&Edit", "&Find a train or track", ("Ctrl+F", "/"), bench.finder.begin, apart=True),
        Command("zoom_in", "&View", "Zoom &in", ("+", "="), partial(bench.looking.zoom, ZOOM_STEP), apart=True),
        Command("zoom_out", "&View", "Zoom &out", ("-",), partial(bench.looking.zoom, 1 / ZOOM_STEP)),
        Command("taller", "&View", "Taller chart rows", ("Ctrl++", "Ctrl+="), partial(bench.chart.zoom, 1, ZOOM_STEP)),
        Command("lower", "&View", "Lower chart rows", ("Ctrl+-",), partial(bench.chart.zoom, 1, 1 / ZOOM_STEP)),
        Command("zoom_selection", "&View", "&Zoom to selection", ("Z",), bench.looking.zoom_to_selection),
        Command("show_all", "&View", "Show &all", ("A",), bench.looking.show_all),
        *event_commands(bench),
        Command("play", "&View", "&Play", ("Space",), bench.play, apart=True),
        Command("later", "&View", "Time cursor a minute later", (".",), shift_cursor(1)),
        Command("earlier", "&View", "Time cursor a minute earlier", (",",), shift_cursor(-1)),
        Command("much_later", "&View", "Time cursor 15 minutes later", ("Ctrl+.",), shift_cursor(15)),
        Command("much_earlier", "&View", "Time cursor 15 minutes earlier", ("Ctrl+,",), shift_cursor(-15)),
    ]
    return [
        *general,
        *window.tables.commands(),
        *circulation_commands(window.circulation),
        *window.station_editor.commands(),
        *(
            command._replace(workspace=bench)
            for command in (*planning, *window.disruptions.commands(), *window.comparing.commands())
        ),
        *(Command(name, "&View/&Theme", name.title(), (), partial(window.set_theme, name)) for name in CHOICES),
        Command("reset_layout", "&View", "&Reset the layout", (), window.layout_memory.reset),
        Command("help", "&Help", "&Manual", ("F1",), window.show_help),
        Command("first_plan", "&Help", "A &first plan", (), partial(window.show_help, "first-plan.md")),
        Command("keys", "&Help", "&Keys", (), partial(window.show_help, "keys.md")),
        Command("about", "&Help", "&About shuntbench", (), window.show_about, apart=True),
    ]
