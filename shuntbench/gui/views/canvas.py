"""What the diagram and the chart share: panning, zooming, and finding what is under the pointer."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPixmap,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus, Selection
from shuntbench.gui.views.descriptions import describe_bar, describe_booking, describe_passing, describe_track
from shuntbench.gui.views.hit_areas import HitArea, spot_at
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.views.viewport import ARROW_STEP, ARROWS, Viewport
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.trains import Passing
from shuntbench.stays.report import tell_activity


class Canvas(pg.GraphicsView):
    """pyqtgraph keeps the range and turns drags into pans. All is painted in one pass, in pixels.

    An item for each bar and label would be ten times slower.
    """

    track_menu_asked = Signal(str, QPoint)
    train_menu_asked = Signal(str, QPoint)

    def __init__(self, document: Document, focus: Focus) -> None:
        self.box: Viewport | None = None
        super().__init__(background=None)
        self.document, self.focus = document, focus
        self.spots: list[HitArea] = []
        self._outdated = False
        self.overlay: Callable[[QPainter], None] | None = None
        self._still: QPixmap | None = None
        self._pressed: QPointF | None = None
        self.box = self.port = Viewport()
        self.scene().addItem(self.box)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.box.sigRangeChanged.connect(self.refresh)
        document.opened.connect(self.open_project)
        document.inputs_changed.connect(self._adapt_when_shown)
        document.changed.connect(self.refresh)
        focus.looked.connect(self.refresh)

    def open_project(self) -> None:
        self.port.follows_size = True
        self._adapt_when_shown()

    def adapt(self) -> None:
        """Take up another station or timetable."""
        raise NotImplementedError

    def _adapt_when_shown(self) -> None:
        # Laying a station out takes too long to do for a view that nobody sees.
        self._outdated = not self.isVisible()
        if not self._outdated:
            self.adapt()
            if self.port.follows_size:
                self.fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._outdated:
            self._adapt_when_shown()

    def plot_area(self) -> QRectF:
        raise NotImplementedError

    def fit(self) -> None:
        raise NotImplementedError

    def paint(self, painter: QPainter, projection: Projection) -> list[HitArea]:
        raise NotImplementedError

    def clicked(self, point: QPointF) -> None:
        """A click on nothing in particular."""

    def refresh(self, *_: object) -> None:
        self._still = None
        self.viewport().update()

    def projection(self) -> Projection:
        return Projection(self.port.world, self.plot_area())

    def zoom(self, x: float, y: float, centre: QPointF | None = None) -> None:
        self.port.zoom(x, y, None if centre is None else self.projection().to_world(centre))

    def pan(self, pixels_x: float, pixels_y: float) -> None:
        self.port.pan(self.projection().to_distance(QPointF(pixels_x, pixels_y)))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.box is not None:
            self._still = None
            self.box.setGeometry(self.plot_area())
            if self.port.follows_size and not self._outdated:
                self.fit()

    def drawBackground(self, painter: QPainter, _: QRectF) -> None:
        painter.save()
        painter.resetTransform()
        painter.setFont(self.font())
        if self.overlay is None:
            self._paint_all(painter)
        else:
            painter.drawPixmap(0, 0, self._still_picture())
            self.overlay(painter)
        painter.restore()

    def _paint_all(self, painter: QPainter) -> None:
        painter.fillRect(self.viewport().rect(), colour(theme().paper))
        self.spots = self.paint(painter, self.projection()) if self.document.project.station.elements else []

    def _still_picture(self) -> QPixmap:
        """Under a drag only the overlay changes, so the rest is painted once."""
        if self._still is None:
            self._still = QPixmap(self.viewport().size() * self.devicePixelRatioF())
            self._still.setDevicePixelRatio(self.devicePixelRatioF())
            with QPainter(self._still) as painter:
                painter.setFont(self.font())
                self._paint_all(painter)
        return self._still

    def spot_at(self, point: QPointF) -> HitArea | None:
        return spot_at(self.spots, point)

    def track_at(self, point: QPointF) -> str | None:
        """The track that a train dropped here is meant for."""
        raise NotImplementedError

    def time_at(self, point: QPointF) -> float:
        return self.focus.time

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._pressed and (event.position() - self._pressed).manhattanLength() > QApplication.startDragDistance():
            self._pressed = None
        if not event.buttons():
            spot = self.spot_at(event.position())
            self.focus.hover(spot.units if spot else (), spot.track if spot else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._pressed is not None:
            self._pressed, spot = None, self.spot_at(event.position())
            self.clicked(event.position())
            if spot and spot.units and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self.focus.toggle(spot.units)
            elif spot and (spot.units or spot.departure):
                self.focus.select(Selection(spot.units, spot.departure))
                self.focus.pick_step(spot.step)

    def forget_press(self) -> None:
        """The press has become a drag, so its release is no click."""
        self._pressed = None

    def leaveEvent(self, event: QEvent) -> None:
        self.focus.hover()
        super().leaveEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        point = QPointF(event.pos())
        if event.reason() is QContextMenuEvent.Reason.Keyboard and self.focus.trains:
            self.train_menu_asked.emit("", event.globalPos())
        elif (spot := self.spot_at(point)) and spot.units:
            # The menu acts on the selection at the time cursor, as its keys do.
            self.clicked(point)
            if spot.bar and not spot.bar.start <= self.focus.time < spot.bar.end:
                self.focus.set_time(spot.bar.start)
            if not any(set(train) == set(spot.units) for train in self.focus.trains):
                self.focus.select(Selection(spot.units))
            self.focus.pick_step(spot.step)
            self.train_menu_asked.emit(spot.track, event.globalPos())
        elif spot:
            self.track_menu_asked.emit(spot.track, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if direction := ARROWS.get(Qt.Key(event.key())):
            self.pan(ARROW_STEP * direction[0], ARROW_STEP * direction[1])
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.describe(QPointF(event.pos()))), self)
            return True
        return bool(super().viewportEvent(event))

    def describe(self, point: QPointF) -> str:
        spot, project = self.spot_at(point), self.document.project
        if spot and spot.booking:
            return describe_booking(project, spot.booking)
        if spot and isinstance(spot.passing, Passing):
            return describe_passing(project, spot.passing)
        if spot and spot.step:
            return tell_activity(project, spot.step)
        if spot and spot.departure:
            return (
                f"{spot.departure} still needs units: {'+'.join(project.timetable.departure[spot.departure].subtypes)}"
            )
        return (
            "" if spot is None else describe_bar(project, spot.bar) if spot.bar else describe_track(project, spot.track)
        )
