"""What a statement about a limit says: its two sides, the size of their difference, and where the limit is taken.

a → b says that a − b is small beside 1, and a = b + O(g) or o(g) gives its size outright. a ~ b says that it is small
beside the smallest term that b shows, so every term of an expansion counts.
"""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from derive.calculus import All, Asymptotic, Tends, big_o, definitions, little_o
from derive.calculus.nodes import Applied
from derive.calculus.statements import Statement, parts

__all__ = ["Proportional"]


class Proportional(Statement):
    """a/b tends to a constant that is not zero, in the limit that the claim's conditions name."""

    sign = r"\propto"
    scale_free = True  # so a constant factor on one side is no slip


@dataclass(frozen=True)
class Estimate:
    """left − right is O(gauge) if `bounded`, and o(gauge) if not. With no gauge, it is the last term of `right`."""

    left: sp.Expr
    right: sp.Expr
    gauge: sp.Expr | None = None
    bounded: bool = False


def estimate_in(statement: Any) -> Estimate | None:
    """The reading of one relation, or None if it says nothing of a limit."""
    match statement:
        case Asymptotic() | Proportional() if len(statement.args) == 2:
            return Estimate(*statement.args)
        case Tends() if len(statement.args) == 2:
            return Estimate(statement.lhs, statement.rhs, sp.S.One)
        case sp.Eq() if len(orders := _orders(statement.rhs)) == 1 and not _orders(statement.lhs):
            (order,) = orders
            size = order.expr if isinstance(order, sp.Order) else order.operands[0]
            if split := _without(statement.rhs, order):
                bounded = isinstance(order, sp.Order) or order.operator != little_o
                return Estimate(statement.lhs, split[0], split[1] * size, bounded)
    return None


def _orders(side: sp.Expr) -> set[Any]:
    return side.atoms(sp.Order) | {node for node in side.atoms(Applied) if node.operator in (big_o, little_o)}


def _without(side: sp.Expr, order: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """The side less its remainder, and what multiplies that. None if the remainder is inside a function."""
    if side == order:
        return sp.S.Zero, sp.S.One
    holding = [part for part in side.args if part.has(order)]
    if not (side.is_Add or side.is_Mul) or len(holding) != 1 or not (inner := _without(holding[0], order)):
        return None
    rest = side.func(*(part for part in side.args if part not in holding))
    return (rest + inner[0], inner[1]) if side.is_Add else (rest * inner[0], rest * inner[1])


def with_its_definitions(statement: Any) -> tuple[Any, dict[Any, Any]]:
    """A line without each `name = formula` that only explains a name in its limits, and the meanings of those."""
    found = list(parts(statement))
    limits = [part for part in found if estimate_in(part)]
    local = [
        part
        for part in found
        if part not in limits and isinstance(part, sp.Eq) and definitions(part) and not part.rhs.has(part.lhs)
        if any(other.rhs.has(part.lhs) and not other.lhs.has(part.lhs) for other in limits)
    ]
    return All(*(part for part in found if part not in local)), definitions(*local)


def limits_in(conditions: Any, statement: Any) -> dict[sp.Expr, sp.Expr]:
    """Each quantity that the conditions, or else SymPy's O(·) in the statement, send somewhere."""
    found = {condition.lhs: condition.rhs for condition in conditions if isinstance(condition, Tends)}
    orders = () if found else statement.atoms(sp.Order)
    return found | {name: end for order in orders for name, end in zip(order.variables, order.point, strict=True)}
