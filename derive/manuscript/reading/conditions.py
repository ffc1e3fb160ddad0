"""Conditions: those of a list of cases, those beside a formula, and those in the prose before it."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from derive.manuscript.reading.boxes import Boxes, spelled, split
from derive.manuscript.reading.layout import COMPARISONS
from derive.manuscript.tex.tokens import Unread
from derive.manuscript.trees import call, number
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import Constant, Node, Variable

Read = Callable[[Boxes], Node]
_TESTS = {**COMPARISONS, "=": "="}
_FILLERS = re.compile(r"\\(mathrm|text)\{(if|for|when|whenever):?\}|[,.;]")
_OTHERWISE = re.compile(r"\\(mathrm|text)\{(otherwise|else|elsewhere)[.,;]?\}")
_SETS = {r"\mathbb{Z}": "integer", r"\mathbb{N}": "whole", r"\mathbb{C}": "complex", r"\mathbb{R}": "real"}
_KINDS = {
    "integer": r"integers?",
    "whole": r"whole( numbers?)?|natural( numbers?)?",
    **{kind: kind for kind in ("even", "odd", "complex", "positive", "negative")},
    "nonnegative": r"non-?negative",
}


def comparisons(read: Read, row: Boxes) -> list[Node]:
    """0 < x ≤ 1 as its links, without those that every number satisfies."""
    relations = [_TESTS[box.head] for box in row if box.head in _TESTS]
    if not relations or any(box.head.startswith(r"\text") for box in row):
        raise Unread(spelled(row), "is not a comparison")
    links = zip(relations, pairwise(map(read, split(row, *_TESTS))), strict=True)
    return [call(relation, *sides) for relation, sides in links if not any(map(infinity_sign, sides))]


def cases(read: Read, inside: Boxes) -> Node:
    parts: list[Node] = []
    for row in filter(None, split(inside, "\\\\")):
        value, *columns = split(row, "&")
        test = tuple(box for column in columns for box in column)
        while test and _FILLERS.fullmatch(test[0].head):
            test = test[1:]
        while test and _FILLERS.fullmatch(test[-1].head):
            test = test[:-1]
        parts.append(read(value[:-1] if value and value[-1].head == "," else value))
        links = [] if _OTHERWISE.fullmatch(spelled(test)) else comparisons(read, test)
        parts.append(call("and", *links) if len(links) > 1 else links[0] if links else Constant("true"))
    if not parts:
        raise Unread(r"\begin{cases}", "is empty")
    return call("Piecewise", *parts)


def declared(name: str, kind: str) -> Iterator[Node]:
    """A condition is a call of a relation, or of integer, even, odd or complex on a variable."""
    variable = Variable(name)
    if relation := {"positive": ">", "negative": "<", "nonnegative": ">=", "whole": ">="}.get(kind):
        yield call(relation, variable, number(0))
    if kind in ("integer", "whole", "even", "odd", "complex"):
        yield call("integer" if kind == "whole" else kind, variable)


def kinds_in(said: str) -> list[str]:
    return [kind for kind, pattern in _KINDS.items() if re.search(rf"(?<![\w-])({pattern})\b", said)]


def stated(read: Read, row: Boxes, kinds: Sequence[str] = ()) -> list[Node]:
    """The conditions in x > 0, in n ∈ ℤ, or in names that words give the `kinds` of."""
    subject, *sets = split(row, r"\in")
    if sets:
        if spelled(sets[0]) not in _SETS:
            raise Unread(spelled(sets[0]), "is not a set that is known")
        kinds = [*kinds, _SETS[spelled(sets[0])]]
    is_compared = any(box.head in _TESTS for box in subject)
    found = comparisons(read, subject) if is_compared or not kinds else []
    for part in split(split(subject, *_TESTS)[0], ",") if kinds else ():
        if not isinstance(node := read(part), Variable):
            raise Unread(spelled(part), "is not a variable")
        found += [condition for kind in kinds for condition in declared(node.name, kind)]
    return found
