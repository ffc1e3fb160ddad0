"""Expectations of a diffusion: the equations for its moments, their solution, and Gaussian integrals over W."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import expectation
from derive.calculus.averages import products
from derive.calculus.tensors import each
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.diffusions import Diffusion
from derive.methods.reading import Reading, Refusal, rule

MOST_MOMENTS = 12  # in a closed system that is solved


def moments(*lines: str, at: Mapping[Any, Any] | None = None) -> Rule:
    """The statement, in `expectation`, follows from these stochastic equations, or from an explicit solution.

    The rate of an expectation is the expectation of the drift. If the moments obey a closed linear system and a line
    gives the state at t = 0, the system is solved.
    """

    def step(reading: Reading) -> Outcome:
        process = Diffusion(reading, at)
        expected = _Expectations(process)
        reading.meanings[expectation] = lambda value: each(expected.of, value)
        goals = reading.goals()
        premises = process.premises()
        is_proved = all(_is_polynomial(product, process) for product in expected.moments) and expected.is_affine
        solution = expected.solved() if process.initial else {}
        derived = (
            [] if solution else [m.diff(process.time) - expected.rate(p) for p, m in list(expected.moments.items())]
        )
        functions = {m.func: sp.Lambda(process.time, value) for m, value in solution.items()}
        outcome = reading.conclude(
            goals, derived, premises, lambda formula: formula.subs(functions).doit(integrals=False)
        )
        outcome = outcome.after("Itô's formula is averaged over paths, where the terms in dW have mean zero.")
        if outcome.witness and derived and not any(goal.has(sp.Derivative) for goal in goals):
            raise Refusal("the equations for these moments were not solved: they need a start, and must be closed")
        return replace(outcome, formal=not is_proved)

    return rule("moments of a diffusion", lines, step)


def _is_polynomial(formula: sp.Expr, process: Diffusion) -> bool:
    return bool(formula.is_polynomial(*process.state, *process.kicks))


class _Expectations:
    """`moments` has, for each product that was averaged, the function of time that stands for its expectation."""

    def __init__(self, process: Diffusion) -> None:
        self._process = process
        self._random = [*process.state, *process.kicks]
        self.moments: dict[sp.Expr, sp.Expr] = {}

    @property
    def is_affine(self) -> bool:
        """Whether the coefficients are, so that all moments exist and an Itô integral has mean zero."""
        changes = self._process.changes.values()
        return all(c.diff(a, b) == 0 for c in changes for a in self._random for b in self._random)

    def of(self, entry: sp.Expr) -> sp.Expr:
        self._process.require_known(entry)
        return sp.Add(*(size * self._of_product(product) for product, size in products(entry, self._random).items()))

    def _of_product(self, product: sp.Expr) -> sp.Expr:
        if not product.has(*self._process.state) and (found := self._gaussian(product)) is not None:
            return found
        return self.moments.setdefault(product, sp.Function(f"E[{product}]", real=True)(self._process.time))

    def _gaussian(self, product: sp.Expr) -> sp.Expr | None:
        """Powers and exponentials of W, from the derivatives of E exp(aW) = exp(a²t/2)."""
        total, a = sp.S.Zero, sp.Dummy()
        for term in sp.Add.make_args(sp.expand(product.rewrite(sp.sin, sp.cos, sp.sinh, sp.cosh, sp.exp))):
            for wiener in self._process.kicks:
                term, varying = term.as_independent(wiener, as_Add=False)
                power = varying.as_powers_dict().get(wiener, sp.S.Zero)
                rest = sp.powsimp(varying / wiener**power)
                slope = sp.expand(rest.diff(wiener) / rest)
                if not (sp.S(power).is_Integer and power >= 0) or slope.has(*self._random):
                    return None
                term *= rest.subs(wiener, 0) * sp.exp(a**2 * self._process.time / 2).diff(a, power).subs(a, slope)
            total += term
        return total

    def rate(self, product: sp.Expr) -> sp.Expr:
        return self.of(self._process.coefficients(self._process.differential(product))[1])

    def solved(self) -> dict[sp.Expr, sp.Expr]:
        """Each moment as a formula, if their system is closed, is small and has constant coefficients."""
        process, rates = self._process, {}
        while waiting := [product for product in self.moments if product not in rates]:
            if len(self.moments) > MOST_MOMENTS:
                return {}
            rates[waiting[0]] = self.rate(waiting[0])
        origin = process.initial | dict.fromkeys([process.time, *process.kicks], sp.S.Zero)
        start = sp.Matrix([*(product.subs(origin) for product in rates), 1])
        if not rates or start.has(*process.state):
            return {}
        unknowns = [self.moments[product] for product in rates]
        slopes = sp.Matrix(list(rates.values())).jacobian(unknowns)
        sources = sp.Matrix(list(rates.values())).subs(dict.fromkeys(unknowns, 0))
        matrix = slopes.row_join(sources).col_join(sp.zeros(1, len(unknowns) + 1))
        if matrix.has(process.time):
            return {}
        values = ((matrix * process.time).exp() * start).expand()
        slips = (values.diff(process.time) - matrix * values).col_join(values.subs(process.time, 0) - start)
        return dict(zip(unknowns, values, strict=False)) if all(sp.simplify(slip) == 0 for slip in slips) else {}
