import random
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.editing.fixes import find_fixes
from shuntbench.editing.relocating import relocate
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.model.refitting import refitted
from tests.editing.test_by_hand import Y, asleep, night, random_night
from tests.yards import STATION, project_of


def without_s2():
    rows = [row for row in STATION.splitlines() if not row.startswith("S2,")]
    return project_of("", "\n".join(rows).replace("W5,S2", "W5,buffer")).station


def test_a_plan_over_a_removed_track_is_flagged_kept_and_comes_back(tmp_path):
    whole = night()
    cut = refitted(whole, station=without_s2())
    assert [c.message for c in check(cut).conflicts] == [
        "the plan of y.1 from 21:05 no longer fits: S2 is not in the station"
    ]
    save_project(cut, tmp_path / "p.shunt")
    assert refitted(load_project(tmp_path / "p.shunt"), station=whole.station) == whole


def test_planning_the_train_anew_or_dropping_its_old_plan_clears_the_flag():
    cut = refitted(night(), station=without_s2())
    assert relocate(cut, asleep(cut, Y), "Wash").report.valid
    (drop,) = find_fixes(cut, check(cut).conflicts[0]).alternatives
    assert not drop.applied_to(cut).misfits


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_taken_away_is_flagged_and_giving_it_back_restores_the_plan(seed):
    rng, whole = random.Random(seed), random_night(seed)
    timetable = whole.timetable
    for _ in range(12):
        fewer = {
            part: tuple(x for x in getattr(timetable, part) if rng.random() < 0.8)
            for part in ("arrivals", "departures")
        }
        fleet = tuple(subtype for subtype in whole.fleet if rng.random() < 0.8)
        cut = refitted(whole, timetable=replace(timetable, **fewer), fleet=fleet)
        lost = (cut.plan.activities, cut.plan.matches) != (whole.plan.activities, whole.plan.matches)
        assert not lost or any(conflict.kind is ConflictKind.MISFIT for conflict in check(cut).conflicts)
        back = refitted(cut, timetable=timetable, fleet=whole.fleet)
        assert (set(back.plan.activities), set(back.plan.matches)) == (
            set(whole.plan.activities),
            set(whole.plan.matches),
        )
        assert (bool(back.misfits), check(back).valid) == (False, check(whole).valid)
        while flagged := [conflict for conflict in check(cut).conflicts if conflict.kind is ConflictKind.MISFIT]:
            dropped = find_fixes(cut, flagged[0]).alternatives[0].applied_to(cut)
            assert dropped.misfits != cut.misfits
            cut = dropped
