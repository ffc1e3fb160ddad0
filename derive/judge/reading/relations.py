"""Split a statement into single relations, and conditions into cases. Nothing here is evaluated."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import sympy as sp

from derive.calculus import All, Chain, For, Scales, Tends, Within
from derive.calculus.nodes import Applied
from derive.judge.translation import expression
from numerics.errors import InputError
from numerics.grammar import parse
from numerics.grammar.statements import Alternatives, Declaration, parse_conditions
from numerics.grammar.tree import Constant, Generic, Node, free_variables, walk

MAX_CASES = 16
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}
_KINDS = {sp.S.Integers: "integer", sp.S.Reals: "real", sp.S.Complexes: "complex"}
_ARROW = re.compile(r"(?:as\s+)?([^,]+?)\s*(?:→|->)\s*([^,]+)")


@dataclass(frozen=True)
class Kind:
    """A condition that a symbol is real, complex, integer, even or odd."""

    symbol: sp.Symbol
    kind: str


def relations(statement: Any, conditions: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each single relation that a line states, with the conditions and the ranges that it stands under."""
    match statement:
        case All() | sp.And() if not isinstance(statement, Scales):
            for part in statement.args:
                yield from relations(part, conditions)
        case Chain():
            yield from ((sp.Eq(*pair, evaluate=False), conditions) for pair in pairwise(statement.args))
        case For():
            yield from relations(statement.lhs, (*conditions, *statement.args[1:]))
        case Within() if (bounds := _bounds(statement)) is not None:
            yield from ((bound, conditions) for bound in bounds)
        case _:
            yield statement, conditions


def _bounds(within: Within) -> list[Any] | None:
    value, span = within.lhs, within.rhs
    if isinstance(span, Applied) and span.operator.name == "interval":
        ends = [(span.operands[0], sp.Ge), (span.operands[1], sp.Le)]
    elif isinstance(span, sp.Interval):
        ends = [(span.start, sp.Gt if span.left_open else sp.Ge), (span.end, sp.Lt if span.right_open else sp.Le)]
    else:
        return None
    return [relation(value, end, evaluate=False) for end, relation in ends if not end.has(sp.oo, -sp.oo)] or None


def _united(span: Any) -> tuple[Any, ...]:
    if isinstance(span, Applied) and span.operator.name == "union":
        return span.operands
    return span.args if isinstance(span, sp.Union) else ()


def cases(conditions: Iterable[Any], names: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """The alternatives that the conditions allow. Each has relations, kinds, limits, and whatever was not read."""
    found: list[tuple[Any, ...]] = [()]
    for condition in conditions:
        alternatives = _cases(condition, names)
        alternatives = alternatives if len(found) * len(alternatives) <= MAX_CASES else [(str(condition),)]
        found = [(*first, *second) for first, second in product(found, alternatives)]
    return found


def _cases(condition: Any, names: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    match condition:
        case str():
            return cases(read_words(condition, names), names) if read_words(condition, names) else [(condition,)]
        case True | sp.true:
            return [()]
        case False | sp.false:
            return []
        case sp.Or():
            return [case for part in condition.args for case in _cases(part, names)]
        case Within() if spans := _united(condition.rhs):
            return [case for span in spans for case in _cases(Within(condition.lhs, span), names)]
        case sp.Not() if isinstance(condition.args[0], sp.Rel | sp.And | sp.Or):
            return _cases(sp.to_nnf(condition, simplify=False), names)
        case Within() if condition.rhs in _KINDS and condition.lhs.is_Symbol:
            return [(Kind(condition.lhs, _KINDS[condition.rhs]),)]
        case sp.Lt() | sp.Le() | sp.Gt() | sp.Ge() if condition.gts == sp.oo or condition.lts.has(sp.oo, -sp.oo):
            return [()]
        case All() | sp.And() | Chain() | Within() if (parts := [p for p, _ in relations(condition)]) != [condition]:
            return cases(parts, names)
    return [(condition,)]


def read_words(words: str, names: Mapping[str, Any]) -> list[Any]:
    """The conditions that the typed grammar finds in the words. None unless it reads them all, and knows each name."""

    def formula(node: Node) -> Any:
        hidden = {part.name.lower() for part in walk(node) if isinstance(part, Constant)} & {"e", "i"}
        if hidden & {name.lower() for name in names if name != "i"} or any(isinstance(p, Generic) for p in walk(node)):
            raise InputError("a name may mean something else")
        return expression(node, {name: names[name] for name in free_variables(node)})

    found: list[Any] = []
    try:
        for arrow in _ARROW.finditer(words):
            found.append(Tends(*(formula(parse(side, variables=names)) for side in arrow.groups())))
        rest = ",".join(filter(str.strip, _ARROW.sub("", words).split(",")))
        for condition in parse_conditions(rest, names) if rest else ():
            if isinstance(condition, Declaration):
                found.append(Kind(names[condition.variable].doit(), condition.kind))
            else:
                found += [part for part, _ in relations(relation_of(condition, formula))]
    except (InputError, KeyError, TypeError):
        return []
    return found if all(kind.symbol.is_Symbol for kind in found if isinstance(kind, Kind)) else []


def relation_of(condition: Alternatives, formula: Callable[[Node], Any]) -> Any:
    chains = [
        [_RELATIONS[link.relation](formula(link.left), formula(link.right), evaluate=False) for link in chain]
        for chain in condition.chains
    ]
    return All(*chains[0]) if len(chains) == 1 else sp.Or(*(sp.And(*chain) for chain in chains))
