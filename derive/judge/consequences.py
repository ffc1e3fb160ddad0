"""What facts about generic functions say at the points that a goal looks at: their instances and their derivatives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from derive.calculus.evaluation import BINDERS
from derive.calculus.tensors import differentiate
from derive.judge.algebra.polynomials import numerator
from derive.judge.algebra.signs import NONZERO, ZERO
from derive.judge.constraints import Constraint, coefficients, implied
from derive.judge.jets import Jet, jets_in
from derive.judge.reading.facts import Fact, moved

MAX_INSTANCES = 300
ROUNDS = 4  # of looking for the jets that the last instances brought in
EXTRA_DERIVATIVES = 2
_SUBSCRIPTS = str.maketrans("txrsnk", "ₜₓᵣₛₙₖ")

Moves = tuple[tuple[sp.Symbol, sp.Expr], ...]
Key = tuple[Fact, tuple[sp.Symbol, ...], Moves]  # a fact, the variables that it is differentiated by, and a point


def instances(goal: sp.Expr, facts: Sequence[Fact], known: Sequence[Constraint]) -> Iterator[list[Fact]]:
    """Ever longer lists of facts that hold at the claim's own point, and have no variables left."""
    here = [fact for fact in facts if not fact.variables]
    general = [fact for fact in facts if fact.variables]
    here += [part for fact in general for part in _coefficients(fact)]
    here += [part for fact in here for part in _inverted(fact, known)]
    found: dict[Key, Fact | None] = {}

    def add(keys: list[Key]) -> list[Fact]:
        fresh = [key for key in dict.fromkeys(keys) if key not in found][: MAX_INSTANCES - len(found)]
        found.update((key, _instance(*key) if key[0].applies(dict(key[2]), known) else None) for key in fresh)
        return [fact for key in fresh if (fact := found[key])]

    seen = jets_in(goal, *(fact.margin for fact in here), *(constraint.margin for constraint in known))
    highest = max((sum(call.orders) for call in seen), default=0)
    wanted, count = seen, -1
    add([(fact, (), ()) for fact in general if not fact.margin.has(Jet)])
    for extra in range(EXTRA_DERIVATIVES + 1):
        for _ in range(ROUNDS):
            new = add([key for fact in general for call in wanted for key in _matches(fact, call, highest + extra)])
            wanted = [call for call in jets_in(*(fact.margin for fact in new)) if call not in seen]
            seen = [*seen, *wanted]
            if count != (count := sum(fact is not None for fact in found.values())):
                yield [*here, *filter(None, found.values())]
        if extra < EXTRA_DERIVATIVES:
            open_keys = [key for key, fact in found.items() if fact and is_open(key[0])]
            new = add(
                [
                    (f, _sorted((*by, v)), at)
                    for f, by, at in open_keys
                    for v in _sorted(f.variables)
                    if not v.is_integer
                ]
            )
            wanted = seen = list(dict.fromkeys([*seen, *jets_in(*(fact.margin for fact in new))]))


