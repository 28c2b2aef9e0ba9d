"""Choose what to print, see the pages, and send them to a printer, a PDF or a picture."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from shuntbench.checking.roster import roster_of
from shuntbench.formats.export.print_order import LINE_VIEWS, TITLES, Paper, PrintOrder, View
from shuntbench.gui.app.files import Files
from shuntbench.gui.command import CommandContext
from shuntbench.gui.io.printing.page_order import pages_to_send
from shuntbench.gui.io.printing.preview import PrintPreview
from shuntbench.gui.io.printing.printout import Printout, page_layout, print_on, printout, save_printout
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.solve.steps.stepping import Stepping
from shuntbench.gui.views.viewport import ZOOM_STEP
from shuntbench.gui.widgets.fields import TimeField, combo, label, tell
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, sentence
from shuntbench.solvers.plan_in_steps import PlanningStep

_SIDE = 250


class PrintDialog(OverlayDialog):
    def __init__(
        self, context: CommandContext, runner: Runner, stepping: Stepping, files: Files, chosen: tuple[View, ...]
    ) -> None:
        super().__init__(context.window, "Print, PDF and pictures")
        self._runner, self._stepping, self._files, self._document = runner, stepping, files, context.document
        self.order, self.printed = PrintOrder(), Printout("", [])
        self.views = {view: QCheckBox(TITLES[view]) for view in View}
        for view in chosen:
            self.views[view].setChecked(True)
        for view in () if self._document.project.line.trips else LINE_VIEWS:
            self.views[view].hide()
        self.paper = combo("Paper")
        self.paper.addItems(list(Paper))
        self.time = TimeField("when fullest", "The time that the diagram shows", lambda: context.document.project)
        stands = self._document.report.occupancy.all_stands()
        self.time.set_time(context.focus.time if any(s.start <= context.focus.time < s.end for s in stands) else None)
        self.start = TimeField("the start", "Leave out what ends before this time", lambda: context.document.project)
        self.end = TimeField("the end", "Leave out what starts after this time", lambda: context.document.project)
        self.time.near = self.start.near = self.end.near = context.focus.time
        self.summary, self.crew_note = label(wrap=True), label(wrap=True, faint=True)
        self.plan_crew = action_button(
            "Plan the crew", "Run the Crew step, so that each task has a person", self._staff
        )
        self.outputs = {
            "print": action_button("Print…", "Choose a printer and the pages", self._print),
            "pdf": action_button("Save as PDF…", "These pages in one file", partial(self._save, "pdf")),
            "svg": action_button("SVG…", "One drawing, not cut into pages", partial(self._save, "svg")),
            "png": action_button("PNG…", "One image, not cut into pages", partial(self._save, "png")),
        }
        self.preview = PrintPreview()
        self._arrange()
        for signal in (
            *(box.toggled for box in self.views.values()),
            *(field.committed for field in (self.time, self.start, self.end)),
            self.paper.currentIndexChanged,
            self._document.changed,
            runner.changed,
        ):
            signal.connect(self._refresh)
        self.cover(context.window)
        self._refresh()

    def _arrange(self) -> None:
        form, side = QFormLayout(), QWidget()
        for title, field in (
            ("Paper", self.paper),
            ("Diagram at", self.time),
            ("From", self.start),
            ("Until", self.end),
        ):
            form.addRow(title, field)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 6, 0)
        for widget in (label("What to print", bold=True), *self.views.values()):
            column.addWidget(widget)
        column.addSpacing(8)
        column.addLayout(form)
        column.addSpacing(8)
        column.addWidget(self.crew_note)
        column.addWidget(self.plan_crew)
        column.addStretch()
        column.addWidget(self.summary)
        looks: list[tuple[str, str, str, Callable[[], object]]] = [
            ("−", "Zoom out", "-", partial(self.preview.zoom, 1 / ZOOM_STEP)),
            ("+", "Zoom in", "+", partial(self.preview.zoom, ZOOM_STEP)),
            ("Fit", "Fit a page to the width", "A", self.preview.fit_to_width),
        ]
        zooms, pictures = QHBoxLayout(), QHBoxLayout()
        for text, explanation, key, action in looks:
            zooms.addWidget(zoom := action_button(text, f"{explanation} ({key})", action))
            zoom.setMinimumWidth(40)
            self.on_keys((key,), action)
        column.addLayout(zooms)
        column.addSpacing(8)
        column.addWidget(self.outputs["print"])
        column.addWidget(self.outputs["pdf"])
        pictures.addWidget(self.outputs["svg"])
        pictures.addWidget(self.outputs["png"])
        column.addLayout(pictures)
        column.addWidget(action_button("Close", "Esc", self.reject))
        side.setFixedWidth(_SIDE)
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.preview, 1)

    def _refresh(self) -> None:
        views = tuple(view for view, box in self.views.items() if box.isChecked())
        self._offer_crew(View.DRIVERS in views or View.CREW in views)
        if self._runner.job and self.printed.pages:
            return
        try:
            times = self.time.time(), self.start.time(), self.end.time(after=self.start.time())
            self.order = PrintOrder(views, Paper(self.paper.currentText()), *times)
            self.printed = printout(self._document.scene, self.order)
            self.summary.setText(count(len(self.printed.pages), "page") if self.printed.pages else "Nothing to print")
        except InputError as error:
            self.printed = Printout("", [])
            self.summary.setText(sentence(str(error)))
        for output in self.outputs.values():
            output.setEnabled(bool(self.printed.pages))
        self.preview.show_pages(self.printed)

    def _offer_crew(self, wanted: bool) -> None:
        project = self._document.project
        left = roster_of(project).unstaffed if project.people else tuple(project.tasks)
        self.crew_note.setText(f"{count(len(left), 'task')} without a person.")
        self.plan_crew.setEnabled(not self._runner.job)
        for widget in (self.crew_note, self.plan_crew):
            widget.setVisible(wanted and bool(left))

    def _staff(self) -> None:
        self._stepping.set_selected_only(False)
        self._stepping.run([PlanningStep.CREW])

    def _save(self, kind: str) -> None:
        def write(path: Path) -> None:
            save_printout(self._document.scene, self.order, path, kind)
            self.summary.setText(f"Wrote {path.name}")

        self._files.write_file(self, "the printout" if kind == "pdf" else "the picture", f".{kind}", write)

    def _print(self) -> None:
        # Not made before it is needed, since that waits for the default printer, which may be offline.
        printer, pages = QPrinter(QPrinter.PrinterMode.HighResolution), len(self.printed.pages)
        printer.setFullPage(True)
        printer.setPageLayout(page_layout(self.order.paper))
        # Printing to a file offers this as its name.
        printer.setDocName(f"{self._files.stem()} printout")
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, pages)
        if not dialog.exec():
            return
        if not (numbers := pages_to_send(printer, pages)):
            tell(self, "Nothing is printed.", f"The chosen pages lie beyond the last one, which is page {pages}.")
        elif print_on(printer, self.printed, numbers):
            self.summary.setText(f"Sent {count(len(set(numbers)), 'page')} to the printer")
        else:
            tell(self, "Nothing is printed.", "The printer, or the file that it prints to, cannot be opened.")
