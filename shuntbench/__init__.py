"""A desktop workbench for railway shunt planners.

The names below are the public API, described in docs/python.md. Every other module is internal.
"""

from shuntbench.analysis.impossible import impossibilities
from shuntbench.analysis.robustness.simulation import Lateness, simulate_delays
from shuntbench.checking.checker import check
from shuntbench.formats.examples import load_example
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.formats.robust_rail.exporting import save_robust_rail
from shuntbench.model.clock import parse_time, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.timetable import Closure
from shuntbench.solvers.methods import plan_day
from shuntbench.solvers.repair.disruptions import Cancellation, Delay, PlatformChange, Recomposition
from shuntbench.solvers.repair.replanning import find_repairs
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest

__all__ = [
    "Cancellation",
    "Closure",
    "Delay",
    "InputError",
    "Lateness",
    "PlatformChange",
    "Project",
    "Recomposition",
    "RouteRequest",
    "StayRequest",
    "check",
    "find_repairs",
    "find_routes",
    "find_stays",
    "import_project",
    "impossibilities",
    "load_example",
    "load_project",
    "parse_time",
    "plan_day",
    "save_project",
    "save_robust_rail",
    "save_work_list",
    "show_time",
    "simulate_delays",
]
