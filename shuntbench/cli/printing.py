"""The formats of `export` that are drawn. Qt is only loaded when one of them is asked for."""

from dataclasses import replace
from functools import partial

from shuntbench.cli.output import say
from shuntbench.cli.watching import watch
from shuntbench.formats.export.exporting import Export, Format
from shuntbench.formats.export.print_order import USUAL_VIEWS, PrintOrder, View
from shuntbench.gui.app.launch import require_qt
from shuntbench.model.project import Project
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step

_CREW_SECONDS = 20


def _views(kind: str, order: PrintOrder) -> tuple[View, ...]:
    return order.views or (USUAL_VIEWS if kind == "pdf" else (View.CHART,))


def _draw(kind: str, export: Export) -> None:
    require_qt("nothing can be drawn")
    from shuntbench.gui.io.printing.headless import draw

    draw(export.project, replace(export.order, views=_views(kind, export.order)), export.path, kind)


def with_duties(project: Project, chosen: Format, order: PrintOrder) -> Project | None:
    """With the duties that these pages need. None if the search for them is cut short before it has any."""
    views = _views(chosen.name, order) if chosen in DRAWN else ()
    if {View.DRIVERS, View.CREW}.isdisjoint(views) or project.plan.assignments or not project.plan.moves:
        return project
    require_qt("nothing can be drawn")
    say(
        "note: the plan has no duties yet, so they are worked out for these pages; the project is unchanged", aside=True
    )
    outcome = watch(run_step, project, PlanningStep.CREW, (), seconds=_CREW_SECONDS, is_empty=_has_no_duties).result
    if outcome is None:
        say("shuntbench: there are no duties to show, so nothing is written", aside=True)
    return outcome.project if outcome else None


def _has_no_duties(outcome: Outcome) -> bool:
    return not outcome.project.plan.assignments


DRAWN = tuple(
    Format(kind, f".{kind}", kind.upper(), "the pages" if kind == "pdf" else "the picture", partial(_draw, kind))
    for kind in ("pdf", "svg", "png")
)
