"""The pages on the screen. Qt's own preview needs a QPrinter, and making one waits for the default printer."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPalette, QResizeEvent, QTransform
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView, QStyleOptionGraphicsItem, QWidget

from shuntbench.gui.io.printing.printout import Printout

_GAP = 16
_SMALLEST, _LARGEST = 0.1, 8


class PrintPreview(QGraphicsView):
    """The pages lie one below the other, and fit its width until the planner zooms."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the pages")
        self.setScene(QGraphicsScene(self))
        self.viewport().setBackgroundRole(QPalette.ColorRole.Mid)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        # A bar that comes and goes would change the width that the pages are fitted to.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.pages: list[QGraphicsItem] = []
        self._fitted = True

    def show_pages(self, printed: Printout) -> None:
        for page in self.pages:
            self.scene().removeItem(page)
        self.pages = [_PageItem(printed, number) for number in range(len(printed.pages))]
        width, top = 0.0, float(_GAP)
        for page in self.pages:
            page.setPos(_GAP, top)
            self.scene().addItem(page)
            width, top = max(width, page.boundingRect().width()), top + page.boundingRect().height() + _GAP
        self.setSceneRect(0, 0, width + 2 * _GAP, top)
        self.fit_to_width()

    def zoom(self, factor: float) -> None:
        self._fitted = False
        self._set_scale(self.transform().m11() * factor)

    def fit_to_width(self) -> None:
        self._fitted = True
        top = self.mapToScene(0, 0).y()
        self._set_scale((self.viewport().width() - 2) / max(self.sceneRect().width(), 1))
        self.verticalScrollBar().setValue(round(top * self.transform().m22()))

    def _set_scale(self, scale: float) -> None:
        scale = min(max(scale, _SMALLEST), _LARGEST)
        self.setTransform(QTransform.fromScale(scale, scale))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitted:
            self.fit_to_width()


class _PageItem(QGraphicsItem):
    def __init__(self, printed: Printout, number: int) -> None:
        super().__init__()
        self._printed, self._number = printed, number
        self._area = QRectF(QPointF(), printed.pages[number].size)
        # So that scrolling paints no page again.
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        painter.fillRect(self._area, Qt.GlobalColor.white)
        self._printed.paint(painter, self._number)
