"""Asks for the input files, shows how each is read, and lists all that is wrong with them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QRadioButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from shuntbench.formats.import_preview import ImportPreview, Request, preview_import, preview_job
from shuntbench.formats.importing import Imported
from shuntbench.formats.osm.reading import is_map
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.rows import RowProblem
from shuntbench.gui.io.importing.date_fields import DateFields
from shuntbench.gui.io.importing.drops import Drops
from shuntbench.gui.io.importing.question_box import QuestionBox
from shuntbench.gui.io.importing.rows_model import RowsView
from shuntbench.gui.io.importing.table_page import TablePage, title_of
from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.screen_fit import ScreenFit
from shuntbench.jobs.runner import Job, Worker
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence

_TABLES = ("station", "timetable", "fleet", "stock", "closures", "crew", "units", "services", "plan", "settings")
_KINDS = "Input files (*.xlsx *.xlsm *.ods *.csv *.tsv *.txt *.json *.osm *.pbf *.geojson);;All files (*)"


class ImportDialog(QDialog):
    """Once it is accepted, `imported` is a new project or, if it goes `into` the open one, that one's next state."""

    template_asked = Signal()
    map_chosen = Signal(object)
    _finished = Signal(object)

    def __init__(self, parent: QWidget, project: Project | None = None, *, into: bool | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        ScreenFit(self)
        self.resize((parent.window().size() * 0.88).boundedTo(QSize(1400, 900)))
        self.imported: Imported | None = None
        self.has_shown_notes, self._seen = False, list[str]()
        self._project, self._into = project or Project(), into
        self._worker: Worker | None = None
        self._job: Job[ImportPreview] | None = None
        self._preview, self._wanted, self._read = ImportPreview(), False, dict[Path, tuple[float, int] | None]()
        self._dropped: list[Path] = []
        self._offered: list[Path] = []
        self.pages = {name: TablePage(LAYOUTS[name]) for name in _TABLES}
        self.fields = {name: page.field for name, page in self.pages.items()}
        self.dates = DateFields()
        self._build()
        self._connect()
        self._show(ImportPreview(into=bool(into and self._project.station.elements)))
        self.tabs.setCurrentWidget(page := self.pages["timetable" if self.into else "station"])
        page.field.setFocus()

    @property
    def into(self) -> bool:
        return self._preview.into

    @property
    def busy(self) -> bool:
        return self._job is not None

    def _build(self) -> None:
        self.as_new, self.into_open = QRadioButton("As a &new project"), QRadioButton("Into the &open project")
        self.into_open.setToolTip("The tables replace those of the open project. Its plan is kept where it still fits")
        self.keep = QCheckBox("Also &keep plans that no longer fit, as conflicts")
        self.keep.setToolTip("To mend by hand or with Replan. Otherwise those trains are open tasks again")
        top = QHBoxLayout()
        for choice in (self.as_new, self.into_open, self.keep):
            top.addWidget(choice)
            choice.setVisible(bool(self._project.station.elements))
        top.setSpacing(18)
        top.addStretch()
        top.addWidget(self.dates)
        self.tabs, self.findings = QTabWidget(), RowsView("Problems and notes")
        for name, page in self.pages.items():
            self.tabs.addTab(page, name.title())
        self.findings.verticalHeader().hide()
        self.findings.setSelectionBehavior(RowsView.SelectionBehavior.SelectRows)
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.tabs)
        split.addWidget(self.findings)
        split.setSizes([720, 280])
        self.questions = QuestionBox()
        self.problem = label(wrap=True, bold=True)
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.template = QPushButton("Save a &template…", autoDefault=False)
        self.template.setToolTip("A workbook to fill in, with a small example and a guide to the columns")
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setFixedSize(120, 8)
        self._buttons = dialog_buttons(self, "Import")
        bottom, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget, stretch in ((self.template, 0), (self._progress, 0), (self._buttons, 1)):
            bottom.addWidget(widget, stretch)
        layout.addLayout(top)
        layout.addWidget(split, 1)
        layout.addWidget(self.questions)
        layout.addWidget(self.problem)
        layout.addLayout(bottom)

    def _connect(self) -> None:
        for page in self.pages.values():
            page.changed.connect(self.refresh)
            page.chosen.connect(partial(self._take_chosen, page))
            page.browse.clicked.connect(partial(self._browse, page))
        self.as_new.clicked.connect(partial(self._choose_target, False))
        self.into_open.clicked.connect(partial(self._choose_target, True))
        self.keep.clicked.connect(self.refresh)
        self.dates.changed.connect(self.refresh)
        self.template.clicked.connect(self.template_asked)
        self.findings.selectionModel().currentRowChanged.connect(self._point_at)
        self._buttons.accepted.connect(self._import)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.finished.connect(self._close_worker)
        Drops(self).dropped.connect(self.take_files)

    def take_files(self, paths: Sequence[Path]) -> None:
        """Each goes to the tables that it holds."""
        self._dropped += paths
        self.refresh()

    def _browse(self, page: TablePage, _checked: bool = False) -> None:
        known = next((field.text() for field in (page.field, *self.fields.values()) if field.text()), ".")
        if name := QFileDialog.getOpenFileName(self, page.field.toolTip(), str(Path(known).parent), _KINDS)[0]:
            if is_map(Path(name)) and not any(field.text() for field in self.fields.values()):
                self.reject()
                self.map_chosen.emit(Path(name))
                return
            page.take(Path(name))
            self._take_chosen(page)

    def _take_chosen(self, page: TablePage) -> None:
        if (source := page.source()) and (page is self.pages["station"] or not self.into):
            self._offered.append(source.path)
        self.refresh()

    def _choose_target(self, into: bool, _checked: bool = False) -> None:
        self._into = into
        self.refresh()

    def _import(self) -> None:
        # Read once more, since a file may have been saved again meanwhile.
        self._read_files(wanted=True)

    def refresh(self) -> None:
        self._read_files(wanted=False)

    def _read_files(self, *, wanted: bool) -> None:
        if self._job:
            self._job.stop()
        self._job, self._wanted = None, wanted
        sources = {name: source for name, page in self.pages.items() if (source := page.source())}
        try:
            dates = self.dates.given()
        except InputError as error:
            self._progress.hide()
            self.problem.setText(sentence(str(error)))
            return
        request = Request(sources, self._dropped, self._offered, self._into, self.keep.isChecked(), dates)
        if request.is_light(self._project):
            self._take(preview_import(self._project, request))
            return
        self._worker = self._worker or Worker()
        self._job = self._worker.start(preview_job, self._project, request, on_end=self._finished.emit)
        self.problem.setText("Reading…")
        self._progress.show()

    def _close_worker(self) -> None:
        self._job = None
        if self._worker:
            self._worker.close()

    def _deliver(self, job: Job[ImportPreview]) -> None:
        if job is self._job and job.ending:
            failed = ImportPreview(self.into, problems=[RowProblem(job.ending.error or "the reading was stopped")])
            self._take(job.ending.result or failed)

    def _take(self, preview: ImportPreview) -> None:
        self._job, self._dropped, self._offered = None, [], []
        for name, (path, sheet) in preview.placed.items():
            self.pages[name].take(path, sheet)
        # Enter in a file's field previews and imports in one go, which leaves no time to read the notes.
        self._read, self.has_shown_notes = self._stamps(), self._seen == preview.notes
        QTimer.singleShot(0, self, partial(setattr, self, "_seen", preview.notes))
        self._show(preview)
        if self._wanted and preview.imported:
            self.imported = preview.imported
            self.accept()
        elif preview.problems and (self._wanted or preview.placed):
            self.findings.selectRow(0)
        elif preview.placed:
            self.tabs.setCurrentWidget(next(page for name, page in self.pages.items() if name in preview.placed))

    def _stamps(self) -> dict[Path, tuple[float, int] | None]:
        return {source.path: _stamp(source.path) for page in self.pages.values() if (source := page.source())}

    def changeEvent(self, event: QEvent) -> None:
        """The planner may come back from mending a file in the spreadsheet."""
        returned = event.type() == QEvent.Type.ActivationChange and self.isActiveWindow()
        if returned and not self.busy and any(_stamp(path) != stamp for path, stamp in self._read.items()):
            self.refresh()
        super().changeEvent(event)

    def _show(self, preview: ImportPreview) -> None:
        self._preview = preview
        self._progress.hide()
        (self.into_open if preview.into else self.as_new).setChecked(True)
        self.keep.setEnabled(preview.into)
        for index, (name, page) in enumerate(self.pages.items()):
            problems, view = [problem for problem in preview.problems if problem.table == name], preview.views.get(name)
            page.show_view(view, problems)
            state = f"⚠ {len(problems)}" if problems else f"{view.total:,}" if view else "✓" * bool(page.source())
            self.tabs.setTabText(index, f"{name.title()}  {state}".strip())
        rows = [(p.table.title(), str(p.row or ""), title_of(p.column), self._short(p.cause)) for p in preview.problems]
        questions = [note for note in preview.notes if isinstance(note, Question)]
        self.questions.ask(list(map(self._short, questions)))
        rows += [("Question", "", "", self._short(note)) for note in questions[QuestionBox.MOST :]]
        rows += [("Note", "", "", self._short(note)) for note in preview.notes if not isinstance(note, Question)]
        last = "Problem" if preview.problems else "What was assumed or left unread"
        self.findings.rows.show(("Table", "Row", "Column", last), rows)
        self.findings.fit_columns()
        self.findings.setVisible(bool(rows))
        if preview.problems:
            first = self._short(str(preview.problems[0]))[:300]
            self.problem.setText(f"{count(len(preview.problems), 'problem')} to mend before importing. {first}")
        else:
            self.problem.setText(preview.summary or f"Choose the {'timetable' if preview.into else 'station'}'s file.")

    def _short(self, text: str) -> str:
        """The pages say in which folder each file is."""
        for path in self._read:
            text = text.replace(str(path), path.name)
        return text

    def _point_at(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self._preview.problems):
            problem = self._preview.problems[index.row()]
            page = self.pages.get(problem.table, self.pages["station"])
            self.tabs.setCurrentWidget(page)
            page.point_at(problem)
            self.findings.setFocus()


def _stamp(path: Path) -> tuple[float, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime, status.st_size
