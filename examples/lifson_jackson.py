"""The Lifson–Jackson diffusivity of a particle in any periodic potential.

Run it with: python -m derive.report examples/lifson_jackson.py --out lifson-jackson
"""

from sympy import Eq, exp, symbols

from derive.calculus import Average, D, Field, Scales, dots, t, x
from derive.kernel import Derivation, Section
from derive.methods import averaged, averages, matching, order, solvability

delta, T, L = symbols("delta T L", positive=True)  # T is the temperature, and L the period
X, tau = symbols("X tau", real=True)
U, chi = Field("U", [x]), Field("chi", [x])
g, g0, g2 = Field("g", [x, t]), Field("g_0", [X, tau]), Field("g_2", [x, X, tau])
mean = Average(x, period=L)
EXPANDED = ("backward", "scales", "ansatz")

with Section("Diffusion in a periodic potential", "Over many periods, barriers and wells only slow it.") as section:
    section.assume(
        "backward", "The backward equation of an overdamped particle.",
        Eq(D(g, t), -D(U, x) * D(g, x) + T * D(g, x, 2)), reason="It is the model.",
    )
    section.assume(
        "scales", "Long lengths and times.", Scales(Eq(X, delta * x), Eq(tau, delta**2 * t)), reason="A definition.",
    )
    section.assume(
        "ansatz", "The corrections are periodic in x.",
        Eq(g, g0 + delta * chi * D(g0, X) + delta**2 * g2 + dots), reason="It is an ansatz.",
    )
    section.claim(
        "first-order", "The terms of order δ.", Eq((T * D(chi, x, 2) - D(U, x) * (1 + D(chi, x))) * D(g0, X), 0),
        check=order(1, delta, *EXPANDED),
    )
    flux = exp(-U / T) * (1 + D(chi, x))
    section.claim("cell", "They vanish for any slope.", Eq(D(flux, x), 0), check=matching("first-order", of=D(g0, X)))
    section.claim("constant", "So this flux is the same everywhere.", Eq(flux, mean(flux)), check=averages("cell"))
    section.claim(
        "flux", "Its value follows, since χ is periodic.", Eq(mean(flux), 1 / mean(exp(U / T))),
        check=averaged("constant", over=mean, weight=exp(U / T)),
    )
    section.claim(
        "lifson-jackson", "The terms of order δ², weighted by Boltzmann's factor, leave a diffusion.",
        Eq(D(g0, tau), T / (mean(exp(U / T)) * mean(exp(-U / T))) * D(g0, X, 2)),
        check=solvability(2, delta, *EXPANDED, over=mean, weight=exp(-U / T)), uses=["flux"],
    )

derivation = Derivation("The Lifson–Jackson diffusivity", [section], conclusion="lifson-jackson")
