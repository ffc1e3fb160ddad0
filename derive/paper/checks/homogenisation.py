"""§3: the two-scale expansion of (3.1), its adjoint, and its averages.

Averages are taken over every flow at once. A periodic density of mean 1 is 1 + ∇·q, and a periodic current with no
divergence is a constant plus the curl of χ. With q and χ generic, φ† and uₑ are the general solution of (3.4), and an
average vanishes exactly when what is averaged is a divergence.
"""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import D, Field, Operator, Vector, blank, components, definitions, div, dot, grad, x, y
from derive.calculus.chain_rule import change_variables
from derive.calculus.statements import equalities
from derive.calculus.tensors import each, entries, gradient, stack
from derive.kernel import (
    Given, Outcome, all_of, at_order, averages_to_zero, equal, identity, refuted, remembered, residual, same_equation,
    vanishes,
)  # fmt: skip
from derive.kernel.claim import Check
from derive.kernel.divergence import variational_derivative
from derive.kernel.orders import coefficient
from derive.paper.checks import effective_brownian
from derive.paper.notation import D_e, D_t, Pe, average, delta, density, dots, drift, t, u, u_e

X1, X2, t1, t2 = SLOW = sp.symbols("X_1 X_2 t_1 t_2", real=True)
slow = Field("X", rank=1, value=Vector(X1, X2))
g, envelope = Field("g", (x, y, t)), Field("g_0", (x, y, t))
g0 = Field("g_0", SLOW)
g1, g2 = (Field(f"g_{n}", (x, y, *SLOW)) for n in (1, 2))
L0, L1, L2 = GENERATOR = [Operator(f"L_{n}", rf"\mathcal{{L}}_{n} @1") for n in range(3)]
L0_adjoint = Operator("L_0_adjoint", r"\mathcal{L}_0^{\dagger} @1")

STEADY = {u_e: Field("u_e", (x, y), rank=1)}
TRIAL = Field("f", (x, y, *SLOW))


def backward_equation(statement: Any, given: Given) -> Outcome:
    return same_equation(statement, residual(given["2.10"], {effective_brownian.g0: g}), given.definitions("2.12"))


def steady_velocity(statement: Any, given: Given) -> Outcome:
    material = {D_t(u): given["material-derivative"].rhs.xreplace({blank: u})}
    return identity(statement, given.definitions("2.12", "velocity") | material)


def _two_scale(given: Given, formula: sp.Expr, old: Field, new: Any) -> sp.Expr:
    scales = given.definitions("slow-variables")
    variables = dict(
        zip(SLOW, [*components(scales[slow]), components(scales[t1]), components(scales[t2])], strict=True)
    )
    return sp.expand(change_variables(formula, components(old), components(new), variables))


def generator_parts(given: Given, meanings: dict[Any, Any]) -> dict[Any, Any]:
    """`meanings`, with those of L₀, L₁ and L₂ added."""

    def rule(action: Any) -> Any:
        return lambda value: components(action, meanings | {blank: value})

    return meanings | {left.operator: rule(right) for left, right in equalities(given["3.3c"])}


def operators(statement: Any, given: Given) -> Outcome:
    if [left for left, _ in equalities(statement)] != [part(blank) for part in GENERATOR]:
        return refuted("the line does not give the three operators in turn")
    rate = components(D(g, t))
    expanded = _two_scale(given, sp.expand(rate - residual(given["3.1"], STEADY)), g, TRIAL)
    return all_of(
        equal(right, coefficient(expanded, delta, order), STEADY | {blank: TRIAL})
        for order, (_, right) in enumerate(equalities(statement))
    ).after("The chain rule turns the right side of (3.1) into a polynomial in δ.")


def hierarchy_at(order: int) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        ansatz = given["3.2"].rhs.xreplace({dots: sp.S.Zero})
        expanded = _two_scale(given, residual(given["3.1"], STEADY), g, ansatz)
        return at_order(statement, expanded, delta, order, generator_parts(given, STEADY))

    return check


def adjoint(statement: Any, given: Given) -> Outcome:
    trial = Field("f", (x, y))
    paired = components(density * L0(trial), generator_parts(given, STEADY))
    derived = sp.expand(variational_derivative(paired, components(trial)))
    name, formula, source = statement.args
    return all_of(
        equal(name, L0_adjoint(density)),
        equal(formula, derived, STEADY),
        averages_to_zero(derived - components(source, STEADY), (x, y)),
    ).after("Every derivative of f in ⟨φ† L₀f⟩ is integrated by parts, which leaves f times", derived)


