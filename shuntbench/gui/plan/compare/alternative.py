"""A card of a panel, with all that the comparison shows of it."""

from typing import Any, NamedTuple

from shuntbench.gui.plan.compare.course import Course, plan_course, route_course
from shuntbench.gui.plan.compare.figures import ComparedFigure, plan_figures, route_figures, stay_figures
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.widgets.cards import Card
from shuntbench.model.wording import natural
from shuntbench.stays.routes import Route
from shuntbench.stays.stay import Stay


class Alternative(NamedTuple):
    """If it is not `timed`, its times count from the start of the move."""

    card: Card
    course: Course
    figures: tuple[ComparedFigure, ...]
    acceptable: bool
    timed: bool


def alternative_of(panel: Panel, found: Any) -> Alternative:
    """Anything but a route or a stay is compared by the figures of its whole plan."""
    project, preview = panel.document.project, panel.preview(found)
    if isinstance(found, Route):
        course = route_course(project, found.steps, found.units)
        figures = route_figures(project, found, timed=preview.timed)
    else:
        report = (preview.scene or panel.document.scene).report
        own = found.units if isinstance(found, Stay) else ()
        units = sorted(preview.units, key=lambda unit: (unit not in own, natural(unit)))
        course = plan_course(report, tuple(units))
        figures = stay_figures(project, found) if isinstance(found, Stay) else plan_figures(report)
    return Alternative(panel.card(found), course, figures, found.plan is not None, preview.timed)
