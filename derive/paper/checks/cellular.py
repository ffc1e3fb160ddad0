"""The cellular flow, taken from (1.1): its potential, and its symmetries."""

from itertools import product
from typing import Any

import sympy as sp

from derive.calculus import components, definitions, x, y
from derive.calculus.tensors import each, gradient
from derive.kernel import Given, Outcome, all_of, equal, identity, remembered, undecided, vanishes
from derive.paper.notation import P, U, acceleration, length, potential, psi, u, u_e


@remembered
def stream_function(given: Given) -> sp.Expr:
    """(1.1), in the units of length and time that the paper chooses."""
    dimensional = components(psi, given.definitions("1.1")).subs({x: length * x, y: length * y}, simultaneous=True)
    return sp.cancel(dimensional * components(given["reference-time"].rhs) / length**2).subs({U: 1, length: 1})


def any_flow(given: Given) -> dict[Any, Any]:
    """uₑ, u and Pe as §4 has them, for a generic ψ."""
    scales = {name: value for name, value in given.definitions("scaling").items() if name != P}
    return scales | {name: given.definitions("4.1")[name] for name in (u_e, u)}


def the_flow(given: Given) -> dict[Any, Any]:
    return any_flow(given) | {psi: stream_function(given)}


@remembered
def cell_side(given: Given) -> sp.Expr:
    return sp.periodicity(stream_function(given), x) / 2


def effective_velocity(statement: Any, given: Given) -> Outcome:
    effective, fluid, stream = statement.args
    generic = given.definitions("steady-velocity", "velocity", "scaling", "1.6")
    return all_of(
        identity(effective, generic), identity(fluid, generic), identity(stream, {psi: stream_function(given)})
    )


@remembered
def _potential(given: Given) -> tuple[sp.Expr, Outcome]:
    """The potential of u·∇u that has mean zero, by integration, and the proof that it is one."""
    field = each(sp.trigsimp, components(acceleration, the_flow(given)))
    along_x = sp.integrate(field[0], x)
    found = along_x + sp.integrate(sp.simplify(field[1] - along_x.diff(y)), y)
    side = 2 * cell_side(given)
    found = sp.simplify(found - sp.integrate(found, (x, 0, side), (y, 0, side)) / side**2)
    proof = vanishes(gradient(found, (x, y)) - field)
    return found, proof.after("u·∇u is integrated in x and then in y, and the result differentiated again:", found)


def potential_flow(statement: Any, given: Given) -> Outcome:
    effective, shape = statement.args
    found, proof = _potential(given)
    return all_of(proof, identity(shape, {potential: found}), identity(effective, the_flow(given) | definitions(shape)))


def potential_extrema(statement: Any, given: Given) -> Outcome:
    meanings = {potential: given.definitions("4.2")[potential]}
    shape, waves = components(potential, meanings), sp.symbols("c_1:3")
    linear = shape.subs({sp.cos(2 * x): waves[0], sp.cos(2 * y): waves[1]})
    if linear.has(x, y) or sp.Poly(linear, *waves).total_degree() > 1:
        return undecided("the potential is not linear in cos 2x and cos 2y")
    values = [linear.subs(dict(zip(waves, ends, strict=True))) for ends in product((-1, 1), repeat=2)]
    lowest, highest, repeat = statement.args
    return all_of(
        equal(lowest.rhs, min(values), meanings),
        equal(highest.rhs, max(values), meanings),
        (equal(repeat.rhs, sp.periodicity(shape, z)) for z in (x, y)),
    ).after("Φ is linear in cos 2x and cos 2y, so it is extreme where each is ±1.")


@remembered
def symmetry_group(given: Given) -> list[sp.Matrix]:
    """The linear parts of those motions of the square lattice that carry uₑ into itself."""
    field, side = sp.Matrix(components(u_e, the_flow(given))), cell_side(given)
    turns = [
        sp.diag(*signs) * order for signs in product((1, -1), repeat=2) for order in (sp.eye(2), sp.eye(2)[::-1, :])
    ]

    def keeps(turn: sp.Matrix, shift: tuple[Any, ...]) -> bool:
        image = turn * sp.Matrix([x, y]) + sp.Matrix(shift)
        moved = field.subs({x: image[0], y: image[1]}, simultaneous=True)
        return (moved - turn * field).expand().is_zero_matrix is True

    return [turn for turn in turns if any(keeps(turn, shift) for shift in product((0, side), repeat=2))]
