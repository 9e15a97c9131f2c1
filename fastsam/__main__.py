"""`python -m fastsam`."""

import sys

from fastsam._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
