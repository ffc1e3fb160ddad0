"""§2, worked from the model (1.4): Itô's formula, the generator, its expansion in ε, and the solution of that.

After the change of variables, Dₜu is kept as a generic field of its own. The algebra then holds whether the time in
the flow's arguments runs forward or backward.
"""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from derive.calculus import D, Field, Operator, Vector, blank, components, definitions, grad, x, y
from derive.calculus.statements import equalities
from derive.calculus.tensors import contract, differentiate, each, gradient, magnitude, stack
from derive.kernel import Given, Outcome, all_of, at_order, equal, identity, remembered, residual, same_equation
from derive.kernel.claim import Check
from derive.kernel.equation import proportional
from derive.kernel.orders import coefficient
from derive.kernel.verdict import refuted
from derive.paper.checks.stochastic import Diffusion, read_differential
from derive.paper.notation import D_t, P, St, V, X, epsilon, psi, t, u

p1, p2, t0, t1, t2 = sp.symbols("p_1 p_2 t_0 t_1 t_2", real=True)
TIMES = (t0, t1, t2)
p = Field("p", rank=1, value=Vector(p1, p2))
g = Field("g", (x, y, p1, p2, t))
g0 = Field("g_0", (x, y, *TIMES))
g1, g2, g3, g4 = TERMS = [Field(f"g_{n}", (x, y, p1, p2, *TIMES)) for n in range(1, 5)]
strain, rotation = (Field(name, (x, y, t), rank=2) for name in ("S", "Omega"))
frobenius = Operator("frobenius", r"\left\| #1 \right\|", magnitude)

SLIP = components(p)
FORCING = Field("A", (x, y, t0), rank=1)


def _unsteady(given: Given, time: sp.Symbol = t) -> dict[Any, Any]:
    """A generic incompressible flow."""
    return given.definitions("velocity") | {psi: Field("psi", (x, y, time))}


def _material(given: Given) -> dict[Any, Any]:
    """The same, with Dₜu written out."""
    return _unsteady(given) | {D_t(u): given["material-derivative"].rhs.xreplace({blank: u})}


def _multiscale(given: Given) -> dict[Any, Any]:
    return _unsteady(given, t0) | {D_t(u): FORCING}


def _scales(given: Given) -> dict[Any, Any]:
    return {name: value for name, value in given.definitions("scaling").items() if name != P}


def _velocity_of_slip(given: Given, meanings: dict[Any, Any]) -> Any:
    """V in terms of P, from the definition of P."""
    unknowns = list(components(V))
    slip = components(given.definitions("scaling")[P], meanings)
    (solution,) = sp.solve(list(slip - SLIP), unknowns, dict=True)
    return stack(solution[unknown] for unknown in unknowns)


def _same_process(statement: Any, variable: Field, derived: Diffusion, meanings: dict[Any, Any]) -> Outcome:
    printed = read_differential(statement, variable, meanings)
    return all_of(equal(printed.drift, derived.drift), equal(printed.noise, derived.noise))


def position_equation(statement: Any, given: Given) -> Outcome:
    derived = read_differential(given["1.4a"], X, {V: _velocity_of_slip(given, {})})
    return _same_process(statement, X, derived, {P: p})


@remembered
def slip_dynamics(given: Given) -> Diffusion:
    """(x, p) as a diffusion, from (1.4) by Itô's formula, with Dₜu left as a generic field."""
    flow = _unsteady(given) | _scales(given)
    forcing = Field("A", (x, y, t), rank=1)
    meanings = flow | {D_t(u): forcing}
    langevin = Diffusion.joint(
        read_differential(given["1.4a"], X, meanings), read_differential(given["1.4b"], V, meanings)
    )
    new = [x, y, *components(given.definitions("scaling")[P], flow)]
    changed = langevin.ito(new, [x, y, *components(V)], t)
    # ∂ₜu is eliminated in favour of Dₜu, and V in favour of P.
    rate = components(D(u, t), flow)
    rest = components(D_t(u), _material(given)) - rate
    swaps = dict(zip(components(V), _velocity_of_slip(given, flow), strict=True))
    for entry, value in zip(rate, components(forcing) - rest, strict=True):
        sign, jet = entry.as_coeff_Mul()
        swaps[jet] = value / sign
    return Diffusion(*(each(lambda entry: sp.expand(entry.xreplace(swaps)), part) for part in changed))


def _with_forcing(given: Given) -> dict[Any, Any]:
    return _unsteady(given) | {D_t(u): Field("A", (x, y, t), rank=1), P: p}


def slip_equation(statement: Any, given: Given) -> Outcome:
    drift, noise = slip_dynamics(given)
    outcome = _same_process(statement, P, Diffusion(drift[2:], noise[2:]), _with_forcing(given))
    return outcome.after("Itô's formula is applied to P(X, V, t) along (1.4), for a generic ψ(x, y, t).")


def backward_equation(statement: Any, given: Given) -> Outcome:
    function = components(g)
    derived = function.diff(t) - slip_dynamics(given).generator(function, [x, y, p1, p2])
    outcome = same_equation(statement, derived, _with_forcing(given))
    return outcome.after("The generator is built from the drift and the noise that Itô's formula gave.")


@remembered
def _expansion(given: Given) -> sp.Expr:
    """∂ₜg − (generator) g, with the ansatz in place."""
    series = components(g0 + sum(epsilon**n * term for n, term in enumerate(TERMS, start=1)))
    dynamics = Diffusion(*(each(lambda entry: entry.subs(t, t0), part) for part in slip_dynamics(given)))
    rate = sum(epsilon**n * differentiate(series, time) for n, time in enumerate(TIMES))
    return sp.expand(rate - dynamics.generator(series, [x, y, p1, p2]))


