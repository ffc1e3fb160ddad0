"""The letters of appendix C, and the kinds of statement that limits need."""

import sympy as sp

from derive.calculus import Field, For, Operator
from derive.calculus.statements import Statement
from derive.paper.notation import level

F = Field("F", (level,))
x = sp.Symbol("x", positive=True)
w = Field("w", (x,))
c = Field("c_end", latex="c")
I_0, I_1 = Field("I_0"), Field("I_1")
euler = Field("gamma_E", latex=r"\gamma_{\mathrm{E}}", value=sp.EulerGamma)

lambert = Operator("W_lower", r"W_{-1}\left(#1\right)", lambda value: sp.LambertW(value, -1))
little_o = Operator("little_o", r"o\left(#1\right)")
and_so_on = Operator("and_so_on", r"#1\cdots", lambda value: value)


class TendsTo(Statement):
    """a → b, in the limit that the claim's conditions name."""

    sign = r"\to"


# These two extend `For` since, as with a range, no sign or factor put before the second part changes what is said.


class UpTo(For):
    """An equation, and the size of its remainder."""

    sign = "+"


class Proportional(For):
    """a/b tends to a constant that is not zero."""

    sign = r"\propto"
