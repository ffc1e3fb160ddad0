"""Laplace's method for (4.12), carried out exactly at each end of its range, and values of Z to compare it with."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import mpmath
import sympy as sp
from flint import arb

from derive.calculus import components
from derive.kernel import Given, Outcome, all_of, equal, remembered, reused, undecided, vanishes
from derive.paper.checks.second_witness import approaches, tends_to
from derive.paper.notation import E_prime, K_prime, alpha, level, upsilon
from derive.paper.notation_of_limits import w, x
from numerics.balls import working_bits
from numerics.normalisation import z_quantity
from numerics.normalisation.integral import upsilon_ball

K, E = components(K_prime(level)), components(E_prime(level))
size = sp.Symbol("lambda", positive=True)  # |α|
ell = sp.Symbol("ell", positive=True)  # log α
barrier = components(upsilon)


class Integrand(NamedTuple):
    """Z = ∫₀¹ weight·exp(−α ∫₀^ψ slope) dψ."""

    weight: sp.Expr
    slope: sp.Expr


def single_integral(formula: sp.Expr) -> tuple[sp.Expr, sp.Tuple]:
    """The integrand, with any factor that stands outside it, and the limits."""
    (integral,) = (factor for factor in sp.Mul.make_args(formula) if isinstance(factor, sp.Integral))
    return formula / integral * integral.function, *integral.limits


@remembered
def integrand_of_z(given: Given) -> Integrand:
    outer, limits = single_integral(components(given["4.12"].rhs))
    (exponential,) = outer.atoms(sp.exp)
    inner, (variable, *ends) = single_integral(-exponential.exp / alpha)
    found = Integrand(outer / exponential, inner.subs(variable, level))
    if limits != (level, 0, 1) or ends != [0, level] or sp.Tuple(*found).has(alpha):
        raise ValueError("(4.12) is not of the form that Laplace's method needs")
    return found


@remembered
def increases(given: Given) -> Outcome:
    """Each factor of the slope is positive for 0 < ψ < 1: it is a power of ψ, or it falls to zero at ψ = 1."""
    positive = {K: sp.Dummy(positive=True), E: sp.Dummy(positive=True)}
    rates = []
    for factor in sp.Mul.make_args(integrand_of_z(given).slope):
        base = factor.as_base_exp()[0]
        if base.is_positive:
            continue
        rate = sp.factor(base.diff(level))
        if base.subs(level, 1) != 0 or not rate.subs(positive).is_negative:
            return undecided(f"{base} was not shown to be positive")
        rates.append(sp.Eq(sp.Derivative(base, level), rate, evaluate=False))
    text = "F increases, since the two brackets in b/a are zero at ψ = 1, and decrease up to there:"
    return all_of(equal(rate.lhs, rate.rhs) for rate in rates).after(text, sp.Tuple(*rates))


@reused
def logarithm_of_k() -> tuple[sp.Expr, Outcome]:
    """K′(ψ) as ψ → 0, and its proof.

    With s = ψ tan θ, Legendre's integral becomes ∫₀^∞ ds/√((1 + s²)(ψ² + s²)), and s → ψ/s folds it at √ψ. Below that
    point 1 + s² lies between 1 and 1 + ψ, so K′ = 2 asinh(ψ^(−1/2))·(1 + O(ψ)).
    """
    s = sp.Symbol("s", positive=True)
    angle = sp.atan(s / level)
    legendre = sp.factor(1 - K.args[0] * sp.sin(angle) ** 2) ** -sp.S.Half * angle.diff(s)
    algebraic = 1 / sp.sqrt((1 + s**2) * (level**2 + s**2))
    primitive, logarithm = sp.asinh(s / level), -sp.log(level / 4)
    bound = 2 * (primitive.subs(s, sp.sqrt(level)) - primitive.subs(s, 0))
    far = {level: 1 / size}
    proof = all_of(
        vanishes(legendre**2 - algebraic**2),
        vanishes((algebraic.subs(s, level / s) * level / s**2) ** 2 - algebraic**2),
        vanishes(primitive.diff(s) ** 2 - (1 + s**2) * algebraic**2),
        tends_to((bound - logarithm).subs(far), size, sp.S.Zero, probe=(K - logarithm).subs(far)),
    )
    return logarithm, proof.after("Legendre's integral for K′ is squeezed, to a factor 1 + O(ψ), against", bound)


@remembered
def at_separatrix(given: Given) -> tuple[sp.Expr, Outcome]:
    """The integrand of Z at the lowest power of ψ, with all its logarithms, and the steps to it."""
    logarithm, proof = logarithm_of_k()
    held = sp.Dummy(positive=True)
    weight, slope = (
        part.subs({K: held, E: E.subs(level, 0)}).as_leading_term(level).subs(held, logarithm)
        for part in integrand_of_z(given)
    )
    potential = sp.integrate(sp.expand(slope), level)
    steps = all_of(
        proof, equal(potential.diff(level), slope), tends_to(potential.subs(level, 1 / size), size, sp.S.Zero)
    )
    return weight * sp.exp(-alpha * potential), steps.after("To the lowest power of ψ, F is", sp.factor(potential))


def at_centre(formula: sp.Expr, terms: int) -> sp.Expr:
    """The expansion about ψ = 1 of a ratio of polynomials in ψ, K′ and E′, in powers of `size`, which is 1 − ψ here."""
    series = {part: sp.series(part.func(x), x, 0, terms + 2).removeO().subs(x, part.args[0]) for part in (K, E)}
    above, below = sp.fraction(sp.cancel(formula.subs(series).subs(level, 1 - size)))
    pole = min(power for (power,) in sp.Poly(below, size).monoms())
    cut = size**terms
    return sp.expand(sp.rem(above * sp.invert(sp.cancel(below / size**pole), cut, size), cut, size) / size**pole)


@remembered
def light_expansion(given: Given, terms: int) -> sp.Expr:
    """Z(−λ), by parts: each integration of weight·exp(λF) leaves weight/(λF′) at ψ = 1, and a new weight."""
    weight, slope = (at_centre(part, terms) for part in integrand_of_z(given))
    coefficients = []
    for _ in range(terms):
        coefficients.append((weight / slope).subs(size, 0))
        weight = sp.cancel(weight / slope).diff(size)
    return sp.exp(barrier * size) * sum(value / size ** (k + 1) for k, value in enumerate(coefficients))


def euler_integral(integrand: sp.Expr) -> sp.Expr | None:
    """∫₀^∞ dx of a sum of terms xˢ⁻¹·e⁻ᵏˣ·logⁿx, as derivatives of Γ(s)/kˢ. It is ∞ if one diverges."""
    s, total = sp.Dummy(positive=True), sp.S.Zero
    for term in sp.Add.make_args(sp.expand(integrand)):
        constant, varying = term.as_independent(x, as_Add=False)
        logs = varying.as_powers_dict().get(sp.log(x), sp.S.Zero)
        rest = varying / sp.log(x) ** logs
        growth = sp.expand(x * rest.diff(x) / rest)
        power, decay = growth.coeff(x, 0) + 1, -growth.coeff(x, 1)
        if not (logs.is_Integer and logs >= 0 and rest == x ** (power - 1) * sp.exp(-decay * x)):
            return None
        if power <= 0 or decay <= 0:
            return sp.oo
        total += constant * (sp.gamma(s) / decay**s).diff(s, logs).subs(s, power)
    return sp.expand(total)


def for_heavy(formula: sp.Expr) -> sp.Expr:
    return sp.expand_log(formula.subs(alpha, sp.exp(ell)))


@remembered
def heavy_expansion(given: Given, terms: int) -> sp.Expr:
    """Z to this many terms in 1/log α, from (C2), with (C3) in place of Lambert's function."""
    h, log_ell = sp.Symbol("h", positive=True), sp.Symbol("log_ell", real=True)
    lambert_form = components(given["lambert-inverse"].args[1])
    (function,) = lambert_form.atoms(sp.LambertW)
    expansion = components(given["C3"].lhs.rhs).subs(x, -function.args[0].subs(alpha, sp.exp(1 / h)))
    expansion = sp.expand_log(lambert_form.subs(function, expansion)).replace(
        lambda part: isinstance(part, sp.log) and part.has(h),
        lambda part: log_ell + sp.log(sp.expand(h * part.args[0])),
    )
    # With w = v/h, both v and the integrand divided by √(log α/α) are regular at h = 0.
    v = sp.Symbol("v", positive=True)
    integrand, _ = single_integral(components(given["C2"].rhs, {w: v / h}))
    scale = sp.sqrt(ell) * sp.exp(-ell / 2)
    regular = sp.factor(sp.together(for_heavy(integrand) / scale).subs(ell, 1 / h))
    regular = regular.subs(v, _taylor(sum(sp.factor(h * term) for term in sp.Add.make_args(expansion)), h, terms))
    series = euler_integral(_taylor(regular, h, terms))
    if series is None:
        raise ValueError("the expanded integrand of (C2) is not a sum of Euler integrals")
    return scale * series.subs({h: 1 / ell, log_ell: sp.log(ell)})


