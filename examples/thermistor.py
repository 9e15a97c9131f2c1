"""A C table that turns a converter's count into a temperature, with no logarithm in the firmware.

The thermistor lies between the converter's input and ground, and a resistor between the input and
the converter's reference voltage.
"""

import argparse
import math
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import numpy as np

import fastsam

R25, BETA = 10_000, 3950  # the thermistor: ohms at 25 degrees Celsius, and kelvins
RESISTOR, FULL_SCALE = 10_000, 4096  # ohms, and the counts of a 12-bit converter
COLDEST, HOTTEST = -40, 125
ZERO = 273.15


def celsius(counts: float) -> float:
    """The beta model of the thermistor."""
    ohms = RESISTOR * counts / (FULL_SCALE - counts)
    # With math.log, fastsam could only sample this function. With NumPy's it certifies the error.
    kelvins: float = 1 / (1 / (ZERO + 25) + np.log(ohms / R25) / BETA)
    return kelvins - ZERO


def reading(degrees: float) -> float:
    """The inverse of `celsius`."""
    ohms = R25 * math.exp(BETA * (1 / (ZERO + degrees) - 1 / (ZERO + 25)))
    return FULL_SCALE * ohms / (ohms + RESISTOR)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("header", nargs="?", type=Path, help="where to write the table, if at all")
    parser.add_argument("--tol", type=float, default=0.1, help="in degrees; default 0.1")
    given = parser.parse_args(argv)
    if not 0.001 <= given.tol < math.inf:
        parser.error("--tol must be at least 0.001; one count is 0.02 degrees or more")

    first, last = math.floor(reading(HOTTEST)), math.ceil(reading(COLDEST))
    table = fastsam.approximate(celsius, first, last, tol=given.tol, kind="free")
    on_curve = fastsam.approximate(celsius, first, last, tol=given.tol)
    spaced = (fastsam.measure(celsius, np.linspace(first, last, n)) for n in count(2))
    uniform = next(curve for curve in spaced if curve.max_error <= given.tol)

    print(f"Points for {given.tol:g} degrees over counts {first} to {last}:")
    print(f"{len(uniform.x):5} evenly spaced, on the curve")
    print(f"{len(on_curve.x):5} best placed, on the curve")
    print(f"{len(table.x):5} best placed, with free values: {8 * len(table.x)} bytes as floats")
    if given.header:
        try:
            given.header.write_text(table.to_c("thermistor", dtype="float"))
        except OSError as error:
            raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
