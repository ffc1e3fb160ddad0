"""Dimensional consistency. A dimension is a product of powers of the symbols `L`, `T`, `M` and `Theta`."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Field, NotationError, components
from derive.calculus.averages import Mean
from derive.calculus.statements import equalities
from derive.calculus.tensors import entries
from derive.judge.verdict import Evidence, Outcome, all_of, holds, refuted, undecided

LENGTH, TIME, MASS, TEMPERATURE = sp.symbols("L T M Theta", positive=True)


class _Mismatch(Exception):
    pass


def dimension(formula: sp.Expr, dimensions: Mapping[Any, Any]) -> sp.Expr:
    """The dimension of an evaluated scalar. Every symbol and function needs an entry, 1 if it is a pure number."""
    if formula in dimensions or formula.func in dimensions:
        return sp.sympify(dimensions[formula if formula in dimensions else formula.func], strict=True)
    match formula:
        case sp.Symbol() | AppliedUndef():
            raise NotationError(f"no dimension is given for {formula.name}")
        case sp.Derivative():
            return dimension(formula.expr, dimensions) / sp.Mul(*(dimension(v, dimensions) for v in formula.variables))
        case sp.Integral():
            return sp.Mul(*(dimension(part, dimensions) for part in (formula.function, *formula.variables)))
        case sp.Subs():
            moved = {old: dimension(new, dimensions) for old, new in zip(*formula.args[1:], strict=True) if new != 0}
            return dimension(formula.expr, {**moved, **dimensions})
        case sp.Sum() | sp.Limit() | Mean() | sp.Abs() | sp.re() | sp.im() | sp.conjugate():
            return dimension(formula.args[0], dimensions)
        case sp.Max() | sp.Min() | sp.Piecewise():
            values = [part.expr if isinstance(formula, sp.Piecewise) else part for part in formula.args]
            return dimension(sp.Add(*(value for value in values if value != 0), evaluate=False), dimensions)
        case sp.sign() | sp.Heaviside() | sp.DiracDelta():
            return dimension(formula.args[0], dimensions) ** -int(isinstance(formula, sp.DiracDelta))
        case sp.atan2():
            return dimension(sp.atan(sp.Mul(formula.args[0], 1 / formula.args[1])), dimensions)
    inner = [dimension(argument, dimensions) for argument in formula.args]
    if formula.is_Mul:
        return sp.Mul(*inner)
    if formula.is_Pow and formula.exp.is_number:
        return inner[0] ** formula.exp
    if formula.is_Add:
        if len(set(inner)) > 1:
            raise _Mismatch(f"{formula} adds terms of dimensions {' and '.join(map(str, dict.fromkeys(inner)))}")
        return inner[0]
    if any(argument != 1 for argument in inner):
        raise _Mismatch(f"{formula} has an argument that is not a pure number")
    return sp.S.One


def same_dimensions(statement: Any, dimensions: Mapping[Any, Any]) -> Outcome:
    """Do the sides of each equality have one dimension? That is needed for it to be true, and is not enough."""

    known = dict(dimensions)
    for field in (name for name in dimensions if isinstance(name, Field) and name.value is None):
        known |= {entry.func if field.of else entry: dimensions[field] for entry in entries(components(field))}

    def compare(left: Any, right: Any) -> Outcome:
        try:
            sides = [[e for e in entries(components(side)) if e != 0] for side in (left, right)]
            found = [dimension(sp.Add(*side, evaluate=False), known) for side in sides if side]
        except NotationError as error:
            return undecided(str(error))
        except _Mismatch as mismatch:
            return refuted(f"the dimensions do not match: {mismatch}")
        if len(set(found)) > 1:
            return refuted(f"the dimensions do not match: the left side has {found[0]}, and the right {found[1]}")
        return holds(Evidence.EXACT)

    return all_of(compare(left, right) for left, right in equalities(statement))
