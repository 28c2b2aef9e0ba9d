from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from shuntbench import load_project, save_project
from shuntbench.editing import variants
from shuntbench.gui.solve.plan_all.aim_sliders import EMPHASES
from shuntbench.gui.solve.plan_all.aims_dialog import AimsDialog
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.model.aims import Aims, Preset
from shuntbench.model.plan import Plan
from shuntbench.solvers.plan_all.costs import Aim
from tests.gui.solve.test_steps import apply, dialog
from tests.solvers.test_breakdown import ON_THE_PLATFORM


def ask(desk, project=ON_THE_PLATFORM):
    desk.open(project)
    desk.press(Qt.Key_F7, Qt.ShiftModifier)
    return dialog(desk, AimsDialog)


def costs(sheet):
    return {row[0]: row[1:] for row in sheet.costs.cells.rows}


def checked(sheet):
    return [preset for preset, button in sheet.presets.items() if button.isChecked()]


def test_a_preset_is_one_undo_step_and_is_named_at_the_button(desk, tmp_path):
    sheet, button = ask(desk), desk.window.step_bar.plan_all
    assert checked(sheet) == [Preset.BALANCED] and not sheet.details.isVisible()
    for _ in range(2):
        QTest.mouseClick(sheet.presets[Preset.PEOPLE], Qt.LeftButton)
        assert checked(sheet) == [Preset.PEOPLE] and not desk.document.history.count()
    apply(desk, sheet)
    save_project(desk.document.project, tmp_path / "p.shunt")
    assert load_project(tmp_path / "p.shunt").aims.preset is Preset.PEOPLE
    assert "Fewest people" in button.toolTip() and "Fewest people" in desk.window.commands["aims"].text()
    assert desk.window.commands["aims"] in button.menu().actions()
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert desk.document.project.aims == Aims() and "Balanced" in button.toolTip()


def test_sliders_weights_and_the_cost_follow_each_other(desk):
    sheet = ask(desk)
    platforms = sheet.sliders[Aim.PLATFORM]
    QTest.keyClick(platforms.slider, Qt.Key_Right)
    assert sheet.aims == replace(Aims(), platform=2 * Aims().platform) and not checked(sheet)
    QTest.mouseClick(sheet.fold, Qt.LeftButton)
    assert sheet.fields["platform"].isVisible() and sheet.height() < 700
    sheet.fields["platform"].setValue(250)
    assert (platforms.worth.text(), costs(sheet)[Aim.PLATFORM]) == ("An hour there = 2.5 moves", ("2.2", "250", "562"))
    sheet.fields["platform"].setValue(0)
    assert (platforms.slider.value(), platforms.worth.text()) == (0, "Does not count")
    desk.document.edit(ON_THE_PLATFORM.with_plan(Plan()), "As when a run ends")
    assert Aim.MOVES not in costs(sheet) and "open task" in sheet.heading.text()
    sheet.reject()
    assert desk.document.project.aims == Aims()


@pytest.mark.parametrize("emphasis", EMPHASES, ids=lambda emphasis: emphasis.aim.name)
def test_a_slider_stays_where_it_is_put_and_can_be_brought_back(emphasis):
    assert [emphasis.position(emphasis.set_to(Aims(), place)) for place in range(9)] == list(range(9))
    assert emphasis.set_to(emphasis.set_to(Aims(), 0), emphasis.position(Aims())) == Aims()


def test_the_plan_to_resemble_is_chosen_among_the_variants(desk):
    # One variant is named like the first choice, and the one that the aims name is gone.
    project = variants.saved_as(ON_THE_PLATFORM.with_plan(Plan()), "The present plan").with_plan(ON_THE_PLATFORM.plan)
    sheet = ask(desk, replace(project, aims=Aims(like="Gone")))
    like = sheet.fields["like"]
    assert like.currentIndex() == 0 and not like.isEnabled()
    QTest.keyClick(sheet.sliders[Aim.CHANGES].slider, Qt.Key_End)
    assert Aim.CHANGES not in costs(sheet)
    QTest.keyClick(like, Qt.Key_Down)
    QTest.mouseClick(sheet.presets[Preset.MOVES], Qt.LeftButton)
    assert costs(sheet)[Aim.CHANGES][0] == "1"
    apply(desk, sheet)
    assert desk.document.project.aims.like == "The present plan"
    assert "with likeness" in desk.window.step_bar.plan_all.toolTip()


def test_the_menu_shows_the_cost_of_any_plan_with_its_total_last(desk):
    desk.open(ON_THE_PLATFORM)
    desk.window.commands["cost"].trigger()
    table = dialog(desk, TableDialog)
    table.view.sortByColumn(3, Qt.DescendingOrder)
    assert ("Moves", "1", "100", "100") in table.cells.rows and table.cells.rows[-1][0] == "In all"