def adjoint_equation(given: Given, meanings: dict[Any, Any]) -> sp.Expr:
    return residual(sp.Eq(*given["3.4"].args[1:], evaluate=False), meanings)


def under_the_average(value: Any) -> Any:
    """What is averaged, in a formula that is linear in averages and is otherwise the same all over the cell."""

    def of_entry(entry: sp.Expr) -> sp.Expr:
        means = {mean: sp.Dummy() for mean in entry.atoms(AppliedUndef) if mean.name.endswith("average")}
        flat = entry.xreplace(means)
        if flat.free_symbols & {x, y} or (means and sp.Poly(flat, *means.values()).total_degree() > 1):
            raise ValueError("the formula is not a sum of averages with constant coefficients")
        return flat.xreplace({dummy: mean.args[0] for mean, dummy in means.items()})

    return each(of_entry, value)


CURRENT = drift + Vector(D(Field("chi", (x, y)), y), -D(Field("chi", (x, y)), x))
STATIONARY = {u_e: (CURRENT + grad(density) / Pe) / density}
UNIT_MEAN = {components(density): 1 + div(Field("q", (x, y), rank=1))}


def _mean_is_zero(value: Any) -> Outcome:
    return averages_to_zero(each(lambda entry: sp.expand(components(sp.expand(entry), UNIT_MEAN)), value), (x, y))


@remembered
def _is_stationary(given: Given) -> Outcome:
    """The general solution does satisfy (3.4) and the normalisation, and its constant is the drift (3.6)."""
    means = (under_the_average(residual(given[id], STATIONARY)) for id in ("normalisation", "3.6"))
    return all_of(vanishes(adjoint_equation(given, STATIONARY)), map(_mean_is_zero, means))


def same_average(given: Given, printed: Any, derived: Any) -> Outcome:
    """Is a printed formula the average of a derived one? Both are evaluated with the meanings `STATIONARY`."""
    outcome = all_of(_is_stationary(given), _mean_is_zero(under_the_average(printed) - derived))
    return outcome.after("For the general solution φ† of (3.4), the two sides differ by a divergence.")


def _weighted(given: Given, id: str, meanings: dict[Any, Any]) -> sp.Expr:
    return components(density) * residual(given[id], generator_parts(given, STATIONARY) | meanings)


def first_average(statement: Any, given: Given) -> Outcome:
    return same_average(given, residual(statement, STATIONARY), _weighted(given, "3.3a", {}))


def remainder(statement: Any, given: Given) -> Outcome:
    meanings = generator_parts(given, STEADY)
    return same_equation(statement, residual(given["3.3a"], meanings) - residual(given["3.5"]), meanings)


def cell_problem(statement: Any, given: Given) -> Outcome:
    meanings = generator_parts(given, STEADY)
    equation = sp.expand(residual(given["3.7"], meanings | given.definitions("corrector")))
    slopes = components(grad(g0, slow))
    derived = stack(equation.coeff(slope) for slope in slopes)
    outcome = all_of(vanishes(equation - derived @ slopes), same_equation(statement, derived, meanings))
    return outcome.after("(3.7) must hold for every slow gradient, so the coefficient of each component vanishes.")


@remembered
def _second_order(given: Given) -> sp.Expr:
    """(3.3b) times φ†, with the corrector for g₁, and its change in t₁ taken from (3.5)."""
    weighted = _weighted(given, "3.3b", given.definitions("corrector"))
    slopes, rate = components(grad(g0, slow)), components(given["3.5"].rhs)
    return weighted.xreplace(dict(zip((s.diff(t1) for s in slopes), gradient(rate, (X1, X2)), strict=True)))


def tensor(statement: Any, given: Given) -> Outcome:
    spreading = D(g0, t2) - div(dot(D_e, grad(g0, slow)), slow)
    printed = components(spreading, STATIONARY | definitions(statement))
    return all_of(equal(statement.lhs, D_e), same_average(given, printed, _second_order(given)))


def second_average(statement: Any, given: Given) -> Outcome:
    return same_average(given, residual(statement, STATIONARY | given.definitions("3.10")), _second_order(given))


def reconstituted(statement: Any, given: Given) -> Outcome:
    derived = delta * residual(given["3.5"]) + delta**2 * residual(given["3.9"])
    return equal(_two_scale(given, residual(statement), envelope, g0), derived)


def passive_density(statement: Any, given: Given) -> Outcome:
    meanings = given.definitions("steady-velocity", "velocity") | definitions(*statement.args)
    mean = residual(given["normalisation"], meanings | {average: lambda value: value})
    return all_of(map(vanishes, [adjoint_equation(given, meanings), *entries(mean)]))
