"""The predictions against simulated particles, which know nothing of the derivation."""

from sympy import Rational, pi

from derive.calculus import Approx, Asymptotic
from derive.kernel import Section
from derive.paper.checks import simulated as check
from derive.paper.checks import simulated_density
from derive.paper.checks.simulated import D_brownian, D_langevin, D_passive
from derive.paper.checks.simulated_density import histogram
from derive.paper.notation import Pe, Z, alpha, c, density_0, level, soward

LANGEVIN = ["1.4a", "1.4b"]
SECONDS = 600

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
        "simulated-passive", "Passive particles spread as (1.2) predicts.",
        Approx(D_passive, without_inertia),
        conditions=["Pe = 100 and 1000"],
        check=check.passive, uses=["1.2", "1.3"], near="1.2", seconds=SECONDS,
    )
    section.claim(
        "simulated-heavy", "Heavy particles spread faster, as (1.5) predicts.",
        Approx(D_brownian, without_inertia / Z(alpha)),
        conditions=["α = 10 and 100 at Pe = 1000"],
        check=check.heavy, uses=["1.5", "1.6", "2.11", "4.12"], near="1.5", seconds=SECONDS,
    )
    section.claim(
        "simulated-light", "Light particles spread more slowly, as (1.5) predicts.",
        Approx(D_brownian, without_inertia / Z(alpha)),
        conditions=["α = −3 at Pe = 1000, and α = −10 at Pe = 100"],
        check=check.light, uses=["1.5", "1.6", "2.11", "4.12"], near="1.5", seconds=SECONDS,
    )
    section.claim(
        "simulated-gap", "The Langevin model spreads particles about 2% faster than the effective Brownian one.",
        Approx(D_langevin / D_brownian - 1, Rational(1, 50)),
        conditions=["St = 0.1, Pe = 1000 and β = 0"],
        check=check.gap, uses=[*LANGEVIN, "2.11", "3.10"], near="2.11", seconds=SECONDS,
    )
    section.claim(
        "simulated-limit", "The gap between the two models shrinks as St falls, until it cannot be seen.",
        Asymptotic(D_langevin, D_brownian),
        conditions=["St = 0.2, 0.1 and 0.02, at Pe = 1000 and β = 0"],
        check=check.closing_gap, uses=[*LANGEVIN, "2.11", "3.10"], near="2.11", seconds=SECONDS,
    )
    section.claim(
        "simulated-isodense", "Isodense particles spread as passive ones do, although they have inertia.",
        Approx(D_langevin, D_passive),
        conditions=["β = 1, St = 0.1 and Pe = 1000"],
        check=check.isodense, uses=[*LANGEVIN, "1.3", "4.12"], near="2.13", seconds=SECONDS,
    )
    section.claim(
        "simulated-density", "The histogram of |ψ| over particles is the density (4.8), weighted by the orbital time.",
        Approx(histogram(level), c(level) * density_0(level) / pi**2),
        conditions=["α = 5 and −5 at Pe = 1000", "averaged over each of ten bins"],
        check=simulated_density.fills_the_bins, uses=["2.11", "4.8", "4.9", "4.11a", "4.11b", "4.11c"], near="4.8",
        seconds=SECONDS,
    )