def _sorted(symbols: Sequence[sp.Symbol] | frozenset[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(symbols, key=lambda symbol: symbol.name))


def is_open(fact: Fact) -> bool:
    """Whether it is an equation that holds throughout a region, and so may be differentiated."""
    return fact.is_equation and not any(
        c.signs == ZERO and c.margin.free_symbols & fact.variables for c in fact.conditions
    )


def _coefficients(fact: Fact) -> list[Fact]:
    """A polynomial that vanishes everywhere has no coefficient but zero."""
    if fact.margin.has(Jet) or fact.conditions or not fact.is_equation:
        return []
    if not numerator(fact.margin).is_polynomial(*fact.variables):
        return []
    label = f"[a coefficient of {fact.label}]"
    return [Fact(fact.id, label, Constraint(part, ZERO)) for part in coefficients(fact.margin, fact.variables)]


def _inverted(fact: Fact, known: Sequence[Constraint]) -> Iterator[Fact]:
    """The equation solved for the argument of its logarithm, or for the exponent of its exponential."""
    if not fact.is_equation or not fact.margin.is_Add or fact.margin.has(*BINDERS) or len(fact.margin.args) > 4:
        return
    for term in fact.margin.args:
        for factor in sp.Mul.make_args(term):
            is_power = factor.is_Pow and factor.base.is_positive and not factor.exp.is_number
            if not (is_power or factor.func in (sp.exp, sp.log)) or not factor.free_symbols:
                continue
            size, value = term / factor, (term - fact.margin) * factor / term
            if value.has(factor) or not implied(Constraint(size, NONZERO), known):
                continue
            if factor.func is sp.log:
                yield fact.with_margin(factor.args[0] - sp.exp(value), f"exp{fact.label}")
            elif (exponent := sp.expand_log(sp.log(factor))).func is not sp.log:
                yield fact.with_margin(exponent - sp.expand_log(sp.log(value), factor=True), f"log{fact.label}")


def _matches(fact: Fact, target: Jet, highest: int) -> Iterator[Key]:
    """The instances of the fact that have the target's function at the target's point."""
    calls = _calls(fact.margin)
    own = max((sum(call.orders) for call in calls), default=0)
    for call in calls:
        if call.name == target.name and (moves := _solved(call.args, target.args, fact.variables)) is not None:
            yield fact, (), moves
            by = []
            for argument, had, needed in zip(call.args, call.orders, target.orders, strict=True):
                free = [v for v in _sorted(argument.free_symbols & fact.variables) if not v.is_integer]
                by += free[:1] * (needed - had)
            is_reached = all(had <= needed for had, needed in zip(call.orders, target.orders, strict=True))
            if by and is_reached and is_open(fact) and own + len(by) <= max(highest, own) + 1:
                yield fact, _sorted(by), moves


_calls = lru_cache(maxsize=1024)(jets_in)


@lru_cache(maxsize=4096)
def _solved(
    patterns: tuple[sp.Expr, ...], targets: tuple[sp.Expr, ...], variables: frozenset[sp.Symbol]
) -> Moves | None:
    """Values of the variables that turn each pattern into its target."""
    if patterns == targets:
        return ()
    if len(patterns) != len(targets):
        return None
    moves: dict[sp.Symbol, sp.Expr] = {}
    for pattern, target in sorted(zip(patterns, targets, strict=True), key=lambda pair: not pair[0].is_Symbol):
        free = _sorted(pattern.free_symbols & variables - set(moves))
        if (
            free
            and not pattern.has(Jet)
            and (slope := pattern.diff(free[0])) != 0
            and not slope.free_symbols & variables
        ):
            moves |= {other: other for other in free[1:]}
            moves[free[0]] = (target - pattern.xreplace({**moves, free[0]: 0})) / slope
        elif sp.expand(pattern.xreplace(moves) - target) != 0:
            return None
    return tuple((old, new) for old, new in moves.items() if old != new)


@lru_cache(maxsize=4096)
def _derivative(margin: sp.Expr, by: tuple[sp.Symbol, ...]) -> sp.Expr:
    return differentiate(_derivative(margin, by[:-1]), by[-1]) if by else margin


def _instance(fact: Fact, by: tuple[sp.Symbol, ...], moves: Moves) -> Fact | None:
    margin = moved(_derivative(fact.margin, by), dict(moves))
    if margin.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and not fact.margin.has(sp.oo, -sp.oo):
        return None
    names = [v.name.translate(_SUBSCRIPTS) if v.name in "txrsnk" and len(v.name) == 1 else f"_{v.name} " for v in by]
    place = ", ".join(f"{old} = {new}" for old, new in moves).replace("**", "^")
    label = "".join(f"∂{name}" for name in names) + fact.label + f" at {place}" * bool(place)
    return replace(fact.with_margin(margin, label), variables=frozenset(), conditions=())
