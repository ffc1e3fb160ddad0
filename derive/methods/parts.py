"""Integration by parts, with the other elementary laws of definite integrals."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from derive.judge.verdict import Outcome, all_of
from derive.kernel import Given, Rule
from derive.methods.analysis.jets import Over
from derive.methods.analysis.reading import Case, Reading, by_cases, confirmed_zero, shown_zero

__all__ = ["by_parts"]


def by_parts(*lines: str, products: Iterable[Any] = ()) -> Rule:
    """An equation follows from these lines by the laws of integrals: linearity, parts, and cutting or shifting a range.

    A line is used at any point where its conditions hold, under an integral or at its ends. For generic functions the
    rule finds the parts itself. For explicit ones it may need the `products` uv, whose change is the boundary term.
    """
    products = tuple(products)

    def check(statement: Any, given: Given) -> Outcome:
        def argument(case: Case) -> Outcome:
            reading = Reading(given, case)
            return all_of(_zero(residual, reading, products) for residual in reading.residuals(case[0]))

        return by_cases(statement, given, argument)

    return Rule("laws of integrals", check, lines)


def _zero(residual: sp.Expr, reading: Reading, products: tuple[Any, ...]) -> Outcome:
    names = {integral.args[1].name for integral in residual.atoms(Over)}
    values = map(reading.value, products)
    hints = [sp.Lambda(variable, v) for v in values for variable in v.free_symbols if variable.name in names]
    return confirmed_zero(residual, reading, lambda: shown_zero(residual, reading.region, hints))
