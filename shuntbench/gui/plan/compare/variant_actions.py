"""What a planner does with variants. Each is one undo step; `parent` is the window in which questions are asked."""

from PySide6.QtWidgets import QMessageBox, QWidget

from shuntbench.editing import variants
from shuntbench.gui.plan.compare.name_dialog import NameDialog
from shuntbench.gui.plan.compare.plans_dialog import PlansDialog
from shuntbench.gui.plan.compare.plans_view import NamedPlan
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import message_box
from shuntbench.model.refitting import misfits_of
from shuntbench.model.wording import count, listing

PRESENT = "Present plan"


def named_plans(document: Document) -> list[NamedPlan]:
    """The present plan, then the variants."""
    project = document.project
    kept = (NamedPlan(variant.name, variants.as_planned_in(project, variant.name)) for variant in project.variants)
    return [NamedPlan(PRESENT, project), *kept]


def save(parent: QWidget, document: Document) -> None:
    def use(name: str) -> None:
        project = variants.saved_as(document.project, name)
        document.edit(project, f"Save variant {project.variants[-1].name}")
        document.said.emit(f"The plan is kept in the project as variant '{project.variants[-1].name}'.")

    NameDialog(parent, "Save the plan as a variant", "Save", variants.free_name(document.project), use).open()


def rename(parent: QWidget, document: Document, name: str) -> None:
    def use(new_name: str) -> None:
        document.edit(variants.renamed(document.project, name, new_name), f"Rename variant {name}")

    NameDialog(parent, "Rename the variant", "Rename", name, use).open()


def update(document: Document, name: str) -> None:
    document.edit(variants.updated(document.project, name), f"Update variant {name}")
    document.said.emit(f"Variant '{name}' now holds the present plan.")


def delete(document: Document, name: str) -> None:
    likeness = document.project.aims.likeness
    document.edit(variants.deleted(document.project, name), f"Delete variant {name}")
    aim = ", and with it the aim of resembling it" * (document.project.aims.likeness != likeness)
    document.said.emit(f"Variant '{name}' is deleted{aim}. Undo brings it back.")


def switch(parent: QWidget, document: Document, name: str) -> None:
    project = document.project
    pinned = variants.pins_in_the_way(project, name)

    def go_ahead() -> None:
        # The answer holds for the project that the question was about.
        if document.project is not project:
            return
        switched = variants.switched_to(project, name, overriding_pins=bool(pinned))
        document.edit(switched, f"Switch to variant {name}")
        lines = [f"Switched to '{name}'."]
        lines += [f"The plan before it is kept as '{v.name}'." for v in switched.variants[len(project.variants) :]]
        if misfits := misfits_of(switched):
            lines.append(f"What no longer fits is listed as {count(len(misfits), 'conflict')}.")
        document.said.emit(" ".join(lines))

    if not pinned:
        go_ahead()
        return
    trains = listing(project.timetable.source_of[unit].train for unit in pinned)
    box = message_box(parent, f"'{name}' changes what you have pinned for {trains}.", "Switch to it all the same?")
    box.addButton("Override the pins", QMessageBox.ButtonRole.AcceptRole).clicked.connect(go_ahead)
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.open()


def compare(parent: QWidget, document: Document, left: int, right: int) -> None:
    """`left` and `right` are places in `named_plans`."""
    plans = named_plans(document)
    dialog = PlansDialog(parent, document, plans, left, right)
    dialog.taken.connect(lambda index: switch(dialog, document, plans[index].name))
    dialog.open()
