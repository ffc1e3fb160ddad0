"""Sine, logarithm and random numbers with no branch and no library call, so that loops over particles vectorise.

Angles are in half turns, which makes their reduction exact. Each polynomial interpolates its function at Chebyshev
points, and is good to about 1e-13.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import extending, types
from numpy import uint64
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray

from numerics.simulation.compilation import inlined

Floats = NDArray[np.float64]
# Callers do not pass an intrinsic's first argument, which Numba's own annotation does not know.
intrinsic: Callable[..., Any] = extending.intrinsic


def _in_the_square(function: Callable[[Floats], Floats], reach: float) -> tuple[float, ...]:
    """The seven coefficients of p with p(r²) ≈ function(r) for |r| ≤ reach."""
    series = Chebyshev.interpolate(lambda square: function(np.sqrt(square)), 6, domain=[0, reach**2])
    return tuple(np.asarray(series.convert(kind=Polynomial).coef, float).tolist())


_SINE = _in_the_square(lambda r: np.sin(np.pi * r) / r, 0.5)
_LOGARITHM = _in_the_square(lambda s: 2 * np.arctanh(s) / s, 3 - math.sqrt(8))
_LOG_2 = math.log(2)

# Adding this rounds a number to an integer, which then stands in the low bits of the sum.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = np.float64(_ROUNDER).view(uint64)
_ONE_BITS = np.float64(1).view(uint64)
_ROOT_HALF_BITS = np.float64(math.sqrt(0.5)).view(uint64)
_FRACTION_BITS = uint64(2**52 - 1)


@intrinsic
def _bits(context: Any, number: Any) -> Any:
    return types.uint64(types.float64), lambda c, builder, _, a: builder.bitcast(a[0], c.get_value_type(types.uint64))


@intrinsic
def _number(context: Any, bits: Any) -> Any:
    return types.float64(types.uint64), lambda c, builder, _, a: builder.bitcast(a[0], c.get_value_type(types.float64))


@intrinsic
def sqrt(context: Any, number: Any) -> Any:
    """LLVM's own square root. `math.sqrt` may become a library call, which does not vectorise."""

    def emit(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [arguments[0].type]), arguments)

    return types.float64(types.float64), emit


@inlined
def _odd_polynomial(c: tuple[float, ...], r: float) -> float:
    s = r * r
    return r * (c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * (c[5] + s * c[6]))))))


@inlined
def sin_pi(half_turns: float) -> float:
    """sin(π·half_turns), for |half_turns| < 2⁵¹."""
    rounded = half_turns + _ROUNDER
    rest = half_turns - (rounded - _ROUNDER)
    return _odd_polynomial(_SINE, _number(_bits(rest) ^ (_bits(rounded) << uint64(63))))


@inlined
def log(number: float) -> float:
    """The natural logarithm of a positive normal number, written as 2ᵉ·m with √½ ≤ m < √2."""
    shifted = _bits(number) + (_ONE_BITS - _ROOT_HALF_BITS)
    exponent = _number((shifted >> uint64(52)) | _ROUNDER_BITS) - (_ROUNDER + 1023)
    mantissa = _number((shifted & _FRACTION_BITS) + _ROOT_HALF_BITS)
    return exponent * _LOG_2 + _odd_polynomial(_LOGARITHM, (mantissa - 1) / (mantissa + 1))


@inlined
def _rotated(word: uint64, places: int) -> uint64:
    return (word << uint64(places)) | (word >> uint64(64 - places))


@inlined
def random_word(state: NDArray[uint64], lane: int) -> uint64:
    """64 bits from Blackman and Vigna's xoshiro256++ generator, whose state is the column `lane`."""
    a, b, c, d = state[0, lane], state[1, lane], state[2, lane], state[3, lane]
    state[0, lane] = a ^ d ^ b
    state[1, lane] = b ^ c ^ a
    state[2, lane] = c ^ a ^ (b << uint64(17))
    state[3, lane] = _rotated(d ^ b, 45)
    return _rotated(a + d, 23) + a


@inlined
def squared_radius(word: uint64) -> float:
    """The squared length of a pair of standard normal numbers (Box and Muller), from the top 40 bits.

    The longest pair has length 7.54: the tail that is cut off has probability 5e-13.
    """
    uniform = _number((word >> uint64(24) << uint64(12)) | _ONE_BITS) - (1 - 2.0**-41)
    return -2 * log(uniform)


@inlined
def direction(word: uint64) -> tuple[float, float]:
    """One of 2²⁴ evenly spaced unit vectors, from the low 24 bits."""
    angle = _number((word << uint64(41) >> uint64(12)) | _ONE_BITS) - (1.5 - 2.0**-24)
    side = word >> uint64(23) << uint64(63)
    return _odd_polynomial(_SINE, _number(_bits(0.5 - abs(angle)) ^ side)), _odd_polynomial(_SINE, angle)
