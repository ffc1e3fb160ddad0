"""Exact identities between scalars, vectors or tensors, with generic functions in them or not.

A residual that fails to simplify is undecided, never refuted: a refutation needs a point. A simplification beyond
expanding products is believed only if no sample point contradicts it, and SymPy's value for an integral or a sum only
if quadrature confirms it.
"""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derive.calculus import components
from derive.calculus.evaluation import Meanings
from derive.calculus.statements import equalities
from derive.calculus.tensors import RankError, entries, subtract
from derive.kernel.sampling import points
from derive.kernel.verdict import Evidence, Outcome, all_of, holds, refuted, undecided
from derive.kernel.witness import QUADRATURE_POINTS, TRANSCENDENTAL_STEPS, counterexample, estimate

UNDEFINED = (sp.nan, sp.zoo)


def identity(statement: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Is each equality of the statement true, once its names have these meanings?"""
    return all_of(equal(left, right, meanings, conditions) for left, right in equalities(statement))


def equal(left: Any, right: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Are two formulas, or their components, the same?"""
    try:
        difference = subtract(components(left, meanings), components(right, meanings))
    except RankError as mismatch:
        return refuted(f"the ranks do not match: {mismatch}")
    return vanishes(difference, conditions)


def vanishes(value: Any, conditions: Iterable[Any] = ()) -> Outcome:
    """Is every component of an evaluated formula zero?"""
    conditions = tuple(conditions)
    return all_of(_scalar_vanishes(sp.sympify(entry, strict=True), conditions) for entry in entries(value))


def _scalar_vanishes(residual: sp.Expr, conditions: tuple[Any, ...]) -> Outcome:
    if residual.has(*UNDEFINED):
        return undecided("a side is undefined")
    residual = sp.expand(residual, log=False, power_base=False, power_exp=False)
    if residual == 0:
        return holds(Evidence.EXACT)
    if residual.has(*TRANSCENDENTAL_STEPS):
        return _vanishes_once_carried_out(residual, conditions)
    refutation = counterexample(residual, conditions)
    if refutation is not None:
        return refutation
    if reduces_to_zero(residual, conditions):
        return holds(Evidence.EXACT)
    return undecided(f"no point refutes it, but the residual does not reduce to zero: {str(residual)[:200]}")


def _vanishes_once_carried_out(residual: sp.Expr, conditions: tuple[Any, ...]) -> Outcome:
    refutation = counterexample(residual, conditions)
    if refutation is not None:
        return refutation
    if not reduces_to_zero(under(conditions, residual).doit(), conditions):
        return undecided("no point refutes it, but its integrals, sums or limits were not found in closed form")
    sample = islice(points(residual.free_symbols, conditions), QUADRATURE_POINTS)
    estimates = [estimate(residual, point) for point in sample]
    if estimates and all(found is not None and abs(found[0]) + found[1] < 1e-9 for found in estimates):
        return holds(Evidence.EXACT, "SymPy's closed form is confirmed by quadrature")
    return undecided("SymPy finds the two sides equal, but quadrature could not confirm it")


def under(conditions: tuple[Any, ...], residual: sp.Expr) -> sp.Expr:
    """Build into the symbols those conditions that SymPy can use: x = a, x > a and x < a."""
    for condition in map(components, conditions):
        if isinstance(condition, sp.Eq) and condition.lhs.is_Symbol:
            residual = residual.subs(condition.lhs, condition.rhs)
        elif isinstance(condition, sp.Gt | sp.Ge | sp.Lt | sp.Le):
            strict = isinstance(condition, sp.Gt | sp.Lt)
            gap = sp.Dummy(positive=True) if strict else sp.Dummy(nonnegative=True)
            if condition.gts.is_Symbol and not condition.gts.is_positive:
                residual = residual.subs(condition.gts, condition.lts + gap)
            elif condition.lts.is_Symbol and condition.gts.is_number and not condition.lts.is_positive:
                residual = residual.subs(condition.lts, condition.gts - gap)
    return residual


def _numerator(residual: sp.Expr) -> sp.Expr:
    return sp.expand(sp.numer(sp.together(residual)))


def _by_exponentials(residual: sp.Expr) -> sp.Expr:
    return _numerator(_numerator(residual).rewrite(TrigonometricFunction, sp.exp))


_REDUCTIONS: tuple[Callable[[sp.Expr], sp.Expr], ...] = (_numerator, _by_exponentials, sp.simplify)


def reduces_to_zero(residual: sp.Expr, conditions: Iterable[Any] = ()) -> bool:
    """Whether algebra alone shows a scalar to be zero. False says nothing."""
    residual = under(tuple(conditions), residual)
    return not residual.has(*UNDEFINED) and any(reduce(residual) == 0 for reduce in _REDUCTIONS)
