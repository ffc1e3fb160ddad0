"""The number that a formula about the boundary layer stands for, with the solved Childress problem as Θ₀.

Integrals are taken by Gauss rules suited to the layer, and alternating series by Euler's transformation. Each comes in
two resolutions, so that a caller can tell a converged value from one that is not.
"""

from collections.abc import Mapping
from functools import cache, reduce
from operator import add, mul
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.polynomial import legendre
from numpy.typing import NDArray

from derive.kernel import reused
from derive.paper.notation import sigma

Array = NDArray[Any]


class Resolution(NamedTuple):
    kernel_nodes: int
    panel_nodes: int
    terms: int


COARSE, FINE = Resolution(15, 13, 40), Resolution(17, 16, 56)
# Panels in ζ, graded for the thin layer that starts wherever the wall's value jumps.
_DEPTHS = np.array([0, *2.0 ** np.arange(-8, 4), 14, 22, 32, 44, 58])
_LONGEST_RANGE = 32


class Diverges(Exception):
    """An integral or a series has no value."""


class OutOfReach(Exception):
    """The formula holds something that is not computed here."""


class Solved(sp.Function):
    """`Solved(σ, ζ, m, n)` is Θ₀, differentiated m times in σ and n times in ζ."""

    def fdiff(self, argindex: int = 1) -> "Solved":
        along, across, m, n = self.args
        return Solved(along, across, m + int(argindex == 1), n + int(argindex == 2))


@reused
def _table(sigmas: tuple[float, ...], zetas: tuple[float, ...], orders: tuple[int, int], nodes: int) -> Array:
    from numerics.cell.childress import ChildressLayer

    return ChildressLayer(nodes)(np.array(sigmas)[:, None], zetas, *orders)


def value(formula: sp.Expr, point: Mapping[sp.Symbol, Any], resolution: Resolution) -> Array:
    """A formula in components, at a point whose coordinates may be arrays."""
    if formula in point:
        return np.asarray(point[formula], dtype=float)
    if isinstance(formula, sp.Integral | sp.Sum):
        *inner, (variable, low, high) = formula.limits
        body = formula.func(formula.function, *inner) if inner else formula.function
        outer = {name: np.expand_dims(place, -1) for name, place in point.items()}
        total = _integral if isinstance(formula, sp.Integral) else _series
        return total(lambda nodes: value(body, {**outer, variable: nodes}, resolution), variable, low, high, resolution)
    if formula.is_Atom and formula.is_number:
        return np.asarray(float(formula) if formula.is_real else complex(formula))
    parts = [value(argument, point, resolution) for argument in formula.args]
    if isinstance(formula, Solved):
        return _solved(parts[0], parts[1], (int(parts[2]), int(parts[3])), resolution)
    if formula.is_Add or formula.is_Mul:
        return reduce(add if formula.is_Add else mul, parts)
    if formula.is_Pow:
        return np.real_if_close(np.emath.power(*parts))
    raise OutOfReach(f"{formula} has no value")


def _solved(along: Array, across: Array, orders: tuple[int, int], resolution: Resolution) -> Array:
    if across.min() < 0 or orders not in ((0, 0), (0, 1), (0, 2), (1, 0)):
        raise OutOfReach("the solver does not give that value of Θ₀")
    (sigmas, i), (zetas, j) = (np.unique(place, return_inverse=True) for place in (along, across))
    table = _table(tuple(sigmas.tolist()), tuple(zetas.tolist()), orders, resolution.kernel_nodes)
    return table[i.reshape(along.shape), j.reshape(across.shape)]


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _integral(integrand: Any, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, resolution: Resolution) -> Array:
    if not (low.is_Rational and (high is sp.oo or (high.is_Rational and abs(high - low) <= _LONGEST_RANGE))):
        raise OutOfReach(f"there is no rule for the range from {low} to {high}")
    if low == high:
        return np.asarray(0.0)
    if high < low:
        return -_integral(integrand, variable, high, low, resolution)
    unit, weights = _gauss(resolution.panel_nodes)
    if high is sp.oo:
        breaks = float(low) + _DEPTHS
    else:
        breaks = np.unique([float(low), *range(int(sp.ceiling(low)), int(sp.ceiling(high))), float(high)])
        if variable == sigma:  # Past a corner, everything is smooth in the square root of the distance from it.
            unit, weights = unit**2, 2 * unit * weights
    widths = np.diff(breaks)[:, None]
    nodes, weights = (breaks[:-1, None] + widths * unit).ravel(), (widths * weights).ravel()
    values = integrand(nodes) * np.ones_like(nodes)
    if high is sp.oo:
        middle, far, last = (np.abs(values[..., np.abs(nodes - breaks[0] - at) < 8]).mean() for at in (26, 50, 62))
        if far > 1e-9 and far > 0.9 * middle:
            name = sp.pretty(variable, use_unicode=True)
            raise Diverges(f"the integrand does not decay as {name} grows: it is about {far:.2g} at 50")
        if last > 1e-13:
            raise OutOfReach("the integrand decays too slowly")
    return values @ weights


def _series(term: Any, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, resolution: Resolution) -> Array:
    if not (low.is_Integer and high is sp.oo):
        raise OutOfReach(f"there is no rule for a sum from {low} to {high}")
    indices = int(low) + np.arange(resolution.terms, dtype=float)
    terms = term(indices) * np.ones_like(indices)
    if not np.isfinite(terms).all():
        raise Diverges("a term of the series is infinite")
    half = resolution.terms // 2
    ratios, shrinking = terms[..., half + 1 :] / terms[..., half:-1], np.abs(terms[..., -1] / terms[..., half])
    if (shrinking >= 1).any():
        raise Diverges("the terms of the series do not tend to zero")
    if (ratios.real > 0).all() and (shrinking * indices[-1] >= indices[half]).all():
        raise Diverges(f"the terms of the series keep one sign, and fall no faster than 1/{variable}")
    if not (ratios.real < 0).all():
        raise OutOfReach("the series does not alternate")
    sums = np.cumsum(terms, axis=-1)[..., half // 2 :]
    while sums.shape[-1] > 1:
        sums = (sums[..., 1:] + sums[..., :-1]) / 2
    return sums[..., 0]
