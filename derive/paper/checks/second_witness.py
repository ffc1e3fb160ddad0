"""Numbers that stand beside an exact argument about a limit or an integral, and can veto it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from derive.kernel import Evidence, Outcome, Witness, converges, equal, holds, refuted, undecided
from derive.kernel.balls import enclose, shown
from derive.kernel.crosscheck import cross_checked
from numerics.balls import to_mpf, working_bits

BITS = 512
FAR = 10**20


def confirmed(exact: Outcome, measured: Outcome) -> Outcome:
    """The verdict of an exact argument, provided that a measurement agrees with it.

    A formula that is not the one derived may still be a true asymptotic form, so only a measurement can refute it.
    """
    if exact.witness and measured.witness:
        reason = f"{exact.witness.reason}; numerically, {measured.witness.reason}"
        return replace(exact, witness=replace(exact.witness, reason=reason))
    if exact and measured.witness:
        return undecided(f"the exact argument gives it, but numerically {measured.witness.reason}")
    return cross_checked(measured, [exact])


def tends_to(
    formula: sp.Expr,
    variable: sp.Symbol,
    target: sp.Expr,
    *,
    probe: sp.Expr | None = None,
    point: Mapping[Any, Any] | None = None,
    constants: Iterable[sp.Symbol] = (),
) -> Outcome:
    """Does the formula tend to `target` as the variable grows, whatever any symbol but the constants does?

    The second witness is its value far out, or that of `probe`, the same thing before it was reduced. `point` gives
    the other symbols, as numbers or along a path.
    """
    others = formula.free_symbols - target.free_symbols - {variable, *constants}
    if others:
        exact = refuted(Witness(f"it depends on {', '.join(sorted(map(str, others)))}", formula))
    elif (limit := sp.limit(formula, variable, sp.oo)).is_finite:
        exact = equal(limit, target)
    else:
        exact = refuted(Witness(f"the limit is {sp.pretty(limit, use_unicode=True)}, not {target}", formula))
    distance = enclose((formula if probe is None else probe) - target, {**(point or {}), variable: FAR}, BITS)
    if abs(distance) < 1e-6:
        return confirmed(exact, holds(Evidence.NUMERICAL, "its value far out is within 1e-6 of the limit"))
    return confirmed(exact, refuted(f"far out it misses by {abs(distance).str(3, radius=False)}", Evidence.NUMERICAL))


def approaches(formula: sp.Expr, cases: Sequence[tuple[Mapping[Any, Any], arb, Any]], order: int) -> Outcome:
    """Does the formula's relative error fall like `scale**order`? A case is a point, the true value and the scale."""
    ratios = []
    for point, true, _ in cases:
        if stray := formula.free_symbols - set(point):
            return refuted(f"it depends on {', '.join(sorted(map(str, stray)))}", Evidence.NUMERICAL)
        integrals = {integral: arb(quadrature(integral, point)) for integral in formula.atoms(sp.Integral)}
        value = enclose(formula, {**point, **integrals}, BITS)
        if not value.is_finite():
            return refuted("it has no finite real value", Evidence.NUMERICAL)
        with working_bits(BITS):
            ratios.append((value / true, to_mpf(abs(value / true - 1))))
    outcome = converges([scale for *_, scale in cases], [error for _, error in ratios], order)
    if outcome.witness:
        seen = ", ".join(shown(ratio, 4) for ratio, _ in ratios)
        return refuted(f"its ratios to the true value are {seen}: {outcome.witness.reason}", Evidence.NUMERICAL)
    return outcome


def quadrature(integral: sp.Integral, point: Mapping[Any, Any]) -> float:
    """An integral that may be singular, or sharply peaked, at its lower limit: the trapezoid rule in a logarithm."""
    ((variable, start, end),) = integral.limits
    fixed = {symbol: float(value) for symbol, value in point.items() if symbol != variable}
    integrand = sp.lambdify([variable, *fixed], integral.function, "scipy", docstring_limit=0)
    step = 1 / 8
    growth = np.exp(np.arange(-100, 6 if end == sp.oo else 36, step))
    if end == sp.oo:
        offsets = weights = growth
    else:
        offsets = float((end - start).subs(fixed)) * growth / (1 + growth)
        weights = offsets / (1 + growth)
    with np.errstate(all="ignore"):
        total = complex(np.sum(step * weights * integrand(float(start.subs(fixed)) + offsets, *fixed.values())))
    return total.real if total.imag == 0 else float("nan")
