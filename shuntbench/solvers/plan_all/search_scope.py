"""What a search is given besides the plan."""

from dataclasses import dataclass, field

from shuntbench.model.plan import Plan
from shuntbench.solvers.plan_all.savings import Savings


@dataclass(frozen=True)
class SearchScope:
    """Only the plans of the `free` units may change, and not what is `held` of them.

    `doubtful` are the trains and departures of which it is known that not all can be planned.
    """

    free: frozenset[str]
    held: Plan
    doubtful: frozenset[str]
    savings: Savings = field(default_factory=Savings)
