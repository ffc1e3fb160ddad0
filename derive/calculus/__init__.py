"""Operators on generic functions that print as on paper and evaluate with `.doit()`.

>>> psi = Field("psi", of=(x, y))
>>> incompressibility = div(Vector(D(psi, y), -D(psi, x)))
>>> incompressibility.doit()
0
"""

from derive.calculus.evaluation import components, evaluate
from derive.calculus.nodes import Apply, At, Field, Operator, Quoted, Vector, blank
from derive.calculus.operators import D, d_by_d, det, div, dot, grad, interval, laplacian, norm, outer, x, y
from derive.calculus.printing import latex
from derive.calculus.statements import All, Approx, Asymptotic, Chain, For, MapsTo, Within, definitions

__all__ = [
    "All",
    "Apply",
    "Approx",
    "Asymptotic",
    "At",
    "Chain",
    "D",
    "Field",
    "For",
    "MapsTo",
    "Operator",
    "Quoted",
    "Vector",
    "Within",
    "blank",
    "components",
    "d_by_d",
    "definitions",
    "det",
    "div",
    "dot",
    "evaluate",
    "grad",
    "interval",
    "laplacian",
    "latex",
    "norm",
    "outer",
    "x",
    "y",
]
