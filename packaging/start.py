"""The entry point of the bundle's programs, which differ only in their names and in having a console."""

import multiprocessing
import sys
from pathlib import Path

if __name__ == "__main__":
    from shuntbench.cli import window

    window.supply_streams()
    # A solver's process is this same program, started again.
    multiprocessing.freeze_support()
    if Path(sys.executable).stem == "shuntbench-window":
        sys.exit(window.main())
    from shuntbench.cli.main import main

    sys.exit(main())
