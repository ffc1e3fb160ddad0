"""The letters of appendix C."""

import sympy as sp

from derive.calculus import Field, Operator
from derive.paper import notation
from derive.paper.notation import level

F = Field("F", (level,))
mean = Operator(  # of a function of ψ over a quarter-cell, in which the area between two streamlines is c dψ
    "cell_mean", r"\left\langle #1 \right\rangle", lambda h: sp.Integral(notation.c * h, (level, 0, 1)) / sp.pi**2
)
greatest_F = sp.Integral(notation.b(level) / notation.a(level), (level, 0, 1))
x = sp.Symbol("x", positive=True)
x_of = Field("x_of", (level,), latex="x")
w = Field("w", (x,))
c = Field("c_end", latex="c")
I_0, I_1 = Field("I_0"), Field("I_1")
euler = Field("gamma_E", latex=r"\gamma_{\mathrm{E}}", value=sp.EulerGamma)
lambert = Operator("W_lower", r"W_{-1}\left(#1\right)", lambda value: sp.LambertW(value, -1))
