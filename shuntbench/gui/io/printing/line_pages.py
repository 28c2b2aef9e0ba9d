"""The views of the Circulation workspace on paper. They are painted by the window's own views, which stay hidden."""

import math
from functools import partial

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter

from shuntbench.formats.export.print_order import TITLES, PrintOrder, View
from shuntbench.gui.circulation.distance_view import DistanceView
from shuntbench.gui.circulation.duty_view import DutyView
from shuntbench.gui.circulation.focus import LineFocus
from shuntbench.gui.circulation.seat_view import SeatView
from shuntbench.gui.circulation.stock_view import StockView
from shuntbench.gui.circulation.time_view import RULER, TimeView
from shuntbench.gui.io.printing.page import Page, body_of
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.scene import Scene
from shuntbench.model.circulation.circulation import MEASURES

_KINDS: dict[View, type[TimeView]] = {
    View.CIRCULATION: DistanceView,
    View.UNITS: DutyView,
    View.STOCKS: StockView,
    View.SEATS: SeatView,
}
_SCALE = 0.72
"""Points to a pixel, so that the views' smallest type is seven points."""


def line_pages(which: View, scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    (document := Document()).open(scene.project, None)
    focus = LineFocus(document)
    view, (first, last) = _KINDS[which](focus, TITLES[which]), focus.whole_span
    start, end = max(first, order.start or first), min(last, order.end or last)
    if view.missing() or end <= start:
        return []
    focus.look_at(start, end - start)
    page = partial(Page, TITLES[which], _subtitle(focus))
    if isinstance(view, DistanceView):
        size = body_of(order.paper)
        return [page(size, partial(_paint, view, slice(None), size))]
    rows, pages = view.row_count(), []
    each = max(1, rows if math.isinf(body.height()) else int((body.height() / _SCALE - RULER) / view.ROW))
    for top in range(0, rows, each):
        size = QSizeF(body.width(), (min(each, rows - top) * view.ROW + RULER) * _SCALE)
        paint = partial(_paint, view, slice(top, top + each), size)
        pages.append(page(size if math.isinf(body.height()) else body, paint))
    return pages


def _subtitle(focus: LineFocus) -> str:
    if not ((found := focus.circulation) and (seen := focus.seen)):
        return "Not solved yet"
    stale = found.digest != focus.line.digest or not seen.valid
    return "OUT OF DATE  ·  " * stale + f"Solved for {MEASURES[found.goal.objective].lower()}, {found.goal.limit_text}"


def _paint(view: TimeView, rows: slice, size: QSizeF, painter: QPainter) -> None:
    # On screen the other views share the diagram's ruler.
    ruled = not isinstance(view, DistanceView)
    view.part = rows
    view.resize(round(size.width() / _SCALE), round(size.height() / _SCALE) - RULER * ruled)
    painter.scale(_SCALE, _SCALE)
    painter.translate(0, RULER * ruled)
    view.draw(painter)
    if ruled:
        view.paint_ruler(painter, -RULER)
