"""What the window calls the presets of the aims, and the cost of a plan."""

from shuntbench.checking.checker import Report
from shuntbench.model.aims import Preset
from shuntbench.model.wording import count

PRESETS: dict[Preset | None, tuple[str, str]] = {
    Preset.BALANCED: ("Balanced", "Few moves, but clear platforms, some margin and no needless people."),
    Preset.MOVES: ("Fewest moves", "As few moves as can be, wherever trains then stand and however tight it gets."),
    Preset.MARGIN: ("Most margin", "More moves and people, if ordinary delays then make fewer departures late."),
    Preset.PEOPLE: ("Fewest people", "More moves and less margin, if the work then takes fewer shifts."),
    None: ("Your own", "Your own weights. A preset replaces them, apart from the likeness."),
}
"""The title and the explanation. None stands for weights that are no preset."""


def cost_title(report: Report) -> str:
    """Half a plan looks cheap."""
    undone = len(report.open_tasks) + len(report.crew_tasks)
    return "Cost of the present plan" + f", without its {count(undone, 'open task')}" * bool(undone)
