"""A rule that is written once in the availability is kept by every search, without the checker's help."""

import pytest

import shuntbench as sb
from shuntbench.routing import availability
from shuntbench.routing.availability import Claim
from tests.stays.test_workable import WAYS, planned_by
from tests.yards import at, project_of

NIGHT = "x,P1,Line,20:00,A,,,,\nc,P1,Line,23:00,A+A,Line,23:02,A+A,\ne,P2,Line,23:30,A+A,Line,23:32,A+A,\n"
NIGHT += "d,P1,,,,Line,06:00+1,A,"
#   L1 --- P1 --- S1 |     L2 --- P2 --- S2 |
APART = "name,kind,length_m,a_side,b_side,use,reverse\n" + "".join(
    f"L{n},track,500,open,P{n},line,no\nP{n},track,250,L{n},k{n},platform,yes\n"
    f"k{n},link,900,P{n},S{n},,\nS{n},track,300,k{n},buffer,siding,yes\n"
    for n in (1, 2)
)


def sidings_of(project):
    return {move.destination for move in project.plan.moves} - {"P1", "P2"}


@pytest.mark.parametrize("way", WAYS)
def test_every_search_keeps_a_claim_that_the_checker_does_not_know(way, monkeypatch):
    usual = sidings_of(planned_by(way, project_of(NIGHT)))
    claims = [Claim(track, at("22:00"), at("02:00+1"), "is kept quiet") for track in usual]
    monkeypatch.setattr(availability, "_RULES", (*availability._RULES, lambda _: claims))
    project = planned_by(way, project_of(NIGHT))
    assert usual and sb.check(project).valid
    there = (stand for stand in sb.check(project).occupancy.all_stands() if stand.track in usual)
    assert not any(stand.start < at("02:00+1") and stand.end > at("22:00") for stand in there)


@pytest.mark.parametrize("way", WAYS)
def test_every_search_plans_within_the_limit_on_simultaneous_moves(way):
    calls = "".join(f"x{n},P{n},L{n},20:00,A,,,,\nc{n},P{n},L{n},20:20,A+A,L{n},20:22,A+A,\n" for n in (1, 2))

    def overlap(limit):
        project = planned_by(way, project_of(calls, APART, {"simultaneous_moves": limit}))
        first, second = sorted(project.plan.moves, key=lambda move: move.start)
        assert sb.check(project).valid
        return second.start < first.end

    assert overlap(0) and not overlap(1)
