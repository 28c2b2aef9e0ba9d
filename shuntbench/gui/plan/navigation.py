"""Zooming and panning both views at the planner's word. An edit does neither."""

from functools import partial

from shuntbench.gui.command import Command
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.diagram import Diagram
from shuntbench.gui.views.viewport import ZOOM_STEP


class Navigation:
    def __init__(self, diagram: Diagram, chart: Chart) -> None:
        self._diagram, self._chart = diagram, chart
        self._document, self._focus = chart.document, chart.focus
        self._focus.conflict_shown.connect(self._reveal_conflict)

    def commands(self) -> list[Command]:
        return [
            Command("zoom_in", "&View", "Zoom &in", ("+", "="), partial(self.zoom, ZOOM_STEP), apart=True),
            Command("zoom_out", "&View", "Zoom &out", ("-",), partial(self.zoom, 1 / ZOOM_STEP)),
            Command(
                "taller", "&View", "Taller chart rows", ("Ctrl++", "Ctrl+="), partial(self._chart.zoom, 1, ZOOM_STEP)
            ),
            Command("lower", "&View", "Lower chart rows", ("Ctrl+-",), partial(self._chart.zoom, 1, 1 / ZOOM_STEP)),
            Command("zoom_selection", "&View", "&Zoom to selection", ("Z",), self.zoom_to_selection),
            Command("show_all", "&View", "Show &all", ("A",), self.show_all),
        ]

    def reveal(self, element: str, time: int | None) -> None:
        self._diagram.scroll_to(element)
        self._chart.scroll_to(time, element)

    def _reveal_conflict(self) -> None:
        if (conflict := self._focus.conflict) and self._chart.isVisible():
            self.reveal(conflict.element, conflict.start)

    def zoom(self, factor: float) -> None:
        """The diagram if it has the focus or the pointer, and otherwise the chart's time."""
        if self._diagram.hasFocus() or (self._diagram.underMouse() and not self._chart.hasFocus()):
            self._diagram.zoom(factor, factor)
        else:
            self._chart.zoom(factor, 1)

    def show_all(self) -> None:
        self._diagram.show_all()
        self._chart.show_all()

    def zoom_to_selection(self) -> None:
        focus, timetable = self._focus, self._document.project.timetable
        if conflict := focus.conflict:
            self._diagram.show_elements([conflict.element])
            self._chart.show_span(conflict.start, min(conflict.end, timetable.end), [conflict.element])
            return
        preview, units = focus.preview, frozenset[str]().union(*focus.trains)
        scene = (preview and preview.scene) or self._document.scene
        bars = scene.bars_of(preview.units if preview else units)
        routes = (
            preview.routes if preview else [m.steps for m in scene.project.plan.moves if not units.isdisjoint(m.units)]
        )
        tracks = [bar.stand.track for bar in bars]
        if names := tracks + [step.element for steps in routes for step in steps]:
            self._diagram.show_elements(names)
        if bars:
            start = min(bar.start for bar in bars)
            self._chart.show_span(start, max(start, min(max(bar.end for bar in bars), timetable.end)), tracks)
