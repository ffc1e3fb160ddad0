"""Evaluate the sides of a relation for the judge: into components, in jets."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import NotationError, tensors
from derive.calculus.evaluation import Meanings, components
from derive.calculus.nodes import Operator
from derive.judge.algebra.signs import OF_RELATION, ZERO
from derive.judge.constraints import Constraint
from derive.judge.jets import jet, with_jets
from derive.judge.reading.facts import moved

OPAQUE = "⟨"  # in the name of what an operator with no meaning gives


def opaque(operator: Operator) -> Any:
    """A rule for an operator that has none. Of its result nothing is known, but that equal operands give the same."""

    def rule(first: Any, *others: Any) -> Any:
        def of_entry(entry: sp.Expr) -> sp.Expr:
            operands = sp.Tuple(*map(sp.expand, (entry, *(e for other in others for e in tensors.entries(other)))))
            symbols = sorted(operands.free_symbols, key=sp.default_sort_key) or [sp.S.Zero]
            return sp.Function(f"{operator.name}{OPAQUE}{str(operands)[1:-1].rstrip(',')}⟩", real=True)(*symbols)

        return tensors.each(of_entry, first)

    return rule


class Sides:
    """`renamed` gives a symbol the kind that a condition declares. `complex_names` are functions taken as complex."""

    def __init__(self, meanings: Meanings, renamed: Mapping[Any, Any], complex_names: Collection[str]) -> None:
        self.meanings, self.renamed, self._complex = meanings, dict(renamed), complex_names

    def without(self, names: Collection[Any]) -> "Sides":
        return Sides({k: v for k, v in self.meanings.items() if k not in names}, self.renamed, self._complex)

    def value(self, formula: Any) -> Any:
        formula = formula.as_explicit().tolist() if isinstance(formula, sp.MatrixExpr) else formula
        found = components(formula, self.meanings)
        return tensors.each(lambda entry: moved(with_jets(sp.sympify(entry), self._complex), self.renamed), found)

    def pairs(self, relation: sp.Rel) -> list[tuple[sp.Expr, sp.Expr]]:
        """The two sides, component by component. It raises `RankError` if they do not match."""
        left, right = map(self.value, relation.args)
        if np.shape(left) != np.shape(right):
            tensors.subtract(left, right)
        if not isinstance(relation, sp.Eq) and (np.ndim(left) or np.ndim(right)):
            raise NotationError(f"only scalars can be compared by {relation.rel_op}")
        lefts, rights = tensors.entries(left), tensors.entries(right)
        count = max(len(lefts), len(rights))
        return list(zip(lefts * (count // len(lefts)), rights * (count // len(rights)), strict=True))

    def constraints(self, relation: sp.Rel) -> list[Constraint]:
        signs = ZERO if isinstance(relation, sp.Eq) else OF_RELATION[relation.rel_op]
        return [Constraint(left - right, signs) for left, right in self.pairs(relation)]


def is_opaque(call: Any) -> bool:
    return OPAQUE in call.name


def of_order_zero(name: str, arguments: tuple[Any, ...]) -> sp.Expr:
    return jet(name, (0,) * len(arguments))(*arguments)
