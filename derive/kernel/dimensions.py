"""Dimensional consistency. A dimension is a product of powers of the symbols `L`, `T`, `M` and `Theta`."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from derive.calculus import components
from derive.calculus.statements import equalities
from derive.kernel.verdict import Evidence, Outcome, all_of, holds, refuted

LENGTH, TIME, MASS, TEMPERATURE = sp.symbols("L T M Theta", positive=True)


class _Mismatch(Exception):
    pass


def dimension(formula: sp.Expr, dimensions: Mapping[Any, Any]) -> sp.Expr:
    """The dimension of an evaluated scalar. Every symbol needs an entry, 1 if it is a pure number."""
    if formula in dimensions or formula.is_Symbol:
        return sp.sympify(dimensions[formula], strict=True)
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

    def compare(left: Any, right: Any) -> Outcome:
        try:
            found = [dimension(side, dimensions) for side in (components(left), components(right)) if side != 0]
        except _Mismatch as mismatch:
            return refuted(f"the dimensions do not match: {mismatch}")
        if len(set(found)) > 1:
            return refuted(f"the dimensions do not match: the left side has {found[0]}, and the right {found[1]}")
        return holds(Evidence.EXACT)

    return all_of(compare(left, right) for left, right in equalities(statement))
