"""The list of moves, and a sheet for each driver and shunter."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QSizeF

from shuntbench.checking.roster import Duty, roster_of
from shuntbench.formats.export.print_order import TITLES, PrintOrder, View
from shuntbench.gui.io.printing.page import Page
from shuntbench.gui.io.printing.table_pages import table_pages
from shuntbench.gui.state.scene import Scene
from shuntbench.model.assignments import Task
from shuntbench.model.plan import Activity, Move, Service, Split
from shuntbench.model.project import Project
from shuntbench.model.station import Kind
from shuntbench.model.walking import walks_of
from shuntbench.model.wording import count, listing, sentence

_SHEET_TYPE = 10
_ORDER = "Units are listed from side A to side B of the track on which the work starts."


def _times(project: Project, start: int, end: int) -> tuple[str, str]:
    return project.show_time(start), project.show_time(end)


def _train(project: Project, activity: Activity) -> tuple[str, str]:
    return project.train_name(activity.units), "+".join(project.composition(activity.units))


def _way(project: Project, move: Move) -> str:
    turns = set(project.station.reversals(move.route))
    return ", ".join(
        f"{name} (reverse)" if i in turns else name
        for i, name in enumerate(move.route[1:-1], 1)
        if project.station[name].kind is Kind.TRACK
    )


def _work(project: Project, activity: Activity) -> str:
    if isinstance(activity, Move):
        way = _way(project, activity)
        return f"Drive from {activity.track} to {activity.destination}" + f" via {way}" * bool(way)
    if isinstance(activity, Service):
        return f"Service '{activity.service}' on {activity.track}"
    parts = listing(map(project.train_name, activity.parts))
    return f"{'Split into' if isinstance(activity, Split) else 'Couple'} {parts} on {activity.track}"


def move_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    """The moves, then the other work, then what is wrong or open. A move keeps its number in any span."""
    project, report = scene.project, scene.report
    people = {task: duty.person.name for duty in roster_of(project).duties for task in duty.tasks}
    moves = [
        (
            str(n),
            *_times(project, m.start, m.end),
            *_train(project, m),
            m.track,
            m.destination,
            _way(project, m),
            people.get(m, ""),
        )
        for m, n in _numbers(project).items()
        if order.covers(m.start, m.end)
    ]
    others = [
        (
            *_times(project, a.start, a.end),
            *_train(project, a),
            _work(project, a),
            people.get(a, ""),
        )
        for a in project.plan.activities
        if not isinstance(a, Move) and order.covers(a.start, a.end)
    ]
    problems = [(c.start, "Conflict", sentence(c.message)) for c in report.conflicts]
    problems += [(t.time, "Open task", f"{t.train} on {t.track}: {t.message}") for t in report.open_tasks]
    wrong = [(project.show_time(time), *rest) for time, *rest in sorted(problems) if order.covers(time, time)]
    header = ("No.", "Start", "End", "Train", "Units", "From", "To", "Via", "Driver")
    pages = table_pages(TITLES[View.MOVES], count(len(moves), "move"), [header, *moves], body, legend=_ORDER)
    if others:
        table = [("Start", "End", "Train", "Units", "Work", "Person"), *others]
        pages += table_pages("Services, splits and couplings", count(len(others), "task"), table, body, legend=_ORDER)
    if wrong:
        pages += table_pages(
            "Conflicts and open tasks", "To settle before the plan is used", [("Time", "Kind", "What"), *wrong], body
        )
    return pages


def _numbers(project: Project) -> dict[Move, int]:
    return {move: n for n, move in enumerate((a for a in project.plan.activities if isinstance(a, Move)), 1)}


def driver_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    project, roster, pages = scene.project, roster_of(scene.project), []
    numbers = _numbers(project)

    def row(task: Task, walk: str = "") -> Sequence[str]:
        number = str(numbers[task]) if isinstance(task, Move) else ""
        return *_times(project, task.start, task.end), walk, *_train(project, task), _work(project, task), number

    def sheet(title: str, subtitle: str, rows: Sequence[Sequence[str]]) -> list[Page]:
        table = [("Start", "End", "Walk first", "Train", "Units", "Work", "Move"), *rows]
        return table_pages(title, subtitle, table, body, size=_SHEET_TYPE, legend=_ORDER)

    for duty in roster.duties:
        person = duty.person
        if timed := [(t.start, row(t, walk)) for t, walk in _walks(project, duty) if order.covers(t.start, t.end)]:
            about = (
                f"{listing(person.roles).capitalize()}, shift {project.calendar.show_span((person.start, person.end))}"
            )
            about += f", {count(len(timed), 'task')}"
            timed += [
                (b[0], (*_times(project, *b), "", "", "", "Break", "")) for b in person.breaks if order.covers(*b)
            ]
            pages += sheet(person.name, about, [cells for _, cells in sorted(timed, key=lambda entry: entry[0])])
    if left := [row(task) for task in roster.unstaffed if order.covers(task.start, task.end)]:
        pages += sheet("Not given to anybody", count(len(left), "task"), left)
    return pages


def _walks(project: Project, duty: Duty) -> Iterator[tuple[Task, str]]:
    walks = walks_of(project.station, project.rules)
    for before, task in zip((None, *duty.tasks), duty.tasks, strict=False):
        seconds = walks.between(before, task) if before else 0
        yield task, f"{-(-seconds // 60)} min to {task.track}" * bool(seconds)
