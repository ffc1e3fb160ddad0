"""Sine, logarithm and random numbers with no branch and no library call, for many particles at once.

Angles are in half turns, which makes their reduction exact. Each polynomial interpolates its function at Chebyshev
points, and is good to about 1e-13.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from numerics.simulation.lanes import Value
from numerics.simulation.waves import Floats


def _in_the_square(function: Callable[[Floats], Floats], reach: float) -> list[float]:
    """The seven coefficients of p with p(r²) ≈ function(r) for |r| ≤ reach."""
    series = Chebyshev.interpolate(lambda square: function(np.sqrt(square)), 6, domain=[0, reach**2])
    return list(np.asarray(series.convert(kind=Polynomial).coef, float).tolist())


def _bits(number: float) -> int:
    return int(np.float64(number).view(np.uint64))


_SINE = _in_the_square(lambda r: np.sin(np.pi * r) / r, 0.5)
_LOGARITHM = _in_the_square(lambda s: 2 * np.arctanh(s) / s, 3 - math.sqrt(8))
# Adding this rounds a number to an integer, which then stands in the low bits of the sum.
_ROUNDER = 1.5 * 2.0**52


def _odd_polynomial(c: Sequence[float], r: Value) -> Value:
    s = r * r
    return r * (c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * (c[5] + s * c[6]))))))


def reduced(half_turns: Value) -> Value:
    """The angle between −½ and ½ that has the same sine, for |half_turns| < 2⁵¹."""
    rounded = half_turns + _ROUNDER
    rest = half_turns - (rounded - _ROUNDER)
    return (rest.bits() ^ (rounded.bits() << 63)).floats()


def sin_pi_reduced(half_turns: Value) -> Value:
    """sin(π·half_turns), for |half_turns| ≤ ½."""
    return _odd_polynomial(_SINE, half_turns)


def log(number: Value) -> Value:
    """The natural logarithm of a positive normal number, written as 2ᵉ·m with √½ ≤ m < √2."""
    shifted = number.bits() + (_bits(1) - _bits(math.sqrt(0.5)))
    exponent = (shifted >> 52 | _bits(_ROUNDER)).floats() - (_ROUNDER + 1023)
    mantissa = ((shifted & 2**52 - 1) + _bits(math.sqrt(0.5))).floats()
    return exponent * math.log(2) + _odd_polynomial(_LOGARITHM, (mantissa - 1) / (mantissa + 1))


def _rotated(word: Value, places: int) -> Value:
    return word << places | word >> 64 - places


def random_word(a: Value, b: Value, c: Value, d: Value) -> tuple[Value, list[Value]]:
    """64 bits from Blackman and Vigna's xoshiro256++ generator, and its next state."""
    return _rotated(a + d, 23) + a, [a ^ (d ^ b), b ^ (c ^ a), c ^ a ^ b << 17, _rotated(d ^ b, 45)]


def _uniform(word: Value, lowest: int, count: int, start: float) -> Value:
    """The middle of one of 2^count equal parts of (start, start + 1), chosen by the bits from `lowest` up."""
    shift = 52 - count - lowest
    fraction = (word << shift if shift > 0 else word >> -shift) & 2**52 - 2 ** (52 - count)
    return (fraction | _bits(1)).floats() - (1 - start - 2.0 ** -(count + 1))


def normal_pair(word: Value) -> list[Value]:
    """Two standard normal numbers (Box and Muller): a length from the top 40 bits, and a direction from the other 24.

    The longest pair has length 7.54: the tail that is cut off has probability 5e-13.
    """
    length, angle = (-2 * log(_uniform(word, 24, 40, 0))).sqrt(), 2 * _uniform(word, 0, 24, -0.5)
    return [length * sin_pi_reduced(reduced(turned)) for turned in (angle + 0.5, angle)]


def cheap_increment(word: Value, quarter: int) -> Value:
    """A number with the first five moments of a standard normal one, from a quarter of the word's bits.

    It is a u + b u⁹ for a uniform u, which follows the normal quantile but has no tail.
    """
    linear, ninth = matching_moments()
    uniform = _uniform(word, 16 * quarter, 16, -0.5)
    square = uniform * uniform
    fourth = square * square
    return uniform * (linear + ninth * (fourth * fourth))


@cache
def matching_moments() -> tuple[float, float]:
    """The a and b that give the variance 1 and the fourth moment 3, over the 2¹⁶ values that u takes."""
    u = (np.arange(2**15) + 0.5) / 2**15

    def moment(order: int) -> Polynomial:  # Of u + t u⁹, as a polynomial in t.
        return Polynomial([math.comb(order, n) * np.mean(u ** (order + 8 * n)) for n in range(order + 1)])

    roots = np.asarray((moment(4) - 3 * moment(2) ** 2).roots(), complex)
    ratio = roots[roots.imag == 0].real.max()
    scale = float(moment(2)(ratio)) ** -0.5
    return 2 * scale, 2**9 * scale * float(ratio)
