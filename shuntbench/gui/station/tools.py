"""The drawing tools, each with its key and a line of help."""

from typing import NamedTuple

from shuntbench.editing.station.sketch import Sketch
from shuntbench.editing.station.strokes import StrokeEnd, draw_junction, draw_track
from shuntbench.gui.station.edited_station import StationEdit
from shuntbench.model.station import Kind, Use


class Tool(NamedTuple):
    title: str
    key: str
    makes: Use | Kind | None
    help: str

    def draw(self, sketch: Sketch, start: StrokeEnd, stop: StrokeEnd | None = None) -> StationEdit:
        if isinstance(self.makes, Use):
            name = draw_track(sketch, self.makes, start, stop)
        else:
            name = draw_junction(sketch, self.makes or Kind.SWITCH, start, stop)
        return StationEdit(f"Add {self.title.lower()} {name}", name)


_TRACK = "Click or drag to draw it. Start on a free end to connect it, or on a rail to branch off."
_JUNCTION = "Click on a rail, a free end or anywhere. Drag to point the diverging leg."
SELECT = Tool(
    "Select", "V", None, "Drag things to move them. Drag a free end ○ onto another, or onto a rail, to connect."
)
TOOLS = (
    SELECT,
    Tool("Line", "L", Use.LINE, f"A line is where trains come from. {_TRACK}"),
    Tool("Platform", "P", Use.PLATFORM, _TRACK),
    Tool("Siding", "S", Use.SIDING, _TRACK),
    Tool("Running track", "R", Use.RUNNING, _TRACK),
    Tool("Switch", "W", Kind.SWITCH, f"{_JUNCTION} From rail to rail makes a crossover."),
    Tool("Double slip", "D", Kind.DOUBLE_SLIP, _JUNCTION),
    Tool("Single slip", "G", Kind.SINGLE_SLIP, _JUNCTION),
    Tool("Crossing", "X", Kind.CROSSING, _JUNCTION),
)
