"""Exact points at which to look for a witness. The same call always gives the same points."""

import random
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.assumptions import check_assumptions

from derive.calculus import components

_PLAIN = [
    sp.Rational(*pair) for pair in [(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2), (1, 5), (5, 1), (3, 4), (4, 1)]
]
_WIDE = [*_PLAIN, *map(sp.Integer, (0, 1, 7, 50, 1000, 10**6)), sp.Rational(1, 1000), sp.Rational(9, 10)]
PLAIN_DRAWS = 3
DRAWS = 400


def points(symbols: Iterable[sp.Symbol], conditions: Iterable[Any] = ()) -> Iterator[dict[sp.Symbol, Any]]:
    """Points that meet the conditions and the symbols' own assumptions: plain ones first, then negative and large."""
    conditions = [components(condition) for condition in conditions]
    ordered = sorted(set(symbols).union(*(condition.free_symbols for condition in conditions)), key=sp.default_sort_key)
    fixed = {c.lhs: c.rhs for c in conditions if isinstance(c, sp.Eq) and c.lhs.is_Symbol}
    wide = [*_WIDE, *(-value for value in _WIDE), *_near_thresholds(conditions)]
    allowed = {symbol: [value for value in wide if check_assumptions(value, symbol)] for symbol in ordered}
    if not all(allowed.values()):
        return
    chooser = random.Random(0)
    decks = {symbol: _dealt(values, chooser) for symbol, values in allowed.items()}
    for draw in range(DRAWS if ordered else 1):
        if draw < PLAIN_DRAWS:
            point = {symbol: chooser.choice(allowed[symbol][: len(_PLAIN)]) for symbol in ordered}
        else:
            point = {symbol: next(decks[symbol]) for symbol in ordered}
        point |= {symbol: value.subs(point) for symbol, value in fixed.items()}
        if all(check_assumptions(point[s], s) for s in fixed) and all(_is_met(c, point) for c in conditions):
            yield point


def _dealt(values: list[Any], chooser: random.Random) -> Iterator[Any]:
    """Every value once, in a new order, and so on for ever."""
    while True:
        yield from chooser.sample(values, len(values))


def _near_thresholds(conditions: list[Any]) -> list[Any]:
    """Values beside and between the numbers that the conditions name, so that a narrow range is not missed."""
    sides = {side for condition in conditions for rel in condition.atoms(sp.Rel) for side in rel.args}
    thresholds = sorted(side for side in sides if side.is_number and side.is_real)
    beside = [threshold + step for threshold in thresholds for step in (-1, 0, 1)]
    return beside + [(low + high) / 2 for low, high in pairwise(thresholds)]


def _is_met(condition: Any, point: dict[sp.Symbol, Any]) -> bool:
    try:
        return condition.subs(point) == sp.true
    except TypeError:  # SymPy's way of saying that a side is not real there
        return False
