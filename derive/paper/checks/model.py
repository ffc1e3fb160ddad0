"""§1: the scales of the flow, and the constants of (1.4b) from Newton's law for a sphere."""

from typing import Any

import sympy as sp

from derive.calculus import components, dot, x, y
from derive.calculus.tensors import entries
from derive.kernel import Given, Outcome, all_of, equal, inequality, remembered, same_dimensions, undecided, vanishes
from derive.kernel.dimensions import LENGTH, TIME
from derive.kernel.equation import residual
from derive.paper.notation import (
    D_t, Pe, St, U, V, W, beta, d, diffusion, dt, length, nu, psi, radius, rho_f, rho_p, tau, u,
)  # fmt: skip

fluid_mass = 4 * sp.pi * radius**3 * rho_f / 3
particle_mass = 4 * sp.pi * radius**3 * rho_p / 3
added_mass = fluid_mass / 2
stokes_drag = 6 * sp.pi * rho_f * nu * radius


@remembered
def _peak_speed(given: Given) -> tuple[sp.Expr, Outcome]:
    """The speed at the middle of a cell's side, and the proof that it is nowhere exceeded."""
    speed_squared = components(dot(u, u), given.definitions("1.1", "velocity"))
    peak = speed_squared.subs({x: sp.pi * length / 2, y: 0})
    squares = (sp.sin(x / length) * sp.sin(y / length)) ** 2 + (sp.cos(x / length) * sp.cos(y / length)) ** 2
    bound = vanishes(peak - speed_squared - peak * squares)
    return sp.sqrt(peak), bound.after("The squared speed falls short of its peak by a sum of squares:", peak * squares)


def flow_scales(statement: Any, given: Given) -> Outcome:
    speed, period = statement.args
    stream = components(psi, given.definitions("1.1"))
    peak, bound = _peak_speed(given)
    return all_of(bound, equal(speed.rhs, peak), (equal(period.rhs, sp.periodicity(stream, z)) for z in (x, y)))


def reference_time(statement: Any, given: Given) -> Outcome:
    dimensions = {components(statement.lhs): TIME, U: LENGTH / TIME, length: LENGTH}
    return all_of(same_dimensions(statement, dimensions), equal(statement.rhs, length / _peak_speed(given)[0]))


def peclet_number(statement: Any, given: Given) -> Outcome:
    scaled = diffusion * given["reference-time"].rhs / length**2
    return all_of(equal(statement.lhs, Pe), equal(1 / statement.rhs, scaled))


@remembered
def _coefficients(given: Given) -> tuple[sp.Expr, sp.Expr]:
    """The relaxation time in (1.4b), and the share of the fluid's acceleration that the particle takes up."""
    change, forcing = sp.symbols("change forcing")
    equation = entries(residual(given["1.4b"], {d(V): [change, 0], D_t(u): [forcing, 0], d(W): [0, 0], dt: 1}))[0]
    (rate,) = sp.solve(equation, change)
    return -1 / rate.diff(components(V)[0]), rate.diff(forcing)


def density_parameter(statement: Any, given: Given) -> Outcome:
    definition, bounds = statement.args
    share = (fluid_mass + added_mass) / (particle_mass + added_mass)
    low, high = bounds.rhs.operands
    if not inequality(sp.Lt(sp.diff(share, rho_p).factor(), 0, evaluate=False)):
        return undecided("the share was not shown to be monotonic")
    return all_of(
        equal(_coefficients(given)[1], share, {beta: definition.rhs}),
        equal(low, sp.limit(share, rho_p, sp.oo)),
        equal(high, share.subs(rho_p, 0)),
    ).after("The pressure gradient and the added mass together give this share of the fluid's acceleration:", share)


def stokes_time(statement: Any, given: Given) -> Outcome:
    relaxation = (particle_mass + added_mass) / stokes_drag
    outcome = equal(statement.rhs, relaxation, given.definitions("density-parameter"))
    return outcome.after("Mass, added mass included, over the Stokes drag 6πρνr:", sp.factor(relaxation))


def stokes_number(statement: Any, given: Given) -> Outcome:
    return equal(_coefficients(given)[0], tau / given["reference-time"].rhs, {St: statement.rhs})
