"""Put a statement to a computed solution: formulas with its derivatives and integrals are evaluated by Gauss rules."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial import legendre

from derive.calculus import Approx, Field, NotationError, Quoted
from derive.judge import estimate
from derive.judge.verdict import Evidence, Outcome, Witness, all_of, holds, refuted, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.jets import Jet, Over, Unreadable, ordinary
from derive.methods.analysis.reading import Case, Reading, cases

__all__ = ["on_solution"]

NODES = (15, 20)  # in each panel, at the two resolutions
_PLACES = np.array([0.07, 0.31, 0.58, 0.96])  # where a free variable is tried, as fractions of each stretch


class _Diverges(Exception):
    """An integral has no value."""


def on_solution(
    solution: Mapping[Field, Callable[..., Any]],
    *lines: str,
    panels: Mapping[sp.Symbol, Sequence[float]],
    digits: int = 10,
) -> Rule:
    """The statement is true, to `digits`, of a computed solution that meets every used line to as many.

    A field's function takes an array for each coordinate, and then the number of derivatives in each. `panels` gives
    each coordinate's breakpoints. A function may have a square root after a breakpoint, and must have died out by the
    last if it is integrated to infinity. The statement is an equation, or ≈ before a quoted decimal.
    """
    if not 1 <= digits <= 13:
        raise ValueError("digits must be between 1 and 13")

    def check(statement: Any, given: Given) -> Outcome:
        rule = _Quadrature(solution, panels, digits)
        try:
            outcome = all_of(rule.compared(case, Reading(given, case)) for case in cases(statement))
            if outcome or outcome.witness:
                reading = Reading(given, (sp.S.true, ()))
                for line in reading.lines:
                    if not rule.compared(line, Reading(given, line)):
                        return undecided(f"the computed solution was not found to meet {line[0]}")
        except (Unreadable, NotationError) as reason:
            return undecided(str(reason))
        return outcome

    return Rule("evaluated on a computed solution", check, lines)


class _Quadrature:
    def __init__(self, solution: Mapping[Field, Any], panels: Mapping[sp.Symbol, Sequence[float]], digits: int) -> None:
        self._functions = {field.name: function for field, function in solution.items()}
        self._coordinates, self._digits = {field.name: field.of for field in solution}, digits
        self._panels = {variable.name: np.array(breaks, dtype=float) for variable, breaks in panels.items()}

    def compared(self, case: Case, reading: Reading) -> Outcome:
        relation = case[0]
        is_quoted = isinstance(relation, Approx) and len(relation.args) == 2 and isinstance(relation.rhs, Quoted)
        if not (is_quoted or isinstance(relation, sp.Eq)):
            raise Unreadable("a computed solution tests an equation, or ≈ before a quoted decimal")
        sides = [reading.value(side) for side in relation.args]
        free = sorted(sp.Tuple(*sides).free_symbols, key=str)
        point = dict(zip(free, np.meshgrid(*(self._tried(name, reading) for name in free)), strict=True))
        try:
            with np.errstate(all="ignore"):
                rough, fine = (np.broadcast_arrays(*(self._value(side, point, n) for side in sides)) for n in NODES)
        except _Diverges as reason:
            return refuted(str(reason), Evidence.NUMERICAL)
        size = np.abs(fine).max()  # The solution is of order one, which sets the scale where both sides vanish.
        allowed = (
            float(relation.rhs.last_place) / 2 if is_quoted else 10.0**-self._digits * (size if size > 1e-3 else 1)
        )
        gap, doubt = np.abs(fine[0] - fine[1]), np.abs(np.subtract(fine, rough)).max() + 1e-14 * size
        if gap.max() + doubt <= allowed:
            found = f"the value is {fine[0].flat[0]:.13g}" if is_quoted else f"the sides agree to {self._digits} digits"
            return holds(Evidence.NUMERICAL, f"{found}, at each of two resolutions")
        if not gap.max() > allowed + 4 * doubt:
            return undecided(f"the two resolutions differ by {doubt:.1e}")
        left, right = (side.flat[gap.argmax()] for side in fine)
        where = {name: sp.Float(place.flat[gap.argmax()], 3) for name, place in point.items()}
        witness = Witness(f"the sides are {left:.13g} and {right:.13g}", None, where, f"{left - right:.3g}")
        return refuted(witness, Evidence.NUMERICAL)

    def _breaks(self, name: str, low: sp.Expr, high: sp.Expr) -> Any:
        if name not in self._panels:
            raise Unreadable(f"{name} has no panels, and no value")
        breaks = self._panels[name]
        if not all(end.is_comparable or end.is_infinite for end in (low, high)):
            raise Unreadable(f"the range of {name} does not lie between numbers")
        first, last = (breaks[i] if end.is_infinite else float(end) for i, end in ((0, low), (-1, high)))
        if not first < last:
            raise Unreadable(f"the range of {name} does not run upwards")
        return np.array([first, *breaks[(first < breaks) & (breaks < last)], last])

    def _tried(self, variable: sp.Symbol, reading: Reading) -> Any:
        if any(margin.has(variable) and margin.diff(variable) not in (1, -1) for margin, _ in reading.region.margins):
            raise Unreadable(f"the conditions on {variable} are not a range")
        breaks = self._breaks(variable.name, *(end for end, _ in reading.region.bounds(variable)))
        places = (breaks[:-1, None] + np.diff(breaks)[:, None] * _PLACES).ravel()
        return places[:: -(-len(places) // 16) | 1]

    def _value(self, formula: sp.Expr, point: Mapping[Any, Any], nodes: int) -> Any:
        if formula in point:
            return point[formula]
        if formula in (sp.oo, -sp.oo):
            return np.asarray(float(formula))
        if not formula.has(Jet) and not formula.free_symbols:
            found = (formula, 0) if formula.is_Rational else estimate(ordinary(formula), bits=64)
            if found is None or complex(found[0]).imag:
                raise Unreadable(f"{ordinary(formula)} has no real value that could be found")
            return np.asarray(complex(found[0]).real)
        if isinstance(formula, Over):
            return self._integral(formula, point, nodes)
        parts = [self._value(part, point, nodes) for part in formula.args]
        if isinstance(formula, Jet) and formula.source.name in self._functions:
            parts = [
                self._within(part, name)
                for part, name in zip(parts, self._coordinates[formula.source.name], strict=True)
            ]
            try:
                return np.asarray(self._functions[formula.source.name](*parts, *formula.orders))
            except ValueError as reason:
                raise Unreadable(str(reason)) from None
        if formula.is_Add or formula.is_Mul:
            return reduce(add if formula.is_Add else mul, parts)
        if isinstance(formula, Jet) or not isinstance(formula, sp.Pow | sp.Function):
            raise Unreadable(f"{formula} has no value")
        slots = [sp.Dummy() for _ in parts]
        return np.asarray(sp.lambdify(slots, formula.func(*slots), "scipy")(*parts))

    def _within(self, place: Any, coordinate: sp.Symbol) -> Any:
        """The last breakpoint stands for infinity."""
        breaks = self._breaks(coordinate.name, -sp.oo, sp.oo)
        return np.nan_to_num(place, nan=np.nan, posinf=breaks[-1], neginf=breaks[0])

    def _integral(self, integral: Over, point: Mapping[Any, Any], nodes: int) -> Any:
        body, variable, low, high = integral.args
        breaks = self._breaks(variable.name, low, high)
        unit, weights = legendre.leggauss(nodes)
        unit, widths = (unit + 1) / 2, np.diff(breaks)[:, None]
        places, weights = (breaks[:-1, None] + widths * unit**2).ravel(), (widths * unit * weights).ravel()
        inner = {name: np.expand_dims(place, -1) for name, place in point.items()}
        values = self._value(body, inner | {variable: places}, nodes) * np.ones_like(places)
        tails = np.abs(values[..., [i for i, end in ((0, low), (-1, high)) if end.is_infinite]])
        if tails.max(initial=0) > 10.0**-self._digits / 100 * max(np.abs(values).max(), 1):
            if not body.has(variable):
                raise _Diverges(f"an integrand does not depend on {variable.name}, and its range is infinite")
            raise Unreadable(f"an integrand has not died out at the last breakpoint of {variable.name}")
        return values @ weights
