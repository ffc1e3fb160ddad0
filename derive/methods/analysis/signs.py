"""The arithmetic of signs, and where the elementary functions are smooth.

A sign is the set of cases that remain possible, among −1, 0, 1 and `UNDEFINED`, which is a pole or a complex value.
Symbols and generic functions are real unless they are declared complex.
"""

from itertools import product

import sympy as sp

from derive.judge import enclose
from derive.methods.analysis.jets import Jet

Signs = frozenset[int]
Margin = tuple[sp.Expr, Signs]  # a formula, and the signs that it may have

UNDEFINED = 2
POSITIVE, ZERO, NEGATIVE = frozenset({1}), frozenset({0}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | NEGATIVE
REAL = NONZERO | ZERO
ANYTHING = REAL | {UNDEFINED}
OF_RELATION = {"==": ZERO, "!=": NONZERO, ">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE}

ODD = (sp.atan, sp.sinh, sp.tanh, sp.asinh, sp.erf)
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.cosh, sp.erfc, Jet, *ODD)


def regular_where(value: sp.Expr) -> list[Margin] | None:
    """What its arguments must meet for the outermost function to be smooth. None for a function that is not known."""
    if value.is_Add or value.is_Mul or isinstance(value, _ENTIRE):
        return []
    argument = value.args[0]
    if value.is_Pow:
        if value.exp.is_integer:
            return [] if value.exp.is_nonnegative else [(argument, NONZERO)]
        return [(argument, POSITIVE)]
    in_range = [(1 - argument, POSITIVE), (1 + argument, POSITIVE)]
    needs = {
        sp.log: [(argument, POSITIVE)],
        sp.gamma: [(argument, POSITIVE)],
        sp.Abs: [(argument, NONZERO)],
        sp.tan: [(sp.cos(argument), NONZERO)],
        sp.cot: [(sp.sin(argument), NONZERO)],
        **dict.fromkeys((sp.asin, sp.acos, sp.atanh), in_range),
        **dict.fromkeys((sp.elliptic_k, sp.elliptic_e), in_range[:1]),
    }
    return needs.get(value.func) if len(value.args) == 1 else None


def assumed(name: sp.Expr) -> Signs:
    """By what was declared of a symbol or of a generic function."""
    if name.is_extended_real is False or (name.is_complex and not name.is_real):
        return ANYTHING
    possible = {1: name.is_positive, -1: name.is_negative, 0: name.is_zero}
    return frozenset(sign for sign, answer in possible.items() if answer is not False)


def times(*factors: Signs) -> Signs:
    if any(UNDEFINED in factor for factor in factors):
        return ANYTHING
    return frozenset(int(sp.prod(choice)) for choice in product(*factors))


def plus(*parts: Signs) -> Signs:
    union = frozenset().union(*parts)
    if UNDEFINED in union or union >= NONZERO:
        return union | REAL
    return union if all(0 in part for part in parts) else union - ZERO


def of_number(value: sp.Expr) -> Signs:
    if value.is_Rational or value in (sp.oo, -sp.oo):
        return frozenset({int(sp.sign(value))})
    ball = enclose(value)
    if not ball.is_finite() or not ball.imag.is_zero():
        return ANYTHING
    return POSITIVE if ball.real > 0 else NEGATIVE if ball.real < 0 else REAL


def of_power(base: Signs, power: sp.Expr, exponent: Signs) -> Signs:
    if UNDEFINED in base | exponent or (0 in base and exponent != POSITIVE):
        return ANYTHING
    if base <= NONNEGATIVE or power.is_odd:
        return base
    return (POSITIVE if power.is_even else NONZERO) | (base & ZERO) if power.is_integer else ANYTHING
