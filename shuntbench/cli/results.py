"""Whether what a search has left is worth writing."""

from dataclasses import fields

from shuntbench.checking.checker import check
from shuntbench.circulation.answers import Answer, with_answers
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project

_DECISIONS = tuple(field.name for field in fields(Plan) if field.name != "hindrances")
_PROBLEM = ("station", "fleet", "timetable", "rules", "crew", "movements")


def is_unplanned(given: Project, found: Project) -> bool:
    """Whether it adds nothing to a plan that needed work. A search may begin by offering its own input."""
    added = any(set(getattr(found.plan, part)) - set(getattr(given.plan, part)) for part in _DECISIONS)
    return not (added or check(found).valid)


def is_better(old: Project, new: Project) -> bool:
    """Whether `old` answers the same question: with a valid plan where `new` has none, or a better circulation."""
    if any(getattr(old, part) != getattr(new, part) for part in _PROBLEM):
        return False
    if (found := new.line.circulation) and old.line.digest == new.line.digest == found.digest:
        kept = with_answers(old.line, [Answer(found.goal, found)])
        if found not in kept.circulations:
            return True
    return check(old).valid and not check(new).valid
