"""python -m tenrho."""

import sys

from tenrho.cli import main

if __name__ == "__main__":
    sys.exit(main())
