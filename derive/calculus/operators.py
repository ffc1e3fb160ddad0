"""Vector calculus in the plane. With no `wrt`, ∇ is with respect to the real symbols `x` and `y`."""

from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import tensors
from derive.calculus.nodes import Applied, Operator

x, y = sp.symbols("x y", real=True)
PLANE = np.array([x, y], dtype=object)

dot = Operator("dot", r"&1 \cdot &2", tensors.contract)
outer = Operator("outer", r"&1 \otimes &2", tensors.outer)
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
    """One of the operators made from ∇, in the plane or with respect to a vector of other coordinates."""

    def __init__(self, name: str, template: str, rule: Any) -> None:
        self._in_plane = Operator(name, rf"\nabla{template}", lambda value: rule(value, PLANE))
        self._subscripted = Operator(name, rf"\nabla_{{#2}}{template}", rule)

    def __call__(self, formula: Any, wrt: Any = None) -> Applied:
        return self._in_plane(formula) if wrt is None else self._subscripted(formula, wrt)


grad = _Nabla("grad", " @1", tensors.gradient)
div = _Nabla("div", r" \cdot @1", tensors.divergence)
laplacian = _Nabla("laplacian", "^{2} @1", tensors.laplacian)
