"""`python -m gearlib`, for where the `gearlib` script is not on the PATH."""

import sys

from gearlib.cli import main

if __name__ == "__main__":
    sys.exit(main())
