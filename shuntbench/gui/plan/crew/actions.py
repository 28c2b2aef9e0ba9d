"""What menus and keys do to the person of the picked task."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QMenu

from shuntbench.checking.roster import Duty, roster_of, task_name
from shuntbench.editing import crewing
from shuntbench.editing.edit import Edit
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.widgets.fields import menu_text
from shuntbench.model.assignments import Task, role_for
from shuntbench.model.crew import one_who_is
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, sentence


class CrewActions:
    def __init__(self, hand: HandEdits) -> None:
        self._hand, self._document, self._focus = hand, hand.document, hand.focus

    def task(self) -> Task:
        """The one that is picked, or else the selected train's task that is nearest to the time cursor."""
        project, time = self._document.project, self._focus.time
        if not project.people:
            raise InputError("there is no crew yet: list one under Tables, or run the Crew step")
        train = self._hand.trains()[0]
        if not (own := project.tasks_among(project.plan.of_units(train))):
            raise InputError(f"{project.train_name(train)} has no move, split or coupling yet")
        return min(own, key=lambda task: (task != self._focus.step, max(task.start - time, time - task.end, 0)))

    def _do(self, attempt: Callable[[], Edit]) -> None:
        try:
            edit = attempt()
        except InputError as error:
            self._document.said.emit(sentence(str(error)))
        else:
            elsewhere = self._document.decide(edit.report.project, edit.title)
            added = f"adds {count(len(edit.conflicts), 'conflict')}" * bool(edit.conflicts)
            self._document.said.emit("; ".join(filter(None, (edit.title, added, elsewhere))) + ".")

    def give(self, task: Task, name: str | None) -> None:
        self._do(lambda: crewing.give(self._document.project, task, name))

    def take_away(self) -> None:
        self._do(lambda: crewing.give(self._document.project, self.task(), None))

    def pass_on(self, step: int) -> None:
        """To the next person down or up the rows who is free for it."""

        def attempt() -> Edit:
            project, task = self._document.project, self.task()
            duties = roster_of(project).duties
            free = {duty.person for duty in crewing.free_for(project, duties, task)}
            at = next((n for n, duty in enumerate(duties) if task in duty.tasks), -1 if step > 0 else 0)
            in_turn = (duties[(at + step * n) % len(duties)].person for n in range(1, len(duties) + 1))
            if not (person := next((person for person in in_turn if person in free), None)):
                raise InputError(f"no other {one_who_is(role_for(task))} is free for {task_name(project, task)}")
            return crewing.give(project, task, person.name)

        self._do(attempt)

    def clear(self) -> None:
        self._do(lambda: crewing.without_assignments(self._document.project))

    def make_list(self) -> None:
        self._do(lambda: crewing.listing_the_called_in(self._document.project))

    def add_to(self, menu: QMenu) -> None:
        """For the menu of a train, if it has a task and there are people."""
        with suppress(InputError):
            self.task()
            self.people(menu.addMenu("Crew\tY"))

    def people(self, menu: QMenu) -> None:
        """Those who are free come first."""
        project, task = self._document.project, self.task()
        roster, role = roster_of(project), role_for(task)
        free = crewing.free_for(project, roster.duties, task)
        menu.addAction(menu_text(f"For {task_name(project, task)} at {project.show_time(task.start)}")).setEnabled(
            False
        )
        others = (duty for duty in roster.duties if role in duty.person.roles)
        nearest: dict[str, Duty] = {duty.person.name: duty for duty in free}
        for duty in sorted(others, key=lambda duty: max(duty.person.start - task.start, task.end - duty.person.end, 0)):
            nearest.setdefault(duty.person.name, duty)
        for duty in nearest.values():
            person = duty.person
            on_shift = person.start <= task.start and task.end <= person.end
            state = "has it" if task in duty.tasks else "free" if duty in free else "clash" if on_shift else "off shift"
            action = menu.addAction(f"{menu_text(person.name)}\t{state}", partial(self.give, task, person.name))
            action.setEnabled(task not in duty.tasks)
        menu.addSeparator()
        menu.addAction("Nobody", partial(self.give, task, None)).setEnabled(task not in roster.unstaffed)
