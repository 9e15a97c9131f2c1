"""Prints the paper's table of running times beside ours: `python -m benchmarks.paper_table`."""

from benchmarks import workloads
from benchmarks.markdown import duration, figure, table
from benchmarks.meters import seconds

# From the table "Running time for different breakpoint number" of the paper; see baseline.py.
PAPER_SECONDS = {5: 5.16e-4, 10: 4.48e-3, 20: 3.28e-2, 50: 0.49, 100: 3.63}

NOTE = """\
Log on [0.1, 10]. The baseline and `sam` sweep from even spacing until no point moves by more than
1e-8, with the closed forms for log; `approximate` uses its general solver. The paper's times are
quoted from Shaojun Liu, "Optimal breakpoint selection method for piecewise linear approximation".
They come from other hardware and other code, and cover only the max criterion."""


def _row(criterion, n):
    quoted = duration(PAPER_SECONDS[n]) if criterion == "max" else ""
    times = [duration(seconds(method(n, criterion))) for method in workloads.METHODS.values()]
    return criterion, str(n), figure(workloads.sam(n, criterion)().sweeps), quoted, *times


def section():
    """The table with its note, as Markdown."""
    header = "Criterion", "N", "Sweeps", "Paper (other hardware)", *workloads.METHODS
    rows = [_row(criterion, n) for criterion in workloads.CRITERIA for n in workloads.PAPER_SIZES]
    return f"{NOTE}\n\n{table(header, rows)}"


if __name__ == "__main__":
    print(section())
