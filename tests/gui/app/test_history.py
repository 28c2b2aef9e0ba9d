import random

import pytest
from PySide6.QtCore import Qt

from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.model.errors import InputError
from tests.editing.test_by_hand import random_night
from tests.random_edits import inputs_edit, plan_edit
from tests.random_station_edits import random_edit


def any_edit(project, rng):
    kind = rng.random()
    if kind < 0.7:
        return plan_edit(project, rng).report.project
    return inputs_edit(project, rng) if kind < 0.9 else random_edit(rng, project)


@pytest.mark.parametrize("seed", range(5))
def test_any_edits_can_be_undone_redone_saved_and_opened(desk, seed, tmp_path):
    rng, document, window = random.Random(seed), desk.document, desk.window
    desk.open(random_night(seed))
    states = [document.project]
    while len(states) < 30:
        try:
            document.edit(any_edit(document.project, rng), "Edit")
        except InputError:
            continue
        if document.project is not states[-1]:
            states.append(document.project)
            window.focus.select_trains([(unit,) for unit in document.project.timetable.units][:1])
            window.show_workspace(rng.choice([desk.bench, desk.bench, *window.workspaces.values()]))
            window.repaint()
            save_project(document.project, tmp_path / "p.shunt")
            assert load_project(tmp_path / "p.shunt") == document.project
    window.show_workspace(desk.bench)
    desk.bench.show_itinerary()
    for key, expected in ((Qt.Key_Z, states[-2::-1]), (Qt.Key_Y, states[1:])):
        for state in expected:
            desk.press(key, Qt.ControlModifier)
            assert document.project == state
    assert not document.history.canRedo()
