"""Is a printed equation the one that a step yields? The two may differ by a factor that cannot vanish."""

from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import components
from derive.calculus.evaluation import Meanings
from derive.calculus.statements import equalities
from derive.calculus.tensors import RankError, entries, multiply, subtract
from derive.kernel.identity import vanishes
from derive.kernel.verdict import Outcome, refuted, undecided


def residual(equation: Any, meanings: Meanings | None = None) -> Any:
    """Left side minus right side, in components."""
    ((left, right),) = equalities(equation)
    return subtract(components(left, meanings), components(right, meanings))


def same_equation(
    statement: Any, derived: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()
) -> Outcome:
    """Does the statement say `derived = 0`?"""
    try:
        return proportional(residual(statement, meanings), derived, conditions)
    except RankError as mismatch:
        return refuted(f"the ranks do not match: {mismatch}")


def proportional(printed: Any, derived: Any, conditions: Iterable[Any] = ()) -> Outcome:
    """Is one evaluated residual a multiple of the other, by a constant that is known not to be zero?"""
    if all(sp.expand(entry) == 0 for entry in entries(derived)):
        return undecided("the step yields no equation to compare it with")
    factor = _common_factor(entries(printed), entries(derived))
    return vanishes(subtract(printed, multiply(factor, derived)), conditions)


def _common_factor(printed: list[Any], derived: list[Any]) -> sp.Expr:
    """The ratio of the coefficients that most terms agree on, so that a wrong term is what is left over."""
    votes: dict[sp.Expr, int] = {sp.S.One: 0}
    for ours, theirs in zip(map(_by_unknown, printed), map(_by_unknown, derived), strict=False):
        for unknown in ours.keys() & theirs.keys():
            ratio = sp.cancel(ours[unknown] / theirs[unknown])
            if ratio.is_nonzero:
                votes[ratio] = votes.get(ratio, 0) + 1
    return max(votes, key=lambda ratio: (votes[ratio], -sp.count_ops(ratio), sp.default_sort_key(ratio)))


def _by_unknown(entry: Any) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each product of generic functions."""
    grouped: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(entry)):
        coefficient, unknown = term.as_independent(AppliedUndef, as_Add=False)
        grouped[unknown] = grouped.get(unknown, 0) + coefficient
    return {unknown: coefficient for unknown, coefficient in grouped.items() if coefficient != 0}
