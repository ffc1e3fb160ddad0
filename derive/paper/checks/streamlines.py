"""Two independent meanings for an integral round a streamline: an exact one, and one by quadrature."""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial import Chebyshev, Polynomial, legendre

from derive.calculus import components, grad, norm, x, y
from derive.kernel import Given, Outcome
from derive.kernel.crosscheck import agree_in_floats
from derive.paper.notation import along_dl, along_ds, alpha, dl, ds, level, over_inside, over_lower_side, psi

# A vortex with no symmetry, so that no wrong term can average away.
LOPSIDED = 1 - x**2 - 2 * y**2 - x * y / 2 + x**3 / 5 - x * y**2 / 4
TRIAL_ALPHA = sp.Rational(7, 5)

_STREAM = components(psi)


def _pulled_out(integrand: sp.Expr) -> sp.Expr:
    """∮ds is linear over functions of ψ. What is left of each term stands as an unknown function of ψ of its own."""
    integrand = sp.sympify(integrand, strict=True)
    jets = {jet: sp.Symbol(str(jet), real=True) for jet in integrand.atoms(sp.Derivative) if jet.expr == _STREAM}
    flat = integrand.xreplace(jets).subs(_STREAM, level).doit()
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(sp.cancel(sp.together(sp.expand(flat))))):
        outside, inside = term.as_independent(x, y, *jets.values(), as_Add=False)
        total += outside * sp.Function(f"∮({inside})", real=True)(level)
    return total


def exactly(given: Given, *, by_arclength: bool = False) -> dict[Any, Any]:
    """Meanings for a generic flow. Equal values prove two formulas equal, and unequal ones prove nothing."""
    meanings = given.definitions("velocity") | {along_ds: _pulled_out}
    if by_arclength:
        meanings[along_dl] = lambda value: _pulled_out(value * speed(given, {}))
    return meanings


def speed(given: Given, flow: dict[Any, Any]) -> sp.Expr:
    """dl/ds."""
    return 1 / components(ds, flow | given.definitions("arclength") | {dl: 1})


class Streamlines:
    """The streamlines of a real flow near ψ = `middle`, found along rays from its centre.

    An integral is a polynomial in ψ, fitted through its values on nearby streamlines, so that it has derivatives.
    """

    RAYS, LEVELS, REACH = 192, 11, 0.04

    def __init__(self, stream: sp.Expr, centre: Any, middle: sp.Rational, radius: float) -> None:
        self.stream, self.middle, self._centre = stream, middle, float(centre)
        self._offsets = self.REACH * np.cos(np.pi * (np.arange(self.LEVELS) + 0.5) / self.LEVELS)
        angles = 2 * np.pi * np.arange(self.RAYS) / self.RAYS
        self._cos, self._sin = np.cos(angles), np.sin(angles)
        inner, outer = np.zeros((self.LEVELS, self.RAYS)), np.full((self.LEVELS, self.RAYS), radius)
        height = sp.lambdify((x, y), stream)
        for _ in range(55):
            between = (inner + outer) / 2
            within = height(*self._points(between)) > float(middle) + self._offsets[:, None]
            inner, outer = np.where(within, between, inner), np.where(within, outer, between)
        if inner.min() == 0 or outer.max() == radius:
            raise ValueError("the flow has no closed streamline round this centre")
        self._radii = inner
        slope = self._at(stream.diff(x), inner) * self._cos + self._at(stream.diff(y), inner) * self._sin
        self._time = 2 * np.pi / self.RAYS * inner / np.abs(slope)

    def _points(self, radii: Any) -> tuple[Any, Any]:
        return self._centre + radii * self._cos, self._centre + radii * self._sin

    def _at(self, formula: sp.Expr, radii: Any) -> Any:
        formula = sp.sympify(formula, strict=True).subs({level: self.stream, alpha: TRIAL_ALPHA})
        return sp.lambdify((x, y), formula, cse=True)(*self._points(radii)) + 0 * radii

    def _fitted(self, values: Any) -> sp.Expr:
        powers = Chebyshev.fit(self._offsets, values, self.LEVELS - 1).convert(kind=Polynomial).coef
        return sp.Add(*(sp.Float(factor) * (level - self.middle) ** n for n, factor in enumerate(powers)))

    def _in_time(self, integrand: sp.Expr) -> sp.Expr:
        return self._fitted((self._at(integrand, self._radii) * self._time).sum(axis=1))

    def _inside(self, integrand: sp.Expr) -> sp.Expr:
        nodes, weights = legendre.leggauss(16)
        radii = (nodes[:, None, None] + 1) / 2 * self._radii
        along_rays = (weights[:, None, None] * self._at(integrand, radii) * radii).sum(axis=0) * self._radii / 2
        return self._fitted(2 * np.pi * along_rays.mean(axis=1))

    def meanings(self, given: Given) -> dict[Any, Any]:
        steepness = components(norm(grad(self.stream)))
        return given.definitions("velocity") | {
            psi: self.stream,
            along_ds: self._in_time,
            along_dl: lambda value: self._in_time(value * steepness),
            over_inside: self._inside,
            over_lower_side: lambda value: -self._inside(value),  # up to a constant
        }

    def agree(self, left: Any, right: Any, meanings: dict[Any, Any]) -> Outcome:
        point = {level: self.middle}
        left, right = components(left, meanings), components(right, meanings)
        point |= {alpha: TRIAL_ALPHA} if sp.Tuple(left, right).has(alpha) else {}
        outcome = agree_in_floats(left, right, [point])
        if outcome.witness:
            outcome.witness.point[psi(x, y)] = self.stream  # type: ignore[index]
        return outcome


@cache
def lopsided() -> Streamlines:
    return Streamlines(LOPSIDED, 0, sp.Rational(7, 10), 1.0)


@cache
def of_cell(stream: sp.Expr, side: sp.Expr) -> list[Streamlines]:
    return [Streamlines(stream, side / 2, middle, float(side) / 2) for middle in (sp.Rational(1, 2), sp.Rational(4, 5))]
