"""The letters of (5.4) and of appendix D."""

import sympy as sp

from derive.calculus import Field, Operator, Statement, x, y
from derive.paper.notation import Pe, alpha, level

# Diffusivities: as a function of Pe and α, and the two that one experiment compares.
D_of = Field("D_of", (Pe, alpha), latex=r"\overline{D}")
D_inertial = Field("D_inertial", latex=r"\overline{D}_{\alpha}")
D_passive = Field("D_passive", latex=r"\overline{D}_{0}")

# Streamlines: where b vanishes, the change of ψ in one orbit, and the streamline on which a particle ends.
psi_1, psi_2 = Field("psi_1"), Field("psi_2")
shift = Field("shift", (level,), latex=r"\Delta\psi")
fate = Field("fate", (level,), latex=r"\psi_{\infty}")
turning = Field("turning", (x, y), latex=r"\oint_{\text{anticlockwise}} \boldsymbol{u} \cdot \mathrm{d}\boldsymbol{x}")
sign = Operator("sign", r"\operatorname{sign} @1", sp.sign)


class Iff(Statement):
    """Each of two statements implies the other."""

    sign = r"\quad\Leftrightarrow\quad"
