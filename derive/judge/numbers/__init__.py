"""The one way from a formula to a number: its syntax tree, evaluated on Arb balls, with no help from SymPy.

`enclose` is rigorous. `estimate` also reaches improper integrals, infinite sums and limits, with an estimated error.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from derive.judge.numbers.enclosure import Diverges, Enclosure, Unsettled
from derive.judge.numbers.estimates import Estimate
from derive.judge.numbers.functions import NO_VALUE, Value
from derive.judge.translation import Untranslatable, name_of, tree
from numerics.grammar.tree import Generic, Node, free_variables, walk

Point = Mapping[Any, Any]


def enclose(expression: Any, point: Point | None = None, bits: int = 128) -> acb:
    """A complex ball that contains the value of an evaluated scalar. It is not finite if there is none to be had.

    `point` maps symbols, or any subexpressions, to exact numbers or to balls. Branches are principal, as in SymPy.

    >>> enclose(sp.besselj(0, sp.Symbol("x")), {sp.Symbol("x"): 1}).real.str(10, radius=False)
    '0.7651976866'
    """
    return _ball(Enclosure(), expression, point or {}, bits)


def estimated_ball(expression: Any, point: Point | None = None, bits: int = 128) -> acb:
    """As `enclose`, with a radius that is only an estimate where the formula cannot be enclosed."""
    whole = {name_of(symbol): "integer" for symbol in sp.sympify(expression).atoms(sp.Symbol) if symbol.is_integer}
    return _ball(Estimate(whole), expression, point or {}, bits)


def estimate(expression: Any, point: Point | None = None, bits: int = 128) -> tuple[Any, Any] | None:
    """The value and its estimated error, as mpmath numbers, or None. Fewer `bits` are quicker: 64 give 9 digits."""
    ball = estimated_ball(expression, point, bits)
    if not ball.is_finite():
        return None
    with mpmath.workprec(bits):
        real, imaginary = mpmath.mpf(ball.real.mid()), mpmath.mpf(ball.imag.mid())
        return real if ball.imag.contains(0) else mpmath.mpc(real, imaginary), mpmath.mpf(ball.rad().mid())


def diverges(expression: sp.Expr, point: Point) -> bool:
    """Whether the estimate of an integral, sum or limit is seen to run away, or to meet a pole."""
    found = _tree(expression, tuple(key for key in point if key in expression.free_symbols))
    if found is None:
        return False
    try:
        with ctx.workprec(64):
            return not Estimate({}).ball(found[0], {n: _value(point[k], 64) for k, n in found[1].items()}).is_finite()
    except Unsettled as trouble:
        return isinstance(trouble, Diverges)


def nonzero_value(expression: sp.Expr, point: Point) -> acb | None:
    """A ball that proves the value finite and not zero, if 2048 bits can find one."""
    balls = (enclose(expression, point, bits) for bits in (128, 2048))
    return next((ball for ball in balls if ball.is_finite() and not ball.contains(0)), None)


def shown(ball: acb, digits: int = 12) -> str:
    """The value as text, with no digit that the ball does not settle."""

    def plain(part: arb) -> str:
        if part.contains(0):
            return "0"
        if part.rel_accuracy_bits() < 8:
            return f"(between {part.lower().str(3, radius=False)} and {part.upper().str(3, radius=False)})"
        mantissa, mark, exponent = part.str(digits, radius=False).partition("e")
        return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent

    if ball.imag.contains(0):
        return plain(ball.real)
    imaginary = f"{plain(ball.imag)}*I"
    return imaginary if ball.real.contains(0) else f"{plain(ball.real)} + {imaginary}".replace("+ -", "- ")


def _ball(evaluator: Enclosure, expression: Any, point: Point, bits: int) -> acb:
    found = _tree(sp.sympify(expression, strict=True), tuple(point))
    if found is None:
        return NO_VALUE
    node, names = found
    with ctx.workprec(bits):
        try:
            return evaluator.ball(node, {name: _value(point[key], bits) for key, name in names.items()})
        except Unsettled:
            return NO_VALUE


@lru_cache(maxsize=2048)
def _tree(expression: sp.Expr, keys: tuple[Any, ...]) -> tuple[Node, dict[Any, str]] | None:
    """The tree, and the names in it of the keys that it has. None if it cannot be evaluated once they have values."""
    names = {key: f"<{index}>" for index, key in enumerate(keys)}
    try:
        node = tree(expression, names)
    except Untranslatable:
        return None
    free = free_variables(node)
    if not free <= set(names.values()) or any(isinstance(part, Generic) for part in walk(node)):
        return None
    return node, {key: name for key, name in names.items() if name in free}


def _value(number: Any, bits: int) -> Value:
    if isinstance(number, arb | acb):
        return acb(number)
    exact = sp.sympify(number, strict=True)
    exact = sp.Rational(exact) if exact.is_Float else exact
    return fmpq(exact.p, exact.q) if exact.is_Rational else enclose(exact, bits=4 * bits)
