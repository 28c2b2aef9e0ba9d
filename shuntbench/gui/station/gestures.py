"""Drags in the editor. Each tells what it would do if it ended at a place; only the drop edits the project."""

from collections.abc import Callable
from typing import NamedTuple

from shuntbench.editing.station import placing
from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.editing.station.strokes import StrokeEnd, pull_end
from shuntbench.gui.station.edited_station import StationEdit
from shuntbench.gui.station.snapping import COLUMN_STEP, level_step, snapped
from shuntbench.gui.station.tools import Tool
from shuntbench.model.station import Point
from shuntbench.model.wording import count, listing


class EditingGesture(NamedTuple):
    """One drag. `edit` gets what is aimed at, apart from what it is `ignoring`, and the pointer's own place."""

    edit: Callable[[Sketch, StrokeEnd, Point], StationEdit]
    ignoring: tuple[Piece, ...] = ()


def named(names: list[str]) -> str:
    return names[0] if len(names) == 1 else count(len(names), "element")


def side_effects(before: Sketch, after: Sketch) -> str:
    """A switch in the middle of a track costs standing room, which is easily overlooked in the drawing."""
    cut = [name for name, part in before.parts.items() if after.parts[name].element.length < part.element.length]
    return f", which cuts {listing(cut)} in two" if cut else ""


def placing_with(tool: Tool) -> EditingGesture:
    return EditingGesture(lambda sketch, aim, _: tool.draw(sketch, aim))


def stroke(tool: Tool, start: StrokeEnd) -> EditingGesture:
    return EditingGesture(lambda sketch, aim, _: tool.draw(sketch, start, aim), (start.end,) if start.end else ())


def pulling(port: Port) -> EditingGesture:
    return EditingGesture(lambda sketch, aim, _: StationEdit(pull_end(sketch, port, aim)), (port, port.name))


def moving(names: list[str], held: str, grip: Point) -> EditingGesture:
    def edit(sketch: Sketch, _: StrokeEnd, point: Point) -> StationEdit:
        level = sketch.parts[held].line[0][1]
        climb = snapped(level + point[1] - grip[1], 0.5 if level % 1 else level_step(sketch)) - level
        # By whole steps, so that what the automatic layout lined up off the grid stays in line.
        placing.move(sketch, names, snapped(point[0] - grip[0], COLUMN_STEP), climb)
        return StationEdit(f"Move {named(names)}")

    return EditingGesture(edit)


def resizing(port: Port) -> EditingGesture:
    def edit(sketch: Sketch, _: StrokeEnd, point: Point) -> StationEdit:
        placing.resize(sketch, port, snapped(point[0], COLUMN_STEP))
        return StationEdit(f"Resize {port.name}")

    return EditingGesture(edit)


def levelling(port: Port) -> EditingGesture:
    def edit(sketch: Sketch, _: StrokeEnd, point: Point) -> StationEdit:
        placing.set_level(sketch, port, snapped(point[1], level_step(sketch)))
        return StationEdit(f"Move {sketch.title(port)}")

    return EditingGesture(edit)
