"""The plain-Python yardstick of the benchmarks is the paper's algorithm."""

import numpy as np
import pytest

import fastsam
from benchmarks import baseline


@pytest.mark.parametrize(("n", "sweeps"), [(5, 28), (10, 142), (20, 590), (50, 3492), (100, 12894)])
def test_takes_the_known_sweeps_to_geometric_points(n, sweeps):
    points, made = baseline.sam(0.1, 10.0, n)
    assert made == sweeps
    assert points == pytest.approx(np.geomspace(0.1, 10.0, n), abs=2e-5)


def test_reaches_the_least_area():
    x = np.array(baseline.sam(0.1, 10.0, 5, "area")[0])
    under_log = np.diff(x * np.log(x) - x)
    under_chords = np.diff(x) * (np.log(x[:-1]) + np.log(x[1:])) / 2
    assert (under_log - under_chords).sum() == pytest.approx(0.690720, abs=1e-6)


@pytest.mark.parametrize("criterion", ["max", "area"])
@pytest.mark.parametrize("n", [2, 3, 5, 20])
def test_does_the_same_work_as_sam(n, criterion):
    points, sweeps = baseline.sam(0.1, 10.0, n, criterion)
    result = fastsam.sam(np.log, 0.1, 10.0, n, criterion=criterion)
    assert sweeps == result.sweeps
    assert points == pytest.approx(result.x, rel=1e-11)
