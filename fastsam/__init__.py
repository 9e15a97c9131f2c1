"""Optimal breakpoints for piecewise linear approximation."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from fastsam import pwlf as pwlf
    from fastsam._approximate import approximate as approximate
    from fastsam._approximate import measure as measure
    from fastsam._constraint import add_constraint as add_constraint
    from fastsam._errors import ConvergenceError as ConvergenceError
    from fastsam._fit import fit as fit
    from fastsam._many import approximate_many as approximate_many
    from fastsam._result import Approximation as Approximation
    from fastsam._sam import phi as phi
    from fastsam._sam import sam as sam
    from fastsam._sam import theta as theta

__version__ = "0.1.0"

# Names load on first use, so that `fastsam --help` does not wait for Numba.
_HOMES = {
    "Approximation": "_result",
    "ConvergenceError": "_errors",
    "add_constraint": "_constraint",
    "approximate": "_approximate",
    "approximate_many": "_many",
    "fit": "_fit",
    "measure": "_approximate",
    "phi": "_sam",
    "pwlf": "pwlf",
    "sam": "_sam",
    "theta": "_sam",
}

__all__ = [*_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'fastsam' has no attribute {name!r}")
    module = _import_module(f"fastsam.{_HOMES[name]}")
    value = globals()[name] = module if _HOMES[name] == name else getattr(module, name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
