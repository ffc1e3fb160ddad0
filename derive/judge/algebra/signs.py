"""What is certain about the sign of an expression, from its form and from SymPy's assumptions on its symbols.

Knowledge is the set of cases that remain possible, among −1, 0, 1 and `NONREAL`. It speaks only of points where the
expression is finite.
"""

from collections.abc import Callable, Iterable
from itertools import product

import sympy as sp
from flint import acb

from derive.judge.numbers import enclose

Signs = frozenset[int]
NONREAL = 2
POSITIVE, ZERO, NEGATIVE = frozenset({1}), frozenset({0}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE, REAL = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | ZERO | NEGATIVE
ANYTHING = REAL | {NONREAL}
NONZERO = ANYTHING - ZERO
OF_RELATION = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "=": ZERO, "!=": NONZERO}
OF_RELATION["=="] = ZERO

_KEEP_SIGN = (sp.atan, sp.sinh, sp.tanh, sp.asinh, sp.erf, sp.sign)


def of_product(factors: Iterable[Signs]) -> Signs:
    total = POSITIVE
    for factor in factors:
        pairs = list(product(total, factor))
        total = frozenset(max(-1, min(abs(a * b) if NONREAL in (a, b) else a * b, NONREAL)) for a, b in pairs)
        total |= NONZERO if (NONREAL, NONREAL) in pairs else frozenset()
    return total


def of_sum(terms: Iterable[Signs]) -> Signs:
    listed = list(terms)
    union = frozenset().union(*listed)
    if NONREAL in union:
        return ANYTHING
    if {1, -1} <= union:
        return REAL
    return union if all(0 in term for term in listed) else union - ZERO


def of_number(number: sp.Expr) -> Signs:
    """By Arb, which is never misled by cancellation."""
    return frozenset({int(sp.sign(number))}) if number.is_Rational else of_ball(enclose(number, bits=1024))


def of_ball(ball: acb) -> Signs:
    if not ball.is_finite():
        return ANYTHING
    possible = {1: not ball.real <= 0, -1: not ball.real >= 0, 0: ball.real.contains(0)}
    on_line = frozenset(sign for sign, may in possible.items() if may and ball.imag.contains(0))
    return on_line if ball.imag.is_zero() else on_line | {NONREAL}


def assumed(expression: sp.Expr) -> Signs:
    """From SymPy's assumptions."""
    excluded = {1: expression.is_positive, -1: expression.is_negative, 0: expression.is_zero}
    signs = frozenset(sign for sign, answer in excluded.items() if answer is not False)
    return signs if expression.is_extended_real else signs | {NONREAL}


def by_form(expression: sp.Expr, signs: Callable[[sp.Expr], Signs]) -> Signs:
    """From the signs of the parts, which `signs` supplies."""
    if expression.is_Add:
        constant, rest = expression.as_coeff_Add()
        if constant and (growth := rest / -constant).func is sp.exp and signs(growth.exp) <= REAL:
            return signs(-constant * growth.exp)  # e^u − 1 has the sign of u
        return of_sum(map(signs, expression.args))
    if expression.is_Mul:
        return of_product(map(signs, expression.args))
    if expression.is_Pow:
        return _of_power(signs(expression.base), expression.exp, signs(expression.exp))
    if not isinstance(expression, sp.Function) or len(expression.args) != 1:
        return ANYTHING
    argument = expression.args[0]
    inner = signs(argument)
    if expression.func is sp.Abs:
        return POSITIVE | (inner & ZERO)
    if NONREAL in inner:
        return NONZERO if expression.func is sp.exp else ANYTHING
    if expression.func in _KEEP_SIGN or (expression.func is sp.LambertW and inner <= NONNEGATIVE):
        return inner
    if expression.func in (sp.exp, sp.cosh) or (expression.func is sp.gamma and inner <= POSITIVE):
        return POSITIVE
    if expression.func is sp.log and inner <= NONNEGATIVE:
        return signs(argument - 1)
    if expression.func is sp.sin:
        return _of_sine(argument, signs)
    if expression.func is sp.cos:
        return _of_sine(argument + sp.pi / 2, signs)
    if expression.func in (sp.tan, sp.cot):
        return of_product([_of_sine(argument, signs), _of_sine(argument + sp.pi / 2, signs)])
    if expression.func is sp.asin and signs(1 - argument) | signs(1 + argument) <= NONNEGATIVE:
        return inner
    return ANYTHING


def _of_power(base: Signs, exponent: sp.Expr, of_exponent: Signs) -> Signs:
    may_vanish = base & ZERO if not of_exponent <= NONPOSITIVE else frozenset()
    if base <= NONNEGATIVE and of_exponent <= REAL:
        return POSITIVE | may_vanish
    if base <= REAL and exponent.is_integer:
        return may_vanish | (POSITIVE if exponent.is_even else base - ZERO if exponent.is_odd else REAL - ZERO)
    return NONZERO | may_vanish


def _of_sine(angle: sp.Expr, signs: Callable[[sp.Expr], Signs]) -> Signs:
    for half_turns, sign in ((0, 1), (-1, -1), (1, -1)):
        margins = signs(angle - half_turns * sp.pi) | signs((half_turns + 1) * sp.pi - angle)
        if margins <= NONNEGATIVE:
            return frozenset({sign}) | (margins & ZERO)
    return REAL
