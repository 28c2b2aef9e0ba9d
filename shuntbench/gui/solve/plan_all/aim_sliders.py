"""The few sliders that stand for the weights of the aims."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from shuntbench.gui.widgets.fields import label
from shuntbench.model.aims import MOVE, Aims
from shuntbench.model.settings import settings_in
from shuntbench.solvers.plan_all.costs import Aim

_FACTORS = (0, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16)
"""For each position, how many times its usual value a weight is."""
_USUAL = replace(Aims(), likeness=MOVE // 2)
_MOST = {setting.key: int(setting.most) for setting in settings_in(Aims)}


class Emphasis(NamedTuple):
    """What a slider sets. It shows the first of its `weights`, as the cost of one `unit` of the `aim`.

    The weights `beside` them only go off and on with the slider.
    """

    title: str
    explanation: str
    aim: Aim
    unit: str
    weights: tuple[str, ...]
    beside: tuple[str, ...] = ()

    def position(self, aims: Aims) -> int:
        """The nearest. Only a weight of 0 is at the left end."""
        factor = getattr(aims, self.weights[0]) / getattr(_USUAL, self.weights[0])
        return min(range(1, len(_FACTORS)), key=lambda place: abs(_FACTORS[place] - factor)) if factor else 0

    def set_to(self, aims: Aims, position: int) -> Aims:
        factor = _FACTORS[position]
        values = {key: min(max(round(getattr(_USUAL, key) * factor), 1), _MOST[key]) for key in self.weights}
        values |= {key: getattr(aims, key) or getattr(_USUAL, key) for key in self.beside}
        return replace(aims, **{key: value if factor else 0 for key, value in values.items()})  # type: ignore[arg-type]


EMPHASES = (
    Emphasis(
        "Off the &platforms",
        "Keep trains from standing on a platform that other trains use meanwhile",
        Aim.PLATFORM,
        "An hour there",
        ("platform",),
    ),
    Emphasis(
        "Margin against &delays",
        "Leave time before departures and between moves, so that ordinary delays are absorbed",
        Aim.LATENESS,
        "A late departure",
        ("lateness", "short_margin"),
        ("margin",),
    ),
    Emphasis("Fe&wer people", "Do the work with fewer shifts", Aim.PEOPLE, "A shift", ("person",), ("walking",)),
    Emphasis(
        "&Tidy sidings",
        "Keep subtypes apart and departures together, as the scenario in Weights and limits (F7) asks",
        Aim.MIXED,
        "A mixed pair",
        ("tidiness",),
    ),
    Emphasis("&Likeness to a plan", "Keep the moves of the plan to resemble", Aim.CHANGES, "A change", ("likeness",)),
)


class AimSlider(QWidget):
    """Beside it stands what its aim is worth in moves. `moved` is only sent for the planner's own changes."""

    moved = Signal(int)

    def __init__(self, emphasis: Emphasis) -> None:
        super().__init__()
        self.emphasis, self.slider, self.worth = emphasis, QSlider(Qt.Orientation.Horizontal), label(faint=True)
        self.slider.setRange(0, len(_FACTORS) - 1)
        self.slider.setPageStep(1)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setAccessibleName(emphasis.title.replace("&", ""))
        self.slider.setMinimumWidth(20 * self.fontMetrics().averageCharWidth())
        self.slider.valueChanged.connect(self.moved)
        self.worth.setFixedWidth(self.fontMetrics().horizontalAdvance("A late departure = 0.000 moves"))
        self.setToolTip(emphasis.explanation)
        # A label only hands its key to a widget that takes the focus.
        self.setFocusPolicy(self.slider.focusPolicy())
        self.setFocusProxy(self.slider)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.slider, 1)
        row.addWidget(self.worth)

    def show_aims(self, aims: Aims, weights: dict[Aim, float]) -> None:
        self.slider.blockSignals(True)
        self.slider.setValue(self.emphasis.position(aims))
        self.slider.blockSignals(False)
        moves = round(weights[self.emphasis.aim] / MOVE, 2)
        worth = f"{self.emphasis.unit} = {moves:g} {'move' if moves == 1 else 'moves'}"
        counts = any(getattr(aims, key) for key in self.emphasis.weights)
        self.worth.setText(worth if counts else "Does not count")
