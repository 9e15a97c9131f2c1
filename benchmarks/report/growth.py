"""Time and memory from a hundred breakpoints to ten million."""

import os

from benchmarks import workloads
from benchmarks.markdown import duration, figure, table
from benchmarks.meters import peak_bytes, seconds, timed

NOTE = """\
`approximate(np.log, 0.1, 10, n=N)`. The last two columns are the further time of the first access
to a figure that the call leaves for later: the best of three, or one access from N=10^6."""


def _first_access(call, name):
    result = call()
    return timed(lambda: getattr(result, name))[1]


def _row(criterion, power):
    n = 10**power
    call = workloads.approximate(n, criterion)
    times = [duration(seconds(call)), duration(seconds(call, os.cpu_count()))]

    def later(name):
        repeats = 1 if n >= workloads.MILLION else 3
        return duration(min(_first_access(call, name) for _ in range(repeats)))

    figures = later("area_error"), later("lower_bound") if criterion == "area" else "in the call"
    return criterion, f"10^{power}", *times, figure(peak_bytes(call) / n), *figures


def section():
    header = "Criterion", "N", "One thread", "All cores", "Bytes a breakpoint"
    rows = [_row(criterion, power) for criterion in workloads.CRITERIA for power in range(2, 8)]
    return f"{NOTE}\n\n{table((*header, '`area_error`', '`lower_bound`'), rows)}"
