"""Truncated asymptotic series in a large variable λ, with the order of the remainder carried through every operation.

A series is exp(scale)·(Σ cₚ λ⁻ᵖ + remainder), with rational p. A coefficient may depend on log λ, but more weakly than
any power of λ does, and it can be expanded in turn. The remainder is O(λ^(−order)), apart from such logarithms.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction, TrigonometricFunction

from derive.judge.algebra.polynomials import in_factors
from derive.methods.values import NoValue

DEPTHS = (1, 2, 3, 4, 6, 9, 13)  # how many powers of λ are kept, in one try after another

_SMOOTH = (
    TrigonometricFunction, InverseTrigonometricFunction, HyperbolicFunction, InverseHyperbolicFunction, AppliedUndef,
    sp.erf, sp.erfc, sp.gamma, sp.factorial, sp.besselj, sp.besseli, sp.elliptic_k, sp.elliptic_e, sp.LambertW,
)  # fmt: skip


class NoSeries(NoValue):
    """Why a formula has no series of this kind."""


class TooShort(NoSeries):
    """Every term that was kept has cancelled."""


class Large(sp.Symbol):
    """A variable that tends to +∞."""

    @property
    def logarithm(self) -> "Large":
        return Large(f"log_{self.name}", positive=True)


class Constant(sp.Dummy):
    """A number that is not known here, such as a definite integral."""


@dataclass(frozen=True)
class Series:
    terms: dict[sp.Rational, sp.Expr]
    order: sp.Expr = sp.oo
    scale: sp.Expr = sp.S.Zero

    @property
    def valuation(self) -> sp.Expr:
        """The first power of 1/λ that may be present."""
        return min(self.terms, default=self.order)


def expansions(formula: sp.Expr, large: Large) -> Iterator[Series]:
    """Ever longer series of a formula."""
    for depth in DEPTHS:
        try:
            yield Expansion(large, depth).of(formula)
        except TooShort:
            continue
    raise TooShort(f"{DEPTHS[-1]} orders of the series are not enough")


@cache
def leading_term(formula: sp.Expr, large: Large) -> tuple[sp.Expr, sp.Expr]:
    """A constant, and the positive function of λ and its logarithms that it multiplies."""
    if not formula.has(large, large.logarithm):
        return formula, sp.S.One
    found = next(series for series in expansions(formula, large) if series.terms or series.order == sp.oo)
    constant, size = leading_term(found.terms.get(found.valuation, sp.S.Zero), large.logarithm)
    return constant, size * large**-found.valuation * sp.exp(found.scale) if found.terms else size


@cache
def series_limit(formula: sp.Expr, large: Large) -> sp.Expr:
    if not formula.has(large, large.logarithm):
        return formula
    found = next(series for series in expansions(formula, large) if series.terms or series.order > 0)
    growth = _outgrows(found.scale, large) if found.scale != 0 else -sp.sign(found.valuation)
    if growth < 0:
        return sp.S.Zero
    if not found.terms:
        raise TooShort("the terms of the series cancel")
    coefficient = found.terms[found.valuation]
    if growth == 0:
        return series_limit(coefficient, large.logarithm)
    return sp.sign(leading_term(coefficient, large.logarithm)[0]) * sp.oo


def _outgrows(scale: sp.Expr, large: Large) -> int:
    """1 if exp(scale) grows faster than every power, and −1 if it decays so."""
    rate = series_limit(scale / large.logarithm, large)
    if rate not in (sp.oo, -sp.oo):
        raise NoSeries(f"the size of {written(sp.exp(scale), large)} is not known")
    return 1 if rate > 0 else -1


def written(formula: sp.Expr, large: Large) -> sp.Expr:
    """With log λ, log log λ and so on in place of their symbols."""
    once = large.logarithm
    if not any(symbol.name.endswith(once.name) for symbol in formula.atoms(Large)):
        return formula
    return written(formula, once).xreplace({once: sp.log(large)})


@cache
def constant_for(value: sp.Expr) -> sp.Expr:
    """The same symbol for the same definite integral, however its integrand and its variable are written."""
    if isinstance(value, sp.Integral) and len(value.limits) == 1 and len(value.limits[0]) == 3:
        (variable, *ends), s = value.limits[0], sp.Symbol("s_", real=True)
        factor, body = in_factors(value.function.xreplace({variable: s})).as_independent(s, as_Add=False)
        if (plain := sp.Integral(body, (s, *ends))) != value:
            return factor * constant_for(plain)
    return Constant(str(value), real=True)


def with_constants(formula: sp.Expr) -> sp.Expr:
    """With a symbol for each integral that is a number."""
    return formula.xreplace({part: constant_for(part) for part in formula.atoms(sp.Integral) if not part.free_symbols})


def power_log_primitive(formula: sp.Expr, s: sp.Symbol) -> sp.Expr:
    """∫₀ˢ of a sum of terms sᵖ logⁿs."""
    total, q = sp.S.Zero, sp.Dummy()
    for term in sp.Add.make_args(sp.expand(formula)):
        factor, power, logs = power_and_logs(term, s)
        if factor.has(s) or not (power + 1).is_positive:
            raise NoSeries(f"{term} cannot be integrated from 0")
        total += factor * (s**q / q).diff(q, logs).subs(q, power + 1)
    return total


def power_and_logs(term: sp.Expr, s: sp.Symbol) -> tuple[sp.Expr, sp.Expr, int]:
    """c, p and n in c·sᵖ·logⁿs, where c is all the other factors."""
    rest, power, logs = sp.S.One, sp.S.Zero, 0
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if base == s and not exponent.has(s):
            power += exponent
        elif base == sp.log(s) and exponent.is_Integer and exponent > 0:
            logs += int(exponent)
        else:
            rest *= factor
    return rest, power, logs


def _tidy(coefficient: sp.Expr) -> sp.Expr:
    expanded = sp.expand(coefficient, func=coefficient.has(sp.gamma))
    if expanded.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NoSeries("a function is singular where it would be expanded")
    has_fractions = expanded.is_Add and any(p.base.is_Add and p.exp.is_negative for p in expanded.atoms(sp.Pow))
    return sp.S.Zero if has_fractions and sp.expand(sp.numer(sp.together(expanded))) == 0 else expanded


class Expansion:
    """The arithmetic of series that keep `depth` powers of λ, counted from their first term."""

    def __init__(self, large: Large, depth: int) -> None:
        self.large, self.log, self.depth = large, large.logarithm, depth
        self._known: dict[sp.Expr, Series] = {}

    def of(self, formula: sp.Expr) -> Series:
        if formula not in self._known:
            self._known[formula] = self._compute(formula)
        return self._known[formula]

    def _compute(self, formula: sp.Expr) -> Series:
        if not formula.has(self.large):
            return self._made({sp.S.Zero: formula.replace(lambda part: isinstance(part, sp.Integral), constant_for)})
        match formula:
            case Large():
                return Series({sp.S.NegativeOne: sp.S.One})
            case sp.Add():
                return self._sum(*map(self.of, formula.args))
            case sp.Mul():
                return reduce(self._product, map(self.of, formula.args))
            case sp.exp():
                return self._exp(self.of(formula.exp))
            case sp.Pow() if formula.exp.is_Rational:
                return self._power(self.of(formula.base), formula.exp)
            case sp.Pow():
                return self._exp(self._product(self.of(formula.exp), self._log(self.of(formula.base))))
            case sp.log():
                return self._log(self.of(formula.args[0]))
            case sp.Abs() if (sign := sp.sign(leading_term(formula.args[0], self.large)[0])) in (1, -1):
                return self.of(sign * formula.args[0])
            case sp.Integral() if len(formula.limits) == 1 and len(formula.limits[0]) == 3:
                return self._integral(formula.function, *formula.limits[0])
        if isinstance(formula, _SMOOTH) and len(moving := {a for a in formula.args if a.has(self.large)}) == 1:
            return self._function(formula, *moving)
        raise NoSeries(f"no series is known for {formula.func}")

    def _made(self, terms: dict[Any, sp.Expr], order: sp.Expr = sp.oo, scale: sp.Expr = sp.S.Zero) -> Series:
        kept: dict[Any, sp.Expr] = {}
        for power in sorted(power for power in terms if power < order):
            if kept and power >= min(kept) + self.depth:
                return Series(kept, power, scale)
            if (coefficient := _tidy(terms[power])) != 0:
                kept[power] = coefficient
        return Series(kept, order, scale)

    def _sum(self, *parts: Series) -> Series:
        parts = tuple(part for part in parts if part.valuation != sp.oo) or parts
        scale = parts[0].scale
        for part in parts:
            if part.scale != scale and _outgrows(part.scale - scale, self.large) > 0:
                scale = part.scale
        terms: dict[Any, sp.Expr] = {}
        kept = [part for part in parts if part.scale == scale]
        for power, coefficient in (item for part in kept for item in part.terms.items()):
            terms[power] = terms.get(power, sp.S.Zero) + coefficient
        dropped = [min(part.valuation for part in kept) + self.depth] * (len(kept) < len(parts))
        return self._made(terms, min([*(part.order for part in kept), *dropped]), scale)

    def _product(self, first: Series, second: Series) -> Series:
        terms: dict[Any, sp.Expr] = {}
        for p, one in first.terms.items():
            for q, other in second.terms.items():
                terms[p + q] = terms.get(p + q, sp.S.Zero) + one * other
        order = min(first.order + second.valuation, second.order + first.valuation)
        return self._made(terms, order, sp.expand(first.scale + second.scale))

    def _composed(self, coefficient: Callable[[int], sp.Expr], small: Series) -> Series:
        """Σ coefficient(k)·smallᵏ."""
        count = 0 if small.valuation == sp.oo else min(int(sp.ceiling(self.depth / small.valuation)), 40)
        parts, power = [self._made({sp.S.Zero: coefficient(0)}, (count + 1) * small.valuation)], small
        for k in range(1, count + 1):
            parts.append(self._product(self.of(sp.S(coefficient(k))), power))
            power = self._product(power, self._made(small.terms, min(small.order, (count + 1 - k) * small.valuation)))
        return self._sum(*parts)

    def _factored(self, series: Series) -> tuple[sp.Expr, Series]:
        """The first coefficient, which must not vanish, and the other terms relative to it."""
        if not series.terms:
            raise TooShort("the terms of a denominator or of a logarithm cancel")
        first, power = series.terms[series.valuation], series.valuation
        for factor in sp.Mul.make_args(sp.factor_terms(first)):
            if factor.is_zero is not False and not factor.has(Large):
                raise NoValue(f"the limit depends on whether {factor} is zero")
        rest = {p - power: value / first for p, value in series.terms.items() if p != power}
        return first, self._made(rest, series.order - power)

    def _power(self, base: Series, exponent: sp.Rational) -> Series:
        if exponent.is_Integer and 0 < exponent < 20:
            return reduce(self._product, [base] * int(exponent))
        first, rest = self._factored(base)
        front = self._made({base.valuation * exponent: first**exponent}, scale=sp.expand(base.scale * exponent))
        return self._product(front, self._composed(lambda k: sp.binomial(exponent, k), rest))

    def _log(self, series: Series) -> Series:
        first, rest = self._factored(series)
        front = self.of(series.scale + sp.log(first) - series.valuation * self.log)
        return self._sum(front, self._composed(lambda k: -sp.Rational((-1) ** k, k) if k else sp.S.Zero, rest))

    def _plain(self, series: Series) -> Series:
        """With no scale, and a remainder that tends to zero."""
        if series.scale != 0:
            if _outgrows(series.scale, self.large) > 0:
                raise NoSeries("a function's argument grows exponentially")
            return Series({}, sp.S(self.depth))
        if series.order <= 0:
            raise TooShort("a function's argument is not known closely enough")
        return series

    def _exp(self, series: Series) -> Series:
        series = self._plain(series)
        scale = sp.Add(*(value * self.large**-p for p, value in series.terms.items() if p < 0))
        power, slow = sp.S.Zero, sp.S.Zero
        for term in sp.Add.make_args(series.terms.get(sp.S.Zero, sp.S.Zero)):
            if (term / self.log).is_Rational:
                power -= term / self.log
            elif term.has(self.log) and series_limit(term / self.log, self.log) != 0:
                scale += term
            else:
                slow += term
        front = self._made({power: sp.exp(slow)}, scale=sp.expand(scale))
        return self._product(front, self._composed(lambda k: 1 / sp.factorial(k), self._small(series)))

    @staticmethod
    def _small(series: Series) -> Series:
        return Series({p: value for p, value in series.terms.items() if p > 0}, series.order)

    def _function(self, call: sp.Expr, argument: sp.Expr) -> Series:
        if isinstance(call, sp.LambertW) and (found := self._lambert(call)):
            return found
        series = self._plain(self.of(argument))
        centre = series.terms.get(sp.S.Zero, sp.S.Zero)
        if series.valuation < 0 or centre.has(self.log):
            if isinstance(call, HyperbolicFunction):
                return self.of(call.rewrite(sp.exp))
            raise NoSeries(f"no series is known for {call.func} of a large argument")
        if isinstance(call, sp.elliptic_k | sp.elliptic_e) and len(call.args) == 1 and centre in (0, 1):
            return self._elliptic(call, centre)
        z = sp.Dummy(real=True)
        function = call.func(*(z if part == argument else part for part in call.args))
        return self._composed(lambda k: function.diff(z, k).subs(z, centre) / sp.factorial(k), self._small(series))

    def _elliptic(self, call: sp.Expr, centre: sp.Expr) -> Series:
        """K(m) about m = 0 and m = 1 (DLMF 19.5.1 and 19.12.1), and E = (1 − m)(K + 2m dK/dm)."""
        s, distance = sp.Dummy(positive=True), 1 - call.args[0] if centre else call.args[0]
        m, count, half = 1 - s if centre else s, self.depth + 2, sp.S.Half

        def weight(n: int) -> sp.Expr:
            return sp.digamma(1 + n) - sp.digamma(half + n) - sp.log(s) / 2 if centre else sp.pi / 2

        value = sum((sp.rf(half, n) / sp.factorial(n)) ** 2 * s**n * weight(n) for n in range(count))
        if isinstance(call, sp.elliptic_e):
            value = (1 - m) * (value + 2 * m * sp.diff(value, s) / m.diff(s))
        return self._with_remainder(sp.expand(value), s, distance, count)

    def _with_remainder(self, value: sp.Expr, s: sp.Symbol, small: sp.Expr, order: Any) -> Series:
        """value + O(s^order), at s = small."""
        return self._sum(self.of(value.xreplace({s: small})), Series({}, order * self._plain(self.of(small)).valuation))

    def _lambert(self, call: sp.Expr) -> Series | None:
        """Where W is large, each pass of W = log(±z) − log(±W) gains an order."""
        argument, branch = (*call.args, 0)[:2]
        sign = {0: 1, -1: -1}.get(branch)
        if sign is None or series_limit(argument, self.large) != (sp.oo if sign > 0 else 0):
            return None
        logarithm = self._log(self.of(sign * argument))
        if logarithm.valuation >= 0:
            slow = sp.LambertW(sign * sp.exp(logarithm.terms[sp.S.Zero]), branch)
            return Series({sp.S.Zero: slow}, self._small(logarithm).valuation)
        found = self._made(logarithm.terms, min(sp.S.Zero, logarithm.order))
        for _ in range(self.depth):
            inner = self._log(self._product(self.of(sp.S(sign)), found))
            found = self._sum(logarithm, self._product(self.of(sp.S.NegativeOne), inner))
        return found

    def _integral(self, integrand: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> Series:
        """Up to a point that approaches a fixed one, about which the integrand is expanded."""
        factor, integrand = integrand.as_independent(variable, as_Add=False)
        if not end.has(self.large) and start.has(self.large):
            factor, start, end = -factor, end, start
        place = series_limit(end, self.large)
        if integrand.has(self.large) or start.has(self.large) or not place.is_finite:
            raise NoSeries("an integral that holds the large variable needs Laplace's method")
        side, s, near = (
            sp.sign(leading_term(end - place, self.large)[0]),
            sp.Dummy(positive=True),
            Large("nearness", positive=True),
        )
        local = Expansion(near, self.depth).of(integrand.subs(variable, place + side / near))
        if local.scale != 0 or side not in (1, -1):
            raise NoSeries(f"{integrand} has no series at {place}")
        terms = sum(value.xreplace({near.logarithm: -sp.log(s)}) * s**p for p, value in local.terms.items())
        rise = side * power_log_primitive(sp.S(terms), s)
        whole = constant_for(sp.Integral(integrand, (variable, start, place))) if start != place else sp.S.Zero
        found = self._with_remainder(whole + rise, s, sp.expand(side * (end - place)), local.order + 1)
        return self._product(self.of(factor), found)
