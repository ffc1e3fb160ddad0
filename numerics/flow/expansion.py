"""Expand a trigonometric polynomial into Fourier modes, in exact arithmetic.

A polynomial is held as {(kx, ky): coefficient of exp(i kx x + i ky y)}, with rational wave numbers, so that
sin(x/2)² is seen to be periodic. Irrational constants are carried to `_DIGITS` digits.
"""

import math
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from sympy import QQ, QQ_I

from numerics.errors import InputError
from numerics.flow.modes import MAX_HARMONIC, Mode, Series

Waves = dict[tuple[Any, Any], Any]

_DIGITS = 60
_MAX_PRODUCTS = 100_000


class _NotExpandable(Exception):
    """The expression is no trigonometric polynomial, or too long a one to multiply out."""


def expand(psi: sympy.Expr, x: sympy.Symbol, y: sympy.Symbol) -> Series | None:
    """The series of ψ, or None if it has to be found by sampling."""
    expander = _Expander(x, y)
    try:
        waves = expander.waves(psi)
    except _NotExpandable:
        return None
    mean = waves.pop((QQ(0), QQ(0)), QQ_I(0))
    if waves and not expander.exact:
        negligible = max(map(_size, waves.values())) / 10 ** (_DIGITS // 2)
        waves = {k: value for k, value in waves.items() if _size(value) > negligible}
    for k in waves:
        for name, number in zip("xy", k, strict=True):
            if number.denominator != 1:
                raise InputError(f"the flow is not 2π-periodic in {name}{_rescaling(psi, x, y, waves)}")
            if abs(number) > MAX_HARMONIC:
                raise InputError(f"the flow has harmonics in {name} above the limit of {MAX_HARMONIC}")
    modes, exact = [], expander.exact
    for (kx, ky), value in sorted(item for item in waves.items() if item[0] > (0, 0)):
        cos, sin = _fraction(2 * value.x), _fraction(-2 * value.y)
        modes.append(Mode(int(kx), int(ky), float(cos), float(sin)))
        exact = exact and float(cos) == cos and float(sin) == sin
    return Series(float(_fraction(mean.x)), tuple(modes), exact)


def _rescaling(psi: sympy.Expr, x: sympy.Symbol, y: sympy.Symbol, waves: Waves) -> str:
    """How to pose a flow whose wave numbers are fractions: in a unit of length n times as long, at the same speed."""
    n = math.lcm(*(int(number.denominator) for k in waves for number in k))
    if n * max(abs(number) for k in waves for number in k) > MAX_HARMONIC or n > 10**6:
        return ", and its wave numbers are too far from whole ones to rescale"
    rescaled = str(psi.subs({x: n * x, y: n * y}, simultaneous=True) / n)
    written = f'"{rescaled}"' if len(rescaled) < 120 else f"ψ({n}x, {n}y)/{n}"
    return (
        f", but repeats over {2 * n}π. Rescale lengths by {n}: give {written} with {n} Pe and St/{n} (or {n} times the "
        f"cell size), and multiply the D/(U a) that you get by {n}"
    )


def _size(value: Any) -> Any:
    return abs(value.x) + abs(value.y)


def _fraction(number: Any) -> Fraction:
    if abs(number) > 10**300:
        raise InputError("the flow has a coefficient too large for floating point")
    return Fraction(int(number.numerator), int(number.denominator))


class _Expander:
    def __init__(self, x: sympy.Symbol, y: sympy.Symbol) -> None:
        self.x, self.y = x, y
        self.exact = True
        self.products = 0

    def waves(self, term: sympy.Expr) -> Waves:
        if not term.free_symbols:
            return {(QQ(0), QQ(0)): QQ_I(self.constant(term))}
        if term.is_Add:
            return _collect([item for part in term.args for item in self.waves(part).items()])
        if term.is_Mul:
            return reduce(self.multiply, map(self.waves, term.args))
        if term.is_Pow and term.exp.is_Integer and 0 < term.exp <= 2 * MAX_HARMONIC:
            return reduce(self.multiply, [self.waves(term.base)] * int(term.exp))
        if isinstance(term, sympy.sin | sympy.cos):
            return self.wave(term)
        raise _NotExpandable

    def wave(self, term: sympy.Expr) -> Waves:
        kx, ky, phase = self.linear(term.args[0])
        if not (kx.is_Rational and ky.is_Rational):
            raise _NotExpandable
        cos, sin = self.constant(sympy.cos(phase)), self.constant(sympy.sin(phase))
        half = (QQ_I(cos, sin) if isinstance(term, sympy.cos) else QQ_I(sin, -cos)) / 2
        k = QQ(kx.p, kx.q), QQ(ky.p, ky.q)
        return _collect([(k, half), ((-k[0], -k[1]), QQ_I(half.x, -half.y))])

    def linear(self, term: sympy.Expr) -> sympy.Matrix:
        """The coefficients of x, y and 1."""
        if not term.free_symbols:
            return sympy.Matrix([0, 0, term])
        if term in (self.x, self.y):
            return sympy.Matrix([int(term == self.x), int(term == self.y), 0])
        if term.is_Add:
            return sum(map(self.linear, term.args), sympy.zeros(3, 1))
        factor, rest = term.as_independent(self.x, self.y, as_Add=False)
        if factor == 1:
            raise _NotExpandable
        return factor * self.linear(rest)

    def constant(self, term: sympy.Expr) -> Any:
        if not term.is_Rational:
            self.exact = False
            value = term.evalf(_DIGITS)
            if not (value.is_Float and 1e-300 < abs(value) < 1e300):
                raise _NotExpandable
            term = sympy.Rational(value)
        return QQ(term.p, term.q)

    def multiply(self, left: Waves, right: Waves) -> Waves:
        self.products += len(left) * len(right)
        if self.products > _MAX_PRODUCTS:
            raise _NotExpandable
        return _collect([((j[0] + k[0], j[1] + k[1]), p * q) for j, p in left.items() for k, q in right.items()])


def _collect(terms: list[tuple[tuple[Any, Any], Any]]) -> Waves:
    total: Waves = {}
    for k, value in terms:
        total[k] = total[k] + value if k in total else value
    return {k: value for k, value in total.items() if value}
