"""Laplace's method, with Watson's lemma: an integral with a large parameter comes from the peaks of its exponent.

The range is cut where the exponent is stationary. On each piece the variable is stretched about the higher end, the
integrand is expanded, and each term is integrated to infinity. That last step is formal: no remainder is bounded.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from derive.calculus import Asymptotic, components
from derive.calculus.nodes import Applied
from derive.judge.algebra.polynomials import in_factors
from derive.judge.numbers import enclose, estimated_ball
from derive.judge.verdict import Evidence, Outcome, holds, undecided
from derive.kernel import Given, Rule
from derive.methods.approach import LARGE, Approach, Remainder, lines_of, samples_for
from derive.methods.limits import TooCoarse, compared, exact_part, in_each_limit
from derive.methods.remainders import Estimate
from derive.methods.series import (
    DEPTHS,
    Constant,
    Expansion,
    Large,
    NoSeries,
    Series,
    TooShort,
    constant_for,
    expansions,
    leading_term,
    power_and_logs,
    series_limit,
    written,
)  # fmt: skip
from derive.methods.values import NoValue

__all__ = ["laplace", "localised"]

_u = sp.Symbol("u_", positive=True)
_SLACK = sp.Rational(1, 12)  # a power of λ that covers the logarithms in a remainder


class Flank(NamedTuple):
    """One side of a peak, on which the variable is place + side·width·u, for u from 0 to `reach`."""

    place: sp.Expr
    side: int
    width: sp.Expr
    reach: sp.Expr

    def stretched(self, formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        return formula.subs(variable, self.place + self.side * self.width * _u)


class Extreme(NamedTuple):
    """A line's word that a function of slope `slope` is greatest at one place in a range."""

    slope: sp.Lambda
    ends: tuple[sp.Expr, ...]
    place: sp.Expr


def laplace(*lines: str) -> Rule:
    """Expand each integral that holds the limit's variable, and then judge as `limit` does.

    The lines give the integrals and the definitions. Where the exponent's stationary points cannot be solved for, one
    of them must say where it peaks, with `argmax` or `argmin`.
    """

    def one(relation: Any, read: Estimate, way: Approach, given: Given) -> Outcome:
        extremes, integrals = _extremes(given, lines, way), _integrals(way.near(read.left), way.near(read.right))
        way.is_formal = True
        for depth in DEPTHS:
            try:
                forms = {integral: _expansion(integral, extremes, depth) for integral in integrals}
                outcome = compared(
                    relation, read, way, partial(lambda known, part: _plain(way.near(part).xreplace(known)), forms)
                )
            except (TooCoarse, TooShort):
                continue
            is_seen = [_is_borne_out(integral, extremes, form) for integral, form in forms.items()]
            if False in is_seen:
                return undecided("quadrature does not bear the expansion out: the integral may not converge")
            if None in is_seen and outcome.witness:
                return undecided(f"by Laplace's method {outcome.witness.reason}, but no quadrature could confirm it")
            for form in forms.values():
                outcome = outcome.after("Expanded at its peak, the integral is", way.shown(exact_part(form)))
            return outcome
        raise TooCoarse("the remainders are too large for this statement")

    return Rule("Laplace's method", lambda statement, given: in_each_limit(statement, given, lines, one), lines)


