"""What a drop would do, ready to be drawn and told."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from shuntbench.checking.checker import check
from shuntbench.editing.edit import Edit
from shuntbench.gui.state.scene import Scene, StandBar
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence

_CONFLICTS_TOLD = 3


@dataclass(frozen=True)
class Ghost:
    """An `edit` of the project, or the `refusal` of one. `track` is where the train is dropped."""

    project: Project
    edit: Edit | None = None
    refusal: str = ""
    track: str | None = None

    @classmethod
    def of(cls, project: Project, attempt: Callable[[], Edit]) -> "Ghost":
        try:
            edit = attempt()
        except InputError as error:
            return cls(project, None, str(error))
        return cls(project, edit)

    @cached_property
    def scene(self) -> Scene:
        return Scene(self.edit.report if self.edit else check(self.project))

    @cached_property
    def steps(self) -> list[Activity]:
        """Those that are new or changed."""
        old = set(map(id, self.project.plan.activities))
        return [step for step in self.scene.project.plan.activities if id(step) not in old]

    @property
    def moves(self) -> list[Move]:
        return [step for step in self.steps if isinstance(step, Move)]

    @cached_property
    def bars(self) -> list[StandBar]:
        units = frozenset(self.edit.units if self.edit else ()).union(*(step.units for step in self.steps))
        return self.scene.bars_of(units)

    def lines(self) -> list[tuple[str, bool]]:
        """The heading first. Each comes with whether it tells of a conflict."""
        if (edit := self.edit) is None:
            return [(sentence(self.refusal), False)]
        moves = [f"{move.track} → {move.destination} at {self.project.show_time(move.start)}" for move in self.moves]
        lines = [(text, False) for text in (edit.title, ", ".join(moves[:4]), sentence(edit.note)) if text]
        lines += [(sentence(conflict.message), True) for conflict in edit.conflicts[:_CONFLICTS_TOLD]]
        if (more := len(edit.conflicts) - _CONFLICTS_TOLD) > 0:
            lines.append((f"And {count(more, 'other conflict')}.", True))
        lines += [("No new conflict.", False)] * (not edit.conflicts)
        if task := edit.report.task_of(edit.units):
            must = (
                ""
                if task.leave_by is None
                else f"; in the way on {task.track} by {self.project.show_time(task.leave_by)}"
            )
            lines.append((f"Still to do: {task.message}{must}.", False))
        return lines
