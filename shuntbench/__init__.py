"""A desktop workbench for railway shunt planners.

The names below are the public API, described in docs/python.md. Every other module is internal.
"""

from shuntbench.checking.checker import check
from shuntbench.formats.examples import load_example
from shuntbench.formats.importing import import_project
from shuntbench.formats.project_file import load_project, save_project
from shuntbench.formats.work_list import save_work_list
from shuntbench.model.clock import parse_time, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.planning.methods import plan_day
from shuntbench.search.routes import RouteRequest, find_routes
from shuntbench.search.stays import find_stays
from shuntbench.search.subject import StayRequest

__all__ = [
    "InputError",
    "Project",
    "RouteRequest",
    "StayRequest",
    "check",
    "find_routes",
    "find_stays",
    "import_project",
    "load_example",
    "load_project",
    "parse_time",
    "plan_day",
    "save_project",
    "save_work_list",
    "show_time",
]