def localised(*lines: str) -> Rule:
    """Two integrals over one range are asymptotic, since at their peaks the integrands agree to a power of the limit's
    variable. So the two share every term of an expansion in its logarithm."""

    def one(relation: Any, read: Estimate, way: Approach, given: Given) -> Outcome:
        extremes, sides = _extremes(given, lines, way), (way.near(read.left), way.near(read.right))
        found = [_integrals(side)[0] for side in sides]
        factors = [side / integral for side, integral in zip(sides, found, strict=True)]
        if not isinstance(relation, Asymptotic) or any(factor.has(sp.Integral, Remainder) for factor in factors):
            raise NoValue("this rule decides ~ between two multiples of integrals")
        flanks, others = (_flanks(integral, extremes) for integral in found)
        if found[0].limits[0][1:] != found[1].limits[0][1:] or [f[:3] for f in flanks] != [f[:3] for f in others]:
            raise NoValue("the two integrals differ in their ranges or in their peaks")
        for flank in flanks:
            left, right = (k * flank.stretched(i.function, i.variables[0]) for k, i in zip(factors, found, strict=True))
            gap = next(s for s in expansions(left / right - 1, LARGE) if s.terms or s.order > 0)
            if gap.scale != 0 or gap.valuation <= 0:
                raise NoValue("at the peak the two integrands differ by more than a power of the limit's variable")
        way.is_formal = True
        return holds(Evidence.EXACT, "at the peak the ratio of the integrands is 1, to within a power")

    return Rule("Laplace's method", lambda statement, given: in_each_limit(statement, given, lines, one), lines)


def _integrals(*sides: sp.Expr) -> list[sp.Integral]:
    found = [part for side in sides for part in side.atoms(sp.Integral) if part.has(LARGE)]
    outer = [part for part in found if not any(other != part and other.has(part) for other in found)]
    if not outer or any(len(part.limits) != 1 or len(part.limits[0]) != 3 for part in outer):
        raise NoValue("Laplace's method needs a definite integral, in one variable, that holds the limit's variable")
    return sorted(set(outer), key=sp.default_sort_key)


def _plain(formula: sp.Expr) -> sp.Expr:
    """With a symbol for each constant that has no number: an integral, or a generic function's value."""
    kinds = sp.Integral | sp.Subs | sp.Derivative | AppliedUndef
    return formula.xreplace(
        {p: constant_for(p) for p in formula.find(lambda p: isinstance(p, kinds)) if not p.has(LARGE)}
    )


def _extremes(given: Given, ids: tuple[str, ...], way: Approach) -> tuple[Extreme, ...]:
    found = []
    for line in lines_of(given, ids):
        where = line.relation.lhs
        if (
            isinstance(line.relation, sp.Eq)
            and isinstance(where, Applied)
            and where.operator.name in ("argmax", "argmin")
        ):
            function, variable, *ends = where.operands
            slope = components(function, way.meanings).diff(variable) * (1 if where.operator.name == "argmax" else -1)
            found.append(
                Extreme(sp.Lambda(variable, slope), tuple(map(components, ends)), components(line.relation.rhs))
            )
    return tuple(found)


def _sign(formula: sp.Expr) -> int:
    """In the limit."""
    sign = sp.sign(formula if formula.is_infinite else leading_term(formula, LARGE)[0])
    if sign not in (1, 0, -1):
        raise NoValue(f"the place of the peak depends on {sign}")
    return int(sign)


@cache
def _flanks(integral: sp.Integral, extremes: tuple[Extreme, ...]) -> list[Flank]:
    """The exponent is first taken to be what holds the large variable, and failing that, all that is exponential."""
    ((variable, low, high),) = integral.limits
    if _sign(high - low) <= 0:
        raise NoValue("the lower end of the integral must come first")
    terms = []
    for factor in sp.Mul.make_args(integral.function):
        base, power = factor.as_base_exp()
        if power.has(variable, LARGE) and factor.has(variable):
            terms += [term * sp.log(base) for term in sp.Add.make_args(power)]
    slopes = [sp.Add(*chosen).diff(variable) for chosen in ([term for term in terms if term.has(LARGE)], terms)]
    failure = NoValue("the integrand has no exponential factor")
    for slope in dict.fromkeys(slope for slope in slopes if slope != 0):
        try:
            return [_flank(slope, variable, *ends) for ends in _descents(slope, variable, low, high, extremes)]
        except NoValue as reason:
            failure = reason
    raise failure


