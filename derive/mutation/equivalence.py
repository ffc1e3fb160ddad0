"""Show that a mutant says what the original says, with no help from the claim's check or from earlier lines."""

from typing import Any

import sympy as sp

from derive.calculus import components
from derive.calculus.statements import Statement
from derive.calculus.tensors import RankError, entries, subtract
from derive.kernel.equation import proportional, residual
from derive.kernel.identity import reduces_to_zero


def equivalent(original: Any, mutant: Any) -> bool:
    """Whether the two are equal part by part for generic fields, or are one equation scaled by a constant."""
    if original == mutant:
        return True
    try:
        if isinstance(original, sp.Expr) and isinstance(mutant, sp.Expr):
            return all(map(reduces_to_zero, entries(subtract(components(original), components(mutant)))))
        if type(original) is not type(mutant) or not isinstance(original, Statement | sp.Rel | sp.Tuple):
            return False
        if all(equivalent(*pair) for pair in zip(original.args, mutant.args, strict=True)):
            return True
        return isinstance(original, sp.Eq) and bool(proportional(residual(mutant), residual(original)))
    except RankError:
        return False
