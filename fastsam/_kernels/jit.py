"""The decorators that compile kernels, and a disk cache that survives edits and read-only folders.

Only `entry` kernels can be called from Python. Leaving the wrappers and the reference counting
out of the others shortens both compilation and calls.
"""

import functools
import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.ccallback import CFunc

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent
_IMPORT = re.compile(rb"^from fastsam\._kernels(?:\.([\w.]+) import| import (\w+))", re.MULTILINE)

# No fastmath: it would remove the tests for nan and reorder compensated sums.
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


@functools.cache
def _stamp(path: Path) -> bytes:
    """Digest a kernel file with all that it imports: Numba alone misses an edited callee."""
    source = path.read_bytes()
    names = (b"".join(groups).decode() for groups in _IMPORT.findall(source))
    files = (_ROOT / f"{name.replace('.', '/')}.py" for name in names)
    return hashlib.sha256(source + b"".join(map(_stamp, files))).digest()


@functools.cache
def _announce() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print("fastsam: compiling the kernels for this call; this happens once.", file=sys.stderr)


class _DiskCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, for which a failure to read or write costs a compilation and no more."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        super().__init__(function)
        self._allocates = allocates
        self._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba first imports its whole compiler, of which only allocation needs a part.
            load = super().load_overload if self._allocates else self._load_overload
            found = load(signature, context)
        except OSError:
            found = None
        if found is None:
            _announce()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            self.disable()


def _cache_for(function: Callable[..., Any], allocates: bool = False) -> Any:
    try:
        return _DiskCache(function, allocates)
    except (RuntimeError, OSError):  # no folder is writable
        return NullCache()


def _cached(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, **_COMMON, **options)(function)
    dispatcher._cache = _cache_for(function, options.get("_nrt", True))
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that only kernels call, and that neither makes nor returns an array."""
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_COMMON)(function))


def inlined(function: Function) -> Function:
    """Compile a `kernel` that LLVM always inlines, so that loops around it can be vectorised."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options, **_COMMON)(function))


def entry(function: Function) -> Function:
    """Compile and cache a function that Python calls, without the GIL. It makes no array."""
    return _cached(function, _nrt=False)


def allocating_entry(function: Function) -> Function:
    """Compile and cache an `entry` that makes arrays."""
    return _cached(function)


def addressed(signature: Any) -> Callable[[Callable[..., None]], Callable[[], int]]:
    """Replace a function by one that compiles it on first use and gives its C address.

    Numba optimises a callee again inside every caller. A large kernel that is reached through
    its address is compiled once, and one solver serves every kind of curve.
    """

    def decorate(function: Callable[..., None]) -> Callable[[], int]:
        compiled: list[Any] = []

        def address() -> int:
            if not compiled:
                options = {"_nrt": False, "error_model": "numpy"}
                native: Any = CFunc(function, (signature.args, signature.return_type), {}, options)
                native._cache = _cache_for(function)
                native.compile()
                compiled.append(native)
            return int(compiled[0].address)

        return address

    return decorate
