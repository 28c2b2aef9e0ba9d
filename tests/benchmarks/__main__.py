"""Prints the tables of docs/benchmarks.md. Run `python -m tests.benchmarks [days] [routes] [diagrams] [window]`."""

import sys

from tests.benchmarks import (
    causes,
    circulation,
    crew,
    days,
    diagrams,
    dragging,
    fewest,
    fewest_days,
    maps,
    plan_all,
    repairs,
    routes,
    scenarios,
    steps,
    tables,
    together,
    together_methods,
    two_opt,
    window,
)
from tests.shared_data import DATA

PARTS = {"days": days, "routes": routes, "diagrams": diagrams, "window": window, "dragging": dragging, "crew": crew}
PARTS |= {"steps": steps, "scenarios": scenarios, "two-opt": two_opt}
PARTS |= {"repairs": repairs, "causes": causes}
PARTS |= {"fewest": fewest, "fewest-days": fewest_days}
PARTS |= {"maps": maps}
PARTS |= {"together": together, "together-methods": together_methods}
PARTS |= {"tables": tables}
PARTS |= {"circulation": circulation}
PARTS |= {"plan-all": plan_all}

if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the real stations in {DATA}.")
    for name in sys.argv[1:] or PARTS:
        heading, *rows = PARTS[name].table()
        for row in (heading, ["---"] * len(heading), *rows):
            print("|", " | ".join(map(str, row)), "|")
        print(flush=True)
