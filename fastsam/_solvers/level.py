"""The narrowest band that a given number of pieces can follow: a root of the count of a pass."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fastsam._solvers.passes import Pass


class Trial(NamedTuple):
    """Passes over all segments at one level. `surplus` is negative if the pieces suffice."""

    level: float
    surplus: float
    passes: list[Pass]


def trial(level: float, passes: list[Pass], pieces: int) -> Trial:
    """Sum up passes. The fraction is that of the segment nearest to changing the verdict."""
    if any(found.pieces == math.inf for found in passes):
        return Trial(level, 10.0, passes)
    whole = sum(math.ceil(found.pieces) for found in passes)
    parts = [found.pieces - math.ceil(found.pieces) for found in passes]
    if whole <= pieces:
        return Trial(level, min(math.log((whole + max(parts)) / pieces), -1e-15), passes)
    return Trial(level, max(math.log((whole + min(parts)) / pieces), 1e-15), passes)


def leaps(failed: Trial, best: Trial) -> bool:
    """Whether the count changes far faster between two trials than it does on a smooth curve."""
    return failed.surplus - best.surplus > 8.0 * math.log(best.level / failed.level)


def _bracket(
    attempt: Callable[[float], Trial], new: Trial, limits: tuple[float, float], precision: float
) -> tuple[Trial, Trial]:
    """Step until the verdict changes or a limit is met. The count falls as level^(-1/2)."""
    least = 4.0 * precision
    while True:
        step = math.copysign(min(max(2.05 * abs(new.surplus), least), 12.0), new.surplus)
        level = min(max(new.level * math.exp(step), limits[0]), limits[1])
        if level == new.level:
            return new, new
        old, new, least = (
            new,
            attempt(level),
            max(2.0 * abs(step) if abs(step) < 1.0 else 1.0, 8.0 * least),
        )
        if (old.surplus > 0.0) != (new.surplus > 0.0):
            return old, new


def narrowest(
    attempt: Callable[[float], Trial],
    first: Trial,
    limits: tuple[float, float],
    precision: float,
    enough: float = 0.0,
) -> tuple[Trial | None, Trial | None]:
    """The last trials that failed and that succeeded, by Chandrupatla's method in log level.

    It stops when their levels are within the share `precision`, or one succeeds with a surplus
    within `enough` of zero. The count can leap, and then the method is plain bisection.
    """
    if -enough < first.surplus < 0.0:
        return None, first
    other, new = _bracket(attempt, first, limits, precision)
    share = new.surplus / (new.surplus - other.surplus) if new is not other else 0.0
    while (width := math.log(other.level / new.level)) and abs(width) > precision:
        if min(new.surplus, other.surplus) > -enough:
            break
        least = 0.4 * precision / abs(width)
        latest = attempt(new.level * math.exp(width * min(max(share, least), 1.0 - least)))
        old, other = (new, other) if (latest.surplus > 0.0) == (new.surplus > 0.0) else (other, new)
        new, share = latest, 0.5
        u, v, w = new.surplus, other.surplus, old.surplus
        along = math.log(new.level / other.level) / math.log(old.level / other.level)
        rise = (u - v) / (w - v)
        if rise**2 < along and (1.0 - rise) ** 2 < 1.0 - along:  # smooth enough to interpolate
            reach = math.log(old.level / new.level) / math.log(other.level / new.level)
            share = u / (v - u) * w / (v - w) + reach * u / (w - u) * v / (w - v)
    ends = new, other
    return next((t for t in ends if t.surplus > 0), None), next(
        (t for t in ends if t.surplus < 0), None
    )
