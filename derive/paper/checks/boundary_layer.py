"""§4.2: the change to the boundary layer's coordinates, which gives the Childress problem."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp

from derive.calculus import At, Field, Operator, components, interval, x, y
from derive.calculus.chain_rule import change_variables
from derive.calculus.nodes import Applied
from derive.calculus.statements import equalities, parts
from derive.kernel import (
    Given,
    Outcome,
    all_of,
    equal,
    refuted,
    remembered,
    residual,
    same_equation,
    undecided,
    vanishes,
)
from derive.kernel.claim import Check
from derive.kernel.crosscheck import shown_zero
from derive.kernel.orders import coefficient
from derive.paper.checks.cellular import any_flow, cell_side, the_flow
from derive.paper.checks.corrector import interior
from derive.paper.checks.streamlines import speed
from derive.paper.notation import Theta, epsilon, layer, sigma, u, zeta

along_path = Operator("along_path", r"\int_0^{l} \mathrm{d}l\, &1")
circulation = Field("sigma", (x, y))


def _rate(given: Given, flow: dict[Any, Any]) -> sp.Expr:
    """u·∇σ, from the definition of σ."""
    return components(given.definitions("4.19")[sigma], flow | {along_path: lambda value: value * speed(given, flow)})


def in_layer_coordinates(given: Given, formula: sp.Expr, old: Field = Theta, new: Any = layer) -> sp.Expr:
    """An evaluated formula for a generic flow, with Θ(x, y) = Θ₀(σ, ζ). Of σ, only u·∇σ is known."""
    flow, along = any_flow(given), components(circulation)
    across = components(given.definitions("4.19")[zeta])
    return with_known_rate(
        given, change_variables(formula, components(old), components(new), {sigma: along, zeta: across}), flow
    )


def with_known_rate(given: Given, formula: sp.Expr, flow: dict[Any, Any]) -> sp.Expr:
    along, velocity = components(circulation), components(u, flow)
    slope = (_rate(given, flow) - velocity[1] * along.diff(y)) / velocity[0]
    return sp.expand(formula.xreplace({along.diff(x): slope}))


class Side(NamedTuple):
    """A side of the quarter-cell: the coordinate that is fixed on it, at what value, and its range of σ."""

    coordinate: sp.Symbol
    value: sp.Expr
    start: sp.Expr
    end: sp.Expr
    last_corner: tuple[Any, Any]


@remembered
def sides(given: Given) -> list[Side]:
    """Clockwise from the origin."""
    flow, side, run = the_flow(given), cell_side(given), sp.Symbol("l", positive=True)
    velocity = sp.Matrix(components(u, flow))
    path, found, start = [sp.Matrix(corner) for corner in [(0, 0), (0, side), (side, side), (side, 0), (0, 0)]], [], 0
    for first, last in pairwise(path):
        direction = (last - first) / side
        here = dict(zip((x, y), first + run * direction, strict=True))
        slope = sp.simplify((_rate(given, flow) * velocity.dot(direction) / velocity.dot(velocity)).subs(here))
        gain = sp.integrate(slope, run)
        if sp.simplify(gain.diff(run) - slope) != 0 or velocity.subs(here).dot(direction[::-1, :]) != 0:
            raise ValueError("a side of the square is not a streamline")
        fixed = 0 if direction[0] == 0 else 1
        found.append(
            Side((x, y)[fixed], first[fixed], start, start + gain.subs(run, side) - gain.subs(run, 0), tuple(last))
        )
        start = found[-1].end
    return found


def corners(statement: Any, given: Given) -> Outcome:
    reached = {side.last_corner: side.end for side in sides(given)}

    def judge(place: Any, value: Any) -> Outcome:
        corner = tuple(map(components, place.args[2]))
        return equal(value, reached[corner]) if corner in reached else refuted(f"{corner} is not a corner")

    outcome = all_of(judge(*pair) for pair in equalities(statement))
    return outcome.after(
        "The speed is integrated along each side, against the flow. The whole turn is", sides(given)[-1].end
    )


def heat_equation(statement: Any, given: Given) -> Outcome:
    flow = any_flow(given)
    leading = coefficient(in_layer_coordinates(given, residual(given["4.15"], flow)), epsilon, 0)
    derived = sp.cancel(leading / -_rate(given, flow))
    step = "For a generic ψ, the terms of order 1 in (4.15) are |u|² times"
    return same_equation(statement, derived).after(step, derived)


Walls = dict[tuple[Any, Any], sp.Expr]


def spans(where: Any) -> list[tuple[Any, Any]]:
    """The intervals in σ ∈ [a, b] ∪ [c, d]."""
    if where.lhs != sigma:
        raise ValueError("the range is not one of σ")
    found = [tuple(map(components, node.operands)) for node in where.atoms(Applied) if node.operator == interval]
    return sorted(found, key=sp.default_sort_key)


def walls(*statements: Any) -> Walls:
    """What lines like (4.20b) and (4.20c) set to zero, for each range of σ."""
    return {
        span: residual(part.lhs) for statement in statements for part in parts(statement) for span in spans(part.rhs)
    }


@remembered
def _derived_walls(given: Given) -> Walls:
    """(4.16) on each side. Across the wall ζ changes faster than σ, by 1/ε, so a normal derivative is one in ζ."""
    found = {}
    for side in sides(given):
        for left, right in equalities(given["4.16"]):
            formula, coordinates, point = left.args
            if point[coordinates.index(side.coordinate)] == side.value:
                condition = in_layer_coordinates(given, components(formula) - components(right))
                leading = coefficient(condition, epsilon, -1)
                condition = leading.as_independent(zeta, as_Add=False)[1] if leading != 0 else condition
                found[side.start, side.end] = components(At(condition, (sigma, zeta), (sigma, 0)))
    return found


def is_held(condition: sp.Expr) -> bool:
    return not condition.has(sp.Derivative)


def wall_conditions(*, held: bool) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        printed = walls(statement)
        derived = {span: condition for span, condition in _derived_walls(given).items() if is_held(condition) == held}
        if printed.keys() != derived.keys():
            return refuted(f"these conditions apply for σ in {' and '.join(str(list(span)) for span in derived)}")
        outcome = all_of(_same_condition(printed[span], derived[span]) for span in derived)
        return outcome.after("Each condition of (4.16) is carried to the range of σ that its side covers.")

    return check


def _same_condition(printed: sp.Expr, derived: sp.Expr) -> Outcome:
    return vanishes((printed - derived).doit())


def half_turn(statement: Any, given: Given) -> Outcome:
    """If the map takes the problem into itself, the solution is its own image."""
    ((left, right),) = equalities(statement)
    place, depth = map(components, left.args[2])
    factor, turn = components(right) / components(layer), sides(given)[-1].end
    shift, conditions = place - sigma, walls(given["4.20b"], given["4.20c"])
    if not factor.is_number or left.args[0] != layer:
        return undecided("only a map of the coordinates, with a constant factor on Θ₀, is judged")
    rate = sp.Symbol("k", positive=True)
    wave = sp.exp(rate**2 * sigma + rate * zeta)

    def steps() -> Iterator[Outcome]:
        yield vanishes(residual(given["4.20a"], {layer: wave}))
        yield vanishes(residual(given["4.20a"], {layer: wave.subs({sigma: place, zeta: depth}, simultaneous=True)}))
        if depth != zeta or not shift.is_number or not 0 <= shift < turn:
            yield undecided("only a shift of σ by less than a turn is judged")
            return
        for (start, end), condition in conditions.items():
            image = conditions.get(((start + shift) % turn, (start + shift) % turn + end - start))
            if image is None or is_held(image) != is_held(condition):
                yield refuted(f"the shift does not carry the side [{start}, {end}] to one of its kind")
            elif is_held(condition):
                yield equal(_held_value(image), factor * _held_value(condition))

    return all_of(steps()).after("The map carries the heat equation, and the condition on each side, into themselves.")


def _held_value(condition: sp.Expr) -> sp.Expr:
    (value,) = sp.solve(condition, components(layer(sigma, 0)))
    return value


def far_field(statement: Any, given: Given) -> Outcome:
    constant = sp.Symbol("C", real=True)
    (value,) = sp.solve(residual(given["layer-symmetry"], {layer: constant}), constant)
    flat = residual(given["interior-constant"], {interior: constant})
    function, variable, place, _ = statement.lhs.args
    if (components(function), variable, place) != (components(layer), zeta, sp.oo):
        return undecided("only the limit of Θ₀ far from the wall is judged")
    step = "Far from the wall Θ₀ matches a constant, which the symmetry must leave unchanged."
    return all_of(shown_zero(flat, step), equal(statement.rhs, value))
