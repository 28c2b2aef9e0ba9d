"""What must hold of every plan, tried on random small yards with loops, triangles and closures."""

import pickle
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from shuntbench import InputError, check, impossibilities, plan_day
from shuntbench.model.plan import Plan
from shuntbench.model.timetable import Closure
from shuntbench.solvers.plan_all.bound import least_moves
from tests.random_edits import plan_edit
from tests.strategies import examples, valid_projects


@examples(60)
@given(valid_projects())
def test_no_valid_plan_is_impossible_or_has_fewer_moves_than_the_bound(project):
    assert check(project).valid
    assert not impossibilities(project)
    assert least_moves(project) <= check(project).figures.moves


@examples(25)
@given(valid_projects(steps=10))
def test_no_valid_plan_has_fewer_movements_than_the_exact_search_proves(project):
    bare, figures = replace(project, plan=Plan()), check(project).figures
    outcome = plan_day(bare, "fewest-moves", time_limit=1)
    bound = next((figure.value for figure in outcome.figures if figure.key == "lower_bound"), 0)
    assert bound <= figures.moves + figures.reversals
    assert not any("meets all events" in note for note in outcome.notes)
    assert not check(outcome.project).objections_since(check(bare))


def checked_afresh(project):
    """A copy shares nothing with what the checker has kept."""
    return check(pickle.loads(pickle.dumps(project))).train_conflicts


def place(conflict):
    return conflict.kind, conflict.element, conflict.start


@examples(25)
@given(valid_projects(), st.randoms(use_true_random=True))
def test_the_new_conflicts_of_an_edit_are_the_difference_of_two_full_checks(project, rng):
    # Conflicts that begin with a closure share their place and time, whichever train they are about.
    closures = tuple(Closure(track.name, 40_000, 42_000) for track in rng.sample(project.station.tracks, 2))
    project = replace(project, timetable=replace(project.timetable, closures=project.timetable.closures + closures))
    for _ in range(12):
        with suppress(InputError):
            edit = plan_edit(project, rng)
            before, after = checked_afresh(project), checked_afresh(project := edit.report.project)
            assert after == edit.report.train_conflicts
            old = Counter(after) - Counter(edit.conflicts)
            assert old.total() == len(after) - len(edit.conflicts)
            assert old >= Counter(after) & Counter(before)
            # What is not called new was there before, as often, and with all its trains.
            assert Counter(map(place, old.elements())) <= Counter(map(place, before))
            for conflict in old:
                alike = [c for c in before if place(c) == place(conflict)]
                assert any(set(conflict.trains) <= set(c.trains) or set(conflict.units) <= set(c.units) for c in alike)
