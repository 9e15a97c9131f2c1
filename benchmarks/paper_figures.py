"""Draws the paper's convergence and error figures: `python -m benchmarks.paper_figures`."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fastsam
from benchmarks.workloads import CRITERIA, A, B

N = 5
DOCS = Path(__file__).parents[1] / "docs"


def _panels():
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    return figure, figure.subplots(1, 2)


def convergence(start, runs):
    """Both errors after each sweep of both criteria."""
    figure, panels = _panels()
    for axes, name in zip(panels, ("max_error", "area_error"), strict=True):
        for (criterion, run), colour in zip(runs.items(), ("black", "red"), strict=True):
            errors = [getattr(state, name) for state in (start, *run.history)]
            axes.plot(errors, ".-", color=colour, label=f'criterion="{criterion}"')
        axes.set(xlabel="sweeps", ylabel=name.replace("_", " "))
        axes.legend()
    return figure


def errors(start, runs):
    """The error along the interval at the start, after three sweeps and at the end."""
    figure, panels = _panels()
    for axes, (criterion, run) in zip(panels, runs.items(), strict=True):
        stages = {
            "even spacing": (start, "black"),
            "after 3 sweeps": (run.history[2], "red"),
            f"after {run.sweeps} sweeps (converged)": (run, "blue"),
        }
        for label, (state, colour) in stages.items():
            x = np.union1d(np.geomspace(A, B, 2000), state.x)
            gap = np.log(x) - np.interp(x, state.x, np.log(state.x))
            axes.plot(x, gap, color=colour, label=f"{label}: max {state.max_error:.3f}")
        axes.set(title=f'criterion="{criterion}"', xlabel="x", ylabel="log(x) - approximation")
        axes.legend(fontsize="small")
    return figure


def draw(folder):
    """Save both figures in the folder and return their paths."""
    start = fastsam.measure(np.log, np.linspace(A, B, N))
    runs = {c: fastsam.sam(np.log, A, B, N, criterion=c, history=True) for c in CRITERIA}
    folder.mkdir(parents=True, exist_ok=True)
    paths = {folder / "paper_convergence.png": convergence, folder / "paper_errors.png": errors}
    for path, make in paths.items():
        make(start, runs).savefig(path, dpi=110)
    return list(paths)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper_figures")
    parser.add_argument("folder", nargs="?", type=Path, default=DOCS, help="default: docs/")
    print(*draw(parser.parse_args().folder), sep="\n")
