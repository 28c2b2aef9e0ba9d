"""Writing a project's plan for Robust-Rail's evaluator."""

from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.files import Exported, at, encoded, refuse_overwriting, show_json, write_files
from shuntbench.formats.robust_rail.left_out import left_out
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.numbering import Numbering
from shuntbench.formats.robust_rail.plan_writing import PlanWriter
from shuntbench.formats.robust_rail.record import top_record
from shuntbench.formats.robust_rail.scenario_writing import location_document, scenario_document
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


def companions(path: Path) -> tuple[Path, Path]:
    """Where the location and the scenario go that belong to a plan."""
    return path.parent / f"{path.stem}.location.json", path.parent / f"{path.stem}.scenario.json"


def save_robust_rail(
    project: Project, path: str | Path, location: str | Path | None = None, *, unified: bool = False
) -> Exported:
    """Write the plan with the part ids of `location`; without one, write a location and a scenario beside it.

    `unified` asks for the 2.x dialect. Raises InputError if the plan does not fit the location, or writing fails.
    """
    path, notes = Path(path), list[str]()
    if not check(project).valid:
        notes.append("the plan has conflicts or open tasks; a departure that is not made is left out")
    if not project.rules.hold_whole_route:
        notes.append("the plan was made under other timing rules than Robust-Rail's, so its evaluator may refuse it")
    if location is not None:
        refuse_overwriting(path, [Path(location)])
        top = top_record(Path(location), "location", ("trackParts",))
        with at(location):
            numbering = Numbering.of_location(project, Location(top, []))
            documents = {path: PlanWriter(project, numbering, notes, unified=unified).document()}
    elif unified:
        raise InputError("a plan in the unified dialect needs the location whose part ids it is to use")
    else:
        numbering = Numbering.made_up(project)
        plan = PlanWriter(project, numbering, notes, unified=False).document()
        plan["trackParts"] = [{"id": str(number), "name": name} for name, number in numbering.parts.items()]
        given = location_document(project, numbering), scenario_document(project, numbering)
        documents = {path: plan, **dict(zip(companions(path), given, strict=True))}
        notes += left_out(project)
    write_files({file: encoded(show_json(document, levels=2) + "\n") for file, document in documents.items()})
    return Exported(tuple(documents), tuple(notes))
