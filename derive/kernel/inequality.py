"""Inequalities that follow from the signs of their factors."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import sympy as sp

from derive.calculus import components
from derive.calculus.evaluation import Meanings
from derive.kernel.balls import NotEnclosable, enclose, shown
from derive.kernel.identity import under
from derive.kernel.sampling import points
from derive.kernel.verdict import Evidence, Outcome, Witness, holds, refuted, undecided
from derive.kernel.witness import POINTS


def inequality(statement: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Is a statement made with <, ≤, > or ≥ true wherever the conditions are met?"""
    conditions = tuple(conditions)
    strict = isinstance(statement, sp.Gt | sp.Lt)
    margin = components(statement.gts, meanings) - components(statement.lts, meanings)
    for point in islice(points(margin.free_symbols, conditions), POINTS):
        try:
            ball = enclose(margin, point)
        except NotEnclosable:
            break
        if ball.imag.is_zero() and (ball.real <= 0 if strict else ball.real < 0):
            return refuted(Witness("the greater side less the smaller has the wrong sign", margin, point, shown(ball)))
    restricted = under(conditions, margin)
    if any(form.is_positive if strict else form.is_nonnegative for form in (restricted, sp.factor(restricted))):
        return holds(Evidence.EXACT).after("The margin has a definite sign:", sp.factor(margin))
    return undecided("no point refutes it, but the sign of the difference was not established")
