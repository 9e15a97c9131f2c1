"""A fresh process, from its launch to its first answer and exit."""

from benchmarks import launches

from ._timed import Timed


class Warm(Timed):
    params = (["import numba", "convex", "non-convex", "command line", "help"],)
    param_names = ("command",)

    def workload(self, command):
        return launches.warm(command)


class Cold:
    number = repeat = rounds = min_run_count = 1
    warmup_time = 0

    def time_first_call(self):
        launches.cold("convex")()
