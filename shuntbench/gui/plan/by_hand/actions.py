"""The changes by hand that menus and keys make to the selected trains, at the time cursor."""

from collections.abc import Callable

from shuntbench.checking.occupancy import Stand
from shuntbench.editing import booking, edit, matching_only, regrouping, rematching, servicing, shifting
from shuntbench.editing.edit import Edit, for_each, named
from shuntbench.editing.relocating import relocate
from shuntbench.editing.standing import stand_at
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Activity, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence


class HandEdits:
    """Each method but `apply` and `do` only works an edit out, so that a menu can show it first."""

    def __init__(self, document: Document, focus: Focus) -> None:
        self.document, self.focus = document, focus

    def apply(self, change: Edit) -> None:
        document, focus = self.document, self.focus
        before = set(document.project.plan.activities)
        elsewhere = document.decide(change.report.project, change.title)
        if not any(set(train) & set(change.units) for train in focus.trains):
            focus.select_trains([change.units])
        if focus.step is not None and focus.step not in change.plan.activities:
            like = (a for a in change.plan.of_units(focus.step.units) if type(a) is type(focus.step))
            focus.pick_step(next((activity for activity in like if activity not in before), None))
        added = f"adds {count(len(change.conflicts), 'conflict')}" * bool(change.conflicts)
        document.said.emit("; ".join(filter(None, (change.title, change.note, added, elsewhere))) + ".")

    def do(self, attempt: Callable[[], Edit]) -> bool:
        try:
            change = attempt()
        except InputError as error:
            self.document.said.emit(sentence(str(error)))
            return False
        self.apply(change)
        return True

    @property
    def project(self) -> Project:
        return self.document.project

    def trains(self) -> list[Units]:
        if not self.focus.trains:
            raise InputError("pick a train in the to-do list, the diagram or the chart first")
        return self.focus.trains

    def stands(self) -> list[Stand]:
        return list(dict.fromkeys(stand_at(self.project, units, self.focus.time) for units in self.trains()))

    def step(self) -> Activity:
        """The one that is picked, or else the train's step that is nearest to the time cursor."""
        own, time = self.project.plan.of_units(self.trains()[0]), self.focus.time
        if not own:
            raise InputError(f"{self.project.train_name(self.trains()[0])} has no move or service yet")
        picked = [step for step in own if step == self.focus.step]
        return picked[0] if picked else min(own, key=lambda step: max(step.start - time, time - step.end, 0))

    def _each(self, title: str, change: Callable[[Project, Stand], Edit]) -> Edit:
        trains, time = [stand.units for stand in self.stands()], self.focus.time
        title = title.replace("{}", named(self.project, trains), 1)
        return for_each(self.project, trains, lambda now, units: change(now, stand_at(now, units, time)), title)

    def put_on(self, track: str) -> Edit:
        return self._each("Put {} on " + track, lambda project, stand: relocate(project, stand, track))

    def move_on(self, track: str) -> Edit:
        time = self.focus.time
        return self._each("Move {} on to " + track, lambda project, stand: relocate(project, stand, track, time))

    def bookings(self) -> list[Booking]:
        found = [booking.booking_at(self.project, units, self.focus.time) for units in self.trains()]
        if not any(found):
            raise InputError(f"{named(self.project, self.trains())} has no booking; the Park step makes them")
        return list(dict.fromkeys(filter(None, found)))

    def rebook(self, track: str) -> Edit:
        title = f"Book {named(self.project, self.trains())} on {track}"
        return for_each(self.project, self.bookings(), lambda now, one: booking.rebook(now, one, track), title)

    def shift(self, minutes: int) -> Edit:
        step = self.focus.step = self.step()
        start = shifting.snapped(self.project, step, step.start + 60 * minutes)
        if (start - step.start) * minutes <= 0:
            raise InputError(f"there is no {'later' if minutes > 0 else 'earlier'} time for {self.called(step)}")
        return shifting.shift(self.project, step, start)

    def called(self, step: Activity) -> str:
        return shifting.called(self.project, step)

    def split(self, after: int | None = None) -> Edit:
        return self._each("Split {}", lambda project, stand: regrouping.split(project, stand, self.focus.time, after))

    def couple(self) -> Edit:
        return regrouping.couple(self.project, self.stands(), self.focus.time)

    def rematch(self, departure: str) -> Edit:
        project, trains = self.project, self.trains()
        concerned = [*(unit for train in trains for unit in train), *filter(None, project.matching[departure])]
        change = matching_only.reseat if matching_only.is_only_matched(project, concerned) else rematching.rematch
        return change(project, trains, departure)

    def keep(self) -> Edit:
        if matching_only.is_only_matched(self.project, [unit for train in self.trains() for unit in train]):
            return matching_only.unseat(self.project, self.trains())
        return rematching.unmatch(self.project, self.trains())

    def swap(self) -> Edit:
        if len(self.trains()) != 2:
            raise InputError("choose two like trains to swap, with Ctrl+click")
        for one, two in (self.trains(), self.trains()[::-1]):
            seats = [match for match in self.project.plan.matches if match.unit in two]
            if seats and matching_only.is_only_matched(self.project, one + two):
                return matching_only.reseat(self.project, [one], seats[0].departure, seats[0].place)
        return rematching.swap(self.project, *self.trains())

    def add_service(self, name: str) -> Edit:
        time = self.focus.time
        return self._each("Add a service for {}", lambda now, stand: servicing.add_service(now, stand, name, time))

    def remove_service(self, service: Service) -> Edit:
        return servicing.remove_service(self.project, service)

    def unplan(self) -> Edit:
        return edit.unplan(self.project, self.trains())

    def pin(self, *, pinned: bool) -> Edit:
        return edit.pin(self.project, self.trains(), pinned=pinned)
