"""A form of evaluated formulas in which substitution is safe, and equal things are the same object.

A `Jet` is a generic function, or one of its partial derivatives, at a point. An `Over` is a definite integral whose
variable occurs nowhere else. `terms` expands a formula into products of these, with rational coefficients.
"""

from collections.abc import Iterable
from functools import cache, lru_cache, reduce
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus.averages import Mean

Terms = dict[sp.Expr, sp.Rational]


class Unreadable(Exception):
    """Why a rule cannot go on. It is reported as undecided."""


class Jet(sp.Function):
    """`source` is the generic function, and `orders` counts its derivatives in each argument."""

    source: Any
    orders: tuple[int, ...]
    is_number = False  # not even at a number

    def fdiff(self, argindex: int = 1) -> "Jet":
        return self.shifted(argindex - 1, 1)

    def shifted(self, slot: int, by: int) -> "Jet":
        """With `by` more derivatives in one argument."""
        return jet(self.source, tuple(n + by * (i == slot) for i, n in enumerate(self.orders)))(*self.args)


@cache
def jet(source: Any, orders: tuple[int, ...]) -> Any:
    name = f"{source.name}{list(orders)}" if any(orders) else source.name
    return type(name, (Jet,), {"source": source, "orders": orders})


class Over(sp.Expr):
    """`Over(body, variable, low, high)`."""

    is_commutative = True
    is_number = False

    def __new__(cls, body: Any, variable: sp.Symbol, low: Any, high: Any) -> Any:
        body, low, high = map(sp.sympify, (body, low, high))
        return sp.S.Zero if body == 0 or low == high else sp.Expr.__new__(cls, body, variable, low, high)

    @property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        return self.args[2], self.args[3]

    @property
    def free_symbols(self) -> set[Any]:
        return super().free_symbols - {self.args[1]}

    def at(self, place: Any) -> sp.Expr:
        return self.args[0].xreplace({self.args[1]: place})

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        body, variable, low, high = self.args
        moving = [sign * self.at(end) * end.diff(by) for sign, end in ((-1, low), (1, high)) if end.has(by)]
        return sp.Add(Over(body.diff(by), variable, low, high), *moving)


def in_jets(value: Any) -> sp.Expr:
    """An evaluated scalar in this form. A limit is left as it is."""
    match value:
        case AppliedUndef():
            return jet(value.func, (0,) * len(value.args))(*map(in_jets, value.args))
        case sp.Derivative():
            if not all(variable.is_Symbol for variable in value.variables):
                return in_jets(_by_a_function(value))
            return reduce(sp.diff, value.variables, in_jets(value.expr))
        case sp.Subs():
            return in_jets(value.expr).xreplace(dict(zip(value.variables, map(in_jets, value.point), strict=True)))
        case sp.Integral():
            return _nested(in_jets(value.function), value.limits)
        case Mean():
            volume = sp.Mul(*(high - low for _, low, high in value.args[1:]))
            return _nested(reduce(_unreflected, value.coordinates, in_jets(value.args[0])), value.args[1:]) / volume
        case sp.Limit():
            body, variable, point, side = value.args
            fresh = sp.Dummy(variable.name, real=True)
            return sp.Limit(in_jets(body).xreplace({variable: fresh}), fresh, in_jets(point), side)
    return value.func(*map(in_jets, value.args)) if value.args else value


def explicit_symbols(value: sp.Expr) -> set[Any]:
    """The symbols that it has outside the arguments of generic functions."""
    return value.xreplace({call: sp.Dummy() for call in value.atoms(Jet)}).free_symbols


def _unreflected(body: sp.Expr, coordinate: sp.Symbol) -> sp.Expr:
    """A product of periodic functions of −x has the average that it has with x."""
    places = {place for call in body.atoms(Jet) for place in call.args if place.has(coordinate)}
    is_reflected = places == {-coordinate} and coordinate not in explicit_symbols(body)
    return body.xreplace({coordinate: -coordinate}) if is_reflected else body


def _by_a_function(derivative: sp.Derivative) -> sp.Subs:
    """SymPy writes f′(g(x)) as a derivative by g(x)."""
    slots = {by: sp.Dummy(real=True) for by in derivative.variables if not by.is_Symbol}
    return sp.Subs(derivative.xreplace(slots), tuple(slots.values()), tuple(slots))


def _nested(body: sp.Expr, limits: Iterable[Any]) -> sp.Expr:
    for variable, *ends in limits:
        if len(ends) != 2:
            raise Unreadable("an integral needs both of its limits")
        fresh = sp.Dummy(variable.name, real=True)
        body = Over(body.xreplace({variable: fresh}), fresh, *map(in_jets, ends))
    return body


def ordinary(value: sp.Expr) -> sp.Expr:
    """Back in SymPy's own notation, for the judge and for the page."""
    if isinstance(value, Over):
        fresh = sp.Dummy(value.args[1].name, real=True)
        return sp.Integral(ordinary(value.at(fresh)), (fresh, *map(ordinary, value.ends)))
    arguments = [ordinary(argument) for argument in value.args]
    if not isinstance(value, Jet):
        return value.func(*arguments) if arguments else value
    slots = [sp.Dummy(real=True) for _ in arguments]
    derivative = value.source(*slots).diff(*zip(slots, value.orders, strict=True))
    return derivative.subs(dict(zip(slots, arguments, strict=True)))


@cache
def placeholder(*key: Any) -> sp.Dummy:
    """The same real variable for the same key."""
    return sp.Dummy("v", real=True)


def total(expanded: Terms) -> sp.Expr:
    return sp.Add(*(coefficient * product for product, coefficient in expanded.items()))


