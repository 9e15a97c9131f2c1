"""Errors, piece counts and sweeps. `asv continuous` fails when one rises by over a tenth."""

from benchmarks import workloads


def _tracked(unit, **params):
    def describe(benchmark):
        benchmark.unit = unit
        benchmark.param_names, benchmark.params = list(params), list(params.values())
        return benchmark

    return describe


def _error(result, criterion):
    return result.area_error if criterion == "area" else result.max_error


@_tracked("sweeps", criterion=workloads.CRITERIA, n=[5, 100])
def track_sweeps(criterion, n):
    return workloads.sam(n, criterion)().sweeps


@_tracked("error", criterion=workloads.CRITERIA, n=[5, 100, workloads.MILLION])
def track_error(criterion, n):
    return _error(workloads.approximate(n, criterion)(), criterion)


@_tracked("pieces", kind=workloads.KINDS)
def track_sine_pieces(kind):
    return workloads.sine(kind)().pieces


# These two are 0 while all is well, so that one piece or 1% too much counts as a rise.


@_tracked("pieces")
def track_pieces_above_reference():
    return sum(
        max(workloads.reference(case)().pieces - case["pieces_at_most"], 0)
        for case in workloads.REFERENCE
        if "pieces_at_most" in case
    )


@_tracked("cases")
def track_errors_above_reference():
    return sum(
        int(
            _error(workloads.reference(case)(), case["call"].get("criterion"))
            > 1.005 * case["error_at_most"]
        )
        for case in workloads.REFERENCE
        if "error_at_most" in case
    )
