"""The occupancy chart, the duties and the matching, as rows of bars."""

from collections.abc import Iterator

from PySide6.QtCore import QSizeF

from shuntbench.checking.occupancy import Stand
from shuntbench.formats.export.print_order import TITLES, PrintOrder, View
from shuntbench.gui.io.printing.page import Page
from shuntbench.gui.io.printing.timeline import PrintedBar, PrintedWork, TimelineRow
from shuntbench.gui.io.printing.timeline_pages import timeline_pages
from shuntbench.gui.plan.crew.painting import lanes_of
from shuntbench.gui.solve.steps.joins import joins_of
from shuntbench.gui.state.scene import Scene
from shuntbench.gui.views.chart_rows import chart_rows
from shuntbench.gui.widgets.theme import type_colours
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Move, Service, Split, Units
from shuntbench.model.project import Project
from shuntbench.model.wording import metres

_AT_ONCE = 60
_CHART = (
    "In a row, side A is at the top.   Hatched: service   Black: split or coupling   "
    "Thin edge: runs on by the timetable   Broken edge: not planned yet   Triangle: conflict"
)
_CREW = (
    "A bar is a move, unless it says otherwise.   Broken edge: a break, or a task that nobody has   Triangle: conflict"
)
_MATCHING = "Each bar is a block, from its arrival to its departure.   Broken edge: no departure, or no units"


def _span(rows: list[TimelineRow], order: PrintOrder) -> tuple[int, int]:
    times = [time for row in rows for bar in row.bars for time in (bar.start, bar.end) if 0 <= time < FOREVER // 2]
    start = min(times, default=0) if order.start is None else order.start
    return start, max([start, *times]) if order.end is None else order.end


def _bar(project: Project, units: Units, start: int, end: int) -> PrintedBar:
    name, fill = project.label(units), type_colours(project)[project.subtypes_of(units[:1])[0].type]
    return PrintedBar(start, end, (f"{name}  {'+'.join(project.composition(units))}", name), fill)


def chart_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    project, conflicts, rows = scene.project, scene.report.conflicts, []
    work: dict[str, list[Activity]] = {}
    for activity in project.plan.activities:
        for unit in activity.units:
            work.setdefault(unit, []).append(activity)
    for name, row in chart_rows(project).items():
        bars, here = list(_bars_on(scene, name, work)), [c.start for c in conflicts if c.element == name]
        if row.worked or bars or here:
            rows.append(
                TimelineRow(name, " ".join([*project.station.services_on(name), metres(row.track.length)]), bars, here)
            )
    tracks = {row.name for row in rows}
    if elsewhere := [c.start for c in conflicts if c.element not in tracks]:
        rows.insert(0, TimelineRow("Switches", "", (), elsewhere))
    span = _span(rows, order)
    for closure in project.timetable.closures:
        closed = PrintedBar(
            closure.start, closure.end, ("closed",), marks=(PrintedWork(closure.start, closure.end, "closed"),)
        )
        rows = [row._replace(bars=[closed, *row.bars]) if row.name == closure.element else row for row in rows]
    return timeline_pages(project.calendar, TITLES[View.CHART], rows, span, body, _CHART)


def _bars_on(scene: Scene, track: str, work: dict[str, list[Activity]]) -> Iterator[PrintedBar]:
    # On the screen a train that closes up has several bars.
    stands = {bar.stand: bar.undecided for bar in scene.bars(track)}
    for stand in sorted(stands, key=lambda stand: stand.ranks):
        bar = _bar(scene.project, stand.units, stand.start, stand.end)
        if stand.calling:
            yield bar._replace(names=bar.names[-1:], fill=None, minor=True)
        # A train that is split or coupled as soon as it comes is shown by what it becomes.
        elif stand.exit or stand.open or stand.end - stand.start > _AT_ONCE:
            yield _with_work(scene.project, bar._replace(open=stands[stand]), stand, work.get(stand.units[0], []))
    for booked, booking in {bar.stand: (bar, booking) for bar, booking in scene.booked_stands(track)}.values():
        if not booking.service:
            yield _bar(scene.project, booking.units, booked.stand.start, booked.stand.end)._replace(open=True)


def _with_work(project: Project, bar: PrintedBar, stand: Stand, activities: list[Activity]) -> PrintedBar:
    """Lines for the moves would run off the page, so each end of the bar names the other track."""
    for a in activities:
        if not isinstance(a, Move):
            if a.track == stand.track and a.start < stand.end and stand.start < a.end:
                name = a.service if isinstance(a, Service) else ""
                bar = bar._replace(
                    marks=(*bar.marks, PrintedWork(max(a.start, stand.start), min(a.end, stand.end), name))
                )
        elif a.destination == stand.track and a.start <= stand.start <= a.end + _AT_ONCE:
            bar = bar._replace(before=(f"{project.calendar.show_clock(a.end)} from {a.track}", f"{a.track} →"))
        elif a.track == stand.track and a.start <= stand.end <= a.end:
            bar = bar._replace(
                after=(f"{project.calendar.show_clock(a.start)} to {a.destination}", f"→ {a.destination}")
            )
    if stand.exit and not bar.after and (leaving := project.departures_of(stand.units)):
        train, time = leaving[0].train, project.calendar.show_clock(leaving[0].time)
        bar = bar._replace(after=(f"{time} leaves as {train}", f"as {train}"))
    return bar


def crew_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    project, rows = scene.project, []
    for lane in lanes_of(project):
        pauses = (pause for duty in lane.duties for pause in duty.person.breaks)
        bars = [PrintedBar(*pause, ("break",), minor=True, open=True) for pause in pauses]
        for task in lane.tasks:
            bar = _bar(project, task.units, task.start, task.end)
            bars.append(bar._replace(names=(f"{bar.names[-1]} {_doing(task)}",), open=not lane.duties))
        if lane.name:
            rows.append(
                TimelineRow(lane.name, "", bars, [c.start for c in scene.report.conflicts if c.person == lane.name])
            )
        elif bars:
            rows.append(TimelineRow("Nobody", "", bars))
    return timeline_pages(project.calendar, "Duties", rows, _span(rows, order), body, _CREW) if rows else []


def _doing(task: Activity) -> str:
    if isinstance(task, Move):
        return f"to {task.destination}"
    return task.service if isinstance(task, Service) else "split" if isinstance(task, Split) else "couple"


def matching_pages(scene: Scene, order: PrintOrder, body: QSizeF) -> list[Page]:
    project = scene.project
    bars: dict[str, list[PrintedBar]] = {subtype.type: [] for subtype in project.fleet}
    for units, subtypes, source, departure, _ in joins_of(project):
        if source:
            since = project.timetable.time_of(source)
            bar = _bar(project, units, since, departure.time if departure else FOREVER)
            bar = bar._replace(
                before=(f"{project.calendar.show_clock(since)} on {source.track}",), open=departure is None
            )
            if departure:
                names = tuple(f"{name} → {departure.train}" for name in bar.names)
                bar = bar._replace(
                    names=names, after=(f"{project.calendar.show_clock(departure.time)} from {departure.track}",)
                )
        elif departure:
            bar = PrintedBar(
                departure.time, departure.time, (f"{departure.train} lacks {'+'.join(subtypes)}",), open=True
            )
        bars[project.subtypes[subtypes[0]].type].append(bar)
    rows = [TimelineRow(name, "", sorted(own, key=lambda bar: bar.start)) for name, own in bars.items() if own]
    return (
        timeline_pages(project.calendar, TITLES[View.MATCHING], rows, _span(rows, order), body, _MATCHING)
        if rows
        else []
    )
