"""The predictions against simulated particles, which know nothing of the derivation.

Paths are chaotic, so a processor that rounds differently draws, in effect, another sample. Twice a 95% half-width has
the level 99.99%, and each run is long enough for its control to lie about four more standard errors outside, so that a
verdict does not hang on the sample.
"""

from typing import Any

from sympy import Abs, Eq, Rational, pi, sqrt

import numerics
from derive.calculus import Approx, Field, Operator
from derive.findings import simulations_histogram as histogram
from derive.kernel import Given, Section, remembered
from derive.methods import simulated
from derive.paper.notation import Pe, St, Z, alpha, beta, c, density_0, inside, level, soward
from derive.paper.simulated_values import sampled
from derive.paper.solved_values import brownian, langevin

D_passive = Field("D_passive", latex=r"\overline{D}_{\text{passive}}")
D_brownian = Field("D_brownian", latex=r"\overline{D}_{\text{Brownian}}")
D_langevin = Field("D_langevin", latex=r"\overline{D}_{\text{Langevin}}")
D_kramers = Field("D_kramers", latex=r"\overline{D}_{\text{Kramers}}")
D_cell = Field("D_cell", latex=r"\overline{D}_{\text{cell}}")
height = Field("histogram", (level,), latex="p")
over_bin = Operator("over_bin", r"\left\langle #1 \right\rangle_{\text{bin}}")

# The relative error granted to the asymptotic formula, whose next terms are of order 1/Pe and α/Pe.
FINITE_PE = (1 + Abs(alpha) / 10) / Pe
DENSITY = ["4.8", "4.11a", "4.11b", "4.11c"]
SECONDS = 600


def values(given: Given, at: dict[Any, float]) -> dict[Any, Any]:
    full = given.full
    return {
        D_passive: lambda: sampled(full, at[Pe]),
        D_brownian: lambda: sampled(full, at[Pe], at[St], at[beta]),
        D_langevin: lambda: sampled(full, at[Pe], at[St], at[beta], "langevin"),
        D_kramers: lambda: langevin(at[Pe], at[St], at[beta]),
        D_cell: lambda: brownian(at[Pe], at[St] * at[Pe] * (1 - at[beta])),
        soward: lambda: float(numerics.soward()),
        Z: lambda value: float(numerics.Z(value)),
    }


@remembered
def _density(given: Given) -> dict[Any, Any]:
    return given.definitions(*DENSITY)


def binned(given: Given, at: dict[Any, float]) -> dict[Any, Any]:
    return {
        **_density(given),
        height: lambda psi: histogram.heights(at[alpha], 16384 if given.full else 4096)[histogram.bin_of(psi)],
        over_bin: lambda formula: histogram.mean_over_bin(formula, at[alpha], histogram.bin_of(at[level])),
        Z: lambda value: float(numerics.Z(value)),
    }


def points(*rows: tuple[float, float, float]) -> list[dict[Any, float]]:
    return [dict(zip((Pe, St, beta), row, strict=True)) for row in rows]


# fmt: off
with Section(
    "Tests on simulated particles",
    "The derivation takes formal steps that no algebra can justify, so its results are tested on simulated particles. "
    "The simulation uses neither Z nor the cell problem. A prediction must lie inside a 99.99% interval, and a control "
    "that is known to be wrong must lie outside it.",
    novel=True,
) as section:
    without_inertia = 2 * soward * Pe ** Rational(-1, 2)
    section.claim(
        "simulated-passive", "Passive particles, which follow (1.3), spread as (1.2) predicts.",
        Approx(D_passive, without_inertia),
        conditions=["tested at Pe = 100 and 1000"], note="The control has ½ in place of Soward's constant.",
        check=simulated(values, control=1 / sqrt(Pe), at=[{Pe: 100}, {Pe: 1000}], rtol=1 / Pe),
        near="1.2", seconds=SECONDS,
    )
    section.claim(
        "simulated-heavy", "Heavy particles that follow (2.11) spread faster, as (1.5) predicts.",
        Approx(D_brownian, without_inertia / Z(alpha)),
        conditions=["tested at α = 10 and 100, with Pe = 1000"], note="The control is the formula without 1/Z.",
        check=simulated(values, control=without_inertia, at=points((1000, 0.01, 0), (1000, 0.1, 0)), rtol=FINITE_PE),
        uses=["1.6"], near="1.5", seconds=SECONDS,
    )
    section.claim(
        "simulated-light", "Light ones spread more slowly, as (1.5) predicts.",
        Approx(D_brownian, without_inertia / Z(alpha)),
        conditions=["tested at α = −3 with Pe = 1000, and at α = −10 with Pe = 100"],
        note="The control is the formula without 1/Z.",
        check=simulated(values, control=without_inertia, at=points((1000, 0.003, 2), (100, 0.1, 2)), rtol=FINITE_PE),
        uses=["1.6"], near="1.5", seconds=SECONDS,
    )
    section.claim(
        "simulated-langevin",
        "Particles that follow the Langevin model (1.4) spread as its cell problem in position and velocity predicts.",
        Approx(D_langevin, D_kramers),
        conditions=[Eq(Pe, 100), Eq(St, Rational(1, 5)), Eq(beta, 0)],
        note="This is an independent witness of the Kramers solver. The control is the cell problem of the effective "
        "Brownian model (2.11).",
        check=simulated(values, control=D_cell), near="2.11", seconds=SECONDS,
    )
    section.claim(
        "simulated-isodense", "Isodense particles that follow (1.4) spread as passive ones do, despite their inertia.",
        Approx(D_langevin, D_passive),
        conditions=[Eq(Pe, 1000), Eq(St, Rational(1, 10)), Eq(beta, 1)],
        note="Terms of order St² are allowed for. The control is what (1.5) predicts for β = 0.99.",
        check=simulated(values, control=D_passive / Z(1), rtol=St**2), near="2.13", seconds=SECONDS,
    )
    predicted = over_bin(c(level) * density_0(level)) / pi**2
    # At larger |α| the emptiest bin has too few visits for its error to be normal.
    bins = [{alpha: value, level: (k + 0.5) / histogram.BINS} for value in (5, -5) for k in range(histogram.BINS)]
    section.claim(
        "simulated-density", "The histogram of |ψ| over particles is the density (4.8), weighted by the orbital time.",
        Approx(height(level), predicted),
        conditions=[*inside, "tested in each of ten bins at α = 5 and −5, with Pe = 1000"],
        note="The intervals have the level 99.99% for ten bins together, and 1% is added for finite Pe and the time "
        "step. The control, which every bin must reject, is a density that is higher by a third.",
        check=simulated(binned, control=4 * predicted / 3, at=bins, widths=2.3, rtol=0.01),
        uses=DENSITY, near="4.8", seconds=SECONDS,
    )
