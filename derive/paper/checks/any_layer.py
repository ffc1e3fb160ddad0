"""The boundary layer of any square cell: exactly, and against the cell problem."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import components, x, y
from derive.kernel import Given, Outcome, agrees, all_of, converges, equal, identity, refuted, residual, vanishes
from derive.kernel.orders import coefficient
from derive.paper.checks.flow_evidence import Stream, factor, flow_of, measured, solved, stream_of
from derive.paper.notation import a, alpha, dissipation, epsilon, layer, psi, sigma, u_e, zeta
from derive.paper.notation_of_flows import along, generator, stretched_dissipation

SLOWER = "sin x sin y - (sin 3x sin y + sin x sin 3y)/10"  # a(0) = 16/3
FASTER = "sin x sin y + (sin 3x sin y + sin x sin 3y)/20"  # a(0) = 28/3

_length = sp.Symbol("a_0", positive=True)


def leading_order(statement: Any, given: Given) -> Outcome:
    meanings = {name: meaning for name, meaning in given.definitions("4.1").items() if name != psi}
    coordinates = {sigma: components(along), zeta: components(psi) / epsilon}

    def total(value: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        return value.diff(variable) + sum(value.diff(name) * of.diff(variable) for name, of in coordinates.items())

    def apply(value: sp.Expr) -> sp.Expr:
        pairs = zip(components(u_e, meanings), (x, y), strict=True)
        return sum(speed * total(value, at) + epsilon**2 * total(total(value, at), at) for speed, at in pairs)

    whole = components(statement.lhs, {generator: apply})
    return all_of(
        (vanishes(coefficient(whole, epsilon, order)) for order in (-2, -1)),
        equal(coefficient(whole, epsilon, 0), statement.rhs, meanings),
    ).after("𝓛₀ = uₑ·∇ + ε²∇² is applied by the chain rule, for a generic ψ, and the terms free of ε are kept.")


def stretched(statement: Any, given: Given) -> Outcome:
    solution, energy = statement.args
    field = components(solution.rhs, {a(0): _length})
    calls = [call for call in field.atoms(AppliedUndef) if call.func == components(layer).func]
    if len(calls) != 1:
        return refuted("the solution is not made from Childress's")
    (call,) = calls
    lengthwise, crosswise = call.args[0].diff(sigma), call.args[1].diff(zeta)
    heat, theta = residual(given["4.20a"]), components(layer)
    stretch = {
        theta.diff(sigma): lengthwise * theta.diff(sigma),
        theta.diff(zeta, 2): crosswise**2 * theta.diff(zeta, 2),
    }
    # 𝒦 integrates a squared derivative in ζ over σ and ζ.
    gain = crosswise**2 / (lengthwise * crosswise)
    return all_of(
        equal(components(solution.lhs).args[0], sigma),
        equal(field, call).after("The values on the boundary are unchanged."),
        equal(call.args[0], 8 * sigma / _length).after("The corners, a(0)/4 apart, go to those of (4.20b)."),
        equal(call.args[1], abs(crosswise) * zeta),
        vanishes(heat.xreplace(stretch) - lengthwise * heat).after(
            "The heat equation is only multiplied by", lengthwise
        ),
        identity(energy, {a(0): _length, stretched_dissipation: gain * dissipation}),
    )


def diffusivity(statement: Any, given: Given) -> Outcome:
    gain = given["stretched-layer"].args[1].rhs / dissipation
    exact = equal(statement.rhs, given["1.5"].rhs * gain, {a(0): _length})
    cases: list[tuple[Stream, float, float]] = [(SLOWER, 1e5, 3.0), (FASTER, 1e4, -2.0)]
    outcome = all_of(
        exact.after("By (4.23), D is proportional to 𝒦."), (_against_cell(statement, *case) for case in cases)
    )
    if not outcome:
        return outcome
    second, pes = stream_of(given, "D1"), (1e3, 1e4, 1e5)
    errors = [solved(second, pe, 0.0).value / _predicted(statement, second, pe, 0.0) - 1 for pe in pes]
    slowly = converges([1 / pe for pe in pes], errors, 0.5)
    return all_of(outcome, slowly.after(f"For (D1) the error is {errors[0]:.1%} at Pe = 1000, and falls as Pe^(−1/2)."))


def _predicted(statement: Any, stream: Stream, pe: float, value: float) -> float:
    from numerics import soward

    circulation = flow_of(stream).cells[0].circulation
    known = {"Pe": pe, "alpha": value, "S": float(soward()), "Z": lambda at: factor(stream, at)}
    return measured(components(statement.rhs, {a(0): _length}), known | {_length.name: circulation})


def _against_cell(statement: Any, stream: Stream, pe: float, value: float) -> Outcome:
    predicted, found = _predicted(statement, stream, pe, value), solved(stream, pe, value).value
    step = (
        f"For ψ = {flow_of(stream)} at α = {value:g}, Pe = {pe:g}: {predicted:.5g}, and the cell problem {found:.5g}."
    )
    return agrees(predicted, found, 3).after(step)


def exponent(statement: Any, given: Given) -> Outcome:
    """A factor of a power of log α is left over, so the slopes near their limit slowly."""
    stream, values = stream_of(given, "D1"), (1e8, 1e10, 1e12)
    known = [{alpha.name: value, "Z": lambda at: factor(stream, at)} for value in values]
    left, right = ([sp.exp(measured(side, point)) for point in known] for side in statement.args)
    return converges(right, left, 1.0, tolerance=0.08)
