"""Convex and concave curves with up to a million breakpoints, and the use of a result."""

from benchmarks import workloads

from ._timed import Timed


class Growth(Timed):
    params = (workloads.CRITERIA, [10**3, 10**4, 10**5])
    param_names = ("criterion", "n")

    def workload(self, criterion, n):
        return workloads.approximate(n, criterion)


class Million(Timed):
    params = (workloads.CRITERIA, list(workloads.CURVES))
    param_names = ("criterion", "curve")

    def workload(self, criterion, curve):
        return workloads.convex(workloads.MILLION, criterion, curve)


class TenMillion(Timed):
    params = (workloads.CRITERIA,)
    param_names = ("criterion",)

    def workload(self, criterion):
        return workloads.approximate(10 * workloads.MILLION, criterion)


class LogPass(Timed):
    def workload(self):
        return workloads.log_pass()


class Evaluation(Timed):
    params = (["fastsam", "np.interp"],)
    param_names = ("method",)

    def workload(self, method):
        return workloads.evaluation(method)
