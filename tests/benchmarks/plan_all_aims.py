"""What each preset of the aims gains and pays on Zwolle's timetable."""

from shuntbench.analysis.robustness.simulation import simulate_delays
from shuntbench.checking.checker import check
from shuntbench.model.aims import Preset
from shuntbench.model.station import Use
from tests.benchmarks.plan_all import measured
from tests.shared_data import real_project, table_files


def long_platform_stands(project):
    """Those of over an hour, on a platform that other trains use meanwhile."""
    return sum(
        any(train.track == stand.track and stand.start < train.time < stand.end for train in project.timetable.trains)
        for stand in check(project).occupancy.all_stands()
        if project.station[stand.track].use is Use.PLATFORM and stand.end - stand.start > 3600
    )


def table():
    yield "Aims", "Moves", "Long stands on platforms", "Departures made late by shunting", "People", "Judge"
    for preset in Preset:
        run = measured(real_project("zwolle"), table_files("zwolle"), "--aims", preset)
        project, people = run.project, len({task.person for task in run.project.plan.assignments})
        late = sum(risk.chance - risk.without_shunting for risk in simulate_delays(project).risks)
        yield preset, run.told["moves"], long_platform_stands(project), f"{late:.2f}", people or "–", run.verdict
