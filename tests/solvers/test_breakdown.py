from dataclasses import replace

import pytest

from shuntbench import InputError, plan_day
from shuntbench.model.aims import Aims, Preset
from shuntbench.model.plan import Plan
from shuntbench.solvers.plan_all.alternatives import appraisals, strengths
from shuntbench.solvers.plan_all.breakdown import Breakdown, breakdown_of
from shuntbench.solvers.plan_all.costs import Aim
from tests.weeks import week_of
from tests.yards import move, planned, project_of

_YARD = project_of("a,P1,Line,20:00,B,,,,\nt,P1,Line,21:00,A,Line,21:05,A,\nx,P2,,,,Line,22:30,B,")
ON_THE_PLATFORM = planned(_YARD, move(_YARD, "a.1", "P1", "P2", "22:15"), x="a.1")


def cost_of(**amounts):
    return Breakdown({aim: amounts.get(aim.name.lower(), 10) for aim in Aim}, dict.fromkeys(Aim, 1))


def test_other_aims_are_tried_on_the_same_plan():
    narrow, wide = (breakdown_of(ON_THE_PLATFORM, aims=Aims(platform=7, margin=margin)) for margin in (1, 60))
    assert (narrow.amounts[Aim.PLATFORM], narrow.weights[Aim.PLATFORM]) == pytest.approx((2.25, 7))
    assert narrow.amounts[Aim.MARGIN] == 0 < wide.amounts[Aim.MARGIN]


def test_each_plan_is_named_for_what_it_does_better_than_the_first():
    others = cost_of(moves=9), cost_of(moves=8, people=1), cost_of(people=9), cost_of(platform=9.9), cost_of(moves=11)
    assert strengths([cost_of(), *others])[1:] == ["Fewer moves", "Fewest moves", "Fewer people", "", ""]


def test_a_gain_too_small_to_show_is_no_strength():
    assert strengths([cost_of(lateness=0.002), cost_of(lateness=0.001)])[1] == ""


def test_a_plan_without_a_strength_says_how_it_differs():
    stops = (("P1", "S1", "22:15"), ("S1", "P2", "22:23"))
    longer = planned(_YARD, *(move(_YARD, "a.1", *stop) for stop in stops), x="a.1")
    first, second = appraisals([ON_THE_PLATFORM, longer], Plan())
    assert second.title == "1 train planned otherwise" and first.figures[0] == "2.2 h on platforms"


def test_on_several_days_people_are_counted_in_shifts():
    best = plan_day(week_of(), iterations=10, aims="people").appraisals[0]
    assert best.figures[0].endswith(" shifts") and "Shifts" in [row[0] for row in best.costs.rows]


def test_a_script_chooses_a_preset_and_keeps_the_likeness():
    project = replace(_YARD, aims=Aims(likeness=3))
    aims = plan_day(project, iterations=2, aims="margin").project.aims
    assert (aims.preset, aims.likeness) == (Preset.MARGIN, 3)
    with pytest.raises(InputError, match="choose from balanced"):
        plan_day(project, aims="best")
