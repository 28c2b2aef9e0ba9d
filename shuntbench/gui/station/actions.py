"""What can be done to the selection without dragging, for the Station menu, the keys and the context menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QMenu

from shuntbench.editing.station import building, placing, wiring
from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.gui.station.edited_station import EditedStation, StationEdit
from shuntbench.gui.station.editing_view import EditingView
from shuntbench.gui.station.gestures import named
from shuntbench.gui.station.snapping import COLUMN_STEP, level_step
from shuntbench.gui.station.tools import TOOLS
from shuntbench.model.errors import InputError
from shuntbench.model.station import BUFFER, OPEN, Kind, Side
from shuntbench.model.wording import natural

DIRECTIONS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
_LONGEST_JUMP = 60


class Actions:
    def __init__(self, draft: EditedStation, view: EditingView) -> None:
        self._draft, self._view = draft, view
        view.nudged.connect(self.nudge)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._show_menu)

    def _do(self, verb: str, pieces: list[Piece], edit: Callable[[Sketch], object]) -> None:
        if not pieces:
            self._view.refuse(f"Select something to {verb.lower()} first")
            return
        outcome = StationEdit(f"{verb} {named([self._draft.sketch.title(piece) for piece in pieces])}")

        def run(sketch: Sketch) -> StationEdit:
            edit(sketch)
            return outcome

        self._view.attempt(run)

    def _to_each(self, verb: str, names: list[str], edit: Callable[[Sketch, str], None]) -> None:
        def run(sketch: Sketch) -> None:
            for name in names:
                edit(sketch, name)

        self._do(verb, list(names), run)

    def _ports(self) -> list[Port]:
        """Those of the selected parts, and one for each selected rail."""
        sketch, selection = self._draft.sketch, self._draft.selection
        return [port for port in sketch.rails if port in selection or port.name in selection]

    def remove(self) -> None:
        pieces = list(self._draft.selection)
        self._do("Remove", pieces, partial(building.remove, pieces=pieces))

    def disconnect(self) -> None:
        rails = [port for port in self._ports() if self._draft.sketch.rails[port].end]
        self._do("Disconnect", list(self._draft.selection), partial(building.remove, pieces=rails))

    def flip(self) -> None:
        self._to_each("Flip", self._draft.parts, placing.flip)

    def turn_round(self) -> None:
        self._to_each("Turn", self._draft.parts, placing.turn_round)

    def resize(self, columns: float) -> None:
        def edit(sketch: Sketch, name: str) -> None:
            # A free end gives way first, so that the switches stay where they are.
            ports = [Port(name, side) for side in Side]
            port = max(ports, key=lambda port: (sketch.rails[port].end is None, sketch.outlet(port).direction))
            (x, _), direction = sketch.outlet(port)
            placing.resize(sketch, port, x + direction * columns)

        self._to_each("Resize", [n for n in self._draft.parts if self._draft.sketch.parts[n].element.is_track], edit)

    def nudge(self, dx: int, dy: int) -> None:
        """One step of the grid, or as many as it takes to get past what is in the way."""
        names, ports, step = self._draft.parts, self._ports(), level_step(self._draft.sketch)

        def edit(sketch: Sketch) -> None:
            for port in () if names else ports:
                course = sketch.rails[port].course
                placing.set_level(sketch, port, course[len(course) // 2][1] + dy * step)
            jumps = [(steps * dx * COLUMN_STEP, steps * dy * step) for steps in range(1, _LONGEST_JUMP)]
            placing.move(sketch, names, *next((jump for jump in jumps if fits(*jump)), jumps[0]))

        def fits(across: float, down: float) -> bool:
            try:
                placing.move(self._draft.sketch.copy(), names, across, down)
            except InputError:
                return False
            return True

        self._do("Move", list(names or self._draft.selection), edit)

    def connect(self) -> None:
        """Pick up a free end of the selection; asked again, the next one."""
        free = [port for port in self._ports() if self._draft.sketch.rails[port].end is None]
        held = self._view.gesture.ignoring if self._view.gesture else ()
        if free:
            self._view.pull(free[(next((i for i, port in enumerate(free) if port in held), -1) + 1) % len(free)])
        else:
            self._view.refuse("Select something with a free end first")

    def go_on(self, step: int) -> None:
        """To the next track or junction by name or, while aiming, to the next free end."""
        sketch, view = self._draft.sketch, self._view
        if view.is_aiming:
            held = view.gesture.ignoring if view.gesture else ()
            if ends := sorted((port for port in sketch.free_ends() if port not in held), key=sketch.tip):
                at = view.aim().end
                view.point_to(ends[(ends.index(at) + step) % len(ends) if at in ends else 0])
        elif names := sorted(sketch.parts, key=lambda name: (sketch.parts[name].is_junction, natural(name))):
            chosen = self._draft.parts
            name = names[(names.index(chosen[0]) + step) % len(names) if chosen else 0]
            self._draft.select([name])
            view.reveal(sketch.parts[name].line[0])

    def show_all(self) -> None:
        self._view.frame([point for rail in self._draft.sketch.rails.values() for point in rail.course])

    def show_selection(self) -> None:
        if points := [point for piece in self._draft.selection for point in self._draft.sketch.course_of(piece)]:
            self._view.frame(points)

    def lay_out(self) -> None:
        self._draft.drop_drawing()
        self.show_all()

    def _show_menu(self, place: QPoint) -> None:
        draft, view, menu = self._draft, self._view, QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        aim, picked = view.aim(QPointF(place)), view.picked(QPointF(place))
        if not (picked and picked <= draft.selection):
            draft.select(picked)
        adding = menu.addMenu("Add here")
        for tool in TOOLS[1:]:
            adding.addAction(tool.title, partial(view.attempt, partial(tool.draw, start=aim)))
        if end := aim.end:
            menu.addAction("Connect this end to…\tC", partial(view.pull, end))
            stop, title = (
                (OPEN, "Make it an open end")
                if draft.sketch.rails[end].stop == BUFFER
                else (BUFFER, "Put a buffer stop")
            )
            edit = partial(wiring.set_stop, port=end, stop=stop)
            menu.addAction(title, partial(self._do, "Change", [end], edit))
        menu.addSeparator()
        self._offer_for_selection(menu)
        menu.addSeparator()
        menu.addAction("Show all\tA", self.show_all)
        menu.addAction("Lay out automatically", self.lay_out).setEnabled(bool(draft.document.project.station.drawing))
        menu.popup(view.mapToGlobal(place))

    def _offer_for_selection(self, menu: QMenu) -> None:
        sketch = self._draft.sketch
        kinds = {sketch.parts[name].element.kind for name in self._draft.parts}
        if self._draft.selection:
            moving = menu.addMenu("Move")
            for title, direction in DIRECTIONS.items():
                moving.addAction(f"{title}\t{title}", partial(self.nudge, *direction))
        for title, run, applies in (
            ("Draw longer\tShift+Right", partial(self.resize, 1), Kind.TRACK in kinds),
            ("Draw shorter\tShift+Left", partial(self.resize, -1), Kind.TRACK in kinds),
            ("Flip\tF", self.flip, kinds and not kinds & {Kind.TRACK, Kind.LINK}),
            ("Turn round\tT", self.turn_round, kinds == {Kind.SWITCH}),
            ("Disconnect\tShift+C", self.disconnect, any(sketch.rails[port].end for port in self._ports())),
            ("Remove\tDel", self.remove, self._draft.selection),
        ):
            if applies:
                menu.addAction(title, run)
