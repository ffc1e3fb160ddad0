"""Appendix B. Each step is an exact argument from the line before, with the solved Childress problem as its witness."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from derive.calculus import Operator, components
from derive.kernel import Given, Outcome, Witness, all_of, equal, holds, refuted, residual, undecided
from derive.kernel.balls import enclose, shown
from derive.kernel.claim import Check
from derive.kernel.crosscheck import by_range, cross_checked, same_integrands, shown_zero
from derive.kernel.divergence import variational_derivative
from derive.paper.checks import childress_solved
from derive.paper.checks.boundary_layer import is_held, sides, spans, walls
from derive.paper.notation import dissipation, layer, sigma, soward, zeta

dirichlet_beta = Operator(
    "dirichlet_beta", r"\beta\left(#1\right)", lambda s: (sp.zeta(s, sp.S(1) / 4) - sp.zeta(s, sp.S(3) / 4)) / 4**s
)

THETA = components(layer)
ACROSS = sp.Tuple(zeta, 0, sp.oo)
heat = sp.Function("M", real=True)  # ∫Θ₀ dζ, as a function of σ


def series(statement: Any, given: Given) -> Outcome:
    """β(s) is by definition Σ (−1)ⁿ (2n + 1)⁻ˢ. Its value comes from Hurwitz's zeta function, as a second witness."""
    import mpmath

    printed = components(given.definitions("B2")[soward])
    (total,) = printed.atoms(sp.Sum)
    n = total.variables[0]
    with mpmath.workdps(30):
        summed = sp.Rational(
            str(mpmath.nsum(sp.lambdify(n, total.function, "mpmath"), [total.limits[0][1], mpmath.inf]))
        )
    gap = enclose(components(statement.rhs) - printed.xreplace({total: summed}))
    if not abs(gap) < 1e-25:
        return refuted(Witness("the series, summed with acceleration, differs", value=shown(gap)), "numerical")

    def by_definition(s: sp.Expr) -> sp.Expr:
        return sp.Sum((-1) ** n * (2 * n + 1) ** -s, (n, 0, sp.oo))

    argument = [
        equal(statement.lhs, soward),
        shown_zero(components(statement.rhs, {dirichlet_beta: by_definition}) - printed),
    ]
    witness = holds("numerical", "the accelerated series and Hurwitz's zeta function agree to 25 digits")
    return cross_checked(witness, argument).after("The series is, term by term, the one that defines β.")


def _witnessed(argument: Callable[[Any, Given], Iterator[Outcome]]) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        return cross_checked(childress_solved.step(statement, given), argument(statement, given))

    return check


def _on_the_wall(formula: sp.Expr) -> sp.Expr:
    return formula.subs(zeta, 0)


def _same(printed: Any, derived: sp.Expr) -> Outcome:
    return same_integrands(_canonical(components(printed)), _canonical(derived))


def _canonical(formula: sp.Expr) -> sp.Expr:
    """With one name for each derivative of Θ₀ at a point, however SymPy holds it."""

    def named(node: sp.Expr) -> sp.Expr:
        inner = node
        values: dict[Any, Any] = {}
        while isinstance(inner, sp.Subs):
            values |= dict(zip(inner.variables, inner.point, strict=True))
            inner = inner.expr
        orders = [inner.variables.count(argument) for argument in inner.expr.args]
        return sp.Function(f"Theta_{orders[0]}{orders[1]}")(*(argument.subs(values) for argument in inner.expr.args))

    jets = [node for node in formula.atoms(sp.Subs, sp.Derivative) if node.has(THETA.func)]
    return formula.xreplace({node: named(node) for node in jets})


@_witnessed
def by_parts(statement: Any, given: Given) -> Iterator[Outcome]:
    ((limits, integrand),) = by_range(components(given["B1"].rhs)).items()
    primitive = THETA * THETA.diff(zeta)
    yield shown_zero(
        given["interior-zero"].rhs, "This vanishes far from the wall, and its derivative is taken out:", primitive
    )
    derived = sp.Integral(integrand - primitive.diff(zeta), *limits) - sp.Integral(_on_the_wall(primitive), *limits[1:])
    yield all_of(equal(limits[0][1], 0), equal(statement.lhs, dissipation), _same(statement.rhs, derived))


def _heat_equation(given: Given) -> dict[Any, Any]:
    curvature = THETA.diff(zeta, 2)
    (value,) = sp.solve(residual(given["4.20a"]), curvature)
    return {curvature: value}


@_witnessed
def bulk_vanishes(statement: Any, given: Given) -> Iterator[Outcome]:
    ((limits, integrand),) = by_range(residual(statement)).items()
    along = integrand.xreplace(_heat_equation(given))
    turn = sp.Tuple(sigma, sides(given)[0].start, sides(given)[-1].end)
    if limits != (ACROSS, turn) or along.has(THETA.diff(zeta)) or components(along, {THETA: 0}) != 0:
        yield undecided("the integral is not one of a derivative in σ over a whole turn")
    yield shown_zero(variational_derivative(along, THETA), "By (4.20a) the integrand is a derivative in σ:", along)


