from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from shuntbench.gui.io.importing.list_dialog import ListDialog
from shuntbench.gui.plan.compare.plans_dialog import PlansDialog
from shuntbench.gui.solve.joint_routing.dialog import TogetherDialog
from shuntbench.solvers.joint_routing.settings import RoutingMethod
from tests.gui.solve.test_steps import finish, shown
from tests.movement_lists import PARKING, STRANDING, THROAT, listed
from tests.yards import at, project_of


def opened(desk, kind):
    return next(dialog for dialog in desk.window.findChildren(kind) if dialog.isVisible())


def go_button(dialog):
    return dialog.findChild(QDialogButtonBox).buttons()[0]


def ask(desk):
    desk.press(Qt.Key_F6)
    dialog = opened(desk, TogetherDialog)
    dialog.form.fields["seconds"].setValue(600)
    return dialog


def route(desk, dialog):
    go_button(dialog).click()
    finish(desk)
    desk.activate()


def moved(desk):
    return sorted(move.units[0] for move in desk.document.project.plan.moves)


def test_a_list_is_imported_and_seen_in_both_views_and_a_longer_one_keeps_the_schedule(desk, tmp_path):
    (tmp_path / "station.csv").write_text(THROAT)
    (path := tmp_path / "list.csv").write_text(f"{PARKING}\na,P1,S1,20:00,20:10,A")
    desk.window.commands["import_movements"].trigger()
    dialog = opened(desk, ListDialog)
    dialog.fields["Movements"].setText(str(path))
    go_button(dialog).click()
    assert dialog.problem.text() == "Choose the file of the station."
    dialog.fields["Station"].setText(str(tmp_path / "station.csv"))
    go_button(dialog).click()
    desk.activate()
    desk.wait()
    assert all(any(spot.units == ("a",) for spot in view.spots) for view in (desk.bench.diagram, desk.bench.chart))
    route(desk, ask(desk))
    desk.document.history.setClean()
    path.write_text(STRANDING)
    desk.window.commands["import_movements"].trigger()
    dialog = opened(desk, ListDialog)
    dialog.fields["Movements"].setText(str(path))
    go_button(dialog).click()
    assert (moved(desk), [task.train for task in desk.document.report.open_tasks]) == (["a"], ["b"])


def test_methods_are_compared_and_the_choice_is_one_undo_step(desk):
    desk.open(listed(STRANDING))
    dialog = ask(desk)
    dialog.methods[RoutingMethod.SUCCESSIVE].setChecked(True)
    route(desk, dialog)
    assert ([choice.name for choice in desk.bench.runs.choices], moved(desk)) == (
        ["Search", "One at a time"],
        ["a", "b"],
    )
    desk.press(Qt.Key_2)
    assert moved(desk) == ["a"]
    assert any("b is not routed from P2 to S2: it could run from 20:00:40" in text for text in shown(desk))
    desk.press(Qt.Key_C)
    plans = opened(desk, PlansDialog)
    assert [plan.name for plan in plans.view.pair] == ["One at a time", "Search"]
    plans.take_buttons[1].click()
    assert moved(desk) == ["a", "b"]
    desk.document.undo()
    assert (moved(desk), desk.document.history.canUndo(), desk.bench.runs.choices) == ([], False, ())


def test_the_selected_trains_or_a_span(desk):
    desk.open(listed(f"{STRANDING}\nc,P1,S1,21:00,21:10,A"))
    desk.focus.select_trains([("b",), ("c",)])
    route(desk, ask(desk))
    assert moved(desk) == ["b", "c"]
    desk.document.undo()
    dialog = ask(desk)
    dialog.in_span.setChecked(True)
    dialog.end.setText("19:00")
    assert ("ends before it starts" in dialog.summary.text(), go_button(dialog).isEnabled()) == (True, False)
    dialog.end.setText("20:30")
    route(desk, dialog)
    assert moved(desk) == ["a", "b"]


def test_the_chart_spans_the_last_deadline(desk):
    desk.open(listed(f"{PARKING}\na,P1,S1,20:00,05:00,A"))
    assert desk.bench.chart.projection().world.right() > at("05:00+1")
    assert desk.document.scene.bars("P1")[-1].end == at("05:00+1")


def test_there_is_nothing_to_route_on_a_day_without_moves(desk):
    desk.open(project_of("a,P1,Line,20:00,A,,,,"))
    dialog = ask(desk)
    assert ("nothing to route" in dialog.summary.text(), go_button(dialog).isEnabled()) == (True, False)
    dialog.reject()
