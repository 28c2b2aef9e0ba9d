from dataclasses import replace

import pytest

from shuntbench import StayRequest, check, find_stays
from shuntbench.checking.roster import roster_of
from shuntbench.editing import crewing, variants
from shuntbench.editing.edit import pin, unplan
from shuntbench.editing.fixes import find_fixes
from shuntbench.editing.relocating import relocate
from shuntbench.editing.shifting import shift
from shuntbench.editing.standing import stand_at
from shuntbench.editing.station.carrying import renamed
from shuntbench.formats.tables.sheets.book import CREW, TIMETABLE, Book
from shuntbench.model.assignments import assigning
from shuntbench.model.errors import InputError
from shuntbench.model.refitting import refitted
from tests.crews import night, person, staffed, trip
from tests.yards import at


def names(project):
    roster = roster_of(project)
    return [someone.name if (someone := roster.person_of(move)) else None for move in project.plan.moves]


def typed(project, sheet, name, cells):
    book, key = Book().following(project), sheet.columns[0].key
    return book.edited(sheet, [row.typing(cells) if row[key] == name else row for row in book.rows[sheet]]).project


def test_a_driver_follows_a_move_that_is_changed_by_hand_and_a_clash_is_told():
    project = night()
    assert check(project).valid
    assert names(relocate(project, stand_at(project, ("a.1",), at("21:00")), "Wash").report.project) == ["Ann"] * 4
    edit = shift(project, project.plan.moves[3], at("22:47"))
    assert (names(edit.report.project), edit.conflicts) == (["Ann"] * 4, ())
    assert edit.note.startswith("Ann has")
    assert [conflict.kind for conflict in edit.report.conflicts] == ["crew_walk"]
    fixes = find_fixes(edit.report.project, edit.report.conflicts[0]).alternatives
    assert fixes[0].title.startswith("Give Bo the move")
    assert check(fixes[0].applied_to(edit.report.project)).valid


def test_two_people_exchange_tasks_where_nobody_is_free():
    one, two = trip(0, "P1", "S1", "09:00"), trip(1, "P2", "S2", "09:01", 600)
    project = staffed({two: "Ann", one: "Bo"}, [person("Ann", end="09:05"), person("Bo")])
    conflict = next(conflict for conflict in check(project).conflicts if conflict.person)
    assert names(find_fixes(project, conflict).alternatives[0].applied_to(project)) == ["Ann", "Bo"]


def test_assignments_lapse_with_their_moves_and_a_search_is_the_same_with_a_crew():
    unplanned = unplan(night(), [("a.1",)]).report.project
    assert len(unplanned.plan.assignments) == 2
    bare = unplan(night(()), [("a.1",)]).report.project
    stays, plain = (find_stays(project, StayRequest(train="a")).alternatives for project in (unplanned, bare))
    assert [stay.activities for stay in stays] == [stay.activities for stay in plain]
    report = check(unplanned.with_plan(stays[0].plan))
    assert (len(report.crew_tasks), report.conflicts, report.open_tasks) == (stays[0].figures.moves, (), ())


def test_assignments_survive_renaming_and_come_back_with_a_train():
    project = variants.saved_as(night(), "one")
    assert names(renamed(project, "S1", "T1")) == ["Ann"] * 4
    other = typed(typed(project, TIMETABLE, "a", {"train": "z"}), CREW, "Ann", {"name": "Cy"})
    assert other.plan.moves[0].units == ("z.1",)
    assert names(other) == names(variants.as_planned_in(other, "one")) == ["Cy"] * 4
    aside = refitted(project, fleet=project.fleet[1:])
    edited = shift(aside, aside.plan.moves[0], at("20:40")).report.project
    assert names(refitted(edited, fleet=project.fleet)) == ["Ann"] * 4
    assert not crewing.with_crew(project, project.crew[1:], {}).plan.assignments


def test_switching_variants_does_not_lose_duties():
    project = variants.saved_as(night(), "one")
    given = crewing.give(project, project.plan.moves[0], "Bo").report.project
    back = variants.switched_to(given, "one")
    assert (names(back)[0], names(variants.as_planned_in(back, "Before one"))[0]) == ("Ann", "Bo")


def test_a_pinned_train_keeps_its_person():
    project = pin(night(), [("a.1",)], pinned=True).report.project
    with pytest.raises(InputError, match="a is pinned"):
        crewing.give(project, project.plan.moves[0], "Bo")
    assert names(crewing.without_assignments(project).report.project) == ["Ann", None, "Ann", None]


@pytest.mark.parametrize(
    ("crew", "start", "effect"),
    [
        (["Ann"], "10:00", "free: Ann"),
        (["Ann", "Bo"], "09:01", "free: Bo"),
        (["Ann"], "09:01", "1 more driver"),
        ([], "10:00", "1 driver at once"),
        ([], "09:01", "2 drivers at once, a new peak"),
    ],
)
def test_what_an_alternative_means_for_the_crew(crew, start, effect):
    project = staffed({trip(0, "P1", "S1", "09:00"): "Ann"}, map(person, crew))
    assert crewing.crew_effect(project, project.plan.adding([trip(1, "P2", "S2", start)])) == effect


def test_the_people_called_in_can_become_the_list():
    project = night(())
    plan = assigning(replace(project.plan, called_in=night().crew), dict.fromkeys(project.plan.moves, "Ann"))
    assert crewing.listing_the_called_in(project.with_plan(plan)).report.project == night()
