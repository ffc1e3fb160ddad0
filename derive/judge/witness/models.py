"""Look for values and functions that meet some constraints and every fact.

A function that is looked at near one point only is given by its jets there. Any other is taken from a family.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import sympy as sp

from derive.calculus.averages import Mean
from derive.calculus.evaluation import BINDERS
from derive.calculus.nodes import looks_variable
from derive.judge.algebra.inequalities import has_sign
from derive.judge.algebra.signs import ANYTHING, ZERO
from derive.judge.constraints import Constraint, coefficients, regions
from derive.judge.integrals import closed_form, normal, outermost
from derive.judge.jets import Functions, Jet, flat, from_jets, jet, jets_in, with_functions
from derive.judge.numbers import enclose, estimated_ball
from derive.judge.reading.facts import Fact
from derive.judge.time_limit import attempt
from derive.judge.translation import is_plain
from derive.judge.witness.completion import Completion
from derive.judge.witness.families import families, is_coefficient, variables_of
from derive.judge.witness.points import Point, Search

SECONDS, SECONDS_A_TRY = 6, 3


@dataclass(frozen=True)
class Model:
    """`described` has each value and function as a reader would write it, and `value` is that of the first margin."""

    described: dict[Any, sp.Expr]
    value: Any
    exact: sp.Expr | None


def model(constraints: Sequence[Constraint], facts: Sequence[Fact], simplest: bool = False) -> Model | None:
    """A confirmed instance of the constraints, in which every fact holds for all values that it may be stated for."""
    facts = [replace(fact, variables=fact.variables | fact.perhaps) for fact in facts]
    here = [*constraints, *(fact.constraint for fact in facts if not fact.variables)]
    general = [fact for fact in facts if fact.variables]
    formulas = [*(constraint.margin for constraint in here), *(fact.margin for fact in general)]
    calls: dict[str, list[Jet]] = {}
    for call in jets_in(*formulas):
        calls.setdefault(call.name, []).append(call)
    end = time.process_time() + SECONDS
    for names in _particular(calls, formulas, general):
        for functions in families({name: calls[name] for name in sorted(names)}, formulas, general) if names else [{}]:
            if time.process_time() > end:
                return None
            if found := attempt(SECONDS_A_TRY, partial(_model, here, general, functions, simplest)):
                return found
    return None


def has_local_model(constraints: Sequence[Constraint], facts: Sequence[Fact]) -> bool:
    """Whether there is an instance in which every function is given by its jets at one point. This is quick to tell."""
    margins = sp.Tuple(*(constraint.margin for constraint in constraints), *(fact.margin for fact in facts))
    calls = jets_in(margins)
    if margins.has(Mean, *BINDERS) or len({call.name for call in calls}) < len({(c.name, c.args) for c in calls}):
        return False
    here = [*constraints, *(fact.constraint for fact in facts if not fact.variables)]
    general = [replace(fact, variables=fact.variables | fact.perhaps) for fact in facts if fact.variables]
    return bool(attempt(SECONDS_A_TRY, partial(_model, here, general, {}, False)))


def _particular(calls: dict[str, list[Jet]], formulas: list[sp.Expr], general: list[Fact]) -> Iterator[frozenset[str]]:
    """Sets of functions to take from a family: those that must be, and then more."""
    spread = [part for formula in formulas for part in formula.atoms(Mean, *BINDERS)]
    spread += [fact.margin for fact in general if any(variable.is_integer for variable in fact.variables)]
    bounds = [f.margin for f in general if not f.is_equation and not _is_a_sign(f)]
    spread += [call for call in jets_in(*bounds) if any(call.name in f.names for f in general if f.is_equation)]
    in_facts = jets_in(*(fact.margin for fact in general))
    needed = {call.name for call in jets_in(*spread)}
    needed |= {name for name in calls if len({call.args for call in in_facts if call.name == name}) > 1}
    several = {name for name in calls if len({call.args for call in calls[name]}) > 1}
    free = several - {call.name for call in in_facts}
    yield from dict.fromkeys(
        map(frozenset, (needed | free, needed | several, {*needed, *several, *(c.name for c in in_facts)}))
    )


def _is_a_sign(fact: Fact) -> bool:
    """Such as ρ > 0. A bound, such as |u| < 1, is not taken to be met by meeting it near one point."""
    return isinstance(fact.margin, Jet) and 0 not in fact.constraint.signs


def _model(here: list[Constraint], general: list[Fact], functions: Functions, simplest: bool) -> Model | None:
    def particular(formula: sp.Expr) -> sp.Expr:
        formula = with_functions(formula, functions) if functions else formula
        return formula.replace(Mean, lambda f, *cell: sp.Integral(f, *cell) / sp.Mul(*(b - a for _, a, b in cell)))

    here = [Constraint(particular(margin), signs) for margin, signs in here]
    general = [fact.with_margin(particular(fact.margin)) for fact in general]
    local = [fact for fact in general if fact.margin.has(Jet)]
    here += [fact.constraint if fact.is_equation else fact.constraint.strict for fact in local]
    here += [Constraint(particular(m), s).strict for fact in local for m, s in fact.conditions]
    here = _at_one_point(here, jets_in(*(fact.margin for fact in local)))
    completion = Completion(
        [_closed(f.margin) for f in local if f.is_equation], set().union(*(f.variables for f in local))
    )
    identities = [fact for fact in general if fact not in local]
    needed = [Constraint(_closed(margin), signs) for margin, signs in here] + completion.constraints
    needed += [
        Constraint(c, ZERO) for f in identities if f.is_equation for c in coefficients(_closed(f.margin), f.variables)
    ]
    needed += [
        Constraint(_closed(f.margin), f.constraint.signs) for f in identities if not f.is_equation and not f.conditions
    ]
    calls = jets_in(*(constraint.margin for constraint in here))
    needed += [Constraint(part, ANYTHING) for call in calls for part in call.args]
    needed += [Constraint(s, ANYTHING) for c in here for s in sorted(c.margin.free_symbols, key=sp.default_sort_key)]
    reduced = [Constraint(completion.reduced(margin), signs) for margin, signs in dict.fromkeys(needed)]
    values = {call: completion.reduced(call) for call in calls}
    names = {call: flat(call) for call in jets_in(*(c.margin for c in reduced), *values.values())}
    values = {call: value.xreplace(names) for call, value in values.items()}
    reduced += [Constraint(value, ANYTHING) for value in values.values()]

    def with_jets(point: Point) -> Point:
        return Point(point.values | {call: value.xreplace(point.values) for call, value in values.items()}, point.roots)

    def is_confirmed(point: Point) -> bool:
        """On the formulas as they were before anything was solved for, or carried out."""
        whole = with_jets(point)
        closed = [c for c in here if _closed(c.margin) != c.margin]
        return (
            all(whole.meets(c, estimated_ball if c in closed else enclose) for c in here)
            and all(whole.ball(c.margin, estimated_ball).overlaps(whole.ball(_closed(c.margin))) for c in closed)
            and all(_holds_throughout(fact, point) for fact in identities)
        )

    arguments = {part for call in calls for part in call.args}

    def preferred(symbol: sp.Symbol) -> tuple[int, ...]:
        vanishing = symbol in arguments or is_coefficient(symbol) or symbol in names.values()
        return () if not simplest else (0, 1, -1, 2) if vanishing else (1, 2, -1, 0, 3)

    search = Search([Constraint(margin.xreplace(names), signs) for margin, signs in reduced], is_confirmed)
    if (point := search.point(preferred)) is None:
        return None
    point = with_jets(point)
    solved = {leader.name for leader in completion.rules}
    described = _described(point, functions, calls, solved)
    exact = point.exactly(_closed(here[0].margin))
    return Model(described, point.ball(_closed(here[0].margin)), exact if exact.is_Rational else None)


def _closed(formula: sp.Expr) -> sp.Expr:
    """With SymPy's value for each integral, sum or limit that has a plain one."""
    if not formula.has(*BINDERS):
        return formula
    formula = normal(formula)
    values = {binder: closed_form(binder) for binder in outermost(formula)}
    return formula.xreplace(
        {b: v for b, v in values.items() if v is not None and is_plain(v) and not v.has(sp.oo, -sp.oo)}
    )


