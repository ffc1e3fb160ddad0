"""Equations taken order by order in a small parameter."""

from typing import Any

import sympy as sp

from derive.calculus.evaluation import Meanings
from derive.calculus.tensors import each
from derive.judge.verdict import Outcome
from derive.kernel.equation import same_equation


def coefficient(value: Any, parameter: sp.Symbol, order: int) -> Any:
    """The coefficient of `parameter**order` in an evaluated formula, which must be a sum of powers of it."""

    def of_entry(entry: sp.Expr) -> sp.Expr:
        found = []
        for term in sp.Add.make_args(sp.expand(entry)):
            factor, dependent = term.as_independent(parameter, as_Add=False)
            base, power = (parameter, 0) if dependent == 1 or term == 0 else dependent.as_base_exp()
            if base != parameter or not sp.sympify(power).is_number:
                raise ValueError(f"the term {term} is not a known power of {parameter}: expand it in a series first")
            if power == order:
                found.append(factor)
        return sp.Add(*found)

    return each(of_entry, value)


def at_order(
    statement: Any, expanded: Any, parameter: sp.Symbol, order: int, meanings: Meanings | None = None
) -> Outcome:
    """Is the statement what `expanded = 0` requires at this order?"""
    outcome = same_equation(statement, coefficient(expanded, parameter, order), meanings)
    return outcome.after("The expansion is substituted, and the terms of this order collected:", parameter**order)