def _taylor(formula: sp.Expr, h: sp.Symbol, terms: int) -> sp.Expr:
    return sum(sp.expand(formula.diff(h, k).subs(h, 0)) * h**k / math.factorial(k) for k in range(terms))


@reused
def _z_digits(value: Any) -> str:
    with working_bits(128):
        return z_quantity(value)(96).str(30)


def z_value(value: Any) -> arb:
    """Z(α) in ball arithmetic, which shares no step with the expansions."""
    with working_bits(128):
        return arb(_z_digits(value))


def approaches_heavy_z(formula: sp.Expr) -> Outcome:
    """The relative error against Z must be O(1/α), which is beyond all orders in 1/log α."""
    cases = [({alpha: value}, z_value(value), 1 / value) for value in (10**5, 10**7, 10**9)]
    return _in_terms_of("in 1/α, against Z at α = 1e5, 1e7 and 1e9", approaches(formula, cases, 1))


def approaches_light_z(formula: sp.Expr, order: int) -> Outcome:
    cases = [({alpha: -n, barrier: upsilon_ball(96)}, z_value(-n), 1 / n) for n in (200, 400, 800)]
    return _in_terms_of("in 1/|α|, against Z at α = −200, −400 and −800", approaches(formula, cases, order))


def approaches_lambert_form(formula: sp.Expr, given: Given, order: int) -> Outcome:
    """The order in 1/log α shows cleanly only at values of α so large that Z is best computed from (C2)."""
    cases = [({ell: value}, true, math.log(value) / value) for value, true in _lambert_values(given).items()]
    text = "in log log α/log α, against (C2) at log α = 1e4, 1e6 and 1e8"
    return _in_terms_of(text, approaches(formula.subs(alpha, sp.exp(ell)), cases, order))


@remembered
def _lambert_values(given: Given) -> dict[int, arb]:
    """By the trapezoid rule in s, where x = exp(s − e⁻ˢ). What is left out at either end is below 1e-35."""
    integrand, _ = single_integral(components(given["C2"].rhs, {w: given["lambert-inverse"].args[1]}))
    function = sp.lambdify([x, alpha], integrand, "mpmath", cse=True)
    values = {}
    with mpmath.workdps(45), working_bits(150):
        steps = [mpmath.mpf(k) / 10 for k in range(-52, 46)]
        nodes = [(mpmath.exp(s - mpmath.exp(-s)), (1 + mpmath.exp(-s)) / 10) for s in steps]
        for logarithm in (10**4, 10**6, 10**8):
            values[logarithm] = arb(sum(at * weight * function(at, mpmath.exp(logarithm)) for at, weight in nodes))
    return values


def _in_terms_of(text: str, outcome: Outcome) -> Outcome:
    if outcome.witness:
        return replace(outcome, witness=replace(outcome.witness, reason=f"{outcome.witness.reason} ({text})"))
    return replace(outcome, detail=f"{outcome.detail} ({text})")
