"""Show that a mutant says what the original says, with no help from the claim's check or from earlier lines."""

from typing import Any

import sympy as sp

from derive.calculus import At, Chain, components
from derive.calculus.statements import Statement
from derive.calculus.tensors import RankError, entries, subtract
from derive.kernel.equation import proportional, residual
from derive.kernel.identity import reduces_to_zero
from derive.kernel.witness import TRANSCENDENTAL_STEPS


def equivalent(original: Any, mutant: Any) -> bool:
    """Whether the two are equal part by part for generic fields, or are one equation, scaled or with names swapped."""
    if original == mutant:
        return True
    try:
        if isinstance(original, sp.Expr) and isinstance(mutant, sp.Expr):
            return _equal(original, mutant)
        if type(original) is not type(mutant) or not isinstance(original, Statement | sp.Rel | sp.Tuple):
            return False
        if _part_by_part(original, mutant):
            return True
        if isinstance(original, Chain):
            return all(_same_equation(*pair) for pair in zip(_with_last(original), _with_last(mutant), strict=True))
        return isinstance(original, sp.Eq) and _same_equation(original, mutant)
    except RankError:
        return False


def _part_by_part(original: Any, mutant: Any) -> bool:
    return len(original.args) == len(mutant.args) and all(map(equivalent, original.args, mutant.args))


def _equal(original: sp.Expr, mutant: sp.Expr) -> bool:
    if original.has(*TRANSCENDENTAL_STEPS) and original.func == mutant.func and _part_by_part(original, mutant):
        return True
    differences = entries(subtract(components(original), components(mutant)))
    return all(sp.expand(d) == 0 or (not d.has(*TRANSCENDENTAL_STEPS) and reduces_to_zero(d)) for d in differences)


def _with_last(chain: Chain) -> list[sp.Eq]:
    return [sp.Eq(member, chain.rhs, evaluate=False) for member in chain.args[:-1]]


def _same_equation(original: sp.Eq, mutant: sp.Eq) -> bool:
    ours = residual(mutant)
    if isinstance(mutant.lhs, At) and set(mutant.lhs.args[1]) == set(mutant.lhs.args[2]):
        _, coordinates, point = mutant.lhs.args  # f(y, x) = … is a statement for all x and y, whatever their names
        ours = components(At(mutant.lhs - mutant.rhs, point, coordinates))
    return bool(proportional(ours, residual(original)))
