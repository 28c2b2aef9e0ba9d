"""The one place that calls CBC, with guards against its known traps."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto

import mip

_LEAST_SECONDS = 0.05
_LATE = 0.9
"""After this share of its time limit, CBC may have cut some part of its work short."""


class Verdict(Enum):
    """How a solve has ended.

    Only `PROVED` is optimal. After a time-out CBC's own bound and gap can be false, so they are never read.
    """

    PROVED = auto()
    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNKNOWN = auto()

    @property
    def has_solution(self) -> bool:
        return self in (Verdict.PROVED, Verdict.FEASIBLE)


def new_model() -> mip.Model:
    model = mip.Model(sense=mip.MINIMIZE, solver_name=mip.CBC)
    model.verbose, model.threads, model.max_mip_gap = 0, 1, 0
    return model


def add_row(model: mip.Model, terms: list[tuple[float, mip.Var]], sense: str, bound: float) -> mip.Constr | None:
    """`sense` is `<`, `=` or `>`. A row without terms crashes CBC, so it is left out; it must hold by itself."""
    if not (terms := [(factor, variable) for factor, variable in terms if factor]):
        if not {"<": bound >= 0, "=": bound == 0, ">": bound <= 0}[sense]:
            raise ValueError("a row without terms can never hold")
        return None
    total = mip.xsum(factor * variable for factor, variable in terms)
    return model.add_constr(total <= bound if sense == "<" else total == bound if sense == "=" else total >= bound)


@contextmanager
def _silenced() -> Iterator[None]:
    """CBC prints from C whatever it is told, which would spoil `--json`."""
    if sys.stdout is None:
        yield
        return
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


def solve(model: mip.Model, seconds: float, *, relax: bool = False, nodes: int = mip.INT_MAX) -> Verdict:
    """With `relax`, the linear relaxation only. A limit on `nodes`, unlike one on time, gives the same result again."""
    if not model.num_cols:
        return Verdict.PROVED
    if model.start:
        # A time-out with both a warm start and preprocessing can free memory twice, and CBC's crash handler then hangs.
        # Other models keep it, since a circulation takes up to twice as long without.
        model.preprocess = 0
    seconds, began = max(seconds, _LEAST_SECONDS), time.monotonic()
    with _silenced():
        status = model.optimize(max_seconds=seconds, max_nodes=nodes, relax=relax)
    # Preprocessing or a linear program that is cut short can look like a proof that there is no solution, or none
    # better than the one at hand.
    is_late = time.monotonic() - began > _LATE * seconds
    if status is mip.OptimizationStatus.OPTIMAL:
        return Verdict.FEASIBLE if is_late and not relax else Verdict.PROVED
    if status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE):
        return Verdict.UNKNOWN if is_late else Verdict.INFEASIBLE
    return Verdict.FEASIBLE if status is mip.OptimizationStatus.FEASIBLE and not relax else Verdict.UNKNOWN
