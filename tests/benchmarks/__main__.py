"""Measures, and writes the tables into docs/developers/benchmarks.md. Run `python -m tests.benchmarks [part ...]`."""

import sys
from importlib import import_module
from pathlib import Path

from tests.benchmarks.page import PARTS, markdown, with_table
from tests.shared_data import DATA

PAGE = Path(__file__).parents[2] / "docs/developers/benchmarks.md"

if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the real stations in {DATA}.")
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        table = markdown(*import_module(f"tests.benchmarks.{part.replace('-', '_')}").table())
        print(table, flush=True)
        PAGE.write_text(with_table(PAGE.read_text(encoding="utf-8"), table), encoding="utf-8")
