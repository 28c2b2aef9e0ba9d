"""Asks for the time in which a track is closed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox

from shuntbench.editing.new_timetable import effect_of, keeping_what_fits
from shuntbench.gui.command import CommandContext
from shuntbench.gui.widgets.fields import combo
from shuntbench.gui.widgets.form_dialog import FormDialog, span_in
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.timetable import Closure
from shuntbench.model.wording import count, natural, some


class ClosureDialog(FormDialog):
    """It starts with the whole operating day of the time cursor."""

    def __init__(self, context: CommandContext, track: str = "") -> None:
        super().__init__(context.window, "Close a track", "Close the track")
        self._document, project = context.document, context.document.project
        self._day = project.timetable.span_of(project.timetable.day_at(context.focus.time))
        self.track, self.keep = combo("Track"), QCheckBox("&Keep plans that no longer fit, as conflicts")
        self.track.addItems(sorted((one.name for one in project.station.tracks), key=natural))
        self.track.setCurrentText(track)
        self.start, self.end = self.span_fields(project, *self._day)
        for title, field in (("&Track", self.track), ("&From", self.start), ("&Until", self.end), ("", self.keep)):
            self.rows.addRow(title, field)
        self.keep.setToolTip("To mend by hand or with Replan. Otherwise those trains are open tasks again")
        self.track.currentIndexChanged.connect(self.sum_up)
        self.sum_up()

    def _closure(self) -> Closure:
        return Closure(self.track.currentText(), *span_in(self.start, self.end, self._day))

    def described(self) -> str:
        closure, stands = self._closure(), self._document.report.occupancy.stands
        there = (s for s in stands.get(closure.element, ()) if s.start < closure.end and closure.start < s.end)
        trains = list(dict.fromkeys(self._document.project.train_name(stand.units) for stand in there))
        return f"{count(len(trains), 'train')} on it meanwhile: {some(trains)}." if trains else "It is empty meanwhile."

    def apply(self) -> Callable[[], object]:
        before, closure = self._document.project, self._closure()
        timetable = before.whole_timetable
        after = refitted(before, timetable=replace(timetable, closures=(*timetable.closures, closure)))
        title = f"Close {closure.element}, {before.calendar.show_span((closure.start, closure.end))}"
        return partial(self._take, after if self.keep.isChecked() else keeping_what_fits(before, after), title)

    def _take(self, project: Project, title: str) -> None:
        effect = effect_of(self._document.project, project)
        self._document.edit(project, title)
        told = [title] + [f"to plan again: {some(effect.unplanned)}"] * bool(effect.unplanned)
        told += [count(effect.new_conflicts, "new conflict")] * bool(effect.new_conflicts)
        self._document.said.emit("; ".join(told) + ".")
