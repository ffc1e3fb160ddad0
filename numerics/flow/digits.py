"""From log Z and its estimated error to the digits that can be released.

A digit is established when both ends of the error interval round to it.
"""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any

import numpy as np
from mpmath import mp
from mpmath.libmp import from_str
from numpy.typing import ArrayLike

from numerics.balls import checked_digits
from numerics.errors import AccuracyError
from numerics.flow.field import Array
from numerics.flow.portrait import Portrait
from numerics.grammar import read_float
from numerics.normalisation.floats import read_alphas
from numerics.normalisation.limits import DEFAULT_DIGITS, MAX_DIGITS

LOG_TOLERANCE = 1e-4
_WIDE = Context(prec=25, Emax=MAX_EMAX, Emin=MIN_EMIN)
_UNRESOLVED = "at this alpha the particles gather in a layer too thin to resolve in floating point"


def rounded_Z(portrait: Portrait, alpha: object, digits: int | None) -> str:
    """Z to `digits` significant digits, or to as many as are established."""
    wanted = None if digits is None else checked_digits(digits, MAX_DIGITS)
    logarithm, error = portrait.quadrature.estimate(float(read_alphas(read_float(alpha, "alpha"))))
    if not error < 0.1:
        raise AccuracyError(f"no digit of Z is established for this flow: {_UNRESOLVED}")
    ends = [_WIDE.exp(_WIDE.add(Decimal(logarithm), Decimal(shift))) for shift in (-error, error)]
    if wanted is not None and wanted <= DEFAULT_DIGITS and (text := _common_rounding(ends, wanted)):
        return text
    for count in range(DEFAULT_DIGITS, 0, -1):
        if text := _common_rounding(ends, count):
            if wanted is None:
                return text
            reason = f"only {count} are established" if count < wanted else f"the value {text} is too near a tie"
            raise AccuracyError(f"Z cannot be given to {wanted} digits for this flow: {reason}")
    raise AccuracyError(f"no digit of Z is established for this flow: {_UNRESOLVED}")


def log_Z(portrait: Portrait, alpha: ArrayLike) -> Array:
    alphas, quadrature = read_alphas(alpha), portrait.quadrature
    values = np.empty(alphas.shape)
    for index, value in np.ndenumerate(alphas):
        values[index], error = quadrature.estimate(float(value))
        if not error <= LOG_TOLERANCE * max(1.0, abs(float(values[index]))):
            raise AccuracyError(f"log Z({value:g}) is not established for this flow: {_UNRESOLVED}")
    return values[()]


def to_mpf(text: str) -> Any:
    """The decimal, with spare bits, whatever the caller's `mp.dps`."""
    return mp.make_mpf(from_str(text, 80, "n"))


def _common_rounding(ends: list[Decimal], digits: int) -> str | None:
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    low, high = map(context.plus, ends)
    return f"{high:g}" if low == high else None
