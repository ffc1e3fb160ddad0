"""Prove that a constraint follows from the facts: by elimination, and by what algebra knows of each function."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from derive.calculus import Field
from derive.judge.algebra.elimination import Certificate, System
from derive.judge.algebra.inequalities import has_sign
from derive.judge.algebra.proof import vanishes
from derive.judge.algebra.region import common_signs
from derive.judge.algebra.signs import NONNEGATIVE, NONZERO, ZERO, assumed
from derive.judge.consequences import instances
from derive.judge.constraints import Constraint, implied, may_vanish, real_parts, regions
from derive.judge.integrals import carried_out, normal, outermost
from derive.judge.jets import Jet, flat, from_jets
from derive.judge.numbers import enclose
from derive.judge.primitives import between_points
from derive.judge.reading.context import Contradiction
from derive.judge.reading.facts import Fact
from derive.judge.time_limit import attempt

SECONDS_A_ROUND = 6


@dataclass(frozen=True)
class Reduction:
    """The goal, to the `power`, is `remainder` and the sum of each fact times its multiplier, given all of `facts`."""

    facts: tuple[Fact, ...]
    multipliers: tuple[tuple[sp.Expr, Fact], ...]
    remainder: sp.Expr
    power: int = 1

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(fact.constraint for fact in self.facts)

    def text(self) -> str:
        """Such as "2 × (3) − ∂ₜ(4)"."""
        terms = []
        for multiplier, fact in self.multipliers:
            is_negative = multiplier.could_extract_minus_sign()
            size = from_jets(-multiplier if is_negative else multiplier)
            factor = "" if size == 1 else f"({size}) × " if size.is_Add else f"{size} × "
            terms.append(f"{'−' if is_negative else '+'} {factor}{fact.label}".replace("**", "^"))
        return " ".join(terms).removeprefix("+ ")

    def formula(self) -> sp.Expr:
        named = ((from_jets(m), Field(fact.label, latex=_typeset(fact.label))) for m, fact in self.multipliers)
        return sp.Add(
            *(sp.Mul(m, name) if m.is_number else sp.Mul(m, name, evaluate=False) for m, name in named), evaluate=False
        )


def _typeset(label: str) -> str:
    plain = label.translate(
        str.maketrans({**dict.fromkeys("\\{}$%&#^~"), **dict(zip("ₜₓᵣₛₙₖ_", "txrsnk ", strict=True))})
    )
    *derivatives, rest = plain.replace("(", "∂(", 1).split("∂") if plain.startswith("∂") else [plain]
    return (
        "".join(rf"\partial_{{{sp.latex(sp.Symbol(name.strip()))}}}" for name in derivatives[1:]) + rf"\text{{{rest}}}"
    )


def reductions(goal: sp.Expr, facts: Sequence[Fact], known: Sequence[Constraint]) -> Iterator[Reduction]:
    """The goal less what the facts account for, with ever more of their instances. It may raise `Contradiction`."""
    stated = {fact.constraint for fact in facts}
    conditions = [Fact("", "[a condition]", constraint) for constraint in known if constraint not in stated]
    primitives = list(between_points(goal, facts))
    for found in instances(goal, [*facts, *conditions], known):
        found += [*_integrated(goal, facts, known), *primitives]
        if reduction := attempt(SECONDS_A_ROUND, lambda: _reduction(goal, found) or "contradiction"):  # noqa: B023
            if isinstance(reduction, str):
                raise Contradiction
            yield reduction


def _reduction(goal: sp.Expr, facts: list[Fact]) -> Reduction | None:
    goal = normal(goal)
    facts = [fact.with_margin(normal(fact.margin)) for fact in facts]
    equations = [fact for fact in facts if fact.is_equation and fact.margin != 0]
    signs = tuple(dict.fromkeys(fact.constraint for fact in facts if not fact.is_equation))
    if not (parts := regions(signs)):
        return None
    signed = set().union(*(flat(margin).free_symbols for margin, _ in signs))

    def is_nonzero(factor: sp.Expr) -> bool:
        factor = flat(factor)
        if factor.free_symbols <= signed:
            return 0 not in common_signs(parts, factor)
        return not may_vanish(factor)

    nonzero = [margin for margin, allowed in signs if allowed <= NONZERO]
    system = System([fact.margin for fact in equations], [goal], is_nonzero, nonzero)
    if system.is_contradictory:
        return None
    certificate = system.certificate(goal) or Certificate({}, goal)
    multipliers = tuple((multiplier, equations[index]) for index, multiplier in certificate.multipliers.items())
    return Reduction(tuple(facts), multipliers, certificate.remainder, certificate.power)


def _integrated(goal: sp.Expr, facts: Sequence[Fact], known: Sequence[Constraint]) -> list[Fact]:
    """An integral or sum in the goal equals that of its integrand reduced by the facts. A fact is integrated too."""
    general, found = [fact for fact in facts if fact.variables and fact.is_equation], []
    for binder in outermost(goal) if general else ():
        if isinstance(binder, sp.Integral | sp.Sum) and binder.has(Jet) and all(len(k) == 3 for k in binder.limits):
            bound = set(binder.variables)
            inside = [constraint for constraint in known if not constraint.margin.free_symbols & bound]
            inside += [Constraint(v, assumed(v)) for v in binder.variables if assumed(v) < NONZERO | ZERO]
            local = [fact for fact in general if not (fact.margin.free_symbols - fact.variables) & bound]
            first = next(instances(binder.function, local, inside))
            found += [_under(binder, fact.margin, fact) for fact in first if fact.is_equation]
            if (reduction := _reduction(binder.function, first)) and reduction.power == 1:
                found += [
                    _under(binder, m * fact.margin, fact, m) for m, fact in reduction.multipliers if _is_safe(m, bound)
                ]
    return found


def _is_safe(multiplier: sp.Expr, bound: set[sp.Symbol]) -> bool:
    return not any(power.exp.is_negative and power.free_symbols & bound for power in multiplier.atoms(sp.Pow))


def _under(binder: Any, margin: sp.Expr, fact: Fact, multiplier: sp.Expr = sp.S.One) -> Fact:
    sign = "∫" if isinstance(binder, sp.Integral) else "Σ"
    label = f"{sign}{fact.label}" if multiplier == 1 else f"{sign} {from_jets(multiplier)} × {fact.label}"
    return fact.with_margin(binder.func(margin, *binder.limits), label)


def _has_root(formula: sp.Expr) -> bool:
    return any(not power.exp.is_Integer for power in formula.atoms(sp.Pow))


def is_plain_to_see(goal: Constraint, reduction: Reduction) -> bool:
    """Whether what elimination left has the goal's sign by its form, or vanishes once its functions are expanded."""
    rest, signs = reduction.remainder, tuple(c for c in reduction.constraints if c.signs != ZERO)
    if goal.signs != ZERO:
        margins = [rest, goal.margin] if reduction.power == 1 else [rest]
        return any(common_signs(regions(signs), flat(margin)) <= goal.signs for margin in margins)
    if rest == 0 or (not (rest := flat(rest)).atoms(sp.Function, sp.Max, sp.Min) and not _has_root(rest)):
        return rest == 0
    sample = {
        symbol: sp.Integer(n) if symbol.is_integer else sp.Rational(n, 97)
        for n, symbol in enumerate(sp.ordered(rest.free_symbols), 11)
    }
    if not signs and not enclose(rest, sample).contains(0):
        return False
    return all(vanishes(rest, region, is_quick=True) for region in regions(signs))


