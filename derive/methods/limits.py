"""Limits and expansions, from definitions and from lines that are themselves asymptotic."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from derive.calculus import Tends
from derive.judge import decide
from derive.judge.algebra.polynomials import in_factors
from derive.judge.asymptotics import unless_it_vanishes
from derive.judge.verdict import Evidence, Outcome, Witness, all_of, holds, refuted, undecided
from derive.kernel import Given, Rule
from derive.methods.approach import LARGE, Approach, Bounded, Line, Remainder, approaches, gauge_of, limit_of, lines_of
from derive.methods.cases import relations
from derive.methods.remainders import Estimate, Proportional, estimate_in, with_its_definitions
from derive.methods.series import Constant
from derive.methods.values import NoValue

__all__ = ["limit"]


class TooCoarse(NoValue):
    """A remainder is too large for what the statement says."""


def limit(*lines: str, extended: Mapping[str, str] | None = None) -> Rule:
    """Judge ~, →, ∝, or = with O(·) or o(·), in the first limit that the conditions name.

    The lines may define names, or give their asymptotic forms. Whatever else tends somewhere must drop out.
    `extended` maps a line that is used beyond its own conditions to the assumption, in words, that allows this.
    """
    licences = dict(extended or {})

    def one(relation: Any, read: Estimate, way: Approach, given: Given) -> Outcome:
        return compared(relation, read, way, way.near)

    def check(statement: Any, given: Given) -> Outcome:
        if formulas := [id for id in licences.values() if given[id] is not None]:
            return undecided(f"only an assumption in words can extend a line, and {formulas[0]} is a formula")
        return in_each_limit(statement, given, lines, one, licences)

    return Rule("limit", check, (*lines, *licences.values()))


def in_each_limit(
    statement: Any,
    given: Given,
    ids: tuple[str, ...],
    judge: Callable[[Any, Estimate, Approach, Given], Outcome],
    extended: Collection[str] = (),
) -> Outcome:
    """Judge each relation of a line, from each side of its limit."""

    def outcomes() -> Iterable[Outcome]:
        rest, local = with_its_definitions(statement)
        lines = [
            *lines_of(given, ids, extended),
            *(Line("", sp.Eq(*pair, evaluate=False), ()) for pair in local.items()),
        ]
        for relation, conditions in relations(rest, given.all_conditions):
            if (read := estimate_in(relation)) is None:
                raise NoValue(f"this rule decides ~, →, ∝ and = with O(·), and this is {type(relation).__name__}")
            for way in approaches(relation, conditions, lines):
                way.require_definitions(read)
                outcome = judge(relation, read, way, given)
                yield replace(outcome, formal=bool(outcome) and (way.is_formal or bool(extended)))

    try:
        return all_of(outcomes())
    except NoValue as reason:
        return undecided(str(reason))


def compared(relation: Any, read: Estimate, way: Approach, near: Callable[[sp.Expr], sp.Expr]) -> Outcome:
    """The verdict, once `near` has written each side in terms of `LARGE` and of remainders."""
    left, right = near(read.left), near(read.right)
    if isinstance(relation, Proportional):
        what, scaled = "the ratio of the sides", left / right
    elif right.is_infinite:
        what, scaled = "the left side", left
    else:
        gauge = exact_part(near(gauge_of(read, lambda part: exact_part(near(part)))))
        if gauge == 0:
            raise NoValue("nothing is asymptotic to zero: write Tends(f, 0)")
        what = "the difference of the sides" + ("" if gauge == 1 else f", over {way.shown(gauge)},")
        scaled = left / gauge - right / gauge
    scaled = _free_of_other_limits(scaled, way)
    value = limit_of(exact_part(scaled))
    if value.has(sp.oo, -sp.oo):
        scaled /= exact_part(scaled)
    for factor, rate in _rates(scaled):
        found = limit_of(rate)
        must_vanish = isinstance(factor, Bounded) and not (read.bounded and not value.has(sp.oo, -sp.oo))
        if found.has(sp.oo, -sp.oo) or (must_vanish and found != 0):
            raise TooCoarse("the remainder of a line that is used is too large for this statement")
    outcome = _verdict(relation, read, right, value, f"{what} tends to {way.shown(value)}", way)
    size = exact_part(right if read.gauge is None else near(read.gauge))
    return unless_it_vanishes(outcome, left - right, size, LARGE, partial(_may_vanish, way))


def _may_vanish(way: Approach, factor: sp.Expr) -> bool:
    if factor.is_zero is False:
        return False
    conditions = [c for c in way.conditions if isinstance(c, sp.Rel) and not c.has(way.variable)]
    return not decide(sp.Ne(way.shown(factor), 0, evaluate=False), (), conditions)


def _verdict(relation: Any, read: Estimate, right: sp.Expr, value: sp.Expr, found: str, way: Approach) -> Outcome:
    is_finite = None if value.is_finite is None and value.has(sp.oo, -sp.oo) else not value.has(sp.oo, -sp.oo)
    is_zero = False if is_finite is False else in_factors(value).is_zero
    if isinstance(relation, Proportional):
        is_true = is_finite and (None if is_zero is None else not is_zero)
    elif right.is_infinite:
        is_true = None if is_finite is None else value == right
    else:
        is_true = is_finite if read.bounded else is_zero
    if is_true:
        return holds(Evidence.EXACT, f"{found}, and values far out confirm it")
    coupled = [c for c in way.conditions if isinstance(c, sp.Rel) and c.has(way.variable) and len(c.free_symbols) > 1]
    if is_true is False and any(not isinstance(c, sp.Rel | Tends) for c in way.conditions):
        return undecided(f"{found}, but a condition in words may exclude that")
    if is_true is None or coupled or value.has(Constant):
        return undecided(f"{found}, which does not settle it for all values of the other symbols")
    return refuted(Witness(found))


def exact_part(formula: sp.Expr) -> sp.Expr:
    return formula.xreplace(dict.fromkeys(formula.atoms(Remainder), sp.S.Zero))


def _rates(scaled: sp.Expr) -> Iterator[tuple[Remainder, sp.Expr]]:
    """How strongly each remainder acts, on either side of zero."""
    factors = sorted(scaled.atoms(Remainder), key=lambda factor: factor.dummy_index)
    for factor in factors:
        rate = scaled.diff(factor)
        for size in (sp.Rational(1, 7), sp.Rational(-1, 7)):
            yield factor, rate.xreplace(dict.fromkeys(factors, size))


def _free_of_other_limits(scaled: sp.Expr, way: Approach) -> sp.Expr:
    """So that the limit is uniform in whatever else tends somewhere."""
    quantities = (way.near(quantity) for quantity in way.limits if quantity != way.variable)
    others = {name for quantity in quantities for name in quantity.free_symbols if not isinstance(name, sp.Dummy)}
    others -= {LARGE}
    if scaled.free_symbols & others:
        scaled = sp.expand(scaled.replace(sp.log, lambda argument: sp.log(sp.factor_terms(argument))))
    if left := scaled.free_symbols & others:
        raise NoValue(f"the limit in {way.variable} is not shown to be uniform in {min(left, key=str)}")
    return scaled
