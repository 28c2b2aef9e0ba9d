"""The best few plans that really differ."""

from collections import defaultdict

from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.score import Score, score_of

MOST = 5
_DIFFERENT = 0.15
"""The share of the units that must stand elsewhere, or leave with another train, for a plan to be another one."""

_Outline = dict[str, list[str]]


def _outline(project: Project, units: frozenset[str]) -> _Outline:
    outline = defaultdict(list, {match.unit: [match.departure] for match in project.plan.matches})
    for move in project.plan.moves:
        for unit in move.units:
            outline[unit].append(move.destination)
    return {unit: course for unit, course in outline.items() if unit in units}


def _alike(one: _Outline, other: _Outline) -> bool:
    units = one.keys() | other.keys()
    return sum(one.get(unit) != other.get(unit) for unit in units) < max(1, _DIFFERENT * len(units))


def trains_differing(one: Project, other: Project) -> int:
    source_of = one.timetable.source_of
    these, those = (_outline(project, frozenset(source_of)) for project in (one, other))
    return len({source_of[unit].train for unit in these.keys() | those.keys() if these.get(unit) != those.get(unit)})


class ElitePool:
    """Plans are told apart by what they do with these `units`."""

    def __init__(self, units: frozenset[str]) -> None:
        self._units = units
        self._entries: list[tuple[Score, _Outline, Project]] = []

    @property
    def score(self) -> Score:
        return self._entries[0][0]

    @property
    def projects(self) -> list[Project]:
        """The best first. None leaves more undone than the best."""
        return [project for score, _, project in self._entries if score.faults == self.score.faults]

    def offer(self, project: Project) -> None:
        score, outline = score_of(project), _outline(project, self._units)
        rivals = [entry for entry in self._entries if _alike(entry[1], outline)]
        if all(score < rival[0] for rival in rivals):
            others = [entry for entry in self._entries if not any(entry is rival for rival in rivals)]
            self._entries = sorted([*others, (score, outline, project)], key=lambda entry: entry[0])[:MOST]
