"""The import dialog's fields for the operating days and the time zone."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from shuntbench.formats.files import at
from shuntbench.formats.importing import GivenDates
from shuntbench.formats.tables.reading.times import read_clear_date
from shuntbench.gui.widgets.fields import Field, label
from shuntbench.model.calendar import read_zone


class DateFields(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first_day = Field("yyyy-mm-dd", "The first operating day, for a timetable with days")
        self.last_day = Field("yyyy-mm-dd", "The last operating day")
        self.zone = Field("none", "Such as Amsterdam, if the clocks change during these days")
        self._fields = {"First day": self.first_day, "Last day": self.last_day, "Time zone": self.zone}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for title, field in self._fields.items():
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("yyyy-mm-dd") + 20)
            field.committed.connect(self.changed)
            row.addWidget(label(title))
            row.addWidget(field)

    def given(self) -> GivenDates:
        """Raises InputError, which names the field."""
        first, last, zone = (field.text().strip() for field in self._fields.values())
        with at("First day"):
            first_day = read_clear_date(first) if first else None
        with at("Last day"):
            last_day = read_clear_date(last) if last else None
        with at("Time zone"):
            return GivenDates(first_day, last_day, read_zone(zone) if zone else None)
