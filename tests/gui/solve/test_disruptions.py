from types import SimpleNamespace

from PySide6.QtCore import Qt

from shuntbench import Closure, check, save_robust_rail
from shuntbench.checking.difference import PlanChange
from shuntbench.formats.export.exporting import ROBUST_RAIL
from shuntbench.formats.robust_rail.exporting import companions
from shuntbench.gui.io.robust_rail_dialog import RobustRailDialog
from shuntbench.gui.solve.disruptions.form import DisruptionForm
from shuntbench.gui.solve.disruptions.repair_card import repair_card
from shuntbench.gui.solve.disruptions.replan_dialog import ReplanDialog
from shuntbench.gui.state.focus import Selection
from shuntbench.solvers.repair.replanning import Repair
from tests.analysis.test_robustness import TIGHT
from tests.gui.app.test_files import import_files
from tests.gui.sheets import click, click_line, front, press, shown
from tests.solvers.test_repair import NIGHT
from tests.yards import at, move, planned, project_of


def replan(desk):
    desk.press(Qt.Key_D, Qt.ControlModifier)
    return front(desk, ReplanDialog)


def wait_for_repairs(desk, dialog):
    desk.qtbot.waitUntil(lambda: not dialog.searching, timeout=120_000)


def test_a_delay_is_typed_and_its_repair_shown_and_accepted_as_one_undo_step(desk):
    desk.open(NIGHT)
    desk.focus.select(Selection(("x.1",)), at("20:00"))
    press(dialog := replan(desk), *"soon", Qt.Key_Return)
    assert ("'soon'" in dialog.note.text(), dialog.searching) == (True, False)
    press(dialog, *[Qt.Key_Backspace] * 4, *"20", Qt.Key_Return)
    wait_for_repairs(desk, dialog)
    assert dialog.cards.cards[0].lines == ("x: P1 → S1 (20:23)",)
    assert len({card.lines for card in dialog.cards.cards}) == len(dialog.repairs)
    chart = dialog.view.charts[1]
    desk.qtbot.waitUntil(lambda: not chart.port.follows_size)
    world = chart.projection().world
    assert world.left() < at("20:23") < world.right() < at("23:00")
    in_sight = [name for name, row in chart.rows.items() if world.top() <= row.top and row.bottom <= world.bottom()]
    assert in_sight == ["P1", "P2", "S1", "S2", "Wash"]
    assert desk.document.project is NIGHT
    press(dialog, Qt.Key_Return)
    assert (check(desk.document.project).valid, desk.document.history.undoText()) == (True, "Replan: x is 20 min late")
    desk.document.history.undo()
    assert desk.document.project is NIGHT

    desk.activate()
    dialog = replan(desk)
    dialog.form.kind.setCurrentIndex(1)
    dialog.form.name.setEditText("x")
    click(dialog.form.add_button)
    wait_for_repairs(desk, dialog)
    assert "d lacks A" in dialog.left_undone.toPlainText()
    click(dialog.form.remove_button)
    assert (dialog.repairs, dialog.accept_button.isEnabled()) == ((), False)
    press(dialog, Qt.Key_Escape)
    assert (shown(desk, ReplanDialog), desk.document.project, desk.bench.runner.job) == ([], NIGHT, None)


def test_a_plain_closure_takes_its_day_from_now_and_one_in_the_past_is_marked(qtbot):
    def close(track, span):
        form.name.setEditText(track)
        form.detail.setText(span)
        form.add()

    def lines_at(now):
        form.now.setText(now)
        form.now.committed.emit()
        return [" ".join(form.list.item(row).text().split()) for row in range(form.list.count())]

    qtbot.addWidget(form := DisruptionForm(NIGHT, SimpleNamespace(time=at("18:00"), selected_units=(), selection=None)))
    form.kind.setCurrentIndex(5)
    close("S1", "01:00-04:00")
    assert form.disruptions == [Closure("S1", at("01:00+1"), at("04:00+1"))]
    close("S2", "20:00+0-21:00")
    assert lines_at("18:00") == ["S1 is closed from 01:00 +1 until 04:00 +1", "S2 is closed from 20:00 until 21:00"]
    later = ["S1 is closed from 01:00 +2 until 04:00 +2", "Past: S2 is closed from 20:00 until 21:00"]
    assert lines_at("05:00+1") == later
    assert lines_at("soon")[0] == later[0]
    form.remove()
    assert len(form.disruptions) == len(lines_at("18:00")) == 1


def test_the_delays_tab_marks_tight_moves_and_follows_the_project(desk):
    desk.open(project_of(""))
    press(replan(desk), Qt.Key_Return, Qt.Key_Escape)
    desk.activate()
    desk.open(TIGHT)
    desk.press(Qt.Key_D, Qt.ControlModifier | Qt.ShiftModifier)
    page, bar = desk.bench.disruptions.delays, desk.bench.tabs.tabBar()
    page.settings["mean"].setValue(15)
    desk.qtbot.waitUntil(lambda: page.found is not None, timeout=120_000)
    assert desk.focus.tight_moves == TIGHT.plan.moves
    assert bar.rect().contains(bar.tabRect(0).united(bar.tabRect(bar.count() - 1)))
    assert page.departures.topLevelItem(0).text(2) == f"{page.found.risks[0].chance:.1%}"
    click_line(page.moves, 0)
    assert desk.focus.step == TIGHT.plan.moves[0]
    desk.document.edit(TIGHT.with_plan(TIGHT.plan.cut(["x.1"], 0)), "Clear")
    assert desk.focus.tight_moves == ()
    desk.qtbot.waitUntil(lambda: page.found is not None, timeout=120_000)
    assert "not planned yet" in page.summary.text()


def test_what_is_impossible_heads_the_conflicts(desk):
    desk.open(project_of("d,P1,,,,Line,06:00,A,"))
    assert desk.bench.conflicts.topLevelItem(0).text(2).startswith("Impossible: d lacks A at 06:00")


def test_a_robust_rail_plan_is_imported_and_exported(desk, pick, tmp_path):
    save_robust_rail(NIGHT, plan := tmp_path / "plan.json")
    location, scenario = companions(plan)
    import_files(desk, {"station": location, "timetable": scenario, "plan": plan})
    desk.messages()
    assert len(desk.document.project.plan.moves) == 4
    pick(tmp_path / "out.json")
    desk.window.files.export(ROBUST_RAIL)
    (dialog := front(desk, RobustRailDialog)).field.setText(str(location))
    press(dialog, Qt.Key_Return)
    desk.messages()
    assert [path.name for path in tmp_path.glob("out*")] == ["out.json"]


def test_the_parts_of_a_split_train_count_as_one_train():
    project = project_of("a,P1,Line,20:00,A+A,,,,\nx,P1,,,,Line,06:00+1,A,\ny,P2,,,,Line,07:00+1,A,")
    moves = move(project, "a.1 a.2", "P1", "S1", "20:05"), move(project, "a.1", "S1", "P1", "05:50+1")
    repaired = planned(project, *moves)
    repair = Repair(repaired, tuple(PlanChange(None, move) for move in repaired.plan.moves), True, ())
    card = repair_card(project, repair)
    assert (card.title, card.lines[0].count("\n")) == ("Changes 1 train", 1)
