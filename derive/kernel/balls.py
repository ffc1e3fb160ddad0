"""Enclose the value of a SymPy expression in an Arb ball."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq


class NotEnclosable(Exception):
    """The expression holds something that has no ball arithmetic here, such as an integral or a free symbol."""


_METHODS = {
    **{getattr(sp, name): name for name in ("exp", "log", "gamma", "erf", "erfc", "zeta", "elliptic_k", "elliptic_e")},
    **{getattr(sp, name): name for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")},
    **{getattr(sp, name): name for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")},
}
_CONSTANTS: dict[Any, Callable[[], Any]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.I: lambda: acb(0, 1),
}


def enclose(expression: sp.Expr, point: Mapping[Any, Any] | None = None, bits: int = 128) -> acb:
    """A complex ball that contains the value. `point` maps subexpressions to exact numbers or to balls.

    Branch cuts are SymPy's. Where the value is undefined the ball is not finite.
    """
    known: dict[Any, Any] = {}
    point = point or {}

    def value(node: Any) -> acb:
        if isinstance(node, arb | acb | int):
            return acb(node)
        if node not in known:
            known[node] = value(point[node]) if node in point else _combine(node, value)
        return known[node]

    with ctx.workprec(bits):
        return value(expression)


def _combine(node: Any, value: Callable[[Any], acb]) -> acb:
    if node.is_Rational:
        return acb(arb(fmpq(node.p, node.q)))
    if node in _CONSTANTS:
        return acb(_CONSTANTS[node]())
    if node.is_Add or node.is_Mul:
        return reduce(add if node.is_Add else mul, map(value, node.args))
    if node.is_Pow:
        return value(node.base) ** (int(node.exp) if node.exp.is_Integer else value(node.exp))
    if node.func in _METHODS and len(node.args) == 1:
        return getattr(value(node.args[0]), _METHODS[node.func])()
    if node.func is sp.Abs:
        return acb(abs(value(node.args[0])))
    if node.func is sp.sign:
        return value(node.args[0]).sgn()
    if node.func is sp.zeta:
        return value(node.args[0]).zeta(value(node.args[1]))
    if node.func is sp.polygamma:
        return value(node.args[1]).polygamma(value(node.args[0]))
    if node.func is sp.LambertW:
        return value(node.args[0]).lambertw(int(node.args[1]) if len(node.args) > 1 else 0)
    raise NotEnclosable(str(node.func.__name__ if node.args else node))


def nonzero_value(expression: sp.Expr, point: Mapping[Any, Any]) -> acb | None:
    """A ball that proves the value finite and not zero, if 2048 bits can find one."""
    for bits in (128, 2048):
        ball = enclose(expression, point, bits)
        if ball.is_finite() and not ball.contains(0):
            return ball
    return None


def shown(ball: acb, digits: int = 6) -> str:
    return (ball.real if ball.imag.contains(0) else ball).str(digits, radius=False)
