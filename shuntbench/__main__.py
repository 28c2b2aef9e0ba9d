"""`python -m shuntbench` is the `shuntbench` command."""

import sys

if __name__ == "__main__":
    from shuntbench.cli.main import main

    sys.exit(main())
