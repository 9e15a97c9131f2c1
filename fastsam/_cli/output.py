"""The output options that every command shares."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fastsam._result import Approximation


def _table(result: Approximation) -> Iterator[str]:
    yield f"{'x':>20} {'y':>20}\n"
    for x, y in zip(result.x.tolist(), result.y.tolist(), strict=True):
        yield f"{x:20.12g} {y:20.12g}\n"
    source = "certified" if result.certified else "not certified"
    yield f"\npieces       {result.pieces}\n"
    yield f"max error    {result.max_error:.6g} ({source})\n"
    yield f"area error   {result.area_error:.6g}\n"
    if result.lower_bound is not None:
        yield f"lower bound  {result.lower_bound:.6g}\n"


def _csv(result: Approximation) -> Iterator[str]:
    yield "x,y\n"
    for x, y in zip(result.x.tolist(), result.y.tolist(), strict=True):
        yield f"{x!r},{y!r}\n"


def _json(result: Approximation) -> Iterator[str]:
    yield result.to_json() + "\n"


_FORMATS = {"table": _table, "csv": _csv, "json": _json}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the output options to a command."""
    parser.add_argument("--format", choices=_FORMATS, default="table", help="default: table")


def emit(result: Approximation, options: argparse.Namespace) -> None:
    """Write `result` as the options ask."""
    sys.stdout.writelines(_FORMATS[options.format](result))
