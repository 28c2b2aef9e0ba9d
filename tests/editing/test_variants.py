import random
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.difference import alike
from shuntbench.checking.findings import ConflictKind
from shuntbench.editing import variants
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.model.aims import Aims
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan
from shuntbench.model.refitting import refitted, whole_plan
from tests.yards import STATION, move, planned, project_of

CALLS = "x,P1,Line,20:00,A,,,,\ny,P2,Line,22:00,A,,,,"
YARD = project_of(CALLS)


def parking(x, y="S1"):
    moves = move(YARD, "x.1", "P1", x, "20:10"), move(YARD, "y.1", "P2", y, "22:10")
    return planned(YARD, *moves, kept=("x.1", "y.1")).plan


def with_variant(plan, present):
    return variants.saved_as(YARD.with_plan(plan), "One").with_plan(present)


@pytest.mark.parametrize(("name", "message"), [("", "needs a name"), (" \t", "needs a name"), (" One ", "already")])
def test_a_bad_name_is_refused(name, message):
    project = variants.saved_as(variants.saved_as(YARD, "One"), "Two")
    with pytest.raises(InputError, match=message):
        variants.saved_as(project, name)
    with pytest.raises(InputError, match=message):
        variants.renamed(project, "Two", name)
    assert variants.renamed(project, "One", "One") == project


@pytest.mark.parametrize("edit", [variants.updated, variants.deleted, variants.switched_to])
def test_an_unknown_variant_is_named(edit):
    with pytest.raises(InputError, match="did you mean 'One'"):
        edit(variants.saved_as(YARD, "One"), "one")


def test_no_switch_loses_a_plan_or_keeps_one_twice(tmp_path):
    plans = [Plan(), *(parking(x, y) for x in ("S1", "S2", "Wash") for y in ("S1", "Wash"))]
    for seed in range(20):
        rng, project = random.Random(seed), variants.saved_as(YARD, "First")
        for _ in range(15):
            project, name = project.with_plan(rng.choice(plans)), rng.choice(project.variants).name
            if rng.random() < 0.3:
                project = variants.updated(project, name)
                assert variants.is_present(project, name)
                continue
            before, project = project, variants.switched_to(project, name)
            assert project.plan == variants.variant_named(before, name).plan
            assert project.variants[: len(before.variants)] == before.variants
            known = before.plan in (Plan(), *(variant.plan for variant in before.variants))
            assert [variant.plan for variant in project.variants[len(before.variants) :]] == [before.plan] * (not known)
    save_project(project, tmp_path / "night.shunt")
    assert load_project(tmp_path / "night.shunt") == project


def test_pins_are_overridden_only_on_request_and_only_where_they_must_be():
    project = with_variant(parking("S2"), parking("Wash").pinning(["x.1", "y.1"]))
    assert variants.pins_in_the_way(project, "One") == ("x.1",)
    with pytest.raises(InputError, match="x is pinned"):
        variants.switched_to(project, "One")
    switched = variants.switched_to(project, "One", overriding_pins=True)
    assert switched.plan == parking("S2").pinning(["y.1"])
    assert switched.variants[-1].plan == project.plan


def test_what_no_longer_fits_is_flagged_and_survives_saving_and_switching():
    project = with_variant(parking("S2"), parking("Wash"))
    project = refitted(project, station=project_of(CALLS, STATION.replace("S2", "S9")).station)
    switched = variants.switched_to(project, "One")
    assert [conflict.kind for conflict in check(switched).conflicts] == [ConflictKind.MISFIT]
    assert variants.is_present(switched, "One")
    assert alike(variants.saved_as(switched, "Two").variants[-1].plan, parking("S2"))
    assert not variants.switched_to(switched, "Before One").misfits
    assert alike(whole_plan(refitted(switched, station=YARD.station)), parking("S2"))


def test_the_aim_of_resembling_a_variant_follows_its_name_and_goes_with_it():
    project = replace(variants.saved_as(variants.saved_as(YARD, "One"), "Two"), aims=Aims(likeness=40, like="One"))
    assert variants.renamed(project, "One", " Last  week ").aims == Aims(likeness=40, like="Last week")
    assert variants.deleted(project, "One").aims == Aims()
    assert variants.renamed(project, "Two", "Three").aims == variants.deleted(project, "Two").aims == project.aims
