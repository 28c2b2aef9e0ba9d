"""The menus of a train. Pointing at an entry shows its result in both views."""

from collections.abc import Callable
from functools import cache, partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from shuntbench.editing.booking import booking_fits
from shuntbench.editing.edit import Edit
from shuntbench.editing.fit import Fit, fits
from shuntbench.editing.rematching import departures_for
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.plan.by_hand.ghost import Ghost
from shuntbench.gui.plan.by_hand.unit_dialog import UnitDialog
from shuntbench.gui.plan.by_hand.wishes_dialog import WishesDialog
from shuntbench.gui.state.scene import ScenePreview
from shuntbench.gui.views.icons import conflict_icon, tick_icon
from shuntbench.gui.widgets.fields import menu_text, tip
from shuntbench.model.errors import InputError
from shuntbench.model.station import Use
from shuntbench.model.wording import listing, natural, sentence

Fill = Callable[[QMenu], None]


class TrainMenus:
    def __init__(self, parent: QWidget, hand: HandEdits) -> None:
        self._parent, self._hand = parent, hand

    def pop_up(self, fill: Fill, place: QPoint) -> None:
        menu = QMenu(self._parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        try:
            fill(menu)
        except InputError as error:
            self._hand.document.said.emit(sentence(str(error)))
            menu.deleteLater()
        else:
            menu.aboutToHide.connect(partial(self._hand.focus.show_preview, self._hand.focus.preview))
            menu.popup(place)

    def _entry(self, menu: QMenu, text: str, attempt: Callable[[], Edit], fit: Fit | None = None) -> None:
        hand, action = self._hand, menu.addAction(text)
        ghost = cache(lambda: Ghost.of(hand.project, attempt))

        def show() -> None:
            edit = ghost().edit
            hand.focus.show_preview(
                ScenePreview.of_plan(hand.document.report, edit.report, edit.units) if edit else None
            )
            action.setToolTip(tip("\n".join(line for line, _ in ghost().lines())))
            if fit:
                action.setIcon(_icon(Fit.FREE if edit and not edit.conflicts else Fit.CLASH))

        menu.setToolTipsVisible(True)
        action.setIcon(_icon(fit) if fit else QIcon())
        action.hovered.connect(show)
        action.triggered.connect(lambda: hand.do(attempt))

    def _submenu(self, menu: QMenu, title: str, fill: Fill) -> None:
        submenu = menu.addMenu(title)
        try:
            fill(submenu)
        except InputError:
            submenu.setEnabled(False)

    def whole(self, menu: QMenu) -> None:
        hand = self._hand
        trains, plan = hand.trains(), hand.project.plan
        if step := hand.focus.step:
            when = menu.addMenu(menu_text(f"Start {hand.called(step)}"))
            for minutes, key in ((-15, ""), (-5, "{"), (-1, "["), (1, "]"), (5, "}"), (15, "")):
                text = f"{abs(minutes)} min {'later' if minutes > 0 else 'earlier'}\t{key}"
                self._entry(when, text, partial(hand.shift, minutes))
            menu.addSeparator()
        if plan.bookings:
            self._submenu(menu, "Book on track\tB", self.booking_tracks)
        self._submenu(menu, "Put on track\tM", self.tracks)
        self._submenu(menu, f"At {hand.project.show_time(hand.focus.time)}, move on to\tX", self.onward_tracks)
        self._submenu(menu, "Match to departure\tD", self.departures)
        self._submenu(menu, "Services\tW", self.services)
        self._submenu(menu, "Split\tV", self.splits)
        menu.addAction("Allowed and forbidden tracks…\tShift+B", self.wishes)
        menu.addAction("Unit numbers and orders…\tShift+U", self.units)
        if len(trains) > 1:
            self._entry(menu, "Couple\tK", hand.couple)
        if len(trains) == 2:
            self._entry(menu, "Swap departures\tJ", hand.swap)
        menu.addSeparator()
        pinned = [unit in plan.pinned for train in trains for unit in train]
        if not all(pinned):
            self._entry(menu, "Pin\tL", partial(hand.pin, pinned=True))
        if any(pinned):
            self._entry(menu, "Unpin\tShift+L", partial(hand.pin, pinned=False))
        self._entry(menu, "Unplan\tDel", hand.unplan)

    def tracks(self, menu: QMenu) -> None:
        self._tracks(menu, None, self._hand.put_on)

    def onward_tracks(self, menu: QMenu) -> None:
        self._tracks(menu, self._hand.focus.time, self._hand.move_on)

    def _tracks(self, menu: QMenu, since: int | None, change: Callable[[str], Edit]) -> None:
        found = fits(self._hand.project, self._hand.stands()[0], since)
        self._list_tracks(menu, {track: fit for track, (fit, _) in found.items()}, change)

    def booking_tracks(self, menu: QMenu) -> None:
        hand = self._hand
        self._list_tracks(menu, booking_fits(hand.project, hand.bookings()[0]), hand.rebook, keep_marks=True)

    def wishes(self) -> None:
        self._ask(WishesDialog)

    def units(self) -> None:
        self._ask(UnitDialog)

    def _ask(self, dialog: Callable[[QWidget, HandEdits], QDialog]) -> None:
        try:
            dialog(self._parent.window(), self._hand).open()
        except InputError as error:
            self._hand.document.said.emit(sentence(str(error)))

    def _list_tracks(
        self, menu: QMenu, marks: dict[str, Fit], change: Callable[[str], Edit], *, keep_marks: bool = False
    ) -> None:
        project, found = self._hand.project, {track: fit for track, fit in marks.items() if fit is not Fit.NEVER}
        if not found:
            raise InputError("no other track can take it")
        for platforms in (False, True):
            menu.addSeparator()
            for track in sorted(found, key=natural):
                if (project.station[track].use is Use.PLATFORM) == platforms:
                    notes = listing([*["platform"] * platforms, *project.station.services_on(track)])
                    text, fit = menu_text(f"{track}\t{notes}"), found[track]
                    self._entry(menu, text, partial(change, track), None if keep_marks else fit)
                    menu.actions()[-1].setIcon(_icon(fit))

    def departures(self, menu: QMenu) -> None:
        hand, project = self._hand, self._hand.project
        if not project.timetable.fixed_units.keys().isdisjoint(unit for train in hand.trains() for unit in train):
            raise InputError("it runs on by the timetable; pick the part that stays behind")
        for departure in departures_for(project, hand.trains()):
            places = project.matching[departure.train]
            taken = f", now {project.train_name(filter(None, places))}" if all(places) else ""
            text = f"{departure.train} at {project.show_time(departure.time)}\t{'+'.join(departure.subtypes)}{taken}"
            self._entry(menu, menu_text(text), partial(hand.rematch, departure.train))
        menu.addSeparator()
        self._entry(menu, "Stay in the yard", hand.keep)

    def services(self, menu: QMenu) -> None:
        hand, units = self._hand, {unit for train in self._hand.trains() for unit in train}
        for name in hand.project.station.services:
            self._entry(menu, menu_text(f"Add '{name}'"), partial(hand.add_service, name))
        menu.addSeparator()
        for service in hand.project.plan.services:
            if not units.isdisjoint(service.units):
                text = f"Remove {hand.called(service)} at {hand.project.show_time(service.start)}"
                self._entry(menu, menu_text(text), partial(hand.remove_service, service))
        if menu.isEmpty():
            raise InputError("no track of this station offers a service")

    def splits(self, menu: QMenu) -> None:
        hand, stands = self._hand, self._hand.stands()
        units, name = min((stand.units for stand in stands), key=len), hand.project.train_name
        if len(units) < 2:
            raise InputError(f"{name(units)} is a single unit")
        for after in range(1, len(units)) if len(stands) == 1 else ():
            text = f"Into {name(units[:after])} and {name(units[after:])}"
            self._entry(menu, menu_text(text), partial(hand.split, after))
        if len(units) > 2 or len(stands) > 1:
            self._entry(menu, "Into single units", hand.split)


def _icon(fit: Fit) -> QIcon:
    return tick_icon() if fit is Fit.FREE else conflict_icon()