def hierarchy_at(order: int) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        return at_order(statement, _expansion(given), epsilon, order, _multiscale(given))

    return check


def hierarchy_at_second_order(statement: Any, given: Given) -> Outcome:
    general = {g1: _solution(given).terms[g1] + Field("h", (x, y, *TIMES))}
    derived = components(coefficient(_expansion(given), epsilon, 2), _as_functions(general))
    outcome = same_equation(statement, derived, _multiscale(given) | general)
    return outcome.after("g₁ is any solution of (2.5a) that is smooth at p = 0; the other terms are generic.")


def _as_functions(terms: dict[Field, Any]) -> dict[Any, Any]:
    """Meanings for fields, keyed so that they apply to a formula that is already in components."""
    return {components(field): value for field, value in terms.items()}


@dataclass(frozen=True)
class _Solution:
    terms: dict[Field, sp.Expr]
    rates: dict[sp.Symbol, sp.Expr]


def _eliminate_rates(formula: sp.Expr, rates: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Replace each time derivative of g₀ that is already known."""
    swaps = {}
    for jet in formula.atoms(sp.Derivative):
        known = [time for time in rates if time in jet.variables]
        if jet.expr == components(g0) and known:
            others = list(jet.variables)
            others.remove(known[0])
            swaps[jet] = sp.diff(rates[known[0]], *others) if others else rates[known[0]]
    return _eliminate_rates(sp.expand(formula.xreplace(swaps)), rates) if swaps else sp.expand(formula)


@remembered
def _solution(given: Given) -> _Solution:
    """Solve the hierarchy. p·∇ₚ multiplies a monomial by its degree, so the part of degree 0 has to vanish alone."""
    solution = _Solution({}, {})
    for order, unknown in enumerate(TERMS, start=-1):
        equation = coefficient(_expansion(given), epsilon, order)
        function = components(unknown)
        friction = sp.cancel(equation.coeff(function.diff(p1)) / p1)
        source = components(
            equation - friction * contract(SLIP, gradient(function, SLIP)), _as_functions(solution.terms)
        )
        source = _eliminate_rates(source, solution.rates)
        if source.has(function):
            raise ValueError("the fast operator is not a multiple of p·∇ₚ")
        monomials = dict(sp.Poly(source, p1, p2).terms())
        constant = monomials.pop((0, 0), sp.S.Zero)
        if order >= 0:
            rate = components(g0).diff(TIMES[order])
            solution.rates[TIMES[order]] = sp.expand(rate - constant / constant.coeff(rate))
        elif constant != 0:
            raise ValueError("the leading order cannot be solved")
        solution.terms[unknown] = sp.expand(
            -sum(c * p1**i * p2**j / (friction * (i + j)) for (i, j), c in monomials.items())
        )
    return solution


def _solved_terms(statement: Any, given: Given, names: list[Field]) -> Outcome:
    if [left for left, _ in equalities(statement)] != names:
        return refuted("the line does not give the terms that these orders determine")
    outcome = identity(statement, _multiscale(given) | _solution(given).terms)
    return outcome.after("Each order is solved for its unknown by inverting p·∇ₚ, one monomial in p at a time.")


def first_corrections(statement: Any, given: Given) -> Outcome:
    return _solved_terms(statement, given, [g1, g2])


def third_correction(statement: Any, given: Given) -> Outcome:
    return _solved_terms(statement, given, [g3])


def solvable_at(order: int) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        rate = _solution(given).rates[TIMES[order]]
        outcome = same_equation(statement, components(g0).diff(TIMES[order]) - rate, _multiscale(given))
        return outcome.after("The part that does not depend on p must vanish by itself, which gives the rate:", rate)

    return check


def third_order_equation(statement: Any, given: Given) -> Outcome:
    solution = _solution(given)
    known = _as_functions({name: solution.terms[name] for name in (g1, g2)})
    derived = components(coefficient(_expansion(given), epsilon, 1), known)
    return same_equation(statement, _eliminate_rates(derived, {t0: solution.rates[t0]}), _multiscale(given))


def _slow_generator(given: Given) -> sp.Expr:
    return sp.expand(sum(epsilon**n * _solution(given).rates[time] for n, time in enumerate(TIMES)))


def reconstituted(statement: Any, given: Given) -> Outcome:
    rate = sp.Function("rate")(t)
    return same_equation(
        statement, rate - _slow_generator(given), _multiscale(given) | _scales(given) | {D(g0, t): rate}
    )


def effective_dynamics(statement: Any, given: Given) -> Outcome:
    process = read_differential(statement, X, _multiscale(given) | _scales(given))
    # The law of the motion leaves the sign of the noise open; St → 0 in (1.4) itself fixes it.
    flow = _unsteady(given) | _scales(given)
    overdamped = read_differential(given["1.4b"], V, flow).noise * components(St, flow)
    return all_of(
        equal(process.generator(components(g0), [x, y]), _slow_generator(given)), equal(process.noise, overdamped)
    ).after("The generator of this motion is compared with the one that the solved hierarchy gave.")


def passive_limit(statement: Any, given: Given) -> Outcome:
    motion, limit = statement.args
    reduced = residual(given["2.11"], definitions(limit))
    return all_of(proportional(residual(motion), reduced), proportional(residual(given["1.3"]), reduced))


def compression(statement: Any, given: Given) -> Outcome:
    flow = _material(given) | given.definitions("2.12")
    shear = components(grad(u), flow)
    return identity(statement, flow | {strain: (shear + shear.T) / 2, rotation: (shear - shear.T) / 2})


def isodense_drift(statement: Any, given: Given) -> Outcome:
    equation, case = statement.args
    return identity(equation, given.definitions("2.12") | definitions(case))
