"""Every single slip that a statement allows. Each has a kind:

sign, coefficient, exponent, term, swap, digit    slips of algebra, anywhere in a formula
operator                                          an operator dropped, or its opposite in its place
relation, name                                    what the line asserts, and the name on its left
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import All, Apply, Asymptotic, At, Chain, Field, For, Operator, Quoted, Vector, Within, blank
from derive.calculus.nodes import Applied, Node
from derive.calculus.statements import Statement
from derive.calculus.structure import is_infix

_PAIRS: list[tuple[Any, Any]] = [
    ("max", "min"), ("sup", "inf"), ("greatest", "least"), ("highest", "lowest"),
    (sp.Max, sp.Min), (sp.sin, sp.cos), (sp.sinh, sp.cosh), (sp.floor, sp.ceiling), (sp.re, sp.im),
]  # fmt: skip
_OPPOSITE = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_WORD = re.compile(rf"(?<![a-z])(arg|lim|)({'|'.join(w for w in _OPPOSITE if isinstance(w, str))})(?=imum|[^a-z]|$)")
_WRAPPERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Abs, sp.conjugate)


@dataclass(frozen=True)
class Mutant:
    kind: str
    statement: Any


def mutants(statement: sp.Basic, operators: Collection[Operator] = (), exact: bool = False) -> list[Mutant]:
    """The distinct statements that are one slip away.

    An operator's opposite is sought among `operators`. Only an `exact` argument can tell = from >, or ≤ from <.
    """
    with sp.evaluate(False):
        slips = (*_slips(statement, operators), *_misstatements(statement, exact))
        found = {mutant: kind for kind, mutant in slips if mutant != statement}
    return [Mutant(kind, mutant) for mutant, kind in found.items()]


def _slips(node: Any, operators: Collection[Operator]) -> Iterator[tuple[str, Any]]:
    """Each slip in this node or below it, as the node that results."""
    if isinstance(node, Quoted):
        for i, digit in enumerate(node.digits):
            if digit.isdigit():
                yield "digit", Quoted(f"{node.digits[:i]}{(int(digit) + 1) % 10}{node.digits[i + 1 :]}")
    if isinstance(node, sp.Gt | sp.Ge | sp.Lt | sp.Le):
        yield "sign", node.reversed.func(*node.args)
    if (operand := _operand(node)) is not None:
        yield "operator", operand
    if node.func in _OPPOSITE:
        yield "operator", _OPPOSITE[node.func](*node.args)
    if isinstance(node, Operator) and (opposite := _opposite(node, operators)) != node:
        yield "operator", opposite
    for i, child in enumerate(node.args):
        if _is_written(node, i):
            for kind, changed in (*_slips_in_place(node, i), *_slips(child, operators)):
                yield from ((kind, rebuilt) for rebuilt in _with_argument(node, i, changed))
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
    is_size = child.is_Order or getattr(parent, "scale_free", False) or _is_remainder(child)
    if child.is_Rational and not (parent.is_Mul and child == -1) and not _is_remainder(parent):
        changed = sp.Rational(child.p + (1 if child >= 0 else -1), child.q)
        yield "exponent" if parent.is_Pow and i == 1 else "coefficient", changed
    is_term = parent.is_Add or isinstance(parent, Vector | sp.exp) or (parent.is_Pow and i == 1 and child != -1)
    if child != 0 and not is_size and (is_term or (is_side and i > 0)):
        yield "sign", sp.Rational(-child.p, child.q) if child.is_Rational else sp.Mul(-1, child)
        if not (child.is_Rational or child in (sp.oo, -sp.oo) or isinstance(child, Quoted)):
            yield "coefficient", sp.Mul(2, child)
    if is_side or isinstance(parent, All | For):
        yield from (
            ("swap", swapped) for first, second in _neighbours(child) for swapped in _swap(child, first, second)
        )


def _is_operator(node: Any, name: str) -> bool:
    return isinstance(node, Applied) and node.operator.name == name


def _is_remainder(node: Any) -> bool:
    """A constant factor in O(·) or o(·), or before one, is no slip."""
    return _is_operator(node, "big_o") or _is_operator(node, "little_o")


def _operand(node: Any) -> Any:
    """What an operator, an average or an integral acts on. None for any other node."""
    if isinstance(node, Applied):
        return None if is_infix(node) or _is_operator(node, "interval") else next(iter(node.operands), None)
    if isinstance(node, Apply):
        return node.args[1]
    is_wrapper = isinstance(node, _WRAPPERS) or (isinstance(node, Node) and not isinstance(node, At | Vector))
    return node.args[0] if is_wrapper and node.args and isinstance(node.args[0], sp.Expr) else None


def _opposite(operator: Operator, known: Collection[Operator]) -> Operator:
    """Such as min for max, by the words in its name or its LaTeX. An operator with no opposite is its own."""
    name, template = (_WORD.sub(lambda w: w[1] + _OPPOSITE[w[2]], text) for text in (operator.name, operator.template))
    if (name, template) == (operator.name, operator.template):
        return operator
    rivals = [other for other in known if other != operator and (other.name == name or other.template == template)]
    return min(rivals, key=lambda other: (other.template != template, other.name), default=Operator(name, template))


def _misstatements(node: Any, exact: bool) -> Iterator[tuple[str, Any]]:
    """Changes to what a line asserts. The range of a `For` asserts nothing."""
    if not isinstance(node, sp.Rel | Statement):
        return
    if all(isinstance(side, sp.Expr) for side in node.args) and len(node.args) > 1:
        yield from (("relation", changed) for changed in _other_relations(node, exact))
        for name in _other_names(node):
            yield from (("name", rebuilt) for rebuilt in _with_argument(node, 0, name))
        return
    for i, part in enumerate(node.args[:1] if isinstance(node, For) else node.args):
        for kind, changed in _misstatements(part, exact):
            yield from ((kind, rebuilt) for rebuilt in _with_argument(node, i, changed))
    named = [i for i, part in enumerate(node.args) if isinstance(part, sp.Eq | Chain) and _is_name(part.lhs)]
    for i, j in pairwise(named if isinstance(node, All) else ()):
        parts = list(node.args)
        parts[i], parts[j] = (node.args[k].func(node.args[m].lhs, *node.args[k].args[1:]) for k, m in ((i, j), (j, i)))
        if set(parts) != set(node.args):
            yield "name", All(*parts)


def _other_relations(node: Any, exact: bool) -> Iterator[Any]:
    if len(node.args) > 2:
        yield All(node.func(*node.args[:-1]), sp.Ne(*node.args[-2:]))
        return
    is_comparison = isinstance(node, sp.Rel) and not isinstance(node, sp.Eq)
    relations = [sp.Eq] if is_comparison else [sp.Ne]
    if exact:
        stricter = {sp.Eq: sp.Gt, Chain: sp.Gt, sp.Le: sp.Lt, sp.Ge: sp.Gt, Asymptotic: sp.Eq}
        relations += [stricter[node.func]] if node.func in stricter else []
    yield from (relation(*node.args) for relation in relations)


def _is_name(node: Any) -> bool:
    return isinstance(node.args[0] if isinstance(node, At) else node, sp.Symbol | Field | AppliedUndef)


def _other_names(relation: Any) -> Iterator[Any]:
    """The left side with its name changed: to one that means nothing, and to the first like it on the right."""
    left = name = relation.lhs
    while not isinstance(name, sp.Symbol | Field | AppliedUndef):
        # A law such as ⟨∂f⟩ = 0 may be true whatever f is called.
        name = name.args[0] if isinstance(name, At) else _operand(name) if relation.rhs != 0 else None
        if name is None:
            return
    if isinstance(name, AppliedUndef):
        others = [sp.Function(f"other_{name.name}", **name.func._kwargs)(*name.args)]
    elif isinstance(name, Field):
        others = [Field(f"other_{name.name}", name.of, name.rank)] if name != blank else []
    else:
        others = [sp.Symbol(f"other_{name.name}", **name.assumptions0)] if name in left.free_symbols else []
    if name == left:
        rank = getattr(name, "rank", 0)
        others += [
            v for v in _variables(relation.rhs) if v not in (name, relation.rhs) and getattr(v, "rank", 0) == rank
        ][:1]
    for other in others:
        yield from _swap(left, name, other)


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
    if not node.args or node in (first, second):
        yield {first: second, second: first}.get(node, node)
        return
    children = [next(_swap(c, first, second), None) if _is_written(node, i) else c for i, c in enumerate(node.args)]
    if None not in children:
        yield from _rebuilt(node, children)


def _with_argument(node: Any, i: int, argument: Any) -> Iterator[Any]:
    return _rebuilt(node, [*node.args[:i], argument, *node.args[i + 1 :]])


def _rebuilt(node: Any, arguments: list[Any]) -> Iterator[Any]:
    """The node with new arguments, or nothing where they do not make a formula, as in a sum over a number."""
    try:
        rebuilt = node.func(*arguments)
    except Exception:  # SymPy's constructors refuse in many ways
        return
    yield rebuilt
