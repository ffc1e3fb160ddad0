"""Values of a variable at which something in a question changes: a sign, a branch, a peak, a leading coefficient.

An identity that fails only on a narrow interval, or at one value of a parameter, fails at or between these.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import sympy as sp
from flint import ctx

from derive.judge.numbers.enclosure import Enclosure, Unsettled
from derive.judge.time_limit import attempt
from derive.judge.translation import Untranslatable, tree
from numerics.grammar import symbolic
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import Call, Derivative, Limit, Node, Ranged, children, free_variables

_CHANGE_AT_ONE = ("asin", "acos", "atanh", "acosh", "log", "elliptic_k", "elliptic_e", "zeta", "floor", "ceiling")
_INVERSES: dict[Any, Callable[[sp.Expr], list[sp.Expr]]] = {
    sp.Abs: lambda value: [value, -value],
    sp.exp: lambda value: [sp.log(value)],
    sp.log: lambda value: [sp.exp(value)],
    sp.sin: lambda value: [sp.asin(value), sp.pi - sp.asin(value)],
    sp.cos: lambda value: [sp.acos(value), -sp.acos(value)],
    sp.tan: lambda value: [sp.atan(value)],
    sp.sinh: lambda value: [sp.asinh(value)],
    sp.cosh: lambda value: [sp.acosh(value), -sp.acosh(value)],
    sp.tanh: lambda value: [sp.atanh(value)],
    sp.asin: lambda value: [sp.sin(value)],
    sp.acos: lambda value: [sp.cos(value)],
    sp.atan: lambda value: [sp.tan(value)],
}


def formulas_in(node: Node, symbols: Mapping[str, sp.Symbol]) -> list[sp.Expr]:
    """Formulas whose zeros are the critical values of one node."""
    found: list[sp.Expr] = []
    _collect(node, symbols, found)
    return found


@lru_cache(maxsize=256)
def kinks_and_peaks(body: Node, variable: str) -> tuple[Node, ...]:
    """Where a part of an integrand vanishes or turns, as formulas in the other variables. Some may be missed."""
    symbols = {name: sp.Symbol(name, real=True) for name in free_variables(body) | {variable}}
    x, places = symbols[variable], list[sp.Expr]()
    formulas = [f for f in dict.fromkeys(attempt(1, lambda: formulas_in(body, symbols)) or ()) if f.has(x)][:20]
    for formula in (form for f in formulas for form in (f, f.diff(x))):
        if formula.free_symbols == {x}:
            places += zeros(formula)
        elif formula.is_polynomial(x):
            places += attempt(0.4, partial(list, _solutions(formula, sp.S.Zero, x))) or ()
    return tuple(filter(None, (attempt(1, partial(tree, place)) for place in dict.fromkeys(places))))


def _collect(node: Node, scope: Mapping[str, sp.Symbol], found: list[sp.Expr]) -> sp.Expr | None:
    """Add the node's formulas to `found`, and return the node in SymPy unless it holds calculus."""
    if isinstance(node, Derivative):
        _collect(node.body, {node.variable: sp.Dummy(), **scope}, found)
        return None
    if isinstance(node, Ranged | Limit):
        bound, inside = sp.Dummy(real=True), list[sp.Expr]()
        body = _collect(node.body, {**scope, node.variable: bound}, inside)
        ends = [_collect(end, scope, found) for end in children(node)[1:] if not infinity_sign(end)]
        for formula in inside + ([] if body is None else [body]):
            found.extend(_without(bound, formula, [end for end in ends if end is not None]))
        return None
    if not isinstance(node, Call):
        return symbolic.build(node, scope)
    parts = [_collect(argument, scope, found) for argument in node.arguments]
    arguments = [part for part in parts if part is not None]
    if node.head not in ("add", "multiply", "negate"):
        found.extend(arguments)
    if node.head in ("min", "max"):
        found.extend(a - b for a, b in combinations(arguments, 2))
    if node.head in _CHANGE_AT_ONE or (node.head == "power" and arguments and not arguments[-1].is_number):
        found.extend(argument + shift for argument in arguments for shift in (-1, 1))
    if len(arguments) < len(parts):
        return None
    built = symbolic.apply(node, arguments)
    found.extend([built] * (node.head == "add"))
    return built


