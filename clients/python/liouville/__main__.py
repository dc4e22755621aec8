"""`python -m liouville` is the `liouville` command."""

import sys

from liouville.cli import main

if __name__ == "__main__":
    sys.exit(main())
