"""The paper's limits against the cell problem, solved at finite Pe."""

from sympy import Eq, Integral, Rational, exp, log, oo, pi

from derive.calculus import All, Approx, Asymptotic, For, Quoted, Tends, big_o, x
from derive.findings.cell_problem_values import LEVELS, D_of_line, finely, on_a_streamline, over_the_layer, roughly
from derive.kernel import Section
from derive.methods import computed, measured_order
from derive.paper.notation import (
    D_bar, Pe, Z, a, alpha, b, density, epsilon, inner_level, inside, layer, level, psi, sigma, soward, varphi,
)  # fmt: skip

RISING = {Pe: [1e4, 1e5, 1e6]}
HEAVY_AND_LIGHT = [{alpha: 5}, {alpha: -5}]
# A logarithm in the error moves the measured order by a multiple of 1/log Pe, which is about 0.1 here.
WITH_A_LOGARITHM = 0.2

# fmt: off
with Section(
    "How good the formula is",
    "The cell problem (3.4) and (3.8) is solved by spectral elements up to Pe = 10⁶, with no expansion and no noise. "
    "The paper's limits must emerge from it. They do, and far sooner than the expansion promises.",
    novel=True,
) as section:
    without_inertia = 2 * soward * Pe ** Rational(-1, 2)
    section.claim(
        "1.2-solved", "With no inertia, the solved diffusivity tends to (1.2).",
        Asymptotic(D_bar, without_inertia),
        conditions=[Tends(Pe, oo), Eq(alpha, 0)],
        check=measured_order(finely, along=RISING, error=1 / Pe, tolerance=WITH_A_LOGARITHM), near="1.2",
    )
    section.claim(
        "1.5-solved", "For heavy particles and for light ones, it tends to (1.5).",
        Asymptotic(D_bar, without_inertia / Z(alpha)),
        conditions=[Tends(Pe, oo), "at fixed α, measured at 5 and −5"],
        check=measured_order(finely, along=RISING, error=1 / Pe, at=HEAVY_AND_LIGHT, tolerance=WITH_A_LOGARITHM),
        near="1.5",
    )
    weight = exp(-alpha * Integral(b(inner_level) / a(inner_level), (inner_level, 0, level)))
    on_streamlines = [point | {level: at} for point in HEAVY_AND_LIGHT for at in LEVELS]
    section.claim(
        "4.8-solved", "The solved density tends to (4.8).",
        Eq(density, 1 / Z(alpha) * weight + big_o(1 / Pe)),
        conditions=[Tends(Pe, oo), *inside, "at fixed α and ψ, measured at α = ±5 on ψ = 0.2, 0.5 and 0.8"],
        check=measured_order(on_a_streamline, along=RISING, at=on_streamlines),
        uses=["4.11a", "4.11b"], near="4.8",
    )
    section.claim(
        "layer-solved", "Near the separatrix the solved corrector tends to the solution of (4.20), whatever α is.",
        Eq(over_the_layer(2 * (varphi + x) / pi - 1 - layer(sigma, psi / epsilon)), big_o(log(Pe) / Pe)),
        conditions=[Tends(Pe, oo), "at fixed α, measured at 0 and ±5"],
        note="The maximum is over 60 points on the four sides, away from the corners, with ζ from 1/4 to 4.",
        check=measured_order(finely, along=RISING, at=[{alpha: 0}, *HEAVY_AND_LIGHT]), near="4.20",
    )
    heavy, light = D_of_line["5.1"] / D_bar, D_of_line["5.2"] / D_bar
    section.claim(
        "5.1-solved", "(5.1) gives the trend but not the value: at α = 1000 it is still too large by half.",
        All(
            For(Approx(heavy, Quoted("2.25")), Eq(alpha, 10)),
            For(Approx(heavy, Quoted("1.75")), Eq(alpha, 100)),
            For(Approx(heavy, Quoted("1.55")), Eq(alpha, 1000)),
        ),
        conditions=[Eq(Pe, 10_000)], check=computed(roughly), uses=["5.1"], near="5.1",
    )
    section.claim(
        "5.2-solved",
        "(5.2) comes within 10% between α = −10 and −20. It fails again, with (1.5), once |α|³ passes Pe².",
        All(
            For(Approx(light, Quoted("1.44")), Eq(alpha, -3), Eq(Pe, 1000)),
            For(Approx(light, Quoted("1.14")), Eq(alpha, -10), Eq(Pe, 1000)),
            For(Approx(light, Quoted("1.06")), Eq(alpha, -20), Eq(Pe, 1000)),
            For(Approx(light, Quoted("0.89")), Eq(alpha, -30), Eq(Pe, 100)),
        ),
        check=computed(roughly), uses=["5.2"], near="5.2",
    )
