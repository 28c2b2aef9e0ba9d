"""The track diagram at one time, over as many pages as its names need, and the trains that stand there then."""

import math
from copy import copy
from functools import partial
from itertools import accumulate, product

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from shuntbench.formats.export.print_order import TITLES, PrintOrder, View
from shuntbench.gui.io.printing.page import TEXT, Page, letters
from shuntbench.gui.io.printing.table_pages import table_pages
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import DrawnMove, Scene, ScenePreview
from shuntbench.gui.views.chart_rows import chart_rows
from shuntbench.gui.views.descriptions import describe_future
from shuntbench.gui.views.diagram_painting import DiagramPainting
from shuntbench.gui.views.projection import Projection
from shuntbench.model.clock import FOREVER
from shuntbench.model.wording import count, metres
from shuntbench.schematic.layout import lay_out

_POINTS = 0.72
"""For a pixel of the screen's diagram, which makes its names seven points high."""
_COLUMN, _LEVEL = (13, 44), (12.5, 40)
"""The fewest and the most pixels."""
_OVERLAP = 0.1
_LEGEND = "Grey strip: platform   Broken line: no catenary   Cross: closed   Heavy line: the route of a train under way"


def fullest_time(scene: Scene) -> int:
    """The first whole minute at which most metres of train stand in the station, leaving out those that only call."""
    stands = [stand for stand in scene.report.occupancy.all_stands() if not stand.calling]
    changes = sorted(change for s in stands for change in ((s.start, s.length), (s.end, -s.length)))
    totals = [round(total) for total in accumulate(length for _, length in changes)]
    time = changes[totals.index(max(totals))][0] if changes else 0
    return -(-max(time, scene.project.timetable.start, 0) // 60) * 60


def diagram_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    schematic, time = lay_out(scene.project.station), fullest_time(scene) if order.time is None else order.time
    xs, ys = zip(*(point for line in schematic.lines.values() for point in line), strict=True)
    world = QRectF(min(xs) - 1.5, min(ys) - 1.2, max(xs) - min(xs) + 3, max(ys) - min(ys) + 2)
    if whole := math.isinf(body.height()):
        width = max(body.width(), world.width() * 1.5 * _COLUMN[0] * _POINTS)
        body = QSizeF(width, world.height() * 28 * _POINTS)
    across = _tiles(world.left(), world.width(), body.width() / _POINTS, _COLUMN)
    down = _tiles(world.top(), world.height(), body.height() / _POINTS, _LEVEL)
    pages = []
    for (row, (top, height)), (column, (left, width)) in product(enumerate(down, 1), enumerate(across, 1)):
        part = f", part {column} of {len(across)} from the left" * (len(across) > 1)
        part += f", {row} of {len(down)} from the top" * (len(down) > 1)
        view = Projection(
            QRectF(left, top, width, height), QRectF(0, 0, body.width() / _POINTS, body.height() / _POINTS)
        )
        pages.append(
            Page(
                TITLES[View.DIAGRAM],
                f"At {scene.project.show_time(time)}{part}",
                body,
                partial(_paint, scene, view, time),
                _LEGEND,
            )
        )
    return pages if whole else pages + _standing(scene, time, body)


def _tiles(start: float, size: float, pixels: float, limits: tuple[float, float]) -> list[tuple[float, float]]:
    """The start and size of each page's part. They overlap, so that what one cuts is whole on the next."""
    number = max(1, math.ceil((size * limits[0] / pixels - _OVERLAP) / (1 - _OVERLAP) - 1e-9))
    if size * limits[0] <= pixels * (1 + _OVERLAP):
        part = max(size, pixels / limits[1])
        return [(start + (size - part) / 2, part)]
    part = pixels / limits[0]
    return [(start + n * (size - part) / (number - 1), part) for n in range(number)]


def _under_way(scene: Scene, time: int) -> list[DrawnMove]:
    return [drive for drive in scene.drives if drive.steps[0].enter <= time < drive.steps[-1].leave]


def _paint(scene: Scene, view: Projection, time: int, painter: QPainter) -> None:
    focus = Focus()
    focus.time = time
    # A train under way would cover the tracks' names, so its route is drawn instead, and the table names it.
    focus.show_preview(ScenePreview(tuple(drive.steps for drive in _under_way(scene, time))))
    scene = copy(scene)
    scene.drives = []
    painter.scale(_POINTS, _POINTS)
    painter.setClipRect(view.area)
    painter.setFont(letters(TEXT).font)
    DiagramPainting(painter, view, lay_out(scene.project.station), scene, focus).paint()


def _standing(scene: Scene, time: int, body: QSizeF) -> list[Page]:
    """The diagram has no room for the names of short trains."""
    project, rows = scene.project, []
    for track in chart_rows(project):
        for bar in sorted((bar for bar in scene.bars(track) if bar.start <= time < bar.end), key=lambda b: b.offset):
            stand = bar.stand
            until = "" if bar.undecided or stand.end >= FOREVER else project.show_time(stand.end)
            then = "still to be planned" if bar.undecided else describe_future(project, stand.units)
            units = "+".join(project.composition(stand.units))
            rows.append(
                (track, bar.name, units, metres(stand.length), project.show_time(max(stand.start, 0)), until, then)
            )
    for name, moving, _, steps in _under_way(scene, time):
        train = name, "+".join(project.composition(moving)), metres(project.length(moving))
        way = f"from {steps[0].element} to {steps[-1].element}"
        rows.append(("under way", *train, project.show_time(steps[0].enter), project.show_time(steps[-1].leave), way))
    table = [("Track", "Train", "Units", "Length", "Since", "Until", "Then"), *rows]
    subtitle = f"At {project.show_time(time)}: {count(len(rows), 'train')}, on each track from side A to side B"
    return table_pages("Trains in the station", subtitle, table, body) if rows else []
