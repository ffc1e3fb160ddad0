"""Exact arguments that a residual is zero throughout a region. Failing to find one shows nothing."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derive.judge.algebra import charts
from derive.judge.algebra.elimination import System
from derive.judge.algebra.region import Region
from derive.judge.algebra.rewriting import Rewriter
from derive.judge.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE, REAL
from derive.judge.numbers import enclose
from derive.judge.time_limit import attempt

MAX_SPLITS = 6
SECONDS = 2
_UNDONE = (sp.Integral, sp.Sum, sp.Product, sp.Limit)
_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo)
_INVERSE = (sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh)
MAX_RECURRENCES = 20
# The function of order n + 1, from those of orders n and n − 1 (DLMF 10.6.1, 10.29.1, 10.51.1 and 18.9).
_RECURRENCES: dict[Any, Callable[..., sp.Expr]] = {
    **dict.fromkeys((sp.besselj, sp.bessely, sp.hankel1, sp.hankel2), lambda n, z, a, b: 2 * n / z * a - b),
    **dict.fromkeys((sp.jn, sp.yn), lambda n, z, a, b: (2 * n + 1) / z * a - b),
    **dict.fromkeys((sp.chebyshevt, sp.chebyshevu), lambda n, z, a, b: 2 * z * a - b),
    sp.besseli: lambda n, z, a, b: b - 2 * n / z * a,
    sp.besselk: lambda n, z, a, b: b + 2 * n / z * a,
    sp.hermite: lambda n, z, a, b: 2 * z * a - 2 * n * b,
    sp.legendre: lambda n, z, a, b: ((2 * n + 1) * z * a - n * b) / (n + 1),
    sp.laguerre: lambda n, z, a, b: ((2 * n + 1 - z) * a - n * b) / (n + 1),
}
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfc)


def vanishes(residual: sp.Expr, region: Region, splits: int = MAX_SPLITS, is_quick: bool = False) -> bool:
    """Whether the residual is shown to be zero, if need be case by case on the signs of its parts."""
    rewriter = Rewriter(region)
    residual = attempt(2 * SECONDS, lambda: rewriter.rewritten(region.substituted(residual)))
    if residual is None:
        return False
    if _shown_by(_QUICK, residual, region):
        return True
    if is_quick:
        return False
    if rewriter.splits and splits:
        expression, cases = rewriter.splits[0]
        parts = [part for case in cases for part in region.where(expression, case)]
        if all(vanishes(residual, part, splits - 1) for part in parts):
            return True
    return _shown_by(_SLOW, residual, region)


Argument = Callable[[sp.Expr, Region], bool]


def _shown_by(arguments: tuple[Argument, ...], residual: sp.Expr, region: Region) -> bool:
    if residual.has(*_UNDONE):
        # Each stands for an unknown number, so that simplifying cannot try it again, unconfirmed.
        residual = residual.xreplace({undone: sp.Dummy() for undone in residual.atoms(*_UNDONE)})
    # SymPy expands 0^(1 − x) to 0·0^(−x), and so to 0.
    residual = residual.xreplace({power: sp.Dummy() for power in residual.atoms(sp.Pow) if power.base == 0})
    if residual.has(*_NOT_FINITE):
        return False
    return residual == 0 or any(attempt(SECONDS, partial(argument, residual, region)) for argument in arguments)


def _numerator(expression: sp.Expr) -> sp.Expr:
    return sp.expand(sp.numer(sp.together(expression)))


def _by_algebra(residual: sp.Expr, region: Region) -> bool:
    if sp.expand(residual) == 0 or (numerator := _numerator(residual)) == 0:
        return True
    equations = [_numerator(equation) for equation in region.equations]
    if not equations:
        return False
    certificate = System(equations, [numerator], lambda factor: 0 not in region.signs(factor)).certificate(numerator)
    return certificate is not None and certificate.remainder == 0


def _by_exponentials(residual: sp.Expr, region: Region) -> bool:
    waves = (TrigonometricFunction, HyperbolicFunction)
    return residual.has(*waves) and _by_algebra(_numerator(residual.rewrite(*waves, sp.exp)), region)


def _after(transform: Callable[[sp.Expr], sp.Expr]) -> Argument:
    def argument(residual: sp.Expr, region: Region) -> bool:
        changed = Rewriter(region).rewritten(transform(residual))
        return not changed.has(*_NOT_FINITE) and (_by_algebra(changed, region) or _by_exponentials(changed, region))

    return argument


def _lambert(residual: sp.Expr) -> sp.Expr:
    """Put x = w e^w, where w is W(x)."""
    for branch in residual.atoms(sp.LambertW):
        if branch.args[0].is_Symbol:
            w = sp.Dummy("w")
            residual = residual.xreplace({branch: w}).xreplace({branch.args[0]: w * sp.exp(w)})
    return residual


def _by_recurrences(residual: sp.Expr) -> sp.Expr:
    """Bring each Bessel function and orthogonal polynomial down to the two lowest orders that its kind has here."""
    for kind, step in _RECURRENCES.items():
        for _ in range(MAX_RECURRENCES):
            calls = sorted(residual.atoms(kind), key=sp.default_sort_key)
            gaps = {(a, b): a.args[0] - b.args[0] for a in calls for b in calls if a.args[1] == b.args[1]}
            high = next((a for (a, _), gap in gaps.items() if gap.is_Integer and gap >= 2), None)
            if high is None:
                break
            n, z = high.args[0] - 1, high.args[1]
            residual = residual.xreplace({high: step(n, z, kind(n, z), kind(n - 1, z))})
    return residual


def _cartesian(residual: sp.Expr) -> sp.Expr:
    parts = {z: sp.Dummy(real=True) + sp.I * sp.Dummy(real=True) for z in residual.free_symbols if not z.is_real}
    return residual.xreplace(parts)


def _by_minimal_polynomial(residual: sp.Expr, region: Region) -> bool:
    x = sp.Dummy()
    return bool(residual.is_number and sp.minimal_polynomial(residual, x) == x)


def _by_squaring(residual: sp.Expr, region: Region) -> bool:
    """Two quantities of one sign are equal if their squares are."""
    for term in sp.Add.make_args(residual):
        if any(not power.exp.is_integer for power in term.atoms(sp.Pow)):
            other = term - residual
            both = region.signs(term) | region.signs(other)
            if (both <= NONNEGATIVE or both <= NONPOSITIVE) and _after(sp.expand)(term**2 - other**2, region):
                return True
    return False


def _by_small_angle(residual: sp.Expr, region: Region) -> bool:
    """A number smaller than 1 in size is zero if its sine is, or if its exponential is 1."""
    if not residual.is_number or not residual.has(sp.log, *_INVERSE):
        return False
    whole = sp.expand(residual * sp.lcm([term.as_coeff_Mul()[0].q for term in sp.Add.make_args(sp.expand(residual))]))
    if not abs(enclose(whole)) < 1:
        return False
    images = (sp.expand_trig(sp.sin(whole)), sp.expand(sp.exp(whole.rewrite(*_INVERSE[3:], sp.log))) - 1)
    return any(_by_algebra(image, region) for image in images)


def _by_differentiating(residual: sp.Expr, region: Region) -> bool:
    """A function that is analytic on a convex set is zero there if its gradient is, and it is zero at one point."""
    symbols = residual.free_symbols
    if not symbols or not residual.has(sp.log, *_INVERSE) or not all(symbol.is_real for symbol in symbols):
        return False
    moving = {symbol: sp.Symbol(symbol.name, real=True) for symbol in symbols}
    linear = [
        (fact.xreplace(moving), allowed)
        for fact, allowed in region.facts
        if (allowed <= NONNEGATIVE or allowed <= NONPOSITIVE) and fact.free_symbols <= symbols and is_linear(fact)
    ]
    convex, function = Region(linear), residual.xreplace(moving)
    if not is_analytic(function, convex):
        return False
    if not all(vanishes(function.diff(symbol), convex) for symbol in moving.values()):
        return False
    for chart in charts.cover(linear):
        point = {
            s: chart.get(s, s).replace(lambda e: e.is_Symbol, lambda e: sp.Integer(e.is_Dummy)) for s in moving.values()
        }
        if all(convex.signs(fact.xreplace(point)) <= allowed for fact, allowed in linear):
            return vanishes(function.xreplace(point), Region())
    return False


def is_linear(expression: sp.Expr) -> bool:
    polynomial = expression.as_poly(*expression.free_symbols)
    return polynomial is not None and polynomial.total_degree() == 1


def is_analytic(formula: sp.Expr, region: Region) -> bool:
    return all(p.is_number or is_analytic_call(p, region) for p in sp.preorder_traversal(formula))


def is_analytic_call(node: sp.Expr, region: Region) -> bool:
    """Whether the node is analytic in the region, given that its arguments are."""
    if node.is_Symbol or node.is_Add or node.is_Mul or node.func in _ENTIRE:
        return True
    inner = region.signs(node.args[0])
    if node.is_Pow and node.exp.is_Integer:
        return bool(node.exp > 0 or 0 not in inner)
    if node.is_Pow or node.func is sp.log:
        return inner <= POSITIVE
    if node.func in (sp.asin, sp.acos, sp.atanh):
        return region.signs(1 - node.args[0]) | region.signs(1 + node.args[0]) <= POSITIVE
    if node.func is sp.acosh:
        return region.signs(node.args[0] - 1) <= POSITIVE
    if node.func is sp.tan:
        return 0 not in region.signs(sp.cos(node.args[0]))
    return node.func in (sp.atan, sp.asinh, sp.tanh) and inner <= REAL


_QUICK: tuple[Argument, ...] = (_by_algebra, _by_exponentials)
_SLOW: tuple[Argument, ...] = (
    _after(lambda residual: sp.expand_log(sp.expand_trig(residual.doit()), factor=True)),
    _after(lambda residual: sp.expand_func(residual.rewrite(sp.gamma).rewrite(sp.erfc, sp.erf))),
    _after(lambda residual: residual.rewrite(*_INVERSE[3:], sp.log)),
    _after(_lambert),
    _after(_by_recurrences),
    _after(_cartesian),
    _by_squaring,
    _by_small_angle,
    _by_minimal_polynomial,
    _by_differentiating,
    _after(lambda residual: sp.gammasimp(residual.rewrite(sp.gamma))),
    _after(sp.simplify),
)
