"""What the diagram and the chart share: panning, zooming, and finding what is under the pointer."""

from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QToolTip

from shuntbench.gui.describing import describe_bar, describe_track
from shuntbench.gui.document import Document
from shuntbench.gui.focus import Focus, Selection
from shuntbench.gui.projection import Projection
from shuntbench.gui.scene import Bar
from shuntbench.gui.theme import colour, theme
from shuntbench.gui.widgets import tip

ZOOM_STEP = 1.35
_PAN = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Spot(NamedTuple):
    """Something that was painted and can be pointed at: a train, a track, or a departure that lacks units."""

    area: QRectF
    track: str
    bar: Bar | None = None
    departure: str | None = None


class Canvas(pg.GraphicsView):
    """pyqtgraph keeps the range and turns drags into pans. All is painted in one pass, in pixels.

    An item for each bar and label would be ten times slower.
    """

    track_menu_asked = Signal(str, QPoint)

    def __init__(self, document: Document, focus: Focus) -> None:
        self.box: pg.ViewBox | None = None
        super().__init__(background=None)
        self.document, self.focus = document, focus
        self.spots: list[Spot] = []
        self.follows_size = True
        self._outdated = False
        self._pressed: QPointF | None = None
        self.box = self.range_box = pg.ViewBox(invertY=True, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.scene().addItem(self.box)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.box.sigRangeChanged.connect(self.refresh)
        self.box.sigRangeChangedManually.connect(self._leave_fit)
        document.opened.connect(self.open_project)
        document.givens_changed.connect(self._adapt_when_shown)
        document.changed.connect(self.refresh)
        focus.looked.connect(self.refresh)

    def open_project(self) -> None:
        self.follows_size = True
        self._adapt_when_shown()

    def adapt(self) -> None:
        """Take up another station or timetable."""
        raise NotImplementedError

    def _adapt_when_shown(self) -> None:
        # Laying a station out takes too long to do for a view that nobody sees.
        self._outdated = not self.isVisible()
        if not self._outdated:
            self.adapt()
            if self.follows_size:
                self.fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._outdated:
            self._adapt_when_shown()

    def plot_area(self) -> QRectF:
        raise NotImplementedError

    def fit(self) -> None:
        raise NotImplementedError

    def paint(self, painter: QPainter, projection: Projection) -> list[Spot]:
        raise NotImplementedError

    def clicked(self, point: QPointF) -> None:
        """A click on nothing in particular."""

    def refresh(self, *_: object) -> None:
        self.viewport().update()

    def _leave_fit(self, *_: object) -> None:
        self.follows_size = False

    def projection(self) -> Projection:
        (left, right), (top, bottom) = self.range_box.viewRange()
        return Projection(QRectF(left, top, right - left, bottom - top), self.plot_area())

    def show_range(self, world: QRectF) -> None:
        self.range_box.setRange(world, padding=0)

    def zoom(self, x: float, y: float, centre: QPointF | None = None) -> None:
        self.follows_size = False
        self.range_box.scaleBy((1 / x, 1 / y), None if centre is None else self.projection().to_world(centre))

    def pan(self, pixels_x: float, pixels_y: float) -> None:
        projection, self.follows_size = self.projection(), False
        self.range_box.translateBy((pixels_x / projection.kx, pixels_y / projection.ky))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.box is not None:
            self.box.setGeometry(self.plot_area())
            if self.follows_size and not self._outdated:
                self.fit()

    def drawBackground(self, painter: QPainter, _: QRectF) -> None:
        painter.save()
        painter.resetTransform()
        painter.setFont(self.font())
        painter.fillRect(self.viewport().rect(), colour(theme().paper))
        self.spots = self.paint(painter, self.projection()) if self.document.project.station.elements else []
        painter.restore()

    def spot_at(self, point: QPointF) -> Spot | None:
        """Later spots lie on top. A thin bar can be missed by a few pixels."""
        near = [spot for spot in reversed(self.spots) if spot.area.adjusted(-3, -2, 3, 2).contains(point)]
        return min(
            near, key=lambda spot: (not (spot.bar or spot.departure), not spot.area.contains(point)), default=None
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._pressed and (event.position() - self._pressed).manhattanLength() > QApplication.startDragDistance():
            self._pressed = None
        if not event.buttons():
            spot = self.spot_at(event.position())
            self.focus.hover(spot.bar.stand.units if spot and spot.bar else (), spot.track if spot else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._pressed is not None:
            self._pressed, spot = None, self.spot_at(event.position())
            self.clicked(event.position())
            if spot and (spot.bar or spot.departure):
                self.focus.select(Selection(spot.bar.stand.units) if spot.bar else Selection(departure=spot.departure))

    def leaveEvent(self, event: QEvent) -> None:
        self.focus.hover()
        super().leaveEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if spot := self.spot_at(QPointF(event.pos())):
            self.track_menu_asked.emit(spot.track, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if direction := _PAN.get(Qt.Key(event.key())):
            self.pan(60 * direction[0], 60 * direction[1])
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.describe(QPointF(event.pos()))), self)
            return True
        return bool(super().viewportEvent(event))

    def describe(self, point: QPointF) -> str:
        spot, project = self.spot_at(point), self.document.project
        if spot and spot.departure:
            return (
                f"{spot.departure} still needs units: {'+'.join(project.timetable.departure[spot.departure].subtypes)}"
            )
        return (
            "" if spot is None else describe_bar(project, spot.bar) if spot.bar else describe_track(project, spot.track)
        )
