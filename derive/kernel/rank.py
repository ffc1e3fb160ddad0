"""Rank consistency, which every statement must pass before its own check is run."""

from itertools import pairwise
from typing import Any

import sympy as sp

from derive.calculus import All, Approx, Asymptotic, Chain, For, components
from derive.calculus.nodes import Field, Vector
from derive.calculus.tensors import subtract


def require_consistent_ranks(statement: Any) -> None:
    """Raise `RankError` if the statement adds or equates things of different ranks."""
    if isinstance(statement, All | For):
        for part in statement.args:
            require_consistent_ranks(part)
    elif isinstance(statement, sp.Rel | Chain | Asymptotic | Approx) and statement.has(Field, Vector):
        for left, right in pairwise(map(components, statement.args)):
            subtract(left, right)
