"""The commands for plans that repeat: copying a day, and starting next week."""

from pathlib import Path
from typing import Annotated

import typer

from shuntbench.checking.checker import check
from shuntbench.cli.output import AsJson, ProjectFile, print_json, print_table, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.projects import OUTPUT, report_keys
from shuntbench.editing.days import copying
from shuntbench.editing.days import next_week as following
from shuntbench.editing.days.like_days import like_days
from shuntbench.formats.files import at
from shuntbench.formats.project.project_file import load_project
from shuntbench.formats.tables.reading.operating_days import read_days
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, sentence


def _days(calendar: Calendar, option: str, text: str) -> list[int]:
    with at(option):
        named = calendar.day_named(text)
        days = read_days(text).within(calendar) if named is None else [named]
        if not days or not 0 <= days[0] < calendar.days:
            raise InputError(f"'{text}' is not within {calendar}")
    return days


def copy_day(
    project: ProjectFile,
    output: Annotated[Path, OUTPUT],
    day: Annotated[str, typer.Option(metavar="DAY", help="The day whose plan is copied.", show_default=False)],
    to: Annotated[str | None, typer.Option(metavar="DAYS", help="Such as Tue-Thu. By default, its like days.")] = None,
    as_json: AsJson = False,
) -> None:
    """Copy a day's plan to other days. What does not fit there is left open."""
    file, loaded = OutputFile(output), load_project(project)
    if not loaded.calendar:
        raise InputError(f"{project}: has no dates; import it with --first-day")
    source, *others = _days(loaded.calendar, "--day", day)
    if others:
        raise InputError(f"--day: name one day, such as {loaded.calendar.day_name(source)}")
    targets = like_days(loaded.timetable)[source] if to is None else _days(loaded.calendar, "--to", to)
    with at(project):
        if targets == [source] and to is None:
            raise InputError(f"no other day is like {loaded.calendar.day_name(source)}; name the days with --to")
        edit = copying.copy_day(loaded, source, targets)
    file.save(edit.report.project)
    if as_json:
        dates = [str(loaded.calendar.date_of(target)) for target in targets if target != source]
        print_json(report_keys(edit.report) | {"days": dates, "notes": [edit.note]} | file.keys)
    else:
        say(sentence(f"{edit.title}: {edit.note}"))
    raise typer.Exit(file.status(edit.report.valid))


def next_week(project: ProjectFile, output: Annotated[Path, OUTPUT], as_json: AsJson = False) -> None:
    """Start next week's project, with the units left in the yard and the same plan wherever it fits."""
    file, loaded = OutputFile(output, (project,)), load_project(project)
    with at(project):
        week, changes = following.next_week(loaded)
    file.save(week)
    report = check(week)
    if as_json:
        dates = {"first_day": str(week.calendar.first_day), "last_day": str(week.calendar.last_day)}
        print_json(report_keys(report) | dates | {"changes": [change._asdict() for change in changes]} | file.keys)
    else:
        if changes:
            print_table(("Change", "Of", "Details"), changes)
        left = count(len(report.open_tasks) + len(report.crew_tasks), "open task")
        say(f"Wrote {week.calendar} to {file.written}: {count(len(week.plan.moves), 'move')} kept, {left}")
    raise typer.Exit(file.status(report.valid))
