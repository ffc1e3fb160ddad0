"""From Arb balls to decimal digits that are proved.

A quantity is given as a function from a number of bits to a ball that contains it, about that many bits wide. The ball
is always rigorous; only its width depends on the bits. Digits are released when every point of the ball rounds to
them, so a value near a tie costs more bits and never a wrong last digit.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral

from flint import arb, ctx, fmpz
from mpmath import mp, mpf
from mpmath.libmp import from_man_exp

from numerics.errors import AccuracyError, InputError

Quantity = Callable[[int], arb]

GUARD_BITS = (12, 64, 256, 1024)
_PRECISION_LOCK = threading.RLock()


@dataclass(frozen=True)
class Rounded:
    """A number rounded to nearest: `text` has the digits asked for, and `value` carries a few more."""

    text: str
    value: mpf


@dataclass(frozen=True)
class Enclosure:
    """Exact decimals with `lower` ≤ true value ≤ `upper`."""

    lower: Decimal
    upper: Decimal

    def __str__(self) -> str:
        return f"[{self.lower:g}, {self.upper:g}]"

    def fields(self) -> dict[str, str]:
        """The bounds as text, for JSON."""
        return {"lower": f"{self.lower:g}", "upper": f"{self.upper:g}"}


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Set Arb's precision for a block. It is one setting for the whole process, so threads take turns."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def checked_digits(digits: object, limit: int) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral):
        raise InputError(f"digits must be a whole number, not {digits!r}")
    if not 1 <= int(digits) <= limit:
        raise InputError(f"digits must be between 1 and {limit}")
    return int(digits)


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def to_mpf(ball: arb) -> mpf:
    """The midpoint, exactly, whatever the caller's `mp.dps`."""
    mantissa, exponent = ball.mid().man_exp()
    return mp.make_mpf(from_man_exp(int(mantissa), int(exponent)))


def floor(ball: arb) -> fmpz:
    """The greatest integer that no point of the ball is below."""
    integer = ball.lower().floor().unique_fmpz()
    if integer is None:
        raise AccuracyError("a value could not be bounded")
    return integer


def round_to_nearest(quantity: Quantity, digits: int, name: str) -> Rounded:
    """`digits` significant digits of a quantity, with more bits taken until the last digit is decided."""
    for guard in GUARD_BITS:
        bits = bits_for(digits) + guard
        with working_bits(bits + 64):
            if (rounded := _round(quantity(bits), digits)) is not None:
                return rounded
    raise AccuracyError(
        f"{name} could not be rounded to {digits} digits: the last is still undecided with "
        f"{int(GUARD_BITS[-1] * math.log10(2))} guard digits"
    )


def enclose(quantity: Quantity, digits: int, name: str) -> Enclosure:
    """Bounds of `digits` + 2 significant digits, rounded outwards, less than a unit of digit `digits` apart."""
    for guard in GUARD_BITS:
        bits = bits_for(digits) + guard
        with working_bits(bits + 64):
            ball = quantity(bits)
            if ball.rel_accuracy_bits() >= bits_for(digits) + 5:
                scaled, exponent = _scale(ball, digits + 2)
                return Enclosure(_decimal(floor(scaled), exponent), _decimal(-floor(-scaled), exponent))
    raise AccuracyError(f"{name} could not be enclosed to {digits} digits")


def _round(ball: arb, digits: int) -> Rounded | None:
    """The digits to which every point of the ball rounds, or None if they differ."""
    if ball.is_zero():
        return Rounded("0", mpf(0))
    if not ball.is_finite() or ball.contains(0):
        return None
    scaled, exponent = _scale(ball, digits)
    nearest = (scaled + 0.5).floor().unique_fmpz()
    next_decade = fmpz(10) ** digits
    if nearest is None or abs(nearest) > next_decade:
        return None
    # mpmath truncates a few digits further on before it rounds for printing, which would misprint a near tie.
    value = ball if abs(scaled - nearest) < 0.499 else nearest * arb(10) ** exponent
    if abs(nearest) == next_decade:
        nearest, exponent = nearest // 10, exponent + 1
    return Rounded(f"{_decimal(nearest, exponent):g}", to_mpf(value))


def _scale(ball: arb, digits: int) -> tuple[arb, int]:
    """(s, e) with ball = s·10^e, and at least `digits` digits before the point in all of s."""
    exponent = int(floor(ball.abs_lower().log_base(10))) - digits + 1
    return ball / arb(10) ** exponent, exponent


def _decimal(mantissa: fmpz, exponent: int) -> Decimal:
    return Decimal(f"{mantissa}e{exponent}")
