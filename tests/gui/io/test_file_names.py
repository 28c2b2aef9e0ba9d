from dataclasses import replace
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QFileDialog

from shuntbench.formats.export.exporting import FORMATS, ROBUST_RAIL
from shuntbench.gui.io.file_names import file_stem
from tests.yards import project_of


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Köln Messe/Deutz", "Köln Messe-Deutz"),
        ("Frankfurt (Main) Hbf", "Frankfurt (Main) Hbf"),
        ("St. Pölten", "St. Pölten"),
        ("'s-Hertogenbosch", "'s-Hertogenbosch"),
        ('Biel / Bienne: "night"?', "Biel-Bienne--night"),
        ("..\\..\\yard.", "yard"),
        ("~/a\tb\nc\ud800", "a b c"),
        ("Aux", "Aux_"),
        ("com1 .old", "com1_ .old"),
        ("Auxerre", "Auxerre"),
        ("東" * 200, "東" * 40),
        (" ?/. ", "project"),
    ],
)
def test_a_name_stays_as_it_is_as_far_as_it_can(name, stem):
    assert file_stem(name) == stem


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(st.sampled_from([*'<>:"/\\|?*. ~\0\né', "NUL", "lpt9", "CONIN$", "ü" * 70]), max_size=5).map("".join))
def test_any_name_gives_a_file_that_windows_takes(name):
    stem = file_stem(name)
    assert stem.isprintable() and not set(stem) & set('<>:"/\\|?*') and len(stem.encode()) < 200
    assert stem[0] not in ". ~" and stem[-1] not in ". "
    assert PureWindowsPath(stem).name.partition(".")[0].rstrip().upper() not in ("NUL", "LPT9", "CONIN$")


def test_every_offered_name_can_be_accepted_as_it_is(desk, tmp_path, monkeypatch):
    (folder := tmp_path / "plans").mkdir()
    monkeypatch.chdir(folder)
    offered = []

    def accept(dialog):
        offered.append(path := Path(*dialog.selectedFiles()))
        assert path.parent == folder and path.name.startswith("Köln Messe-Deutz")
        return True

    monkeypatch.setattr(QFileDialog, "exec", accept)
    desk.open(replace(project_of(), name="Köln Messe/Deutz"))
    for chosen in FORMATS:
        desk.window.files.export(chosen, **({"unified": False} if chosen is ROBUST_RAIL else {}))
    desk.window.commands["template"].trigger()
    assert desk.window.files.save()
    assert len(offered) == len(FORMATS) + 2
    assert (folder / "Köln Messe-Deutz.shunt").exists()