def _without(bound: sp.Symbol, formula: sp.Expr, ends: list[sp.Expr]) -> Iterator[sp.Expr]:
    """What a formula under an integral, sum or limit says of the variables outside."""
    if not formula.has(bound):
        yield formula
    elif formula.free_symbols != {bound}:
        if formula.is_polynomial(bound):
            yield from attempt(0.5, lambda: sp.Poly(formula, bound).coeffs()[:6]) or ()
            yield from attempt(0.5, lambda: [sp.discriminant(formula, bound)]) or ()
        else:
            yield formula.as_independent(bound)[0]
    if formula.has(bound):
        yield from (at for end in ends if not (at := formula.xreplace({bound: end})).has(sp.nan, sp.zoo))


@lru_cache(maxsize=4096)
def zeros(formula: sp.Expr) -> tuple[sp.Expr, ...]:
    """Real zeros of a formula in one symbol, exact where Arb can evaluate them. Some may be missed."""
    (symbol,) = formula.free_symbols
    x = sp.Dummy(real=True)
    return tuple(attempt(0.4, lambda: _zeros(formula.xreplace({symbol: x}), x)) or ())


def _zeros(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    return [root for root in _solutions(formula, sp.S.Zero, x) if _is_usable(root)]


def _solutions(formula: sp.Expr, value: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Candidates for formula = value, found by undoing one operation at a time. `sympy.solve` is too slow for this."""
    if formula == x:
        yield value
    elif formula.is_Mul and value == 0:
        for factor in formula.args:
            yield from _solutions(factor, value, x) if factor.has(x) else ()
    elif len(inner := [part for part in formula.args if part.has(x)]) == 1:
        for undone in _undone(formula, inner[0], value):
            yield from _solutions(inner[0], undone, x) if _is_usable(undone) else ()
    elif all(abs(power.exp) <= 30 for power in formula.atoms(sp.Pow) if power.exp.is_Integer):
        polynomial = sp.numer(sp.together(formula - value)).as_poly(x)
        if polynomial is not None and polynomial.domain in (sp.ZZ, sp.QQ):
            for root in (root for factor, _ in polynomial.factor_list()[1] for root in factor.real_roots()):
                yield sp.Rational(root.evalf(60)) if root.has(sp.CRootOf) else root
        elif polynomial is not None and polynomial.degree() == 1:
            yield -polynomial.nth(0) / polynomial.nth(1)
        elif polynomial is not None and polynomial.degree() == 2:
            a, b, c = polynomial.all_coeffs()
            yield from ((sign * sp.sqrt(b**2 - 4 * a * c) - b) / (2 * a) for sign in (1, -1))


def _undone(formula: sp.Expr, inner: sp.Expr, value: sp.Expr) -> list[sp.Expr]:
    """Values of `inner`, the one argument that varies, at which the formula may have this value."""
    if formula.is_Add or formula.is_Mul:
        rest = formula.func(*(part for part in formula.args if part != inner))
        return [value - rest if formula.is_Add else value / rest]
    if formula.is_Pow and inner == formula.exp:
        return [sp.log(value) / sp.log(formula.base)]
    if formula.is_Pow:
        is_modest = formula.exp.is_Rational and max(abs(formula.exp.p), formula.exp.q) <= 30
        return [sign * abs(value) ** (1 / formula.exp) for sign in (1, -1)] if is_modest or value in (0, 1) else []
    return _INVERSES[formula.func](value) if formula.func in _INVERSES else []


def _is_usable(number: sp.Expr) -> bool:
    """Whether the number is real, and of a size that exact arithmetic can bear."""
    if number.is_Rational:
        return True
    if not number.is_number:
        return not number.has(sp.nan, sp.zoo)
    try:
        with ctx.workprec(1024):
            ball = Enclosure().ball(tree(number), {})
    except (Untranslatable, Unsettled):
        return False
    return ball.imag.is_zero() and abs(ball).log().abs_upper() < 20_000
