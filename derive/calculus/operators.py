"""Vector calculus. With no `wrt`, ∇ is that of the plane, with respect to the real symbols `x` and `y`.

It refuses a formula that has `z`, or another symbol named x or y. For space, see `derive.calculus.coordinates`.
"""

from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import tensors
from derive.calculus.coordinates import TEMPLATES, Cartesian, Coordinates, antisymmetric_part
from derive.calculus.nodes import Applied, Operator, Vector

x, y, z = sp.symbols("x y z", real=True)
_PLANE = Coordinates((x, y), (1, 1), absent=["z"])


def _transposed(value: Any) -> Any:
    if np.ndim(value) != 2:
        raise tensors.RankError(f"the transpose is taken of {tensors.kind(value)}")
    return value.T


dot = Operator("dot", r"&1 \cdot &2", tensors.contract)
outer = Operator("outer", r"&1 \otimes &2", tensors.outer)
cross = Operator("cross", r"&1 \times &2", lambda left, right: antisymmetric_part(tensors.outer(left, right)))
transpose = Operator("transpose", r"\left(#1\right)^{\mathsf{T}}", _transposed)
norm = Operator("norm", r"\left|#1\right|", tensors.magnitude)
det = Operator("det", r"\det @1", tensors.determinant)
interval = Operator("interval", r"\left[#1, #2\right]")

_partial = Operator("D", r"\partial_{#2} @1", tensors.differentiate)
_repeated_partial = Operator("D", r"\partial_{#2}^{#3} @1", tensors.differentiate)
_ordinary = Operator("D", r"\frac{\mathrm{d}}{\mathrm{d}#2} @1", tensors.differentiate)


def D(formula: Any, variable: sp.Symbol, order: int = 1) -> Applied:
    """The partial derivative ∂ₓ f."""
    return _partial(formula, variable) if order == 1 else _repeated_partial(formula, variable, order)


def d_by_d(formula: Any, variable: sp.Symbol) -> Applied:
    """The same derivative, printed as an ordinary one."""
    return _ordinary(formula, variable)


class _Nabla:
    """One of the operators made from ∇, in the plane or with respect to a vector of other Cartesian coordinates."""

    def __init__(self, name: str) -> None:
        def rule(value: Any, coordinates: Any) -> Any:
            if np.ndim(coordinates) != 1:
                raise tensors.RankError("∇ is taken with respect to something that is not a vector of coordinates")
            return Cartesian(*coordinates).apply(name, value)

        self._in_plane = Operator(name, TEMPLATES[name].format(""), lambda value: _PLANE.apply(name, value))
        self._subscripted = Operator(name, TEMPLATES[name].format("_{#2}"), rule)

    def __call__(self, formula: Any, wrt: Any = None) -> Applied:
        if wrt is None:
            return self._in_plane(formula)
        return self._subscripted(formula, Vector(*wrt) if isinstance(wrt, tuple | list) else wrt)


grad, div, curl, laplacian = map(_Nabla, TEMPLATES)
