"""The pages of a print order, and their way to a printer, a PDF or a picture."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtSvg import QSvgGenerator

from shuntbench.formats.export.print_order import LINE_VIEWS, Paper, PrintOrder, View
from shuntbench.formats.files import read_bytes, write_bytes
from shuntbench.gui.io.printing.charts import chart_pages, crew_pages, matching_pages
from shuntbench.gui.io.printing.diagram_pages import diagram_pages
from shuntbench.gui.io.printing.line_pages import line_pages
from shuntbench.gui.io.printing.page import Page, body_of, paint_page
from shuntbench.gui.io.printing.work_sheets import driver_pages, move_pages
from shuntbench.gui.state.scene import Scene
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing

_VIEWS: dict[View, Callable[[Scene, PrintOrder, QSizeF], list[Page]]] = {
    View.CHART: chart_pages,
    View.DIAGRAM: diagram_pages,
    View.MOVES: move_pages,
    View.DRIVERS: driver_pages,
    View.CREW: crew_pages,
    View.MATCHING: matching_pages,
    **{view: partial(line_pages, view) for view in LINE_VIEWS},
}
_PIXELS_A_POINT, _MOST_PIXELS, _LONGEST_SIDE = 2, 60e6, 30_000


class Printout(NamedTuple):
    source: str
    pages: list[Page]

    def paint(self, painter: QPainter, number: int) -> None:
        paint_page(painter, self.pages[number], self.source, f"Page {number + 1} of {len(self.pages)}")


def printout(scene: Scene, order: PrintOrder, *, endless: bool = False) -> Printout:
    """With `endless`, each chart and table is one page of whatever size it takes."""
    report, body = scene.report, body_of(order.paper)
    if endless:
        body.setHeight(math.inf)
    left = {"conflict": len(report.conflicts), "open task": len(report.open_tasks) + len(report.crew_tasks)}
    warning = f"DRAFT with {listing(count(n, what) for what, n in left.items() if n)}  ·  "
    views = dict.fromkeys(view for view in order.views if view in LINE_VIEWS or scene.project.station.elements)
    draft = not report.valid and any(view not in LINE_VIEWS for view in views)
    pages = [page for view in views for page in _VIEWS[view](scene, order, body)]
    dates = f"  ·  {scene.project.calendar}" if scene.project.calendar else ""
    return Printout(warning * draft + (scene.project.name or "Untitled") + dates, pages)


def page_layout(paper: Paper) -> QPageLayout:
    return QPageLayout(QPageSize(QPageSize.PageSizeId[paper]), QPageLayout.Orientation.Landscape, QMarginsF())


def print_on(device: QPagedPaintDevice, printed: Printout, numbers: Sequence[int] | None = None) -> bool:
    """Shrunk to fit, should the printer have other paper. False if the device, or the file it prints to, fails."""
    if (
        isinstance(device, QPrinter)
        and device.outputFormat() is device.OutputFormat.PdfFormat
        and device.outputFileName()
    ):
        return _print_to_file(device, printed, numbers)
    return _paint_pages(device, printed, numbers)


def _print_to_file(device: QPrinter, printed: Printout, numbers: Sequence[int] | None) -> bool:
    """Qt would write straight into the file, and does not tell of a full disk."""
    name = device.outputFileName()
    try:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            device.setOutputFileName(str(draft := Path(folder, "pages.pdf")))
            if whole := _paint_pages(device, printed, numbers) and b"%%EOF" in (data := read_bytes(draft))[-16:]:
                write_bytes(Path(name), data)
            return whole
    except (InputError, OSError):
        return False
    finally:
        device.setOutputFileName(name)


def _paint_pages(device: QPagedPaintDevice, printed: Printout, numbers: Sequence[int] | None) -> bool:
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        for sheet, number in enumerate(range(len(printed.pages)) if numbers is None else numbers):
            if sheet and not device.newPage():
                return False
            size = printed.pages[number].size
            scale = min(device.width() / size.width(), device.height() / size.height())
            painter.resetTransform()
            painter.scale(scale, scale)
            printed.paint(painter, number)
    finally:
        painter.end()
    return True


def save_printout(scene: Scene, order: PrintOrder, path: Path, kind: str) -> int:
    """`kind` is pdf, svg or png. Gives the number of pages; a picture has them one below the other."""
    printed, buffer = printout(scene, order, endless=kind != "pdf"), QBuffer()
    if not printed.pages:
        raise InputError(f"{path}: not written, since the project has nothing to show for {listing(order.views, 'or')}")
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if kind == "pdf":
        writer = QPdfWriter(buffer)
        writer.setTitle(printed.source)
        writer.setCreator("shuntbench")
        writer.setPageLayout(page_layout(order.paper))
        whole = print_on(writer, printed)
    else:
        sizes = [page.size for page in printed.pages]
        area = QRectF(0, 0, max(size.width() for size in sizes), sum(size.height() for size in sizes))
        whole = (_draw_svg if kind == "svg" else _draw_png)(printed, area, buffer)
    if not whole:
        raise InputError(f"{path}: not written, since the pages could not be drawn; memory may be short")
    write_bytes(path, bytes(buffer.data().data()))
    return len(printed.pages)


def _draw_svg(printed: Printout, area: QRectF, buffer: QBuffer) -> bool:
    picture = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    picture.setOutputDevice(buffer)
    picture.setResolution(72)
    picture.setSize(area.size().toSize())
    picture.setViewBox(area)
    picture.setTitle(printed.pages[0].title)
    picture.setDescription(printed.source)
    with QPainter(picture) as painter:
        _stack(painter, printed, area)
        return painter.isActive()


def _draw_png(printed: Printout, area: QRectF, buffer: QBuffer) -> bool:
    width, height = area.width(), area.height()
    scale = min(_PIXELS_A_POINT, math.sqrt(_MOST_PIXELS / width / height), _LONGEST_SIDE / max(width, height))
    picture = QImage((area.size() * scale).toSize(), QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        _stack(painter, printed, area)
    return bool(picture.save(buffer, "PNG"))  # type: ignore[call-overload]


def _stack(painter: QPainter, printed: Printout, area: QRectF) -> None:
    painter.fillRect(area, Qt.GlobalColor.white)
    for page in printed.pages:
        paint_page(painter, page, printed.source, "")
        painter.translate(0, page.size.height())
