"""Named variants of the whole plan: keeping them, and switching between them without losing one."""

from dataclasses import replace
from itertools import count

from shuntbench.checking.difference import alike
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.plan import Plan, Units, Variant
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted, whole_plan


def variant_named(project: Project, name: str) -> Variant:
    known = {variant.name: variant for variant in project.variants}
    if name not in known:
        raise InputError(unknown("variant", name, known))
    return known[name]


def free_name(project: Project, wanted: str = "") -> str:
    """`wanted` if no variant has that name, and otherwise a numbered one."""
    taken = {variant.name for variant in project.variants}
    names = (f"{wanted or 'Variant'} {n}" for n in count(2 if wanted else 1))
    return wanted if wanted and wanted not in taken else next(name for name in names if name not in taken)


def _new_name(project: Project, typed: str, own: str | None = None) -> str:
    name = " ".join(typed.split())
    if not name:
        raise InputError("the variant needs a name")
    if name != own and any(variant.name == name for variant in project.variants):
        raise InputError(f"there already is a variant '{name}'")
    return name


def _replacing(project: Project, name: str, *new: Variant) -> Project:
    at = project.variants.index(variant_named(project, name))
    return replace(project, variants=(*project.variants[:at], *new, *project.variants[at + 1 :]))


def saved_as(project: Project, name: str) -> Project:
    return replace(project, variants=(*project.variants, Variant(_new_name(project, name), whole_plan(project))))


def renamed(project: Project, name: str, new_name: str) -> Project:
    variant = replace(variant_named(project, name), name=_new_name(project, new_name, name))
    aims = replace(project.aims, like=variant.name) if project.aims.like == name else project.aims
    return replace(_replacing(project, name, variant), aims=aims)


def updated(project: Project, name: str) -> Project:
    """With the present plan in this variant."""
    return _replacing(project, name, Variant(name, whole_plan(project)))


def deleted(project: Project, name: str) -> Project:
    """The aim of resembling it goes with it, or Plan all would keep to the present plan instead."""
    aims = replace(project.aims, like="", likeness=0) if project.aims.like == name else project.aims
    return replace(_replacing(project, name), aims=aims)


def as_planned_in(project: Project, name: str) -> Project:
    """The project with this variant's plan, to look at. What no longer fits the inputs is put aside and flagged."""
    return refitted(project, plan=variant_named(project, name).plan)


def is_present(project: Project, name: str) -> bool:
    return alike(whole_plan(project), variant_named(project, name).plan)


def pins_in_the_way(project: Project, name: str) -> Units:
    return project.plan.pins_broken_by(as_planned_in(project, name).plan)


def switched_to(project: Project, name: str, *, overriding_pins: bool = False) -> Project:
    """A present plan that no variant holds becomes a variant itself. Pins that the variant respects stay."""
    plan, present = variant_named(project, name).plan, whole_plan(project)
    if not overriding_pins:
        project.require_pins_kept(as_planned_in(project, name).plan)
    pins = set(present.pinned) - set(present.pins_broken_by(plan))
    if not any(alike(present, known) for known in (Plan(), *(variant.plan for variant in project.variants))):
        project = saved_as(project, free_name(project, " ".join(f"Before {name}".split())))
    return refitted(project, plan=plan.pinning(pins))
