"""Is a printed equation the one that a step yields? It is if each follows from the other."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import components
from derive.calculus.evaluation import Meanings
from derive.calculus.statements import equalities
from derive.calculus.tensors import RankError, entries, subtract
from derive.judge import Premise
from derive.judge.verdict import Outcome, refuted, undecided
from derive.kernel.ambient import judged
from derive.kernel.identity import equation


def residual(equation: Any, meanings: Meanings | None = None) -> Any:
    """Left side minus right side, in components."""
    ((left, right),) = equalities(equation)
    return subtract(components(left, meanings), components(right, meanings))


def same_equation(
    statement: Any, derived: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()
) -> Outcome:
    """Does the statement say `derived = 0`? It is refuted only where that holds and the statement does not."""
    try:
        printed = residual(statement, meanings)
        subtract(printed, derived)
    except RankError as mismatch:
        return refuted(f"the ranks do not match: {mismatch}")
    return proportional(printed, derived, conditions)


def proportional(printed: Any, derived: Any, conditions: Iterable[Any] = ()) -> Outcome:
    """Do two evaluated residuals vanish together?"""
    if all(sp.expand(entry) == 0 for entry in entries(derived)):
        return undecided("the step yields no equation to compare it with")
    ours, theirs, conditions = equation(printed, 0), equation(derived, 0), tuple(conditions)
    outcome = judged(ours, None, conditions, [Premise("derived", theirs)])
    if outcome and not judged(theirs, None, conditions, [Premise("printed", ours)]):
        return undecided("it follows from the equation that the step yields, but may say less")
    return replace(outcome, detail="", steps=(), used=()) if outcome else outcome
