"""Notation that is not a formula in the ordinary sense, so that only a rule can read a line that has it.

`d` is a stochastic differential, `expectation` an average over paths, `density_of` the probability density of a
process, `dimension` the physical dimension of a formula, and `dots` the rest of a series. A `Scales` line brings in
variables that are independent afterwards, however they are tied on that line.
"""

from typing import Any

import sympy as sp

from derive.calculus.nodes import Field, Operator
from derive.calculus.statements import All

t = sp.Symbol("t", real=True)
d = Operator("d", r"\mathrm{d}@1")
dt = d(t)
expectation = Operator("expectation", r"\mathbb{E}\left[#1\right]")
density_of = Operator("density_of", r"\text{density of } @1")
dimension = Operator("dimension", r"\left[#1\right]")
dots = Field("dots", latex=r"\cdots")


class Wiener(Field):
    """A standard Wiener process, or a vector of independent ones. Processes of different names are independent."""


class Scales(All):
    """New variables in terms of old ones: `Scales(Eq(T0, t), Eq(T1, epsilon * t))`."""


def is_for_rules(statement: Any) -> bool:
    """Whether the line would mean something else if it were read as an equation between functions."""
    return statement.has(dots, Scales, density_of, dimension) or any(
        operator.name in ("d", "expectation") for operator in statement.atoms(Operator)
    )