def is_shown(goal: Constraint, reduction: Reduction) -> bool:
    """Whether the slower arguments finish what elimination began."""
    simple = tuple(c for c in reduction.constraints if c.signs != ZERO or sp.count_ops(c.margin) < 40)
    plain = [constraint for constraint in simple if not constraint.margin.has(Jet)]
    if goal.signs == NONZERO and _reduction(goal.margin, [*reduction.facts, Fact("", "", goal.negated)]) is None:
        return True
    for margin in dict.fromkeys([reduction.remainder] * (reduction.power == 1) + [normal(goal.margin)]):
        closed = carried_out(margin, plain)
        equations = [
            c
            for c in simple
            if c.signs == ZERO and (c in plain or flat(c.margin).free_symbols & flat(closed).free_symbols)
        ]
        kept = [
            *(c for c in simple if c.signs != ZERO),
            *equations[:8],
            *_signs_of_integrals(sp.Tuple(closed, *(c.margin for c in equations)), simple),
        ]
        parts = regions(tuple(Constraint(carried_out(m, plain), signs) for m, signs in kept))
        if goal.signs == ZERO:
            if all(vanishes(part, region) for region in parts for part in real_parts(flat(region.substituted(closed)))):
                return True
        elif all(has_sign(flat(closed), goal.signs, region) for region in parts):
            return True
    return False


def _signs_of_integrals(formula: sp.Expr, known: Sequence[Constraint]) -> Iterator[Constraint]:
    """An integral or a sum over a rising range is not negative if its terms are not."""
    for binder in outermost(formula):
        if isinstance(binder, sp.Integral | sp.Sum) and all(len(limit) == 3 for limit in binder.limits):
            spans = [high - low for _, low, high in binder.limits if high != sp.oo and low != -sp.oo]
            if all(implied(Constraint(part, NONNEGATIVE), known) for part in (*spans, binder.function)):
                yield Constraint(binder, NONNEGATIVE)
