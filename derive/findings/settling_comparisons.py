"""The laws for settling against the cell problems, and against simulated particles."""

from collections.abc import Callable
from typing import Any

from sympy import Eq, Rational, Symbol, oo, sqrt

import numerics
from derive.calculus import Approx, Asymptotic, Field, Tends
from derive.findings.settling import D_along, fall, holding, speed
from derive.findings.settling_values import Motion, from_cell_problem, from_particles, lag
from derive.kernel import Given, Section
from derive.methods import measured_order, simulated
from derive.paper.notation import Pe, St, Z, alpha
from numerics import settling

w = Symbol("w", positive=True)
layer_across, layer_along = Field("F_s", (w,), latex="F"), Field("G_s", (w,), latex="G")
D_across = Field("D_across", latex=r"\overline{D}_{\perp}")
fall_cell = Field("v_cell", latex=r"v_{\text{cell}}")
lag_langevin, lag_brownian = (
    Field(f"lag_{model}", latex=rf"\left\langle \sin 2y \right\rangle_{{\text{{{model}}}}}")
    for model in ("Langevin", "Brownian")
)
Point = dict[Any, float]

LIMIT = [Tends(Pe, oo), Eq(speed, w / sqrt(Pe))]
CASES = [{alpha: 5, w: 1}, {alpha: -3, w: 1}]
PECLETS = {Pe: [100, 200, 400]}
CASE = [Eq(Pe, 400), Eq(alpha, 5), Eq(w, 1), Eq(speed, Rational(1, 20))]
LOGARITHMS = 0.2  # by how much a logarithm in the error may bend a slope
SECONDS = 600


def _values(motion: Callable[[], Motion]) -> dict[Any, Any]:
    return {
        fall: lambda: motion().fall,
        D_along: lambda: motion().along,
        D_across: lambda: motion().across,
        Z: lambda value: float(numerics.Z(value)),
        holding: lambda value: settling.holding_over_z(value) * float(numerics.Z(value)),
        layer_across: settling.share_across,
        layer_along: settling.share_along,
    }


def cell_problem(given: Given, at: Point) -> dict[Any, Any]:
    return _values(lambda: from_cell_problem(at[Pe], at[alpha], at[w]))


def particles(given: Given, at: Point) -> dict[Any, Any]:
    solved = {fall_cell: lambda: from_cell_problem(at[Pe], at[alpha], at[w]).fall}
    return _values(lambda: from_particles(given.full, at[Pe], at[alpha], at[w])) | solved


def both_models(given: Given, at: Point) -> dict[Any, Any]:
    return {
        lag_langevin: lambda: lag(1 / at[St], at[St], at[speed], True),
        lag_brownian: lambda: lag(1 / at[St], at[St], at[speed], False),
    }


# fmt: off
with Section(
    "Tests of the settling laws",
    "Each law is measured by its order against the cell problem with gravity, at α = 5 and −3, and is tested on "
    "particles that follow the Langevin model. F and G are the shares of the boundary layer, from the Childress "
    "problem with its streams offset at the corners. Soward and Childress (1990) treat it for passive particles.",
    novel=True,
) as section:
    section.claim(
        "settling-velocity-solved", "The effective velocity puts particles where the Langevin model does.",
        Asymptotic(lag_brownian, lag_langevin),
        conditions=[Tends(St, 0), Eq(speed, 2)],
        note="Here β = 0 and St Pe = 1. The new term of the drift shifts the flow by St W, which changes D only at "
        "second order. It changes this moment of the density at leading order.",
        check=measured_order(both_models, along={St: [0.08, 0.06, 0.045]}, error=St**2), near="2.11", seconds=SECONDS,
    )
    section.claim(
        "settling-velocity-simulated", "Particles fall at the speed that the effective velocity gives.",
        Approx(fall, fall_cell),
        conditions=CASE, note="The control leaves inertia out of the effective velocity.",
        check=simulated(particles, control=speed), near="2.11", seconds=SECONDS,
    )
    section.claim(
        "settling-speed-solved", "The solved settling speed tends to W/Z, with an error that falls nearly like 1/Pe.",
        Asymptotic(fall, speed / Z(alpha)),
        conditions=LIMIT, near="1.5", seconds=SECONDS,
        check=measured_order(cell_problem, along=PECLETS, error=1 / Pe, at=CASES, tolerance=LOGARITHMS),
    )
    section.claim(
        "settling-speed-simulated", "Particles fall at that speed.",
        Approx(fall, speed / Z(alpha)),
        conditions=CASE, note="Terms of order α/Pe are allowed for. The control is the speed in still fluid.",
        check=simulated(particles, control=speed, rtol=alpha / Pe), near="1.5", seconds=SECONDS,
    )
    layer = layer_along(w) / (Z(alpha) * sqrt(Pe))
    along = Pe * (speed / Z(alpha)) ** 2 * holding(alpha) + layer
    section.claim(
        "settling-along-solved", "D along gravity tends to the shares of the vortices and of the layer, as quickly.",
        Asymptotic(D_along, along),
        conditions=LIMIT, near="1.5", seconds=SECONDS,
        check=measured_order(cell_problem, along=PECLETS, error=1 / Pe, at=CASES, tolerance=LOGARITHMS),
    )
    section.claim(
        "settling-along-simulated", "Particles spread along gravity at about the rate of the first term.",
        Approx(D_along, Pe * (speed / Z(alpha)) ** 2 * holding(alpha)),
        conditions=CASE, near="1.5", seconds=SECONDS,
        note="The second term is 11% of the first here, and is lost in the noise. The control has W in place of W/Z.",
        check=simulated(particles, control=Pe * speed**2 * holding(alpha), rtol=0.11),
    )
    section.claim(
        "settling-across-solved", "Across gravity only the layer counts, and inertia again enters as 1/Z.",
        Asymptotic(D_across, layer_across(w) / (Z(alpha) * sqrt(Pe))),
        conditions=LIMIT[:1], note="The error must fall at each step, and end below W.", near="1.5", seconds=SECONDS,
        check=measured_order(cell_problem, along=PECLETS, at=CASES, tolerance=0.05),
    )
