"""A map of an extract's tracks, on which the planner drags the area to import."""

from collections import defaultdict
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)

from shuntbench.formats.osm.area import MapArea, stations_of
from shuntbench.formats.osm.extract import Extract, MapPoint
from shuntbench.formats.osm.ground import Ground, ground_of
from shuntbench.formats.osm.rails import railway_of
from shuntbench.formats.osm.station import ATTRIBUTION
from shuntbench.formats.osm.tags import is_platform, role_of
from shuntbench.gui.views.viewport import ARROW_STEP, ARROWS, ZOOM_STEP, ScaledView
from shuntbench.gui.widgets.brushes import CENTRED, lettering, paint_attribution, paint_badge, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.wording import metres

_GRIP, _LEAST_DRAG = 7, 6
_WIDTHS = (40, 1e8)
"""The fewest and the most metres in view."""
_Shape = Qt.CursorShape


class MapView(ScaledView):
    """Its own coordinates are metres east and south. `picked` is sent when the planner has drawn an area."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__(_WIDTHS)
        self.setAccessibleName("Map of the tracks")
        self.setMinimumSize(480, 260)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._ground = Ground(MapPoint(0, 0))
        self._paths: dict[str, QPainterPath] = {}
        self._stations: dict[str, QPointF] = {}
        self._whole = QRectF()
        self._framed = QRectF()
        self._box: QRectF | None = None
        self._pressed: QPointF | None = None
        self._before: QRectF | None = None
        self._held: tuple[int, int] = (0, 0)

    def show_extract(self, extract: Extract) -> None:
        railway, spots = railway_of(extract), extract.spots
        self._ground = ground_of(spots[node] for way in railway for node in way.nodes if node in spots)
        layers = [("platform", way) for way in extract.ways if is_platform(way.tags)]
        layers += [("main" if role_of(way.tags) == "main" else "yard", way) for way in railway]
        paths: dict[str, QPainterPath] = defaultdict(QPainterPath)
        for layer, way in layers:
            for known, nodes in groupby(way.nodes, spots.__contains__):
                if known:
                    paths[layer].addPolygon(QPolygonF([self._point(spots[node]) for node in nodes]))
        self._whole = paths["main"].boundingRect().united(paths["yard"].boundingRect())
        self._paths = {layer: paths[layer] for layer in ("platform", "yard", "main")}
        self._stations = {name: self._rectangle(area).center() for name, area in stations_of(extract).items()}
        self.show_area(None)

    def show_area(self, area: MapArea | None) -> None:
        self._box = area and self._rectangle(area)
        self._frame(self._box or self._whole)

    def pixel(self, spot: MapPoint) -> QPointF:
        return self._transform().map(self._point(spot))

    def _point(self, spot: MapPoint) -> QPointF:
        place = self._ground.place(spot)
        return QPointF(place.real, -place.imag)

    def _rectangle(self, area: MapArea) -> QRectF:
        return QRectF(self._point(MapPoint(area.west, area.north)), self._point(MapPoint(area.east, area.south)))

    def _pick(self, box: QRectF) -> None:
        self._box = box
        corners = complex(box.left(), -box.bottom()), complex(box.right(), -box.top())
        self.picked.emit(MapArea(*(round(degrees, 5) for corner in corners for degrees in self._ground.spot(corner))))
        self.update()

    @property
    def _scale(self) -> float:
        """Pixels for a metre."""
        return self.projection().kx

    def _transform(self) -> QTransform:
        view = self.projection()
        return QTransform(view.kx, 0, 0, view.ky, view.x(0), view.y(0))

    def _world(self, pixel: QPointF) -> QPointF:
        return self.projection().to_world(pixel)

    def _frame(self, world: QRectF) -> None:
        self._framed, self.port.follows_size = world, True
        scale = 0.9 * min(self.width() / max(world.width(), 50), self.height() / max(world.height(), 50))
        self.port.show_at_scale(world.center(), QPointF(scale, scale), QRectF(self.rect()))
        self.update()

    def fit(self) -> None:
        self._frame(self._framed)

    def _edges_at(self, pixel: QPointF) -> tuple[int, int]:
        """For x and for y: -1 on the box's first edge, 1 on its second, and else 0."""
        box = self._transform().mapRect(self._box or QRectF())
        if not self._box or not box.adjusted(-_GRIP, -_GRIP, _GRIP, _GRIP).contains(pixel):
            return 0, 0
        x, y = (
            -1 if abs(value - first) <= _GRIP else int(abs(value - second) <= _GRIP)
            for value, first, second in ((pixel.x(), box.left(), box.right()), (pixel.y(), box.top(), box.bottom()))
        )
        return x, y

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._before, self._held = event.position(), self._box, self._edges_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._pressed is None or not self._paths:
            x, y = self._edges_at(pixel)
            corner = _Shape.SizeFDiagCursor if x == y else _Shape.SizeBDiagCursor
            edge = _Shape.SizeHorCursor if x else _Shape.SizeVerCursor if y else _Shape.CrossCursor
            self.setCursor(corner if x and y else edge)
        elif event.buttons() != Qt.MouseButton.LeftButton or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(self._pressed - pixel)
            self._pressed = pixel
        elif self._before and any(self._held):
            (x, y), by = self._held, (pixel - self._pressed) / self._scale
            self._box = self._before.adjusted(by.x() * (x < 0), by.y() * (y < 0), by.x() * (x > 0), by.y() * (y > 0))
            self.update()
        elif (pixel - self._pressed).manhattanLength() > _LEAST_DRAG:
            self._box = QRectF(self._world(self._pressed), self._world(pixel))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        box, self._box, self._pressed = self._box, self._before, None
        if box and box != self._before and min(abs(box.width()), abs(box.height())) * self._scale >= _LEAST_DRAG:
            self._pick(box.normalized())
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, view = event.key(), QRectF(self.rect())
        if key == Qt.Key.Key_Escape and self._pressed is not None:
            self._box, self._pressed = self._before, None
            self.update()
        elif step := ARROWS.get(Qt.Key(key)):
            self.pan(QPointF(*step) * ARROW_STEP)
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP, view.center())
        elif key == Qt.Key.Key_A:
            self._frame(self._whole)
        elif key == Qt.Key.Key_Space and self._paths:
            view.adjust(20, 20, -20, -20)
            self._pick(QRectF(self._world(view.topLeft()), self._world(view.bottomRight())))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, transform, view = theme(), self._transform(), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(view, colour(look.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(transform)
            for path, ink in zip(self._paths.values(), (look.rail, look.accent, look.track), strict=False):
                painter.strokePath(path, QPen(colour(ink), 0))
            painter.resetTransform()
            if self._box:
                box, outside = transform.mapRect(self._box), QPainterPath()
                outside.addRect(view)
                outside.addRect(box.intersected(view))
                painter.fillPath(outside, colour(look.window, 170))
                painter.setPen(pen(look.accent, 2))
                painter.drawRect(box.intersected(view.adjusted(-5, -5, 5, 5)))
            if self._paths:
                self._paint_stations(painter, transform)
                self._paint_scale(painter)
                paint_attribution(painter, view, ATTRIBUTION)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(pen(look.accent if self.hasFocus() else look.line))
            painter.drawRect(view.adjusted(0.5, 0.5, -0.5, -0.5))

    def _paint_stations(self, painter: QPainter, transform: QTransform) -> None:
        letters, taken = lettering(painter, 12), list[QRectF]()
        painter.setFont(letters.font)
        for name, point in self._stations.items():
            area = QRectF(0, 0, letters.width(name) + 10, letters.height + 6)
            area.moveCenter(transform.map(point) - QPointF(0, 26))
            if area.intersects(QRectF(self.rect())) and not any(map(area.intersects, taken)):
                taken.append(area)
                painter.setPen(pen(theme().faint))
                painter.drawLine(area.center(), transform.map(point))
                paint_badge(painter, area, name, theme().platform, theme().text)

    def _paint_scale(self, painter: QPainter) -> None:
        length = next(n * 10**e for e in range(9) for n in (1, 2, 5) if n * 10**e * self._scale >= 60)
        bar = QRectF(10, self.height() - 24, length * self._scale, 16)
        painter.setFont(lettering(painter, 10).font)
        painter.setPen(pen(theme().faint))
        painter.drawLine(bar.bottomLeft(), bar.bottomRight())
        painter.drawText(bar, CENTRED, metres(length))
