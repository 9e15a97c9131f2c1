"""The paper's experiment, log on [0.1, 10], and the same with other forms of f."""

from benchmarks import workloads

from ._timed import Timed


class Table(Timed):
    params = (list(workloads.METHODS), workloads.CRITERIA, workloads.PAPER_SIZES)
    param_names = ("method", "criterion", "n")

    def workload(self, method, criterion, n):
        return workloads.METHODS[method](n, criterion)


class GeneralOracle(Timed):
    params = (workloads.CRITERIA,)
    param_names = ("criterion",)

    def workload(self, criterion):
        return workloads.sam(100, criterion, "x**0.6")


class Untraceable(Timed):
    def workload(self):
        return workloads.untraceable(100)


class NewLambda(Timed):
    def workload(self):
        return workloads.new_lambda(20)


class FirstAccess(Timed):
    params = (["area_error", "lower_bound"],)
    param_names = ("figure",)

    def workload(self, figure):
        return workloads.with_figure(100, "area", figure)
