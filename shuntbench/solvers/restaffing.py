"""People for the tasks that have been routed anew. All other duties stay as they are."""

from dataclasses import replace

from shuntbench.checking.roster import roster_of
from shuntbench.editing.crewing import free_for
from shuntbench.model.assignments import assigning, carried_over, is_adjusted
from shuntbench.model.project import Project


def staffed(original: Project, changed: Project) -> Project:
    """A changed task stays with its person if they are still free for it, and else goes to someone who is."""
    old = original.plan
    if not old.assignments:
        return changed
    plan = carried_over(old, replace(changed.plan, assignments=old.assignments), is_adjusted, changed.misfits.plan)
    preferred, unchanged = roster_of(replace(changed, plan=plan)), set(old.activities)
    tasks = [task for task in changed.tasks_among(plan.activities) if task not in unchanged]
    project = replace(changed, plan=assigning(plan, dict.fromkeys(tasks)))
    for task in tasks:
        free = [duty.person for duty in free_for(project, roster_of(project).duties, task)]
        if free:
            person = min(free, key=lambda person: person != preferred.person_of(task))
            project = replace(project, plan=assigning(project.plan, {task: person.name}))
    return project
