"""The expansion of (2.2) for β = 1, carried on to order ε⁸.

At this length SymPy's derivatives are too slow, so each derivative of ψ and of g₀ is a variable of a polynomial ring,
and differentiation is a rule on those variables.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from derive.calculus import Field, components, t, x, y
from derive.judge import Premise, decide
from derive.kernel import Given, Outcome, remembered, residual, undecided
from derive.paper.notation import D_t, beta, epsilon, g, gamma, p1, p2, psi, u

LAST_ORDER = 8
_SIZE = LAST_ORDER + 3
_PSI = [(i, j, k) for i, j, k in product(range(_SIZE), repeat=3) if i + j + 2 * k < _SIZE + 1]
_G = [(i, j) for i, j in product(range(_SIZE), repeat=2) if i + j < _SIZE]


class _Jets:
    """Polynomials in p, γ, 1/γ and the derivatives of ψ(x, y, t₀) and of g₀."""

    def __init__(self) -> None:
        keys: list[Any] = [p1, p2, gamma, 1 / gamma, *_PSI, *_G]
        self.ring = fmpq_mpoly_ctx.get(("v", len(keys)), "lex")
        self.keys, self.variable = keys, dict(zip(keys, self.ring.gens(), strict=True))
        self.zero = self.ring.from_dict({})

    def convert(self, formula: sp.Expr) -> Any:
        if formula in (p1, p2, gamma, 1 / gamma):
            return self.variable[formula]
        if formula.is_Rational:
            return self.zero + fmpq(formula.p, formula.q)
        if isinstance(formula, sp.Derivative) and formula.expr.name == "psi":
            return self.variable[tuple(formula.variables.count(z) for z in (x, y, t))]
        if formula.is_Add:
            return sum(map(self.convert, formula.args), self.zero)
        if formula.is_Mul:
            first, rest = formula.as_two_terms()
            return self.convert(first) * self.convert(rest)
        raise ValueError(f"{formula} is not a coefficient of the isodense problem")

    def derive(self, polynomial: Any, rule: Callable[[Any], Any]) -> Any:
        """Apply the derivation that takes each jet variable to `rule(its key)`."""
        present = [
            (i, key) for i, (key, degree) in enumerate(zip(self.keys, polynomial.degrees(), strict=True)) if degree > 0
        ]
        return sum((polynomial.derivative(i) * rule(key) for i, key in present if isinstance(key, tuple)), self.zero)

    def along(self, polynomial: Any, axis: int) -> Any:
        """The derivative in x, y, p₁ or p₂, for `axis` from 0 to 3."""
        if axis > 1:
            return polynomial.derivative(axis - 2)
        return self.derive(polynomial, lambda key: self.variable[tuple(n + (i == axis) for i, n in enumerate(key))])

    def in_time(self, polynomial: Any, rate: Any, moves_flow: bool) -> Any:
        """The derivative in one of the times tₙ, given the rate of g₀ in it. The flow depends on t₀ alone."""

        def rule(key: tuple[int, ...]) -> Any:
            if len(key) == 3:
                return self.variable[(*key[:2], key[2] + 1)] if moves_flow else self.zero
            moved = rate
            for axis in [0] * key[0] + [1] * key[1]:
                moved = self.along(moved, axis)
            return moved

        return self.derive(polynomial, rule)

    def by_degree(self, polynomial: Any, weight: Callable[[int], Any]) -> Any:
        """Scale each monomial by a weight that depends on its degree in p, and cancel γ against 1/γ."""
        scaled: dict[tuple[int, ...], Any] = {}
        for powers, value in polynomial.terms():
            common = min(powers[2:4])
            key = (*powers[:2], powers[2] - common, powers[3] - common, *powers[4:])
            scaled[key] = scaled.get(key, 0) + value * weight(powers[0] + powers[1])
        return self.ring.from_dict(scaled)


@remembered
def _rates(given: Given, equation: Any, flow: Any) -> dict[int, set[int]]:
    """For each n, the powers of γ that multiply a third or a higher derivative of g₀ in ∂g₀/∂tₙ."""
    jets, function, state = _Jets(), components(g), (x, y, p1, p2)
    unsteady = {u: flow.rhs, psi: Field("psi", (x, y, t)), D_t(u): Field("h", rank=1), beta: 1}
    generator = sp.expand(function.diff(t) - residual(equation, unsteady))
    drift, noise = ([generator.coeff(function.diff(z, n)) for z in state] for n in (1, 2))
    slow = {n: [entry.coeff(epsilon, n) for entry in drift] for n in (-1, 0)}
    kept = (
        (slow[-1][i] / epsilon + slow[0][i] - int(i > 1) * z / (gamma * epsilon**2)) * function.diff(z)
        + noise[i] * function.diff(z, 2)
        for i, z in enumerate(state)
    )
    if flow.lhs != u or sp.expand(generator - sum(kept)) != 0:
        raise ValueError("the generator is not −p·∇ₚ/(γε²) with slower terms of order 1/ε and 1")
    spread = [jets.convert(entry) for entry in noise]
    slow = {n: [jets.convert(entry) for entry in entries] for n, entries in slow.items()}
    terms = {-1: jets.zero, 0: jets.variable[0, 0]}
    rates: dict[int, Any] = {}
    for n in range(-1, LAST_ORDER + 1):
        source = sum(
            slow[-1][axis] * jets.along(terms[n + 1], axis)
            + slow[0][axis] * jets.along(terms[n], axis)
            + spread[axis] * jets.along(jets.along(terms[n], axis), axis)
            for axis in range(4)
        ) - sum((jets.in_time(terms[n - m], rates[m], m == 0) for m in range(n)), jets.zero)
        rates[n] = jets.by_degree(source, lambda degree: int(degree == 0))
        needed = LAST_ORDER - n  # a higher degree in p cannot come down to 0 by the last order
        inverse = {degree: fmpq(1, degree) for degree in range(1, needed + 1)}
        terms[n + 2] = jets.by_degree(source * jets.variable[gamma], lambda degree: inverse.get(degree, 0))  # noqa: B023
    third = [i for i, key in enumerate(jets.keys) if key in _G and sum(key) > 2]
    return {n: {int(m[2] - m[3]) for m in rate.monoms() if any(m[i] for i in third)} for n, rate in rates.items()}


def beyond_diffusion(factor: Field) -> Callable[[Any, Given], Outcome]:
    """`factor` is the product of powers of γ and ε in the first term that has more than two derivatives of g₀."""

    def check(statement: Any, given: Given) -> Outcome:
        rates = _rates(given, given["2.2"], given["velocity"])
        first = next(([gamma**m * epsilon**n for m in found] for n, found in rates.items() if found), [])
        if len(first) != 1 or sp.Eq(beta, 1) not in given.conditions:
            return undecided(f"for β = 1 and up to ε^{LAST_ORDER}, the first such terms have the factors {first}")
        outcome = decide(statement, [*given.premises("scaling"), Premise("2.2", sp.Eq(factor, first[0]))])
        return outcome.after(
            "The hierarchy is solved for a generic flow, and the first such term has the factor", first[0]
        )

    return check
