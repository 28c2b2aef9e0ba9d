"""The runs of the methods for a whole day, and of Improve and Fewest movements for a part of it."""

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.gui.command import CommandContext
from shuntbench.gui.solve.controller import Attempt, Finished, PlanningRun, ResultChoice, RunController
from shuntbench.gui.solve.fewest_movements.settings_dialog import fewest_settings
from shuntbench.gui.solve.plan_all.search_settings import SearchSettings
from shuntbench.gui.widgets.cards import Card
from shuntbench.gui.widgets.settings_form import recalled
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.fewest_movements.settings import Area
from shuntbench.solvers.methods import DEFAULT_METHOD, METHODS, PlanningMethod
from shuntbench.solvers.outcome import Appraisal, Outcome
from shuntbench.solvers.plan_all.alternatives import appraisals
from shuntbench.solvers.plan_all.breakdown import plan_to_resemble
from shuntbench.solvers.plan_all.whole import improve

_AREA_SECONDS = 15


class Planning:
    """The details of a run of Greedy or Fewest movements are its settings."""

    def __init__(self, context: CommandContext, runs: RunController) -> None:
        self._context, self._runs = context, runs

    def run(self, name: str = DEFAULT_METHOD, area: Area | None = None) -> None:
        settings = replace(fewest_settings(self._context.store, self._context.document.project), area=area)
        method = METHODS[name].with_settings(settings)
        details = None if method is METHODS[name] else settings
        self._start(method._replace(seconds=_AREA_SECONDS) if area else method, (), details)

    def fewest_here(self, area: Area) -> None:
        self.run("fewest-moves", area)

    def improve_selected(self) -> None:
        self.improve(tuple(unit for train in self._context.focus.trains for unit in train))

    def improve(self, units: Units) -> None:
        document = self._context.document
        if units := tuple(unit for unit in units if unit in document.project.timetable.units):
            self._start(METHODS[DEFAULT_METHOD]._replace(title="Improve", run=improve), (units,), None)
        else:
            document.said.emit("Select the trains to improve first; Ctrl+click selects several.")

    def _start(self, method: PlanningMethod, arguments: tuple[object, ...], details: object) -> None:
        settings = recalled(self._context.store, SearchSettings)
        attempt = Attempt(method.title, method.run, settings.seconds or method.seconds, arguments, settings.seed)
        self._runs.start(PlanningRun(method.title, (attempt,), self._choices, details=details))

    def _choices(self, finished: Sequence[Finished]) -> list[ResultChoice]:
        outcome = finished[0].outcome
        # A job that was cut short leaves one plan, which it has not appraised.
        appraised = outcome.appraisals or appraisals(outcome.alternatives, plan_to_resemble(self._runs.before))
        return [
            ResultChoice(f"Plan {number}", _outcome_for(project, one, outcome), _card(project, one))
            for number, (project, one) in enumerate(zip(outcome.alternatives, appraised, strict=True), 1)
        ]


def _outcome_for(project: Project, appraisal: Appraisal, best: Outcome) -> Outcome:
    """Whether the moves are the fewest is only known for as many as the best plan has."""
    as_many = len(project.plan.moves) == len(best.project.plan.moves)
    figures = tuple(figure for figure in best.figures if as_many or figure.key != "optimal")
    return replace(best, project=project, figures=figures, tables=(appraisal.costs,))


def _card(project: Project, appraisal: Appraisal) -> Card:
    report = check(project)
    undone = len(report.open_tasks) + len(report.conflicts) + len(report.crew_tasks)
    moves, lines = count(report.figures.moves, "move"), (" · ".join(appraisal.figures),)
    return Card(appraisal.title, moves, lines, f"{undone} to do" * bool(undone))
