"""The formats of `export` that are drawn. Qt is only loaded when one of them is asked for."""

from dataclasses import replace
from functools import partial

from shuntbench.cli.output import say
from shuntbench.cli.watching import watch
from shuntbench.formats.exporting import Export, Format
from shuntbench.formats.print_order import USUAL_VIEWS, View
from shuntbench.gui.launch import require_qt
from shuntbench.model.project import Project
from shuntbench.planning.steps import PlanningStep, run_step

_CREW_SECONDS = 20


def _draw(kind: str, export: Export) -> None:
    require_qt("nothing can be drawn")
    from shuntbench.gui.printing.headless import draw

    order = replace(export.order, views=export.order.views or (USUAL_VIEWS if kind == "pdf" else (View.CHART,)))
    needs_crew = View.DRIVERS in order.views or View.CREW in order.views
    draw(_staffed(export.project) if needs_crew else export.project, order, export.path, kind)


def _staffed(project: Project) -> Project:
    if project.plan.assignments or not project.plan.moves:
        return project
    say(
        "note: the plan has no duties yet, so they are worked out for these pages; the project is unchanged", aside=True
    )
    outcome = watch(run_step, project, PlanningStep.CREW, (), seconds=_CREW_SECONDS).result
    return outcome.project if outcome else project


DRAWN = tuple(
    Format(kind, f".{kind}", kind.upper(), "the pages" if kind == "pdf" else "the picture", partial(_draw, kind))
    for kind in ("pdf", "svg", "png")
)
