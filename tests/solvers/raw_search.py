"""Plan all's search by itself. The checker's last word, and the other methods, would hide its faults."""

from dataclasses import replace
from random import Random

from shuntbench.solvers.plan_all.loading import load
from shuntbench.solvers.plan_all.search import RuinAndRecreate
from shuntbench.solvers.plan_all.whole import scope_for
from shuntbench.solvers.plan_all.writing import plan_of


def raw_plans(project, iterations, seed=0):
    """The plan after the start and after each iteration, with the search."""
    loaded = load(project, scope := scope_for(project, None), Random(seed))
    search = RuinAndRecreate(loaded)
    search.construct(lambda: False)
    for _ in range(iterations + 1):
        yield search, lambda snapshot: replace(project, plan=plan_of(loaded, scope, snapshot))
        search.iterate(0.2)


def raw_plan(project, iterations, seed=0):
    *_, (search, written) = raw_plans(project, iterations, seed)
    return written(search.best)
