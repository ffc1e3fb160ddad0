"""Operators on generic functions that print as on paper and evaluate with `.doit()`.

>>> psi = Field("psi", of=(x, y))
>>> incompressibility = div(Vector(D(psi, y), -D(psi, x)))
>>> incompressibility.doit()
0
"""

from derive.calculus.averages import Average, GaussianAverage
from derive.calculus.coordinates import Cartesian, Coordinates, Cylindrical, Polar, Spherical
from derive.calculus.evaluation import components, evaluate
from derive.calculus.formal import Scales, Wiener, d, density_of, dimension, dots, dt, expectation, t
from derive.calculus.nodes import Apply, At, Field, Operator, Quoted, Vector, blank
from derive.calculus.operators import (
    D,
    cross,
    curl,
    d_by_d,
    det,
    div,
    dot,
    grad,
    interval,
    laplacian,
    norm,
    outer,
    transpose,
    x,
    y,
    z,
)  # fmt: skip
from derive.calculus.printing import latex
from derive.calculus.statements import (
    All,
    Approx,
    Asymptotic,
    Chain,
    Decays,
    For,
    MapsTo,
    Statement,
    Tends,
    Within,
    big_o,
    definitions,
    little_o,
)  # fmt: skip
from derive.calculus.streamlines import Streamlines
from derive.calculus.tensors import NotationError

__all__ = [
    "All",
    "Apply",
    "Approx",
    "Asymptotic",
    "At",
    "Average",
    "Cartesian",
    "Chain",
    "Coordinates",
    "Cylindrical",
    "D",
    "Decays",
    "Field",
    "For",
    "GaussianAverage",
    "MapsTo",
    "NotationError",
    "Operator",
    "Polar",
    "Quoted",
    "Scales",
    "Spherical",
    "Statement",
    "Streamlines",
    "Tends",
    "Vector",
    "Wiener",
    "Within",
    "big_o",
    "blank",
    "components",
    "cross",
    "curl",
    "d",
    "d_by_d",
    "definitions",
    "density_of",
    "det",
    "dimension",
    "div",
    "dot",
    "dots",
    "dt",
    "evaluate",
    "expectation",
    "grad",
    "interval",
    "laplacian",
    "latex",
    "little_o",
    "norm",
    "outer",
    "t",
    "transpose",
    "x",
    "y",
    "z",
]
