"""Every single slip of five kinds that a statement allows."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

from derive.calculus import All, Apply, At, Field, For, Quoted, Vector, Within, blank
from derive.calculus.statements import Statement


@dataclass(frozen=True)
class Mutant:
    kind: str
    statement: Any


def mutants(statement: sp.Basic) -> list[Mutant]:
    """The distinct statements that are one slip away."""
    with sp.evaluate(False):
        found = {mutant: kind for kind, mutant in _slips(statement) if mutant != statement}
    return [Mutant(kind, mutant) for mutant, kind in found.items()]


def _slips(node: Any) -> Iterator[tuple[str, Any]]:
    """Each slip in this node or below it, as the node that results."""
    if isinstance(node, Quoted):
        for i, digit in enumerate(node.digits):
            if digit.isdigit():
                yield "digit", Quoted(f"{node.digits[:i]}{(int(digit) + 1) % 10}{node.digits[i + 1 :]}")
    if isinstance(node, sp.Gt | sp.Ge | sp.Lt | sp.Le):
        yield "sign", node.reversed.func(*node.args)
    for i, child in enumerate(node.args):
        if _is_written(node, i):
            for kind, changed in (*_slips_in_place(node, i), *_slips(child)):
                yield from (
                    (kind, rebuilt) for rebuilt in _rebuilt(node, [*node.args[:i], changed, *node.args[i + 1 :]])
                )
        if node.is_Add:
            yield "term", sp.Add(*node.args[:i], *node.args[i + 1 :])


def _is_written(node: Any, i: int) -> bool:
    """Whether an argument appears on the page, and is not only how SymPy stores the node."""
    if isinstance(node, At):
        return i != 1
    if isinstance(node, sp.Limit):
        return i != 3
    return not (node.args[i] == 1 and (node.is_Mul or isinstance(node, Apply)))


def _slips_in_place(parent: Any, i: int) -> Iterator[tuple[str, Any]]:
    """The slips that depend on where an argument stands: as a term, a side, a factor or an exponent."""
    child = parent.args[i]
    if not isinstance(child, sp.Expr):
        return
    is_side = isinstance(parent, sp.Rel | Statement) and not isinstance(parent, For | Within)
    if child.is_Rational and not (parent.is_Mul and child == -1):
        changed = sp.Rational(child.p + (1 if child >= 0 else -1), child.q)
        yield "exponent" if parent.is_Pow and i == 1 else "coefficient", changed
    is_term = parent.is_Add or isinstance(parent, Vector | sp.exp) or (parent.is_Pow and i == 1 and child != -1)
    if child != 0 and (is_term or (is_side and i > 0)):
        yield "sign", sp.Rational(-child.p, child.q) if child.is_Rational else sp.Mul(-1, child)
        if not (child.is_Rational or isinstance(child, Quoted)):
            yield "coefficient", sp.Mul(2, child)
    if is_side or isinstance(parent, All | For):
        yield from (
            ("swap", swapped) for first, second in _neighbours(child) for swapped in _swap(child, first, second)
        )


def _variables(node: Any) -> Iterator[Any]:
    if isinstance(node, sp.Symbol | Field) and node != blank:
        yield node
    for i, child in enumerate(node.args):
        if _is_written(node, i):
            yield from _variables(child)


def _neighbours(side: Any) -> Iterator[tuple[Any, Any]]:
    """Pairs of variables that could be mistaken for each other, in order of appearance: each with the next like it."""
    alike: dict[Any, list[Any]] = {}
    for variable in dict.fromkeys(_variables(side)):
        alike.setdefault(getattr(variable, "rank", None), []).append(variable)
    for variables in alike.values():
        yield from pairwise(variables)


def _swap(node: Any, first: Any, second: Any) -> Iterator[Any]:
    if not node.args:
        yield {first: second, second: first}.get(node, node)
        return
    children = [next(_swap(c, first, second), None) if _is_written(node, i) else c for i, c in enumerate(node.args)]
    if None not in children:
        yield from _rebuilt(node, children)


def _rebuilt(node: Any, arguments: list[Any]) -> Iterator[Any]:
    """The node with new arguments, or nothing where they do not make a formula, as in a sum over a number."""
    try:
        rebuilt = node.func(*arguments)
    except (TypeError, ValueError):
        return
    yield rebuilt