def combined(*parts: tuple[Any, Terms]) -> Terms:
    """The sum of these multiples."""
    found: Terms = {}
    for multiple, expanded in parts:
        for product, coefficient in expanded.items():
            share = coefficient if multiple == 1 else multiple * coefficient
            found[product] = found[product] + share if product in found else share
    return {product: coefficient for product, coefficient in found.items() if coefficient}


@lru_cache(maxsize=50_000)
def terms(value: sp.Expr) -> Terms:
    """The expansion. An integral is split term by term, and what does not vary is taken out of it."""
    if value.is_Rational:
        return {sp.S.One: value} if value else {}
    if value.is_Add:
        return combined(*((1, terms(term)) for term in value.args))
    if value.is_Mul:
        return reduce(_product, map(terms, value.args))
    if value.is_Pow:
        return _power(*value.args)
    if isinstance(value, sp.exp):
        return _single(sp.Mul(*map(sp.exp, sp.Add.make_args(total(terms(value.exp))))))
    if isinstance(value, Over):
        return _integral(value)
    if isinstance(value, sp.Function) and all(isinstance(argument, sp.Expr) for argument in value.args):
        rebuilt = value.func(*(total(terms(argument)) for argument in value.args))
        return {rebuilt: sp.S.One} if rebuilt.func == value.func else terms(rebuilt)
    return {value: sp.S.One}


def _single(product: sp.Expr) -> Terms:
    """One product of expanded factors. Roots may have multiplied out to a sum, and cosines to a square."""
    coefficient, rest = product.as_coeff_Mul(rational=True)
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(rest)):
        if power.is_Rational and ((base.is_Add and power >= 1) or (isinstance(base, sp.cos) and power >= 2)):
            return terms(product)
    return {rest: coefficient} if coefficient else {}


def _product(first: Terms, second: Terms) -> Terms:
    return combined(*((a * b, _single(p * q)) for p, a in first.items() for q, b in second.items()))


def _power(base: sp.Expr, power: sp.Expr) -> Terms:
    if isinstance(base, sp.cos) and power.is_Integer and power >= 2:
        return _product(terms(1 - sp.sin(base.args[0]) ** 2), terms(base ** (power - 2)))
    whole = power.as_coeff_Add()[0] // 1
    if whole >= 1 and (power.is_Rational or base.is_Add):
        return reduce(_product, [terms(base)] * int(whole), terms(base ** (power - whole)))
    base = total(terms(base))
    if power.is_Integer:
        parts = sp.Mul.make_args(factored(base))
        return _single(sp.Mul(*(part**power for part in parts)))
    return _single(sp.Mul(*(base**part for part in sp.Add.make_args(total(terms(power))))))


def _integral(integral: Over) -> Terms:
    low, high = (total(terms(end)) for end in integral.ends)
    variable = sp.Dummy(real=True)
    parts = []
    for product, coefficient in terms(integral.at(variable)).items():
        constant, varying = product.as_independent(variable, as_Add=False)
        bound = placeholder("bound", _height(varying))
        if varying == 1 and not (low.is_infinite or high.is_infinite):
            parts.append((coefficient, terms(constant * (high - low))))
        else:
            parts.append((coefficient, _single(constant * Over(varying.xreplace({variable: bound}), bound, low, high))))
    return combined(*parts)


def _height(value: sp.Basic) -> int:
    return max(map(_height, value.args), default=0) + isinstance(value, Over)


def factored(value: sp.Expr) -> sp.Expr:
    """Factored as a rational function of its symbols, functions and roots, which are left whole."""
    if not value.has(sp.Add):
        return value
    letters: dict[sp.Expr, sp.Expr] = {}

    def lettered(part: sp.Expr) -> sp.Expr:
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return part.func(*map(lettered, part.args))
        return part if part.is_Rational else letters.setdefault(part, part)

    lettered(value)
    letters = {part: placeholder("letter", i) for i, part in enumerate(sorted(letters, key=sp.default_sort_key))}
    back, factors = {letter: part for part, letter in letters.items()}, []
    for polynomial, sign in zip(sp.together(lettered(value)).as_numer_denom(), (1, -1), strict=True):
        content, parts = sp.Poly(polynomial, *back, placeholder()).factor_list()
        factors += [content**sign, *(part.as_expr().xreplace(back) ** (sign * power) for part, power in parts)]
    return sp.Mul(*(factor for factor in factors if factor != 1), evaluate=False)


def by_range(value: sp.Expr, variable: sp.Symbol) -> tuple[dict[tuple[sp.Expr, sp.Expr], sp.Expr], sp.Expr]:
    """The whole integrand, in `variable`, for each range. Then what is not a multiple of one integral."""
    integrands: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    rest = sp.S.Zero
    for product, coefficient in terms(value).items():
        match [factor for factor in sp.Mul.make_args(product) if isinstance(factor, Over)]:
            case [integral]:
                part = coefficient * (product / integral) * integral.at(variable)
                integrands[integral.ends] = integrands.get(integral.ends, 0) + part
            case _:
                rest += coefficient * product
    return integrands, rest


def with_legendre_integrals(value: sp.Expr) -> sp.Expr:
    """With the complete elliptic integrals as the integrals that define them."""

    def defined(call: sp.Expr) -> sp.Expr:
        t = sp.Dummy("t", real=True)
        root = sp.sqrt(1 - call.args[0] * t**2)
        return Over((root if isinstance(call, sp.elliptic_e) else 1 / root) / sp.sqrt(1 - t**2), t, 0, 1)

    return value.replace(lambda part: isinstance(part, sp.elliptic_k | sp.elliptic_e) and len(part.args) == 1, defined)
