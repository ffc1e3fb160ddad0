"""Taylor dispersion in a pipe, with one slip planted in line 4.

Run it with: python -m derive.report examples/taylor_pipe.py --out taylor
"""

from sympy import Eq, Integral, symbols

from derive.calculus import All, At, D, Field, Operator
from derive.kernel import Derivation, Section, solves

r, Pe = symbols("r Pe", positive=True)
u = Field("u", of=[r])  # the axial velocity
B = Field("B", of=[r])  # how the concentration varies across the pipe
D_eff = Field("D_eff")
mean = Operator("mean", r"\left\langle #1 \right\rangle", lambda f: Integral(2 * r * f, (r, 0, 1)))

with Section(
    "Taylor dispersion",
    "A solute spreads along a pipe faster than diffusion alone would spread it. Lengths are in pipe radii, and "
    "Pe is the radius times the mean speed, over the diffusivity.",
) as section:
    section.assume(
        "1", "The flow is Poiseuille's.",
        Eq(u, 2 * (1 - r**2)),
        reason="It is the model.",
    )
    section.claim(
        "2", "Its mean speed is 1.",
        Eq(mean(u), 1),
        uses=["1"],
    )
    section.assume(
        "3", "After a long time, diffusion across the pipe balances the shear, and nothing crosses the wall.",
        All(Eq(D(r * D(B, r), r) / r, Pe * (u - 1)), Eq(At(D(B, r), [r], [1]), 0)),
        reason="It is Taylor's approximation, for times long beside that of diffusion across the pipe.",
        uses=["2"],
    )
    section.claim(
        "4", "This profile solves it.",
        Eq(B, Pe * (r**2 / 4 - r**4 / 4)),
        correction=Eq(B, Pe * (r**2 / 4 - r**4 / 8)),
        reaches="Nothing: line 6 was worked out with the right profile.",
        check=solves("3"), uses=["3"],
    )
    section.assume(
        "5", "The effective diffusivity adds the flux that the profile carries.",
        Eq(D_eff, 1 - Pe * mean((u - 1) * B)),
        reason="It is a definition.",
    )
    section.claim(
        "6", "The result of Taylor and Aris.",
        Eq(D_eff, 1 + Pe**2 / 48),
        uses=["4", "5"],
    )

derivation = Derivation("Taylor dispersion in a pipe", [section], conclusion="6")
