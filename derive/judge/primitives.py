"""An ODE that can be integrated at sight, taken from one point to another: f′ = 1 gives f(b) − f(a) = b − a."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

import sympy as sp

from derive.calculus.evaluation import BINDERS
from derive.judge.algebra.proof import is_analytic
from derive.judge.algebra.region import Region
from derive.judge.algebra.signs import assumed
from derive.judge.integrals import normal, outermost
from derive.judge.jets import Jet, flat, has_plain_arguments, jets_in
from derive.judge.reading.facts import Fact, moved

MOST_JETS, MOST_PAIRS = 3, 6


def between_points(goal: sp.Expr, facts: Sequence[Fact]) -> Iterator[Fact]:
    """The points are those at which the goal, or a fact about single values, takes the function."""
    seen = jets_in(goal, *(fact.margin for fact in facts if not fact.variables))
    for fact in facts:
        calls = jets_in(fact.margin)
        if not fact.is_equation or fact.conditions or fact.margin.has(*BINDERS) or not 0 < len(calls) <= MOST_JETS:
            continue
        highest = max(calls, key=lambda call: sum(call.orders))
        is_everywhere = has_plain_arguments(highest) and set(highest.args) == fact.variables
        if is_everywhere and len(highest.args) == 1 and all(call.args == highest.args for call in calls):
            points = dict.fromkeys(call.args[0] for call in seen if call.name == highest.name)
            for ends in islice(combinations(points, 2), MOST_PAIRS):
                yield from _integrals(fact, highest.args[0], highest.orders[0], ends, goal.has(sp.Integral))


def _integrals(
    fact: Fact, variable: sp.Symbol, order: int, ends: tuple[sp.Expr, ...], may_keep_integrals: bool
) -> Iterator[Fact]:
    """With each weight (b − s)ᵏ of Taylor's formula, below the order of the equation."""
    if variable.is_integer or not all(end.is_finite and assumed(end) <= assumed(variable) for end in ends):
        return
    if not is_analytic(flat(fact.margin), Region()):
        return
    inner = sp.Dummy(variable.name, **variable.assumptions0)
    for power in range(order):
        margin = normal(sp.Integral((ends[1] - inner) ** power * moved(fact.margin, {variable: inner}), (inner, *ends)))
        if may_keep_integrals or not any(binder.has(Jet) for binder in outermost(margin)):
            weight = f"({ends[1]} − s)^{power} × ".replace("^1 ", " ") * bool(power)
            label = f"[∫ {weight}{fact.label} from {ends[0]} to {ends[1]}]"
            yield replace(fact.with_margin(margin, label), variables=frozenset())
