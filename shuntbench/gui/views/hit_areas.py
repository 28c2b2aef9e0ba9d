"""What was painted where, for finding what is under the pointer."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF

from shuntbench.gui.state.scene import StandBar
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Activity, Units
from shuntbench.model.trains import Train

_REACH = 4
"""Pixels by which a move's line may be missed."""


class HitArea(NamedTuple):
    """A track, a train, a `step` of its plan, or a departure that lacks units. A move is a `line` within its area."""

    area: QRectF
    track: str
    bar: StandBar | None = None
    departure: str | None = None
    step: Activity | None = None
    line: QLineF | None = None
    booking: Booking | None = None
    passing: Train | None = None

    @property
    def units(self) -> Units:
        return self.bar.stand.units if self.bar else self.step.units if self.step else ()


def _distance(line: QLineF, point: QPointF) -> float:
    along = line.p2() - line.p1()
    share = QPointF.dotProduct(point - line.p1(), along) / max(QPointF.dotProduct(along, along), 1e-9)
    return QLineF(point, line.pointAt(min(max(share, 0), 1))).length()


def spot_at(spots: Sequence[HitArea], point: QPointF) -> HitArea | None:
    """Later spots lie on top. A thin bar can be missed by a few pixels."""
    near = [spot for spot in reversed(spots) if spot.area.adjusted(-3, -2, 3, 2).contains(point)]
    areas = (spot for spot in near if spot.line is None)
    best = min(
        areas,
        key=lambda spot: (not (spot.bar or spot.departure or spot.passing), not spot.area.contains(point)),
        default=None,
    )
    lines = ((_distance(spot.line, point), spot) for spot in near if spot.line is not None)
    distance, line = min(lines, key=lambda found: found[0], default=(_REACH, None))
    # Moves cross many bars on their way, and must not make those hard to hit.
    on_train = best and (best.departure or (best.bar and not best.bar.stand.calling)) and best.area.contains(point)
    return line if distance < _REACH and not on_train else best