@_witnessed
def through_the_walls(statement: Any, given: Given) -> Iterator[Outcome]:
    terms, zero = by_range(components(given["B3"].rhs)), by_range(residual(given["bulk-vanishes"]))
    for limits, integrand in zero.items():
        yield shown_zero(sp.cancel(terms.pop(limits) / integrand).diff(sigma, zeta))
    ((limits, integrand),) = terms.items()
    conditions = walls(given["4.20b"], given["4.20c"])
    lengths = {end - start for start, end in conditions}
    yield shown_zero(sum(end - start for start, end in conditions) - (limits[0][2] - limits[0][1]))
    total = sp.S.Zero
    for (start, _), condition in conditions.items():
        known = _canonical(components(layer(sigma, 0)) if is_held(condition) else condition)
        (value,) = sp.solve(_canonical(condition), known)
        total += _canonical(integrand).subs(known, value).subs(sigma, sigma + start)
    yield shown_zero(len(lengths) - 1, "The condition on each side is put in, and each side is moved to the first.")
    yield all_of(equal(statement.lhs, dissipation), _same(statement.rhs, sp.Integral(total, (sigma, 0, lengths.pop()))))


@_witnessed
def heat_balance(statement: Any, given: Given) -> Iterator[Outcome]:
    ((curvature, rate),) = _heat_equation(given).items()
    primitive = THETA.diff(zeta)
    yield shown_zero(
        primitive.diff(zeta) - curvature, "(4.20a) is integrated across the layer, where the slope dies out."
    )
    yield _same(statement.lhs - statement.rhs, sp.Integral(rate, ACROSS) + _on_the_wall(primitive))


def _in_terms_of_heat(formula: Any) -> sp.Expr:
    """With M(σ) for the integral of Θ₀ across the layer."""
    total = sp.S.Zero
    for limits, integrand in by_range(components(formula)).items():
        profiles = {call: heat(call.args[0]) for call in integrand.atoms(THETA.func) if call.args[1] == zeta}
        linear = sp.expand(integrand.xreplace(profiles))
        is_linear = limits == (ACROSS,) and not linear.has(zeta) and sp.Poly(linear, *profiles.values()).is_homogeneous
        if limits and not (is_linear and sp.Poly(linear, *profiles.values()).is_linear):
            raise ValueError("an integral is not a sum of profiles across the layer")
        total += linear if limits else integrand
    return total


def _slope_by_heat(given: Given) -> tuple[Any, Any]:
    """The slope at the wall, and what it is in terms of M."""
    balance = by_range(residual(given["heat-balance"]))
    slope = _canonical(_on_the_wall(THETA.diff(zeta)))
    (value,) = sp.solve(
        balance[(ACROSS,)].xreplace({THETA.diff(sigma): heat(sigma).diff(sigma)}) + _canonical(balance[()]), slope
    )
    return slope, value


@_witnessed
def at_the_corners(statement: Any, given: Given) -> Iterator[Outcome]:
    (((limits,), integrand),) = by_range(components(given["B4"].rhs)).items()
    slope, value = _slope_by_heat(given)
    factor = value / heat(sigma).diff(sigma)
    primitive = _canonical(integrand).replace(slope.func, lambda place, _: factor * heat(place))
    derived = primitive.subs(sigma, limits[2]) - primitive.subs(sigma, limits[1])
    yield equal(statement.lhs, dissipation)
    yield shown_zero(
        _in_terms_of_heat(statement.rhs) - derived, "With M(σ) for the heat in the layer, (B4) is", derived
    )


def _heat_at_the_corners(given: Given, constant_on: list[tuple[Any, Any]]) -> dict[Any, Any]:
    """M at each corner, from Soward's integral, the half-turn, periodicity, and its being constant on some ranges."""
    places = [side.start for side in sides(given)]
    turn = sides(given)[-1].end
    half_turn = given["layer-symmetry"]
    shifted = _in_terms_of_heat(sp.Integral(half_turn.lhs - half_turn.rhs, ACROSS))
    soward_integral = given["B2"].args[0]
    equations = [
        _in_terms_of_heat(soward_integral.lhs - soward_integral.rhs),
        heat(turn) - heat(0),
        *(shifted.subs(sigma, place) for place in places[:3]),
        *(heat(end) - heat(start) for start, end in constant_on),
    ]
    (solution,) = sp.solve(equations, [heat(place) for place in [*places, turn]], dict=True)
    return solution


def constant_heat(statement: Any, given: Given) -> Outcome:
    equation, where = statement.args
    conditions = walls(given["4.20b"], given["4.20c"])
    insulated = [span for span, condition in conditions.items() if not is_held(condition)]
    known = _heat_at_the_corners(given, insulated)
    for start, end in spans(where):
        change = (heat(end) - heat(start)).xreplace(known)
        if change != 0 and not change.has(heat):
            return refuted(Witness(f"the heat changes between σ = {start} and σ = {end}", change))
        for low, high in (
            span for span in conditions if span not in insulated and max(span[0], start) < min(span[1], end)
        ):
            return refuted(f"Θ₀ is extreme on the side [{low}, {high}], so by Hopf's lemma heat passes through it")
    if spans(where) != insulated:
        return undecided("the ranges are not the insulated sides")
    slope, value = _slope_by_heat(given)
    printed = by_range(residual(equation))
    if printed.pop((ACROSS,), 0) != THETA.diff(sigma):
        return undecided("only the rate of change of the heat is judged")
    silent = all_of(shown_zero(_canonical(conditions[span]) - slope) for span in insulated)
    outcome = all_of(silent, equal(sum(printed.values()), 0))
    return outcome.after("On those sides the slope at the wall is zero by (4.20c), and it equals", value)


@_witnessed
def eight_times(statement: Any, given: Given) -> Iterator[Outcome]:
    known = _heat_at_the_corners(given, spans(given["heat-constant"].rhs))
    derived = _in_terms_of_heat(given["B5"].rhs).xreplace(known)
    yield equal(statement.lhs, dissipation)
    step = "The heat at σ = 0, 2, 4 and 6 is"
    for member in statement.args[1:]:
        yield shown_zero(_in_terms_of_heat(member).xreplace(known) - derived, step, tuple(known.values())[:4])
        step = ""
