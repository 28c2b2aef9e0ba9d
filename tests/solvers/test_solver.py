"""The guards around CBC, with its answers and its running time made up."""

import time

import mip
import pytest

from shuntbench.solvers.cbc import Verdict, add_row, new_model, solve

Status = mip.OptimizationStatus


def one_of_two():
    model = new_model()
    add_row(model, [(1, model.add_var(var_type=mip.BINARY, obj=cost)) for cost in (1, 2)], "=", 1)
    return model


@pytest.mark.parametrize(
    ("status", "relax", "in_time", "late"),
    [
        (Status.INFEASIBLE, False, Verdict.INFEASIBLE, Verdict.UNKNOWN),
        (Status.INT_INFEASIBLE, False, Verdict.INFEASIBLE, Verdict.UNKNOWN),
        (Status.INFEASIBLE, True, Verdict.INFEASIBLE, Verdict.UNKNOWN),
        (Status.OPTIMAL, False, Verdict.PROVED, Verdict.FEASIBLE),
        (Status.OPTIMAL, True, Verdict.PROVED, Verdict.PROVED),
        (Status.FEASIBLE, False, Verdict.FEASIBLE, Verdict.FEASIBLE),
        (Status.TRUNCATED, True, Verdict.UNKNOWN, Verdict.UNKNOWN),
        (Status.NO_SOLUTION_FOUND, False, Verdict.UNKNOWN, Verdict.UNKNOWN),
    ],
)
def test_what_cbc_says_at_the_end_of_its_time_proves_nothing(status, relax, in_time, late, monkeypatch):
    model, clock, durations = one_of_two(), [0], iter([1, 10])

    def optimize(*_, **__):
        clock[0] += next(durations)
        return status

    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(mip.Model, "optimize", optimize)
    assert [solve(model, 10, relax=relax) for _ in range(2)] == [in_time, late]


def test_only_a_model_with_a_warm_start_goes_without_preprocessing():
    """With both, a time-out can crash CBC."""
    cold, warm = one_of_two(), one_of_two()
    warm.start = [(warm.vars[1], 1)]
    assert solve(cold, 600) is solve(warm, 600) is Verdict.PROVED
    assert (warm.objective_value, warm.preprocess) == (1, 0) and cold.preprocess != 0
