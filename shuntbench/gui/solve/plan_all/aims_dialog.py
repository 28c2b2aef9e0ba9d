"""The aims of Plan all, beside what the present plan costs under them."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QSpinBox, QToolButton, QVBoxLayout, QWidget

from shuntbench.gui.solve.plan_all.aim_sliders import EMPHASES, AimSlider, Emphasis
from shuntbench.gui.solve.plan_all.titles import PRESETS, cost_title
from shuntbench.gui.solve.table_view import TableView
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.gui.widgets.screen_fit import fit_to_screen
from shuntbench.gui.widgets.settings_form import SettingsForm
from shuntbench.model.aims import LIKENESS, MARGIN, MOVE, PEOPLE, STANDING, WORK, Aims, Preset
from shuntbench.model.settings import settings_in
from shuntbench.solvers.plan_all.breakdown import breakdown_of
from shuntbench.solvers.plan_all.costs import Aim

_COLUMNS = ((WORK, LIKENESS), (STANDING, PEOPLE), (MARGIN,))


class AimsDialog(FormDialog):
    """The fields under the fold hold the aims. The presets and the sliders fill them, and follow them."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, "Aims of Plan all", "Apply")
        self._document, project = document, document.project
        self.presets = {preset: self._preset_button(preset) for preset in Preset}
        self.sliders = {emphasis.aim: AimSlider(emphasis) for emphasis in EMPHASES}
        self.explanation, self.costs = label(faint=True), TableView(project.calendar)
        self.heading = label(bold=True)
        self.fold, self.details = QToolButton(autoRaise=True), QWidget()
        places = {"": self._arrange(), **self._arrange_details()}
        plans = {"": "The present plan"} | {variant.name: variant.name for variant in project.variants}
        settings = (s._replace(group="", labels=plans) if s.key == "like" else s for s in settings_in(Aims))
        self._form = SettingsForm(self, settings, places.__getitem__)
        self.fields = self._form.fields
        self._fit_fields()
        self._form.changed.connect(self._show_aims)
        # A run may end while the dialog is open.
        document.changed.connect(self._show_aims)
        self._form.fill(project.aims if project.aims.like in plans else replace(project.aims, like=""))
        self.costs.fit_columns()
        order = (*self.presets.values(), *self.sliders.values(), self.fields["like"], self.fold)
        for one, following in pairwise(order):
            self.setTabOrder(one, following)
        # On a preset, Enter would press it and not apply.
        self.sliders[EMPHASES[0].aim].setFocus()

    @property
    def aims(self) -> Aims:
        return self._form.values(Aims)

    def _preset_button(self, preset: Preset) -> QPushButton:
        button = action_button(*PRESETS[preset], lambda: self._form.fill(self.aims.for_preset(preset)))
        button.setCheckable(True)
        return button

    def _arrange(self) -> QFormLayout:
        """Returns the rows of the sliders."""
        top, left, right, presets, rows = QHBoxLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QFormLayout()
        for button in self.presets.values():
            presets.addWidget(button)
        rows.setVerticalSpacing(10)
        for slider in self.sliders.values():
            rows.addRow(slider.emphasis.title, slider)
            slider.moved.connect(partial(self._slide, slider.emphasis))
        widest = max(self.fontMetrics().horizontalAdvance(text) for _, text in PRESETS.values())
        self.explanation.setMinimumWidth(widest)
        left.addWidget(label("What makes a plan good", bold=True))
        left.addLayout(presets)
        left.addWidget(self.explanation)
        left.addSpacing(8)
        left.addLayout(rows)
        left.addStretch()
        left.addWidget(self.fold)
        self.costs.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(max(Aim, key=len) + "Amount Points each 000,000") + 70
        )
        self.costs.setMinimumHeight(len(Aim) * self.costs.verticalHeader().defaultSectionSize())
        right.addWidget(self.heading)
        right.addWidget(self.costs)
        top.addLayout(left)
        top.addSpacing(16)
        top.addLayout(right, 1)
        self.rows.addRow(top)
        return rows

    def _arrange_details(self) -> dict[str, QFormLayout]:
        """Returns the rows of each group of weights."""
        columns, places = QHBoxLayout(self.details), dict[str, QFormLayout]()
        columns.setContentsMargins(0, 0, 0, 0)
        columns.setSpacing(24)
        for groups in _COLUMNS:
            columns.addLayout(rows := QFormLayout())
            rows.setSpacing(4)
            places |= dict.fromkeys(groups, rows)
        self.rows.addRow(self.details)
        self.fold.setText(f"&All weights, in points: a move costs {MOVE}")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setCheckable(True)
        self.fold.toggled.connect(self._unfold)
        self._unfold(False)
        return places

    def _fit_fields(self) -> None:
        for field in self.fields.values():
            if isinstance(field, QSpinBox):
                field.setFixedWidth(self.fontMetrics().horizontalAdvance("10000 points") + 32)
        # Each other margin takes a new look at the plan, which is slow on a week.
        self.fields["margin"].setProperty("keyboardTracking", False)

    def _unfold(self, shown: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self.details.setVisible(shown)
        if self.isVisible():
            self.column.activate()
            self.resize(self.width(), self.minimumSizeHint().height())
            fit_to_screen(self)

    def _slide(self, emphasis: Emphasis, position: int) -> None:
        self._form.fill(emphasis.set_to(self.aims, position))

    def _show_aims(self) -> None:
        aims = self.aims
        cost = breakdown_of(self._document.project, aims=aims)
        for preset, button in self.presets.items():
            button.setChecked(preset is aims.preset)
        self.explanation.setText(PRESETS[aims.preset][1])
        for slider in self.sliders.values():
            slider.show_aims(aims, cost.weights)
        self.fields["like"].setEnabled(bool(aims.likeness))
        self.heading.setText(cost_title(self._document.report))
        self.costs.show_table(cost.table())

    def apply(self) -> None:
        self._document.edit(replace(self._document.project, aims=self.aims), "Change the aims")
