"""The few things that Numba has no Python spelling for."""

from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fastsam._types import Floats

POINTER = types.CPointer(types.float64)
EVALUATE = types.void(POINTER, types.int64)
ENCLOSE = types.void(POINTER, types.float64, types.float64, types.int64)

if TYPE_CHECKING:

    class Row:
        """A pointer to floats. It has no negative indices, whose test would stop vectorisation."""

        def __getitem__(self, index: int) -> float: ...
        def __setitem__(self, index: int, value: float) -> None: ...

    def row(base: Floats | Row, offset: int) -> Row: ...
    def call(address: float, arguments: tuple[Any, ...]) -> None: ...
    def fma(a: float, b: float, c: float) -> float: ...
    def bits_of(x: float) -> int: ...
    def from_bits(bits: int) -> float: ...
    def raise_on_interrupt() -> None: ...
    def prefer_wide_vectors() -> None: ...

else:
    Row = Any

    @intrinsic
    def row(_, base, offset):
        """Point at element `offset` of a contiguous array, or of another row."""

        def emit(context, builder, signature, arguments):
            start = arguments[0]
            if isinstance(base, types.Array):
                start = context.make_array(base)(context, builder, start).data
            return builder.gep(start, [arguments[1]], inbounds=True)

        return POINTER(base, types.int64), emit

    @intrinsic
    def call(_, address, arguments):
        """Call the C function at `address`. User-space addresses are exact in a float."""

        def emit(context, builder, signature, values):
            passed = cgutils.unpack_tuple(builder, values[1])
            kind = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
            target = builder.inttoptr(builder.fptosi(values[0], ir.IntType(64)), kind.as_pointer())
            builder.call(target, passed)
            return context.get_dummy_value()

        return types.void(types.float64, arguments), emit

    @intrinsic
    def fma(_, a, b, c):
        """a b + c, rounded once."""
        double = types.float64
        return double(double, double, double), lambda _c, builder, _s, abc: builder.fma(*abc)

    @intrinsic
    def bits_of(_, x):
        """The bit pattern of a float."""

        def emit(context, builder, signature, arguments):
            return builder.bitcast(arguments[0], ir.IntType(64))

        return types.int64(types.float64), emit

    @intrinsic
    def from_bits(_, bits):
        """The float with this bit pattern."""

        def emit(context, builder, signature, arguments):
            return builder.bitcast(arguments[0], ir.DoubleType())

        return types.float64(types.int64), emit

    @intrinsic
    def raise_on_interrupt(_):
        """Run Python's signal handlers, and leave the kernel if one raises."""

        def emit(context, builder, signature, arguments):
            python = context.get_python_api(builder)
            kind = ir.FunctionType(ir.IntType(32), [])
            check = cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals")
            lock = python.gil_ensure()
            status = builder.call(check, [])
            python.gil_release(lock)
            with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, status)):
                context.call_conv.return_exc(builder)
            return context.get_dummy_value()

        return types.void(), emit

    @intrinsic
    def prefer_wide_vectors(_):
        """Let the calling kernel use AVX-512, which LLVM otherwise avoids. Elsewhere a no-op."""

        def emit(context, builder, signature, arguments):
            set.add(builder.function.attributes, '"prefer-vector-width"="512"')
            return context.get_dummy_value()

        return types.void(), emit
