"""The peak of the whole process, and what a call itself holds at once."""

from benchmarks import meters, workloads


class Million:
    params = (workloads.CRITERIA,)
    param_names = ("criterion",)

    def setup_cache(self):
        """Compile in another process: the compiler's memory would hide the solver's."""
        for criterion in workloads.CRITERIA:
            workloads.approximate(workloads.MILLION, criterion)()

    def peakmem_log(self, criterion):
        workloads.approximate(workloads.MILLION, criterion)()

    def track_bytes_a_breakpoint(self, criterion):
        call = workloads.approximate(workloads.MILLION, criterion)
        breakpoints = len(call().x)
        return meters.peak_bytes(call) / breakpoints

    track_bytes_a_breakpoint.unit = "bytes"


def track_sine_bytes_a_breakpoint():
    call = workloads.sine("free")
    breakpoints = len(call().x)
    return meters.peak_bytes(call) / breakpoints


track_sine_bytes_a_breakpoint.unit = "bytes"
