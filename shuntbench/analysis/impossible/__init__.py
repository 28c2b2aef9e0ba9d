"""What no plan can achieve, found from the station, fleet, timetable and rules alone.

Each test relaxes the checker's rules, so a finding is a proof. That there is none proves nothing.
"""

from shuntbench.analysis.impossible import room, services, supply, throats, timetable_violations
from shuntbench.analysis.impossible.finding import Cause, Impossibility
from shuntbench.analysis.impossible.least_times import LeastTimes
from shuntbench.model.fleet import Subtype
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules
from shuntbench.model.station import Station
from shuntbench.model.timetable import Timetable

__all__ = ["Cause", "Impossibility", "impossibilities"]


def impossibilities(project: Project) -> tuple[Impossibility, ...]:
    """In order of time. The plan plays no part, so the answer is kept for as long as the inputs stay."""
    return _found(project.station, project.fleet, project.timetable, project.rules)


@by_identity(4)
def _found(
    station: Station, fleet: tuple[Subtype, ...], timetable: Timetable, rules: Rules
) -> tuple[Impossibility, ...]:
    project = Project("", station, fleet, timetable, rules)
    times = LeastTimes(project)
    found = (
        *timetable_violations.too_long(project),
        *timetable_violations.barred_runs(project),
        *timetable_violations.mixed_types(project),
        *services.out_of_reach(project, times),
        *services.too_much_work(project),
        *supply.shortages(project, times),
        *room.overflows(project),
        *throats.jams(project, times),
    )
    return tuple(sorted(found, key=lambda finding: (finding.time, finding.place)))