def _descents(
    slope: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, extremes: tuple[Extreme, ...]
) -> Iterator[Any]:
    """The higher end and the lower end of each piece on which the exponent falls from a peak."""
    for extreme in extremes:
        ratio = sp.cancel(slope / extreme.slope(t))
        if extreme.ends == (low, high) and not ratio.has(t) and _sign(ratio) > 0:
            yield from ((extreme.place, end) for end in (low, high) if end != extreme.place)
            return
    for start, stop in pairwise([low, *_stationary(slope, t, low, high), high]):
        inside = [_between(start, stop, sp.Rational(k, 17)) for k in range(1, 17)]
        values = [enclose(slope.subs(t, at), samples_for(slope * at)[0] | {LARGE: 1000}) for at in inside]
        rises, falls = (all(v.imag.contains(0) and sign * v.real > 0 for v in values) for sign in (1, -1))
        if not (rises or falls) or _sign(slope.subs(t, inside[8])) != (1 if rises else -1):
            raise NoValue("the exponent was not shown to be real and monotonic between its stationary points")
        yield (stop, start) if rises else (start, stop)


def _between(start: sp.Expr, stop: sp.Expr, share: sp.Rational) -> sp.Expr:
    if start.is_infinite and stop.is_infinite:
        return 1 / (1 - share) - 1 / share
    if start.is_infinite or stop.is_infinite:
        return stop - (1 / share - 1) ** 2 if start.is_infinite else start + (share / (1 - share)) ** 2
    return start + (stop - start) * share


