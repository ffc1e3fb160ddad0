"""§5: Z beside 1, and the physical form of St Pe."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from derive.calculus import components, definitions
from derive.calculus.statements import parts
from derive.kernel import Given, Outcome, Witness, all_of, holds, identity, refuted, same_dimensions, undecided
from derive.kernel.balls import enclose, shown
from derive.kernel.crosscheck import cross_checked, shown_zero
from derive.kernel.dimensions import LENGTH, MASS, TEMPERATURE, TIME
from derive.paper.checks.invariant_density import sampled, side_of_zero
from derive.paper.checks.model import fluid_mass, particle_mass, stokes_drag
from derive.paper.notation import Pe, St, U, Z, diffusion, radius, tau

mass, m_p, m_f, boltzmann, temperature = (sp.Symbol(name, positive=True) for name in ("m", "m_p", "m_f", "k_B", "T"))

ROOM = "20 °C, and an effective density of 1000 kg/m³"
_IN_SI = {
    boltzmann: sp.Rational("1.380649e-23"),  # exact, by the definition of the kelvin
    temperature: sp.Rational("293.15"),
    mass: 1000 * 4 * sp.pi * radius**3 / 3,
}
_DIMENSIONS = {
    St: 1, Pe: 1, U: LENGTH / TIME, tau: TIME, diffusion: LENGTH**2 / TIME, mass: MASS, m_p: MASS,
    boltzmann: MASS * LENGTH**2 / TIME**2 / TEMPERATURE, temperature: TEMPERATURE,
}  # fmt: skip


def beside_one(statement: Any, given: Given) -> Outcome:
    cases = [case.args for case in parts(statement)]
    slope = given["z-decreases"]
    falls = slope.gts == 0

    def argument() -> Iterator[Outcome]:
        for relation, where in cases:
            side = side_of_zero(where)
            if side is None:
                yield undecided("the argument needs the sign of α")
                return
            excess = components(Z - given["z-at-zero"].rhs) * (-side if falls else side)
            step = "Z decreases, and is 1 at α = 0."
            yield shown_zero(components(relation.gts - relation.lts) - excess, step)

    explicit = given.definitions("4.12")
    return cross_checked(all_of(sampled(relation, explicit, where) for relation, where in cases), argument())


def stokes_peclet(statement: Any, given: Given) -> Outcome:
    return identity(statement, given.definitions("stokes-number", "peclet-number"))


def _sphere(given: Given) -> dict[Any, Any]:
    return given.definitions("stokes-time", "density-parameter") | {m_p: particle_mass, m_f: fluid_mass}


def effective_mass(statement: Any, given: Given) -> Outcome:
    outcome = identity(statement, _sphere(given) | {mass: tau * stokes_drag})
    return outcome.after("The Stokes time is this mass over the drag coefficient", stokes_drag)


def einstein(statement: Any, given: Given) -> Outcome:
    free = boltzmann * temperature / stokes_drag
    meanings = _sphere(given) | given.definitions("effective-mass") | {diffusion: free}
    outcome = all_of(same_dimensions(statement, _DIMENSIONS), identity(statement, meanings))
    return outcome.after("A sphere's diffusivity is the thermal energy over its drag coefficient:", free)


def arrhenius(statement: Any, given: Given) -> Outcome:
    meanings = given.definitions("stokes-number", "peclet-number", "einstein")
    return all_of(same_dimensions(statement, _DIMENSIONS), identity(statement, meanings))


def at_room_temperature(statement: Any, given: Given) -> Outcome:
    if components(statement.lhs) != components(given["5.3"].lhs):
        return undecided("(5.3) gives only St Pe")
    true = components(given["5.3"].rhs, _IN_SI)
    ratio = components(statement.rhs) / true
    for point in ({radius: 1, U: 1}, {radius: sp.Rational(1, 1000), U: sp.Rational(1, 10)}):
        ball = enclose(ratio, point).real
        if abs(ball - 1) * 10 > 1:
            return refuted(
                Witness("the ratio of the estimate to (5.3) is not near 1", ratio, point, shown(enclose(ratio, point))),
                "interval",
            )
    if ratio.free_symbols or not abs(ball - 1) * 10 < 1:
        return undecided("the ratio of the estimate to (5.3) is not a constant near 1")
    return holds("interval", f"(5.3) gives the coefficient {shown(enclose(true, {radius: 1, U: 1}), 3)}")


def thresholds(statement: Any, given: Given) -> Outcome:
    (threshold,) = sp.solve(components(given["5.3"].rhs, _IN_SI) - 1, U)

    def judge(estimate: Any, case: Any) -> Outcome:
        size = components(definitions(case)[radius])
        ball = enclose(threshold, {radius: size})
        decade = (ball.real.log_base(10) + 0.5).floor().unique_fmpz()
        found = f"St Pe = 1 at {shown(ball, 2)} m/s"
        if decade is None or estimate.lhs != U:
            return undecided(found)
        if components(estimate.rhs) != sp.Integer(10) ** int(decade):
            return refuted(Witness(found, None, {radius: size}), "interval")
        if not (size.is_positive and sp.log(size, 10).is_integer):
            return undecided(f"{found}, but the radius is not itself a power of ten")
        return holds("interval", found)

    return all_of(judge(*case.args) for case in parts(statement))
