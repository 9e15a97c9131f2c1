"""The paper's algorithm for log in plain Python: the yardstick of the speed targets.

From Shaojun Liu, "Optimal breakpoint selection method for piecewise linear approximation".
"""

import math


def phi(a, b):
    """The best point between a and b for the max error of log."""
    return math.sqrt(a * b)


def theta(a, b):
    """The best point between a and b for the area error of log."""
    return (b - a) / (math.log(b) - math.log(a))


def sam(a, b, n, criterion="max", tolerance=1e-8):
    """The n breakpoints of log on [a, b], and the number of sweeps that found them."""
    oracle = {"max": phi, "area": theta}[criterion]
    # Step 1: initialisation.
    points = [a + (b - a) * i / (n - 1) for i in range(n - 1)] + [b]
    sweeps = 0
    while True:
        # Step 2: updating.
        new = points.copy()
        for i in range(1, n - 1):
            new[i] = oracle(new[i - 1], new[i + 1])
        sweeps += 1
        # Step 3: convergence test.
        if all(abs(points[i] - new[i]) <= tolerance for i in range(1, n - 1)):
            return new, sweeps
        points = new