def _at_one_point(constraints: list[Constraint], in_facts: list[Jet]) -> list[Constraint]:
    """The constraints with each function at one point, and new ones that make its other points that one."""
    places = {call.name: call.args for call in (*jets_in(*(c.margin for c in constraints)), *in_facts)}
    same: list[Constraint] = []

    def gathered(call: Jet) -> sp.Expr:
        same.extend(Constraint(a - b, ZERO) for a, b in zip(call.args, places[call.name], strict=True) if a != b)
        return jet(call.name, call.orders)(*places[call.name])

    moved = [Constraint(m.replace(lambda part: isinstance(part, Jet), gathered), signs) for m, signs in constraints]
    return moved + same


def _holds_throughout(fact: Fact, point: Point) -> bool:
    """Whether a fact with no generic function left holds for all its variables, at these values of the constants."""
    constants = {symbol: value for symbol, value in point.values.items() if symbol not in fact.variables}
    margin = fact.margin.xreplace(constants)
    if fact.is_equation:
        others = sorted(margin.free_symbols - set(point.roots), key=sp.default_sort_key)
        sample = Point(
            {s: sp.Integer(i + 2) if s.is_integer else sp.Rational(2 * i + 3, 11) for i, s in enumerate(others)},
            point.roots,
        )
        return sample.meets(Constraint(margin, ZERO), estimated_ball)
    where = tuple(Constraint(m.xreplace(constants), signs) for m, signs in fact.conditions if not m.has(Jet))
    return all(
        attempt(0.3, partial(has_sign, _closed(margin), fact.constraint.signs, region)) for region in regions(where)
    )


def _described(point: Point, functions: Functions, calls: list[Jet], solved: set[str]) -> dict[Any, sp.Expr]:
    found = {}
    unused = {s: sp.S.Zero for function in functions.values() for s in function.expr.free_symbols if is_coefficient(s)}
    for name, function in functions.items():
        constants = Point(
            {s: v for s, v in (unused | point.values).items() if s not in function.variables}, point.roots
        )
        found[sp.Function(name, real=True)(*function.variables)] = constants.exactly(function.expr)
    for name in dict.fromkeys(call.name for call in calls):
        own = sorted((call for call in calls if call.name == name), key=lambda call: (sum(call.orders), call.orders))
        if name in solved:
            found |= {from_jets(call): point.exactly(call) for call in own}
            continue
        variables = variables_of(own)
        steps = [variable - point.exactly(argument) for variable, argument in zip(variables, own[0].args, strict=True)]
        terms = (
            point.exactly(c) * sp.Mul(*(h**n / sp.factorial(n) for h, n in zip(steps, c.orders, strict=True)))
            for c in own
        )
        found[sp.Function(name, real=True)(*variables)] = sp.Add(*terms)
    symbols = [s for s in point.values if s.is_Symbol and not is_coefficient(s) and not s.name.startswith("<")]
    return found | {s: point.exactly(s) for s in sorted(symbols, key=lambda s: (not looks_variable(s), s.name))}
