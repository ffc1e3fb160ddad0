"""Identities and inequalities between scalars, vectors or tensors, with generic functions in them or not."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import Vector
from derive.calculus.evaluation import Meanings
from derive.judge import relations
from derive.judge.verdict import Outcome, undecided
from derive.kernel.ambient import judged


def identity(statement: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Is each equality of the statement true, once its names have these meanings?"""
    if not all(isinstance(part, sp.Eq) for part, _ in relations(statement)):
        return undecided("an identity is made with =, and this is not")
    return judged(statement, meanings, conditions)


def inequality(statement: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Is a statement made with <, ≤, > or ≥ true wherever the conditions are met?"""
    return judged(statement, meanings, conditions)


def equal(left: Any, right: Any, meanings: Meanings | None = None, conditions: Iterable[Any] = ()) -> Outcome:
    """Are two formulas, or their components, the same?"""
    return judged(equation(left, right), meanings, conditions)


def vanishes(value: Any, conditions: Iterable[Any] = ()) -> Outcome:
    """Is every component of an evaluated formula zero?"""
    return equal(value, 0, None, conditions)


def equation(left: Any, right: Any) -> sp.Eq:
    """The statement that two formulas, or two arrays of components, are equal."""

    def formula(value: Any) -> Any:
        is_array = isinstance(value, np.ndarray | sp.NDimArray | list | tuple)
        return Vector(*map(formula, value)) if is_array else sp.sympify(value, strict=True)

    return sp.Eq(formula(left), formula(right), evaluate=False)
