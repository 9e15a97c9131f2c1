"""`approximate_many`, inside and outside its compiled loop."""

from benchmarks import workloads

from ._timed import Timed


class CompiledLoop(Timed):
    params = ([1, 2],)
    param_names = ("workers",)

    def workload(self, workers):
        return workloads.batch("x**p", workloads.BATCH_SIZE, workers)


class OneByOne(Timed):
    params = ([family for family in workloads.FAMILIES if family != "x**p"],)
    param_names = ("family",)

    def workload(self, family):
        return workloads.batch(family, workloads.SMALL_BATCH_SIZE, 1)
