"""The command that starts next week's project."""

from shuntbench.editing.days.next_week import next_week
from shuntbench.gui.app.files import Files
from shuntbench.gui.command import CommandContext
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, sentence
from shuntbench.solvers.outcome import Table


def start_next_week(context: CommandContext, files: Files) -> None:
    """Opens it in place of this week's project, with a list of what has changed."""
    document = context.document
    try:
        week, changes = next_week(document.project)
    except InputError as error:
        document.said.emit(sentence(str(error)))
        return
    if files.may_discard():
        files.adopt(week, saved=False)
        left = count(len(document.report.open_tasks) + len(document.report.crew_tasks), "open task")
        document.said.emit(f"Started {week.calendar}: {count(len(week.plan.moves), 'move')} kept, {left}.")
        rows = [tuple(change) for change in changes] or [("Nothing", "", "the trains and closures are this week's")]
        table = Table(f"Changes for {week.calendar}", ("Change", "Of", "Details"), tuple(rows))
        TableDialog(context.window, table, week.calendar).show()