def _stationary(slope: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    s = sp.Dummy(real=True)
    top = in_factors(sp.numer(sp.together(slope))).as_independent(t, as_Add=False)[1].xreplace({t: s})
    if top.is_polynomial(s) and sum((roots := sp.roots(top, s)).values()) == sp.degree(top, s):
        found = [root for root in roots if root.is_real is not False]
    else:
        span = sp.Interval.open(low, high) if low.is_number and high.is_number else sp.S.Reals
        solved = sp.solveset(top, s, span)
        if not (isinstance(solved, sp.FiniteSet) or solved is sp.S.EmptySet):
            raise NoValue("the exponent's stationary points were not found: name a line that gives its argmax")
        found = list(solved)
    inside = [root for root in found if _sign(root - low) > 0 and _sign(high - root) > 0]
    return sorted(inside, key=lambda root: sum(_sign(root - other) for other in inside))


def _flank(slope: sp.Expr, t: sp.Symbol, place: sp.Expr, foot: sp.Expr) -> Flank:
    """The width is the distance over which the exponent falls by about 1."""
    if place.is_infinite:
        raise NoValue("the exponent is greatest at infinity")
    side, closeness = _sign(foot - place), Large("closeness", positive=True)
    strength, shape = leading_term(slope.subs(t, place + side / closeness), closeness)
    power = 1 - closeness * shape.diff(closeness) / shape
    logs = shape.subs(closeness, 1).xreplace({closeness.logarithm: LARGE.logarithm})
    if not power.is_Rational or power <= 0:
        raise NoValue("the exponent does not fall as a power from its peak")
    width = written(leading_term(strength, LARGE)[1] * logs, LARGE) ** (-1 / power)
    reach = side * (foot - place) / width
    if not reach.is_infinite and series_limit(reach, LARGE) != sp.oo:
        raise NoValue("the peak does not become narrow beside the range")
    return Flank(place, side, width, reach)


@cache
def _expansion(integral: sp.Integral, extremes: tuple[Extreme, ...], depth: int) -> sp.Expr:
    """In powers of 1/λ if every term can be integrated, and otherwise in powers of 1/log λ. It has its remainders."""
    total = sp.S.Zero
    for flank in _flanks(integral, extremes):
        stretched = flank.stretched(integral.function, integral.variables[0]) * flank.width
        first = _shortest(stretched)
        top = first.terms[first.valuation]
        if _integrated(top) is not None:
            total += _termwise(Expansion(LARGE, depth).of(stretched), LARGE)
        else:
            front = sp.exp(first.scale) * LARGE**-first.valuation
            total += front * _termwise(Expansion(LARGE.logarithm, depth).of(top), LARGE.logarithm)
    if total.has(_u):
        raise NoSeries("the exponent is not of the form that Laplace's method needs")
    return written(total, LARGE)


@cache
def _shortest(formula: sp.Expr) -> Series:
    return next(series for series in expansions(formula, LARGE) if series.terms)


def _termwise(series: Series, large: Large) -> sp.Expr:
    total = sp.S.Zero if series.order == sp.oo else Remainder("theta", real=True) * large ** (_SLACK - series.order)
    for power, coefficient in series.terms.items():
        if (value := _integrated(coefficient)) is None:
            raise NoSeries("a term of the expanded integrand is not a convergent Euler integral")
        total += value * large**-power
    return sp.exp(series.scale) * total


def _integrated(coefficient: sp.Expr) -> sp.Expr | None:
    """∫₀^∞ du of a sum of terms uᵖ·logⁿu·exp(−k·uᵐ), as derivatives of a gamma function."""
    total, s = sp.S.Zero, sp.Dummy(positive=True)
    for term in sp.Add.make_args(coefficient):
        powers = {e: _u ** (e.exp / sp.log(_u)) for e in term.atoms(sp.exp) if not (e.exp / sp.log(_u)).has(_u)}
        rest, power, logs = power_and_logs(term.xreplace(powers), _u)
        factor, decay = rest.as_independent(_u, as_Add=False)
        if not isinstance(decay := sp.powsimp(decay), sp.exp):
            return None
        k, m, others = power_and_logs(sp.factor_terms(-decay.exp), _u)
        if others or k.has(_u, Large) or not (k.is_positive and m.is_positive and (power + 1).is_positive):
            return None
        total += factor * (sp.gamma(s / m) / (m * k ** (s / m))).diff(s, logs).subs(s, power + 1)
    return sp.expand(total.replace(sp.polygamma, _lowered), func=True)


def _lowered(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """A polygamma function, with a rational argument brought below 1 by its recurrence."""
    if z.is_Rational and z > 1:
        return _lowered(order, z - 1) + (-1) ** order * sp.factorial(order) / (z - 1) ** (order + 1)
    return sp.polygamma(order, z)


@cache
def _is_borne_out(integral: sp.Integral, extremes: tuple[Extreme, ...], form: sp.Expr) -> bool | None:
    """Whether the gap to the integral itself falls as the remainder should. None if the integrand has no numbers."""
    if integral.function.has(sp.Integral, AppliedUndef, Remainder) or form.has(Constant):
        return None
    remainder = sum(abs(exact_part(form.diff(factor))) for factor in form.atoms(Remainder))
    gaps = []
    for size in (100, 10_000):
        point = samples_for(integral)[0] | {LARGE: sp.Integer(size)}
        value, allowed = (enclose(part, point).real for part in (exact_part(form), remainder))
        scale = (abs(value) + allowed).mid()
        found = sum(_quadrature(integral, flank, point, scale) for flank in _flanks(integral, extremes))
        gaps.append((abs(found - value / scale), allowed / scale + 1e-12))
    (before, allowed), (last, less) = gaps
    return bool(last.rad() < 1e-6 and last.lower() <= less.max(4 * before.upper() * less / allowed))


def _quadrature(integral: sp.Integral, flank: Flank, point: dict[Any, Any], scale: arb) -> arb:
    """One flank's share, in units of `scale`.

    An integrand that decays too fast to be evaluated far out, as exp(−cosh t) does, is cut off where it is nil.
    """
    unit, width = sp.Dummy(), sp.Rational(float(enclose(flank.width, point).real)).limit_denominator(10**9)
    reach = (flank.reach * flank.width).subs(point) / width
    body = flank._replace(width=width).stretched(integral.function, integral.variables[0])
    body, known = body.subs(point) * width / unit, {unit: scale}
    if reach.is_infinite and abs(enclose(body, known | {_u: 30 / width})) < arb(10) ** -(10**9):
        reach = 30 / width
    found = estimated_ball(sp.Integral(body, (_u, 0, reach)), known, 64)
    return found.real if found.imag.contains(0) else arb.nan()
