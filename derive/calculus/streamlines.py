"""Integrals round the closed level curves of a stream function. Only the rules for streamlines evaluate them."""

from typing import Any

import sympy as sp

from derive.calculus.nodes import Applied, Field, Operator
from derive.calculus.operators import div, grad, norm, x, y
from derive.calculus.tensors import NotationError

_TEMPLATES = {
    "along_ds": r"\oint_{#2} \mathrm{d}s\, &1",
    "along_dl": r"\oint_{#2} \mathrm{d}l\, &1",
    "over_inside": r"\iint_{D_{#2}} \mathrm{d}\boldsymbol{x}\, &1",
    "over_lower_side": r"\iint^{#2} \mathrm{d}x\,\mathrm{d}y\, &1",
}


class Contour(Operator):
    """One `kind` of integral over a family of streamlines. Its operands are the integrand and the level."""

    kind: str
    family: "Streamlines"

    def __new__(cls, kind: str, family: "Streamlines") -> "Contour":
        contour: Any = Operator.__new__(cls, f"{kind}_{family.stream.name}", _TEMPLATES[kind])
        contour.kind, contour.family = kind, family
        return contour

    def __call__(self, integrand: Any, at: Any = None) -> Applied:
        return Applied(self, integrand, self.family.level if at is None else at)


class Streamlines:
    """The closed curves `stream` = `level` round one maximum of the stream function, whose value there is `peak`.

    `ds` integrates round a curve in time, at the speed |∇ψ|, and `dl` in arclength. `inside` integrates over the area
    that the curve encloses, and `below` over the area between it and some fixed curve further out.

    >>> from derive.calculus import latex
    >>> psi, level = Field("psi", (x, y)), sp.Symbol("h", real=True)
    >>> print(latex(Streamlines(psi, level).ds(x**2)))
    \\oint_{h} \\mathrm{d}s\\, x^{2}
    """

    def __init__(self, stream: Field, level: sp.Symbol, peak: Any = None) -> None:
        if not isinstance(stream, Field) or stream.rank or stream.of != (x, y):
            raise NotationError("a stream function is a scalar Field of (x, y)")
        if not isinstance(level, sp.Symbol) or level in (x, y):
            raise NotationError("the level of a streamline is a symbol other than x and y")
        self.stream, self.level = stream, level
        self.peak = None if peak is None else sp.sympify(peak, strict=True)
        self.ds, self.dl, self.inside, self.below = (Contour(kind, self) for kind in _TEMPLATES)
        self.normal = Field("n", rank=1, value=grad(stream) / norm(grad(stream)))
        self.curvature = Field("k", value=-div(self.normal))
