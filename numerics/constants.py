"""The constants of the paper and of its error law, computed to any number of digits from their definitions.

No digits are stored. Each mpmath number rounds correctly to `digits` significant digits, whatever `mp.dps` is.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import arb, fmpz
from mpmath import mpf

from numerics.balls import Enclosure, Quantity, Rounded, checked_digits, enclose, round_to_nearest, working_bits
from numerics.normalisation.integral import moment_ball, upsilon_ball
from numerics.normalisation.limits import DEFAULT_DIGITS, MAX_DIGITS

__all__ = ["error_coefficients", "soward", "upsilon"]

MAX_SERIES_DIGITS = 50_000


def soward(digits: int = DEFAULT_DIGITS) -> mpf:
    """Soward's constant S = √(2/π) Σ (−1)ⁿ/√(2n + 1), to at most 50 000 digits.

    >>> from mpmath import nstr
    >>> nstr(soward(20), 20)
    '0.53274070507155649388'
    """
    return CONSTANTS["soward"].rounded(digits).value


def upsilon(digits: int = DEFAULT_DIGITS) -> mpf:
    """The barrier Υ = ∫₀¹ b/a dψ that traps light particles, to at most 2000 digits.

    >>> from mpmath import nstr
    >>> nstr(upsilon(20), 20)
    '0.65462350815244385901'
    """
    return CONSTANTS["upsilon"].rounded(digits).value


def error_coefficients(digits: int = DEFAULT_DIGITS) -> tuple[mpf, mpf]:
    """c₀ and c₁ in D = (1.5) × [1 + (c₀ + c₁α) log Pe / Pe + O(1/Pe)] for sin x sin y, to at most 2000 digits.

    >>> from mpmath import nstr
    >>> [nstr(coefficient, 10) for coefficient in error_coefficients()]
    ['0.1208544103', '0.02591487259']
    """
    return CONSTANTS["c0"].rounded(digits).value, CONSTANTS["c1"].rounded(digits).value


def soward_ball(bits: int) -> arb:
    return _series_ball(bits, 0)


def _passive_error_ball(bits: int) -> arb:
    s, s3 = _series_ball(bits, 0), _series_ball(bits, 1)
    return (2 * s**3 + s3 - s3 / arb.pi()) / (12 * s)


def _inertial_error_ball(bits: int) -> arb:
    s, s3 = _series_ball(bits, 0), _series_ball(bits, 1)
    return (2 * s**3 - s3 / arb.pi()) / (6 * s)


def _series_ball(bits: int, power: int) -> arb:
    """√(2/π) β(power + ½), by the acceleration of Cohen, Rodriguez Villegas and Zagier.

    The terms (2k + 1)^−(power + ½) are the moments of a positive measure on [0, 1], and the sum is the integral of
    1/(1 + x). Replacing that by (1 − P(x)/P(−1))/(1 + x), with P(x) = T_n(1 − 2x), gives a finite sum with a relative
    error of at most 1/T_n(3). As T_n(3) > 5.8ⁿ/2, each term gains 2.5 bits.
    """
    count = bits * 2 // 5 + 4
    with working_bits(bits + 32):
        scale = 1 + sum(_chebyshev_coefficients(count))
        weight, total = scale - 1, arb(0)
        for k, coefficient in enumerate(_chebyshev_coefficients(count)):
            total += (-1) ** k * weight * arb(2 * k + 1).rsqrt() / (2 * k + 1) ** power
            weight -= coefficient
        return (2 / arb.pi()).sqrt() * (total + arb(0, 1)) / scale


def _chebyshev_coefficients(n: int) -> Iterator[fmpz]:
    """The coefficients of x, x², ..., xⁿ in T_n(1 + 2x)."""
    coefficient = fmpz(1)
    for k in range(n):
        coefficient = coefficient * (2 * (n + k) * (n - k)) // ((2 * k + 1) * (k + 1))
        yield coefficient


@dataclass(frozen=True)
class Constant:
    """A named constant. `ball` runs under the precision that `numerics.balls` sets."""

    symbol: str
    definition: str
    ball: Quantity
    max_digits: int

    def rounded(self, digits: int) -> Rounded:
        return round_to_nearest(self.ball, checked_digits(digits, self.max_digits), self.symbol)

    def enclosure(self, digits: int) -> Enclosure:
        return enclose(self.ball, checked_digits(digits, self.max_digits), self.symbol)


CONSTANTS = {
    "soward": Constant("S", "√(2/π) Σ (−1)ⁿ/√(2n+1), Soward's constant (B2)", soward_ball, MAX_SERIES_DIGITS),
    "prefactor": Constant(
        "2S", "D·Pe^(1/2) at large Pe without inertia (1.2)", lambda bits: 2 * soward_ball(bits), MAX_SERIES_DIGITS
    ),
    "upsilon": Constant("Υ", "∫₀¹ b/a dψ, the barrier for light particles (C7)", upsilon_ball, MAX_DIGITS),
    "slope": Constant(
        "Z′(0)", "−(4/π²) ∫₀¹ K′(ψ) ∫₀^ψ b/a dψ′ dψ, from (4.12)", lambda bits: -moment_ball(1, bits), MAX_DIGITS
    ),
    "i0": Constant("I₀", "∫₀^∞ e⁻ˣ/√x dx = √π (C5)", lambda _: arb.const_sqrt_pi(), MAX_SERIES_DIGITS),
    "i1": Constant(
        "I₁",
        "−∫₀^∞ e⁻ˣ log x/√x dx = √π (γ_E + 2 log 2) (C5)",
        lambda _: arb.const_sqrt_pi() * (arb.const_euler() + 2 * arb.const_log2()),
        MAX_SERIES_DIGITS,
    ),
    "c0": Constant(
        "c₀",
        "S²/6 + (π − 1) √(2/π) β(3/2)/(12πS), the error law's term without inertia",
        _passive_error_ball,
        MAX_DIGITS,
    ),
    "c1": Constant(
        "c₁", "S²/3 − √(2/π) β(3/2)/(6πS), its term in α; β is Dirichlet's", _inertial_error_ball, MAX_DIGITS
    ),
}
