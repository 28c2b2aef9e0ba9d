"""The Plan workspace: the to-do list, the two views, the conflicts and the panels, and how they work together."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from shuntbench.checking.findings import OpenTask
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.plan.by_hand.closure_dialog import ClosureDialog
from shuntbench.gui.plan.by_hand.commands import hand_commands
from shuntbench.gui.plan.by_hand.dragging import Dragging
from shuntbench.gui.plan.by_hand.menus import Fill, TrainMenus
from shuntbench.gui.plan.compare.alternatives_dialog import AlternativesDialog
from shuntbench.gui.plan.compare.comparing import Comparing
from shuntbench.gui.plan.conflict_list import ConflictList
from shuntbench.gui.plan.crew.commands import crew_commands
from shuntbench.gui.plan.crew.rows import CrewRows
from shuntbench.gui.plan.days.commands import DayCommands
from shuntbench.gui.plan.finder import Finder, SearchHit
from shuntbench.gui.plan.fixes_panel import FixesPanel
from shuntbench.gui.plan.itinerary_panel import ItineraryPanel
from shuntbench.gui.plan.navigation import Navigation
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.plan.player import Player
from shuntbench.gui.plan.routes_panel import RoutesPanel
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.plan.stays_panel import StaysPanel
from shuntbench.gui.plan.todo import ToDo, selection_of
from shuntbench.gui.solve.controller import RunController
from shuntbench.gui.solve.disruptions.commands import Disruptions
from shuntbench.gui.solve.fewest_movements.commands import ask_for_area, event_commands, fewest_commands
from shuntbench.gui.solve.fewest_movements.events import EventsView
from shuntbench.gui.solve.fewest_movements.framing import Framing
from shuntbench.gui.solve.joint_routing.commands import together_command
from shuntbench.gui.solve.plan_all.commands import plan_all_commands
from shuntbench.gui.solve.plan_all.planning import Planning
from shuntbench.gui.solve.result_view import ResultView
from shuntbench.gui.solve.review import Review
from shuntbench.gui.solve.review_page import ReviewPage
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.solve.steps.commands import step_commands
from shuntbench.gui.solve.steps.matching_view import MatchingView
from shuntbench.gui.solve.steps.stepping import Stepping
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.diagram import Diagram
from shuntbench.gui.widgets.compact_tabs import CompactTabs
from shuntbench.gui.widgets.fields import menu_text
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.model.misfits import Misfits
from shuntbench.solvers.plan_in_steps import PlanningStep


class Workbench(QSplitter):
    hint = "1–5 choose  ·  Enter accepts  ·  N next task  ·  drag a train to move it  ·  right-click for more"

    def __init__(self, document: Document, focus: Focus, searches: Searches, settings: QSettings) -> None:
        super().__init__()
        self.document, self.focus, self._searches = document, focus, searches
        # First of all, so that no widget ever sees a selection from another project.
        self._awaits_trains = False
        document.opened.connect(self._forget)
        document.inputs_changed.connect(lambda: focus.keep_to(document.project))
        self.todo, self.conflicts = ToDo(document, focus), ConflictList(document, focus, steady=True)
        self.diagram, self.chart = Diagram(document, focus), Chart(document, focus)
        self.stays, self.routes = StaysPanel(document, focus, searches), RoutesPanel(document, focus, searches)
        self.fixes, self.itinerary = FixesPanel(document, focus, searches), ItineraryPanel(document, focus)
        self.hand, self.navigation = HandEdits(document, focus), Navigation(self.diagram, self.chart)
        self.menus = TrainMenus(self, self.hand)
        self.crew = CrewRows(self.chart, self.hand)
        self.dragging = Dragging(self.chart, self.diagram, self.todo, self.hand.apply)
        self.player, self.finder = Player(document, focus), Finder(document)
        self.runner, self.review = Runner(document, searches.solvers), Review(self, document)
        self.context, self.runs = (
            CommandContext(document, focus, settings, self),
            RunController(document, self.runner, self.review),
        )
        self.stepping, self._planning = Stepping(self.context, self.runs), Planning(self.context, self.runs)
        self.review_page = ReviewPage(self.runner, self.review, self.stepping.go_on)
        self.results = ResultView(document, self.runs)
        self.events, self._framing = EventsView(document, focus, self.runs, self.navigation), Framing(self.chart)
        self.matching, self.middle = MatchingView(self.hand), QStackedWidget()
        self.tabs, self.views = CompactTabs(), QSplitter(Qt.Orientation.Vertical)
        self.disruptions = Disruptions(self.context, self.runner, searches, self.navigation, self.tabs)
        self.days = DayCommands(self.context, self.chart, self._select_on_this_day)
        self._arrange()
        self._connect()
        self._switch_panel()

    def _arrange(self) -> None:
        pages = {"Stays": self.stays, "Routes": self.routes, "Fixes": self.fixes, "Itinerary": self.itinerary}
        for title, page in (*pages.items(), ("Steps", self.review_page)):
            self.tabs.addTab(page, title)
        self.review_page.add_view(self.results)
        self.review_page.top.addWidget(self.results.compare_button)
        self.review_page.add_list(self.events)
        for view in (self.diagram, self.chart):
            view.setMinimumSize(240, 90)
        parts: dict[QWidget, int] = {self.diagram: 9, self.crew.under_chart(): 11, self.conflicts: 0}
        for i, (part, stretch) in enumerate(parts.items()):
            self.views.addWidget(part)
            self.views.setStretchFactor(i, stretch)
        self.middle.addWidget(self.views)
        self.middle.addWidget(self.matching)
        self.matching.top.addWidget(action_button("Chart", "Back to the diagram and chart (U)", self.toggle_matching))
        layout = QVBoxLayout(middle := QWidget())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.days.bar)
        layout.addWidget(self.middle, 1)
        for column in (self.todo, middle, self.tabs):
            self.addWidget(column)
        self.setStretchFactor(1, 1)
        em = self.fontMetrics().horizontalAdvance("0")
        self.setSizes([27 * em, 96 * em, 46 * em])
        self.views.setSizes([280, 340, self.conflicts.height_for(2)])
        self.setChildrenCollapsible(False)

    def _connect(self) -> None:
        for view in (self.diagram, self.chart):
            view.track_menu_asked.connect(lambda track, at: self.menus.pop_up(partial(self._track_menu, track), at))
        for source in (self.diagram, self.chart, self.todo):
            source.train_menu_asked.connect(self._train_menu)
        self.crew.menu_asked.connect(partial(self.menus.pop_up, self.crew.do.people))
        self.document.ready.connect(self._begin)
        self.stays.accepted.connect(self.select_first_task)
        self.routes.accepted.connect(self._follow_train)
        self.fixes.accepted.connect(partial(self.show_next_conflict, 1))
        self.tabs.currentChanged.connect(self._switch_panel)
        self.focus.fixes_asked.connect(self.show_fixes)
        self.player.advanced.connect(lambda: self.chart.scroll_to(self.focus.time))
        self.finder.found.connect(self._go_to)
        self.matching.table.menu_asked.connect(partial(self._train_menu, ""))
        self.stepping.started.connect(partial(self.tabs.setCurrentWidget, self.review_page))
        self.stepping.paused.connect(self._show_result)
        self.runs.started.connect(partial(self.tabs.setCurrentWidget, self.review_page))
        self.runs.ended.connect(partial(self._show_result, None))
        self._framing.framed.connect(partial(ask_for_area, self.context, self._planning.fewest_here))
        for panel in (self.stays, self.routes, self.fixes):
            panel.compare_button.clicked.connect(self._compare_alternatives)
        self.review.closed.connect(self._leave_review)

    @property
    def panel(self) -> Panel:
        page = self.tabs.currentWidget()
        return page if isinstance(page, Panel) else self.stays

    @property
    def _shows_results(self) -> bool:
        return self.tabs.currentWidget() is self.review_page and bool(self.runs.choices)

    def commands(self) -> list[Command]:
        context = self.context
        commands = [
            Command("next_task", "&Plan", "&Next open task", ("N",), partial(self.select_next_task, 1)),
            Command("previous_task", "&Plan", "Previous open task", ("Shift+N",), partial(self.select_next_task, -1)),
            Command("escape", "&Plan", "Stop, or select nothing", ("Esc",), self.escape),
            Command(
                "stays", "&Plan", "&Stays panel", ("S",), partial(self.tabs.setCurrentWidget, self.stays), apart=True
            ),
            Command("routes", "&Plan", "&Routes panel", ("R",), partial(self.tabs.setCurrentWidget, self.routes)),
            *(
                Command(f"choose_{n}", "&Plan/&Choose", f"Alternative {n}", (str(n),), partial(self.choose, n - 1))
                for n in range(1, 6)
            ),
            Command("accept", "&Plan", "&Accept", ("Return", "Enter"), self.enter, apart=True),
            Command(
                "next_move",
                "&Plan",
                "Accept next &move only",
                ("Shift+Return", "Shift+Enter"),
                self.stays.accept_next_move,
            ),
            Command("other_places", "&Plan", "Other &places for this departure", ("P",), self.stays.other_places),
            Command("from_cursor", "&Plan", "Plan anew from the &time cursor", ("T",), self.plan_from_cursor),
            Command("next_conflict", "&Plan", "Next conflict", ("G",), partial(self.show_next_conflict, 1), apart=True),
            Command(
                "previous_conflict", "&Plan", "Previous conflict", ("Shift+G",), partial(self.show_next_conflict, -1)
            ),
            Command("fixes", "&Plan", "Show &fixes", ("F",), self.show_fixes),
            Command("drop_misfits", "&Plan", "Drop all that no longer fits", (), self._drop_misfits),
            Command("close_track", "&Plan", "Close a trac&k…", (), self.close_track),
            *plan_all_commands(context, self._planning),
            *fewest_commands(context, self._planning.fewest_here),
            *step_commands(context, self.runs, self.stepping, self.toggle_matching),
            together_command(context, self.runs),
            *hand_commands(self.hand, self.menus, self._pop_up, self.unplan),
            *crew_commands(self.crew.do, self._pop_up),
            Command("itinerary", "T&rain", "I&tinerary", ("I",), self.show_itinerary, apart=True),
            *self.days.commands(),
            Command("find", "&Edit", "&Find a train or track", ("Ctrl+F", "/"), self.finder.begin, apart=True),
            *self.navigation.commands(),
            *event_commands(self.events.step),
            Command("play", "&View", "&Play", ("Space",), self.play, apart=True),
            *self.player.commands(),
            *self.disruptions.commands(),
            *Comparing(context, self._compare_alternatives).commands(),
        ]
        return [command._replace(workspace=self) for command in commands]

    def choose(self, row: int) -> None:
        (self.runs if self._shows_results else self.panel).choose(row)

    def _compare_alternatives(self) -> None:
        if self._shows_results:
            self.results.compare()
        elif self.panel.can_compare:
            AlternativesDialog(self.panel).open()
        else:
            self.document.said.emit("Comparing needs at least two cards in the panel.")

    def _pop_up(self, fill: Fill) -> None:
        self.menus.pop_up(fill, self.tabs.mapToGlobal(self.tabs.rect().topLeft()))

    def _drop_misfits(self) -> None:
        self.document.edit(replace(self.document.project, misfits=Misfits()), "Drop all that no longer fits")

    def _switch_panel(self) -> None:
        self.focus.show_preview(None)
        for panel in (self.stays, self.routes, self.fixes):
            panel.set_active(panel is self.tabs.currentWidget() and self.isVisible())

    def showEvent(self, event: QShowEvent) -> None:
        if self._awaits_trains and self.document.project.timetable.sources:
            self._begin()
        self._switch_panel()

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.pause()
        self._switch_panel()

    def _forget(self) -> None:
        self.focus.show_preview(None)
        self.focus.select(None, self.document.project.timetable.start)
        self.focus.block(frozenset())

    def toggle_matching(self) -> None:
        self._show_matching(self.middle.currentWidget() is not self.matching)

    def _show_matching(self, shown: bool) -> None:
        self.middle.setCurrentWidget(self.matching if shown else self.views)
        if self.isVisible():
            (self.matching.table if shown else self.chart).setFocus()

    def _show_result(self, step: PlanningStep | None) -> None:
        self.tabs.setCurrentWidget(self.review_page)
        if step:
            self._show_matching(step is PlanningStep.MATCH)
        if not self.isVisible():
            self.document.said.emit("The run has ended. Its result is in the Plan workspace.")

    def _leave_review(self) -> None:
        self._show_matching(False)

    def _begin(self) -> None:
        self.middle.setCurrentWidget(self.views)
        self._awaits_trains = not self.document.project.timetable.sources
        self.tabs.setCurrentWidget(self.routes if self._awaits_trains else self.stays)
        self.select_first_task()
        self.todo.setFocus()

    def select_first_task(self) -> None:
        """Of the day that the planner is working on, if it has any left."""
        if tasks := self._tasks_of_this_day() or self.document.report.open_tasks:
            self.focus.select(selection_of(tasks[0]), tasks[0].time)
        else:
            self.focus.select(None)

    def _tasks_of_this_day(self) -> list[OpenTask]:
        timetable, day = self.document.project.timetable, self.days.bar.day
        tasks = self.document.report.open_tasks if timetable.calendar else ()
        return [task for task in tasks if timetable.day_at(task.time) == day]

    def _select_on_this_day(self) -> None:
        if self._tasks_of_this_day():
            self.select_first_task()
        else:
            self.focus.select(None)

    def close_track(self, track: str = "") -> None:
        ClosureDialog(self.context, track).open()

    def select_next_task(self, step: int) -> None:
        tasks = self.document.report.open_tasks + self.document.report.crew_tasks
        chosen = [i for i, task in enumerate(tasks) if selection_of(task) == self.focus.selection]
        chosen.sort(key=lambda i: tasks[i].time != self.focus.time)
        if tasks:
            task = tasks[(chosen[0] + step) % len(tasks) if chosen else 0]
            self.focus.select(selection_of(task), task.time)

    def show_next_conflict(self, step: int) -> None:
        conflicts, shown = self.document.report.conflicts, self.focus.conflict
        at = conflicts.index(shown) + step if shown in conflicts else 0
        self.focus.show_conflict(conflicts[at % len(conflicts)] if conflicts else None)

    def show_fixes(self) -> None:
        if self.focus.conflict is None:
            self.show_next_conflict(1)
        self.middle.setCurrentWidget(self.views)
        self.tabs.setCurrentWidget(self.fixes)

    def show_itinerary(self) -> None:
        self.tabs.setCurrentWidget(self.itinerary)
        self.itinerary.list.setFocus()

    def _follow_train(self) -> None:
        """After a route is accepted, go on from where it ends."""
        if task := self.document.report.task_of(self.focus.selected_units):
            self.focus.select(selection_of(task), task.time)
        else:
            self.select_first_task()

    def _go_to(self, found: SearchHit) -> None:
        self.chart.setFocus()
        if found.selection:
            self.focus.select(found.selection, found.time)
        elif found.time is not None:
            self.focus.set_time(found.time)
        self.focus.hover(track=found.element)
        self.navigation.reveal(found.element, found.time)

    def enter(self) -> None:
        """Enter finishes typing, or presses the button that has the focus; only otherwise does it accept."""
        widget: QWidget | None = QApplication.focusWidget()
        if isinstance(widget, QPushButton):
            widget.click()
        elif widget is self.finder:
            self.finder.go()
        elif isinstance(widget, QLineEdit) or (isinstance(widget, QComboBox) and widget.isEditable()):
            (self.panel.cards if self.panel.active else self.chart).setFocus()
            self.panel.refresh()
        elif widget is self.conflicts and self.panel is not self.fixes:
            self.show_fixes()
        elif self.tabs.currentWidget() is self.review_page:
            if not self.runner.job:
                self.review.accept()
        else:
            self.panel.accept()

    def play(self) -> None:
        """Space also belongs to a button or check box that has the focus."""
        widget = QApplication.focusWidget()
        if isinstance(widget, QAbstractButton) and self.isAncestorOf(widget):
            widget.click()
        else:
            self.player.toggle()

    def escape(self) -> None:
        if self.matching.table.let_go():
            return
        if self.finder.hasFocus():
            self.finder.clear()
            self.chart.setFocus()
        elif self.runner.job:
            self.runner.stop()
        elif self.player.playing:
            self.player.pause()
        elif self.panel.searching:
            self._searches.stop()
        else:
            self.focus.select(None)

    def unplan(self) -> None:
        before = self.document.project
        if self.hand.do(self.hand.unplan) and self.document.project != before and not self.focus.others:
            self._follow_train()

    def plan_from_cursor(self) -> None:
        self.tabs.setCurrentWidget(self.stays)
        self.stays.since.set_time(self.focus.time)
        self.stays.refresh()

    def _train_menu(self, track: str, place: QPoint) -> None:
        def fill(menu: QMenu) -> None:
            self.menus.whole(menu)
            self.crew.do.add_to(menu)
            menu.addSeparator()
            menu.addAction("Improve\tCtrl+F9", self._planning.improve_selected)
            menu.addAction("Itinerary\tI", self.show_itinerary)
            if track:
                self._track_menu(track, menu.addMenu(menu_text(f"Track {track}")))

        self.menus.pop_up(fill, place)

    def _track_menu(self, track: str, menu: QMenu) -> None:
        name, blocked = menu_text(track), self.focus.blocked
        menu.addAction(f"Route from {name}", lambda: self._route(self.routes.origin, track))
        menu.addAction(f"Route to {name}", lambda: self._route(self.routes.destination, track))
        menu.addAction(
            f"{'Unblock' if track in blocked else 'Block'} {name}", lambda: self.focus.block(blocked ^ {track})
        )
        menu.addAction(f"Close {name}…", lambda: self.close_track(track))

    def _route(self, end: QComboBox, track: str) -> None:
        self.tabs.setCurrentWidget(self.routes)
        self.routes.set_end(end, track)
