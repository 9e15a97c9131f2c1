"""The asv suites. They run on one thread, unless a benchmark sets `workers`."""

import os
import sys
from pathlib import Path

import numba

# asv imports only this folder. The checkout, which has the workloads, goes last on the path so
# that `fastsam` is still the commit that asv installed.
sys.path.append(str(Path(__file__).parents[2]))

os.environ["NUMBA_NUM_THREADS"] = "1"

# asv forks every benchmark from one process. Starting Numba there saves each of them that wait.
numba.njit(lambda: None)()
