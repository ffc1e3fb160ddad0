"""The letters of appendix D, and of this project's results for other flows."""

import sympy as sp

from derive.calculus import D, Field, Operator, x, y
from derive.calculus.statements import Statement
from derive.paper.notation import Pe, alpha, level, sigma, zeta

# Diffusivities: as a function of Pe and α, and the two that one experiment compares.
D_of = Field("D_of", (Pe, alpha), latex=r"\overline{D}")
D_inertial = Field("D_inertial", latex=r"\overline{D}_{\alpha}")
D_passive = Field("D_passive", latex=r"\overline{D}_{0}")

# Streamlines
psi_1, psi_2 = Field("psi_1"), Field("psi_2")
start = sp.Symbol("psi_start", positive=True)
shift = Field("shift", latex=r"\Delta\psi")
turning = Field("turning", latex=r"\oint_{\text{anticlockwise}} \boldsymbol{u} \cdot \mathrm{d}\boldsymbol{x}")
between = Operator("between", r"\left(#1, #2\right)")
sign = Operator("sign", r"\operatorname{sign} @1", sp.sign)

# The boundary layer of any flow
along = Field("along", (x, y), latex=r"\sigma")
generator = Operator("generator", r"\mathcal{L}_0 @1")
stretched_layer = Field("Theta_a", (sigma, zeta), latex=r"\Theta_{a}")
stretched_dissipation = Field("K_a", latex=r"\mathcal{K}_{a}")

# The criterion
s, eta, share = sp.symbols("s eta m", positive=True)
indicator = Field("chi")
highest = Operator("highest", r"\sup_{\alpha > 0} @1")
lowest = Operator("lowest", r"\min_{\psi} @1")

# The construction. A tilde marks the relabelled flow, on the streamline whose old label is ψ.
g = Field("g", (level,))
slope = Field("slope", (level,), latex="g'", value=D(g, level))
new_psi = Field("new_psi", (x, y), latex=r"\tilde{\psi}")
new_a, new_b, new_F = (Field(f"new_{name}", (level,), latex=rf"\tilde{{{name}}}") for name in "abF")
bump, J = Field("w", (level,)), Field("J", (level,))


class Iff(Statement):
    """Each of two statements implies the other."""

    sign = r"\quad\Leftrightarrow\quad"
