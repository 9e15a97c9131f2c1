"""What all timed suites share."""

import abc
from functools import cache


@cache
def _warm_up(call):
    call()


class Timed(abc.ABC):
    """Times the call that `workload` makes from the parameters, with its kernels loaded."""

    # With a `setup`, asv times single calls, so short ones need many samples.
    repeat = (3, 200, 1.0)

    @abc.abstractmethod
    def workload(self, *params):
        """A call without arguments, the same one for the same parameters."""

    def setup(self, *params):
        self.call = self.workload(*params)
        _warm_up(self.call)

    def time_call(self, *params):
        self.call()
