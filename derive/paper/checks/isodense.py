"""The expansion of §2 for β = 1, carried on to order ε⁸.

At this length SymPy's derivatives are too slow, so each derivative of ψ and of g₀ is a variable of a polynomial ring,
and differentiation is a rule on those variables. The drift and the noise are still those that (1.4) gave.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from derive.calculus import components, x, y
from derive.calculus.statements import parts
from derive.kernel import Given, Outcome, all_of, holds, refuted, remembered, undecided
from derive.paper.checks.effective_brownian import p1, p2, slip_dynamics
from derive.paper.notation import beta, epsilon, gamma, t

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
def _orders(given: Given) -> dict[int, int]:
    """For each n, the highest derivative of g₀ in ∂g₀/∂tₙ, and 0 where that rate vanishes."""
    jets = _Jets()
    drift, noise = slip_dynamics(given)
    drift = [sp.expand(entry.subs(beta, 1)) for entry in drift]
    if [entry.coeff(epsilon, -2) for entry in drift] != [0, 0, -p1 / gamma, -p2 / gamma]:
        raise ValueError("the fast operator is not −p·∇ₚ/γ")
    spread = [jets.convert(entry / 2) for entry in (noise @ noise.T).diagonal()]
    slow = {n: [jets.convert(entry.coeff(epsilon, n)) for entry in drift] for n in (-1, 0)}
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
    return {
        n: max((sum(key) for key, degree in zip(_G, rate.degrees()[-len(_G) :], strict=True) if degree > 0), default=0)
        for n, rate in rates.items()
    }


def derivative_orders(statement: Any, given: Given) -> Outcome:
    orders = _orders(given)

    def judge(part: Any) -> Outcome:
        power = components(part.lhs.operands[0]).as_coeff_exponent(epsilon)[1]
        if power not in orders:
            return undecided(f"the expansion was not carried to order {power}")
        if part.func(orders[power], components(part.rhs)):
            return holds("exact")
        reason = f"for a generic flow, the term in ε^{power} holds derivatives of g up to order {orders[power]}"
        return refuted(reason)

    table = ", ".join(f"{order} at ε^{n}" for n, order in orders.items() if order)
    return all_of(map(judge, parts(statement))).after(f"The highest derivative of g is of order {table}.")
