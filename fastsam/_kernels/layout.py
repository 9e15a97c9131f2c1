"""How a curve is laid out in the one float array that kernels read and scribble on.

    header | hints | points | slot 0 | slot 1 | ... | program

A slot is three rows of `BLOCK` numbers: values, first and second derivatives. Slot 0 receives
the result. The program is a tape of instructions, or a table of polynomial panels.
"""

import numpy as np

EPS = 2.0**-52
BLOCK = 256
SLOT = 3 * BLOCK

# The header.
EVALUATOR = 0  # C address of the kernel that fills slot 0 from the points
ENCLOSER = 1  # C address of the kernel that encloses the tape over an interval
PROGRAM = 2  # where the program starts
LENGTH = 3  # its number of instructions or panels
EFFORT = 4  # work done since the last look for Ctrl-C
MODE = 5  # of the encloser; a table keeps its last panel here
YARDSTICK = 6  # in FIND_ZEROS, the length by which a coefficient is judged to vanish
GUARDS = 8  # two rays of four numbers each, for the minimum-link sweep
HINTS = 16  # recent roots as (x, f, f', f''), to start like searches from; at first nan
POINTS = HINTS + 4 * 64
VALUES = POINTS + BLOCK
SLOPES = VALUES + BLOCK
BENDS = SLOPES + BLOCK

# Modes of the encloser.
PLAIN = 0.0
ROUNDING = 1.0  # widen every value by its rounding error
FIND_ZEROS = 2.0  # at a point: record how many zeros cancel in each quotient
CANCEL_ZEROS = 3.0  # around that point: cancel them

# An enclosure keeps (low, high) of Taylor coefficient k at 2k and 2k + 1 of its slot.
MAX_ORDER = 16
DOUBT = 2 * MAX_ORDER + 2  # non-zero if the function may be undefined in the interval

# An instruction is (operation, out, u, v, w, c, d): four slot offsets and two constants.
WIDTH = 7
C, D = 5, 6
(
    VARIABLE,
    CONSTANT,
    AFFINE,  # c u + d
    SHRINK,  # u / c
    ADD,  # u + c v, with c = 1 or -1
    MULTIPLY,
    DIVIDE,
    LARGER,
    SELECT,  # v where u is not 0, else w
    INVERSE,  # c / u; from here on, functions of u alone
    POWER,  # u^c; with d = 1 an odd root
    EXP,  # exp((c + d) u)
    LOG,
    LOG2,
    LOG10,
    LOG1P,
    EXPM1,
    SIN,
    COS,
    SINH,
    COSH,
    TAN,
    TANH,
    SIGMOID,
    SOFTPLUS,
    ASIN,
    ACOS,
    ATAN,
    ASINH,
    ACOSH,
    ATANH,
    ERF,
    ERFC,
    ABS,
    STEP,  # 1 where u >= 0, else 0
    FLOOR,
    SKIP,  # u, kept at least |d| away from c; c itself goes to c + d
) = range(37)

# A panel is (low, high) and the Chebyshev coefficients of f, f' and f''.
TERMS = 16
PANEL = 2 + 3 * TERMS

# A stretch on which f is convex (bend 1), concave (-1) or straight (0), with its one-sided end
# values and slopes. Arcs tile the interval; they are apart, by a float or so, only at a jump.
# `slack` is the rounding in f there, and `sign` the sign of f once arcs are cut at its zeros.
# Outside [in_lo, in_hi] lie specks that the arc took in, where f's own slope is not to be trusted.
# Beside a zero, `floor` keeps a purely relative band as wide as the rounding.
_ARC_FIELDS = (
    "lo",
    "hi",
    "f_lo",
    "f_hi",
    "d_lo",
    "d_hi",
    "bend",
    "slack",
    "sign",
    "floor",
    "in_lo",
    "in_hi",
)
ARC = np.dtype([(name, np.float64) for name in _ARC_FIELDS], align=True)
