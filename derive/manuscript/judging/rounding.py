"""Steps with rounded numbers. A decimal that is a whole side is right if the other side rounds to it."""

from fractions import Fraction

import numpy as np

from derive.manuscript.judging.screen import Screen
from derive.manuscript.trees import difference, factors, is_call, mapped, number, terms
from numerics.grammar.tree import Node, Number, children, walk
from numerics.grammar.values import exact_value

LEAST_DIGITS = 3  # a decimal with fewer, inside a formula, is taken to be exact


def quoted(side: Node) -> tuple[Fraction, Fraction, bool] | None:
    """The value of a side such as −1.25 × 10⁻³, the unit in its last place, and whether it looks rounded."""
    (_, term), *others = terms(side)
    first, *scales = factors(term)
    is_scaled = len(scales) == 1 and is_call(scales[0], "power") and children(scales[0])[0] == number(10)
    if others or not isinstance(first, Number) or (scales and not is_scaled):
        return None
    value, scale = exact_value(side), exact_value(scales[0]) if scales else Fraction(1)
    if value is None or scale is None:
        return None
    return value, _unit(first) * scale, "." in first.text or is_scaled


def _unit(literal: Number) -> Fraction:
    whole, _, places = literal.text.partition(".")
    return Fraction(1, 10 ** len(places)) if places else Fraction(10 ** (len(whole) - len(whole.rstrip("0") or "0")))


def is_within_rounding(screen: Screen, left: Node, right: Node, strictly: bool = False) -> bool:
    """Whether rounding could explain the difference. If `strictly`, only that of a whole side to its nearest digit."""
    residual = difference(left, right)
    gap, allowed = screen.values(residual), np.zeros(1)
    for side, other in ((left, right), (right, left)):
        if found := quoted(side):
            value = screen.values(other)
            is_whole = np.all(np.abs(value - np.round(value.real)) < 1e-9)
            if found[2] or not (strictly or is_whole or abs(found[0]) < 10):
                allowed = np.maximum(
                    allowed, float(found[1] if found[1] < 10**300 else 10**300) * (0.5000001 if strictly else 1)
                )
    inside = [side for side in (left, right) if not quoted(side) and not strictly]
    for literal in {part for side in inside for part in walk(side) if isinstance(part, Number) and "." in part.text}:
        if len(literal.text.replace(".", "").lstrip("0")) >= LEAST_DIGITS:
            allowed = allowed + np.abs(screen.values(_nudged(residual, literal)) - gap)
    return bool(np.any(allowed > 0) and np.any(np.isfinite(gap)) and not np.any(np.abs(gap) > allowed))


def _nudged(node: Node, literal: Number) -> Node:
    if node == literal:
        return Number(literal.value + _unit(literal), literal.text)
    return mapped(node, lambda part: _nudged(part, literal))
