"""Asymptotic forms of Z(α) and of the diffusivity at any precision, each with its error measured against Z itself.

With ℓ = log α, B = 3 + γ_E + log 16ℓ and λ = −α:

    leading   2√ℓ/(π^(3/2) √α)                                     α > 1
    C6        leading × (1 + B/2ℓ)
    C6+1      leading × (1 + B/2ℓ − (B² − 4B − 16 + π²/2)/8ℓ²)
    C7        2 exp(Υλ)/(πλ)                                       α < 0
    C7+3      C7 × (1 + 1/λ + 19/8λ² + 293/32λ³)
    taylor    the Taylor polynomial of degree 3 at α = 0

`C6+1`, `C7+3` and `taylor` go past the paper; `derive.paper.further_terms` derives them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import arb
from mpmath import mpf

from numerics.balls import Quantity, bits_for, checked_digits, round_to_nearest, to_mpf, working_bits
from numerics.constants import soward_ball
from numerics.errors import InputError
from numerics.grammar import read_number
from numerics.grammar.names import quoted
from numerics.normalisation.integral import moment_ball, upsilon_ball, z_ball
from numerics.normalisation.limits import (
    DEFAULT_DIGITS,
    GREATEST_ALPHA,
    LEAST_ALPHA,
    MAX_DIGITS,
    OUT_OF_RANGE,
    exactly,
    read_alpha,
)

__all__ = ["Approximation", "approximate_Z", "approximate_diffusivity", "taylor_coefficient"]

MAX_TAYLOR_ORDER = 100


@dataclass(frozen=True)
class Approximation:
    """The value of a form, as a number and as rounded text, and its error: value/exact − 1.

    An error too small to show in the digits asked for, or in 30 if those are fewer, may be given as 0.
    """

    form: str
    value: mpf
    text: str
    relative_error: mpf


def _heavy(terms: int, alpha: arb, bits: int) -> arb:
    log = alpha.log()
    shift = 3 + arb.const_euler() + (16 * log).log()
    series = [arb(1), shift / (2 * log), -(shift**2 - 4 * shift - 16 + arb.pi() ** 2 / 2) / (8 * log**2)]
    return 2 * (log / (arb.pi() ** 3 * alpha)).sqrt() * sum(series[:terms])


def _light(terms: int, alpha: arb, bits: int) -> arb:
    size = -alpha
    series = [arb(1), 1 / size, 19 / (8 * size**2), 293 / (32 * size**3)]
    return 2 * (upsilon_ball(bits) * size).exp() / (arb.pi() * size) * sum(series[:terms])


def _taylor(alpha: arb, bits: int) -> arb:
    return sum((_coefficient(order, bits) * alpha**order for order in (1, 2, 3)), arb(1))


def _coefficient(order: int, bits: int) -> arb:
    return (-1) ** order * moment_ball(order, bits) / math.factorial(order)


@dataclass(frozen=True)
class Form:
    """A formula, and the open interval of α on which it has a meaning."""

    ball: Callable[[arb, int], arb]
    above: float = -math.inf
    below: float = math.inf


FORMS = {
    "leading": Form(partial(_heavy, 1), above=1),
    "C6": Form(partial(_heavy, 2), above=1),
    "C6+1": Form(partial(_heavy, 3), above=1),
    "C7": Form(partial(_light, 1), below=0),
    "C7+3": Form(partial(_light, 4), below=0),
    "taylor": Form(_taylor),
}


def forms_at(alpha: object) -> list[str]:
    """The names of the forms that have a meaning at α."""
    value = read_number(alpha, "alpha")
    return [name for name, form in FORMS.items() if form.above < value < form.below]


def approximate_Z(alpha: object, form: str, digits: int = DEFAULT_DIGITS) -> Approximation:
    """One of the forms at α, and its error against Z(α).

    >>> light = approximate_Z(-10, "C7", digits=6)
    >>> light.text, round(float(light.relative_error), 3)
    ('44.3480', -0.126)
    """
    return _measured(form, read_alpha(alpha), lambda z, bits: z, digits)


def approximate_diffusivity(
    pe: object, st: object, beta: object, form: str | None = None, digits: int = DEFAULT_DIGITS
) -> Approximation:
    """2S·Pe^(−1/2)/Z with a form in place of Z, and its error against the main result (1.5).

    By default this is (5.1) for heavy particles, from `leading`, and (5.2) for light ones, from `C7`.
    """
    peclet, stokes, density = read_number(pe, "pe"), read_number(st, "st"), read_number(beta, "beta")
    if peclet <= 0 or stokes < 0 or not 0 <= density <= 3:
        raise InputError("the diffusivity needs pe > 0, st ≥ 0 and beta between 0 and 3")
    if not LEAST_ALPHA <= stokes * peclet * (1 - density) <= GREATEST_ALPHA:
        raise InputError(OUT_OF_RANGE)
    exact_pe, exact_st, exact_beta = exactly(pe, "pe"), exactly(st, "st"), exactly(beta, "beta")
    return _measured(
        ("C7" if density > 1 else "leading") if form is None else form,
        lambda bits: exact_st(bits) * exact_pe(bits) * (1 - exact_beta(bits)),
        lambda z, bits: 2 * soward_ball(bits) * exact_pe(bits).rsqrt() / z,
        digits,
    )


def taylor_coefficient(order: int, digits: int = DEFAULT_DIGITS) -> mpf:
    """The coefficient of αⁿ in Z(α), for n up to 100: (−1)ⁿ⟨Fⁿ⟩/n!, with F the inner integral of (4.12)."""
    if isinstance(order, bool) or not isinstance(order, int) or not 0 <= order <= MAX_TAYLOR_ORDER:
        raise InputError(f"the order must be a whole number between 0 and {MAX_TAYLOR_ORDER}")
    return round_to_nearest(partial(_coefficient, order), checked_digits(digits, MAX_DIGITS), "the coefficient").value


def _measured(name: str, alpha: Quantity, from_z: Callable[[arb, int], arb], digits: int) -> Approximation:
    """A quantity that depends on Z, with a form in place of Z."""
    digits = checked_digits(digits, MAX_DIGITS)
    if name not in FORMS:
        raise InputError(f"unknown form {quoted(name)}; the forms are {', '.join(FORMS)}")
    form = FORMS[name]
    bits = bits_for(max(digits, 30)) + 12

    def approximate(bits: int) -> arb:
        return from_z(form.ball(alpha(bits + 32), bits), bits)

    with working_bits(bits + 64):
        if alpha(bits) <= form.above or alpha(bits) >= form.below:
            needs = f"> {form.above}" if form.above > -math.inf else f"< {form.below}"
            raise InputError(f"the form {name} needs alpha {needs}")
        error = approximate(bits) / from_z(z_ball(alpha, bits), bits) - 1
    rounded = round_to_nearest(approximate, digits, f"the form {name}")
    return Approximation(name, rounded.value, rounded.text, to_mpf(error if error.rel_accuracy_bits() > 12 else arb(0)))
