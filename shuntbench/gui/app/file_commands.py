"""The File menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from shuntbench.formats.export.exporting import FORMATS
from shuntbench.gui.app.files import Files
from shuntbench.gui.app.importer import Importer
from shuntbench.gui.command import Command


def file_commands(window: QWidget, files: Files, importer: Importer, print_pages: Callable[[], None]) -> list[Command]:
    return [
        Command("new", "&File", "&New", ("Ctrl+N",), files.new),
        Command("open", "&File", "&Open…", ("Ctrl+O",), files.choose_and_open),
        Command("terminus", "&File/Open e&xample", "Small terminus", (), partial(files.open_example, "terminus")),
        Command("junction", "&File/Open e&xample", "Large junction", (), partial(files.open_example, "junction")),
        Command("line", "&File/Open e&xample", "Made-up line", (), partial(files.open_example, "line")),
        Command("import", "&File", "&Import…", ("Ctrl+I",), importer.ask),
        Command(
            "import_changes",
            "&File",
            "Import a changed timeta&ble…",
            ("Ctrl+Shift+I",),
            partial(importer.ask, into=True),
        ),
        Command("import_map", "&File", "Import from OpenStreet&Map…", (), files.choose_map),
        Command("import_movements", "&File", "Import a &list of movements…", (), importer.ask_for_movements),
        Command("template", "&File", "Save a &template workbook…", (), importer.save_template),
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
    ]
