"""The main result is (4.23) in other letters."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import All, Asymptotic, Tends
from derive.judge import decide
from derive.kernel import Given, Outcome, undecided
from derive.paper.notation import Pe, epsilon


def main_result(statement: Any, given: Given) -> Outcome:
    """The two lines have equal sides, by appendix B, and Pe → ∞ is the limit ε → 0."""
    (leading,) = given.premises("4.23")
    limits = (leading.conditions, given.conditions) == ((Tends(epsilon, 0),), (Tends(Pe, sp.oo),))
    if not (limits and isinstance(statement, Asymptotic) and isinstance(leading.statement, Asymptotic)):
        return undecided("(4.23) gives the leading order as Pe → ∞, and no more")
    sides = (sp.Eq(*pair, evaluate=False) for pair in zip(statement.args, leading.statement.args, strict=True))
    outcome = decide(All(sp.Eq(epsilon, 1 / sp.sqrt(Pe)), *sides), given.premises("B1", "B6", "scaling"))
    return replace(outcome, formal=True) if outcome else outcome
