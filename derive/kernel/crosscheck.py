"""An exact argument with a second, numerical witness, and the integrals that usually need one."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.kernel.identity import reduces_to_zero
from derive.kernel.measured import agrees
from derive.kernel.verdict import Evidence, Outcome, Verdict, all_of, holds, undecided
from derive.kernel.witness import estimate

DIGITS = 7


def cross_checked(witness: Outcome, argument: Iterable[Outcome]) -> Outcome:
    """Only the witness can refute, and only the argument can prove, since an argument that fails shows nothing.

    Pass the argument as a generator, and it is not run once the witness has spoken against the statement.
    """
    if not witness:
        return witness
    proof = all_of(argument)
    if proof.verdict is Verdict.REFUTED:
        return undecided(f"{witness.detail}, but the exact argument does not give this form")
    return proof and replace(
        proof,
        detail="; ".join(filter(None, [proof.detail, f"the exact argument has a second witness: {witness.detail}"])),
    )


def shown_zero(residual: Any, step: str = "", formula: Any = None) -> Outcome:
    """One step of an argument, which holds if algebra reduces the residual to zero and is otherwise undecided."""
    residual = sp.sympify(residual, strict=True)
    if sp.expand(residual) != 0 and (residual.has(sp.Integral, sp.Sum) or not reduces_to_zero(residual)):
        return undecided(f"the exact argument does not give this form: it leaves {str(residual)[:200]}")
    return holds(Evidence.EXACT).after(step, formula) if step else holds(Evidence.EXACT)


def by_range(formula: sp.Expr) -> dict[tuple[Any, ...], sp.Expr]:
    """A sum of multiples of integrals, as the whole integrand for each range. Other terms come under the range ()."""
    found: dict[tuple[Any, ...], sp.Expr] = {}

    def collect(part: sp.Expr, factor: sp.Expr) -> None:
        inner = [f for f in sp.Mul.make_args(part) if f.has(sp.Integral)]
        if part.is_Add:
            for term in part.args:
                collect(term, factor)
        elif part.is_Mul and len(inner) == 1:
            collect(inner[0], factor * part / inner[0])
        elif isinstance(part, sp.Integral) and not factor.free_symbols & set(part.variables):
            found[part.limits] = found.get(part.limits, 0) + factor * part.function
        else:
            found[()] = found.get((), 0) + factor * part

    collect(formula, sp.S.One)
    return found


def same_integrands(left: sp.Expr, right: sp.Expr) -> Outcome:
    """Two sums of integrals are equal if their integrands are, range by range. Otherwise this is undecided."""
    ours, theirs = by_range(left), by_range(right)
    return all_of(shown_zero(ours.get(limits, 0) - theirs.get(limits, 0)) for limits in ours | theirs)


def in_floats(formula: Any, point: Mapping[Any, Any] | None = None) -> float:
    """The value of a real scalar, its integrals by adaptive quadrature. NaN if that does not converge."""
    from scipy import integrate, special

    def quad(function: Any, low: float, high: float) -> tuple[float, float]:
        value, error = integrate.quad(function, low, high, epsabs=1e-12, epsrel=1e-10, limit=60)
        if not error <= 1e-8 * max(abs(value), 1e-2):
            raise ArithmeticError
        return value, error

    def nquad(function: Any, ranges: Any) -> tuple[float, float]:
        *inner, outer = ranges
        return quad((lambda z: nquad(lambda *v: function(*v, z), inner)[0]) if inner else function, *outer)

    point = point or {}
    names = {"quad": quad, "nquad": nquad, "elliptic_k": special.ellipk, "elliptic_e": special.ellipe}
    function = sp.lambdify(list(point), formula, [names, "scipy"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return float(function(*map(float, point.values())))
        except (ArithmeticError, TypeError, NameError):
            return math.nan


def agree_in_floats(left: Any, right: Any, points: Iterable[Mapping[Any, Any]] = ({},)) -> Outcome:
    """Do two evaluated scalars agree at these points, by quadrature? A symbol with no value is set to 1/2."""
    left, right = sp.sympify(left, strict=True), sp.sympify(right, strict=True)
    rest = dict.fromkeys(sorted(left.free_symbols | right.free_symbols, key=sp.default_sort_key), sp.S.Half)
    return all_of(_agree_at(left, right, rest | dict(point)) for point in points)


def _agree_at(left: sp.Expr, right: sp.Expr, point: dict[Any, Any]) -> Outcome:
    ours, theirs = in_floats(left, point), in_floats(right, point)
    if math.isnan(ours) and math.isfinite(theirs) and [len(part.limits) for part in left.atoms(sp.Integral)] == [1]:
        found = estimate(left, point)  # in complex arithmetic: the integrand may have left the real line
        if found and abs(found[0] - theirs) > 20 * found[1] + 10.0**-DIGITS * abs(theirs):
            ours = found[0]
    return agrees(ours, theirs, DIGITS, point)
