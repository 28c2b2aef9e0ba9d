"""The bundle's entry point."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # A windowed program on Windows has no standard streams.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # A solver's process is this same program, started again.
    multiprocessing.freeze_support()
    from shuntbench.cli.main import main

    sys.exit(main())
