"""∇ in orthogonal coordinates. Vectors and tensors are given by their components along the unit vectors.

The gradient puts its index first, and the divergence contracts the first index: (∇·T)ⱼ = ∂ᵢTᵢⱼ in Cartesian
coordinates. Both include the turning of the unit vectors, and so do the curl and the Laplacian, which are made of them.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import tensors
from derive.calculus.nodes import Operator
from derive.calculus.tensors import NotationError, RankError

TEMPLATES = {
    "grad": r"\nabla{} @1",
    "div": r"\nabla{} \cdot @1",
    "curl": r"\nabla{} \times @1",
    "laplacian": r"\nabla{}^{{2}} @1",
}


def antisymmetric_part(tensor: Any) -> Any:
    """εᵢⱼₖTⱼₖ in space, and the scalar T₁₂ − T₂₁ in the plane."""
    if np.shape(tensor) not in ((2, 2), (3, 3)):
        raise RankError("a curl or a cross product takes vectors of two or of three components")
    if len(tensor) == 2:
        return tensor[0, 1] - tensor[1, 0]
    return tensors.stack(tensor[j, k] - tensor[k, j] for j, k in ((1, 2), (2, 0), (0, 1)))


class Coordinates:
    """Orthogonal coordinates with these scale factors, and their `grad`, `div`, `curl` and `laplacian`.

    `absent` names coordinates of space that these leave out: a formula that has one is refused.
    """

    def __init__(self, variables: Sequence[Any], scale_factors: Sequence[Any], absent: Iterable[str] = ()) -> None:
        if not all(isinstance(v, sp.Symbol) for v in variables) or len(set(variables)) != len(variables):
            raise RankError("∇ is taken with respect to something that is not a vector of different coordinates")
        if len(variables) != len(scale_factors):
            raise NotationError("each coordinate has one scale factor")
        self.variables, self._absent = tuple(variables), set(absent)
        self.scale_factors = tuple(sp.sympify(h, strict=True).doit() for h in scale_factors)
        self.grad, self.div, self.curl, self.laplacian = (_Nabla(name, self) for name in TEMPLATES)

    def apply(self, name: str, value: Any) -> Any:
        """One of the four operators, on components."""
        self._require_own(value)
        if name == "grad":
            return self._gradient(value)
        if name == "curl":
            return antisymmetric_part(self._gradient(value))
        return self._divergence(self._gradient(value) if name == "laplacian" else value)

    def _require_own(self, value: Any) -> None:
        listed, own = ", ".join(map(str, self.variables)), {v.name: v for v in self.variables}
        for entry in map(sp.sympify, tensors.entries(value)):
            for symbol in entry.free_symbols:
                if own.get(symbol.name, symbol) != symbol:
                    raise NotationError(
                        f"this {symbol} is not the {symbol} of ∇, whose coordinates are {listed}: use the same symbol"
                    )
                if symbol.name in self._absent:
                    raise NotationError(
                        f"∇ in {listed} would take {symbol} for a constant: use coordinates that include it, such as "
                        "Cartesian(x, y, z), or give them as `wrt`"
                    )

    def _turning(self, i: int) -> Any:
        """The matrix that gives what the turning of the unit vectors adds to ∂ᵢ of a vector."""
        matrix = np.full((len(self.variables),) * 2, sp.S.Zero, dtype=object)
        for k, (variable, h) in enumerate(zip(self.variables, self.scale_factors, strict=True)):
            if k != i:
                matrix[i, k] = self.scale_factors[i].diff(variable) / h
                matrix[k, i] = -matrix[i, k]
        return matrix

    def _along(self, value: Any, i: int) -> Any:
        """The derivative along the i-th unit vector."""
        change, turning = tensors.differentiate(value, self.variables[i]), self._turning(i)
        if any(entry != 0 for entry in turning.flat):
            if set(np.shape(value)) - {len(self.variables)}:
                raise NotationError(f"in these coordinates a vector has {len(self.variables)} components")
            for axis in range(np.ndim(value)):
                change = change + np.moveaxis(np.tensordot(turning, value, axes=(1, axis)), 0, axis)
        return tensors.multiply(1 / self.scale_factors[i], change)

    def _gradient(self, value: Any) -> Any:
        return tensors.stack(self._along(value, i) for i in range(len(self.variables)))

    def _divergence(self, value: Any) -> Any:
        if np.ndim(value) == 0:
            raise RankError("the divergence is taken of a scalar")
        if len(value) != len(self.variables):
            raise NotationError(
                f"∇ has {len(self.variables)} coordinates here, and the vector has {len(value)} components: "
                "for three, use Cartesian(x, y, z) and Field(..., dimension=3)"
            )
        if set(self.scale_factors) == {1}:
            return tensors.add(*map(tensors.differentiate, value, self.variables))
        return tensors.add(*(self._along(value, i)[i] for i in range(len(value))))


class _Nabla(Operator):
    system: Coordinates

    def __new__(cls, name: str, system: Coordinates) -> "_Nabla":
        nabla: Any = Operator.__new__(cls, name, TEMPLATES[name].format(""), lambda value: system.apply(name, value))
        nabla.system = system
        return nabla

    def _hashable_content(self) -> Any:
        return (self.name, self.template, *self.system.variables, *self.system.scale_factors)


def Cartesian(*variables: sp.Symbol) -> Coordinates:
    """Straight coordinates, as many as are given."""
    return Coordinates(variables, [1] * len(variables))


def Polar(r: sp.Symbol, theta: sp.Symbol) -> Coordinates:
    """The radius and the angle in a plane."""
    return Coordinates((r, theta), (1, r), absent={"x", "y", "z"} - {r.name, theta.name})


def Cylindrical(r: sp.Symbol, theta: sp.Symbol, z: sp.Symbol) -> Coordinates:
    """The distance from the axis, the angle round it, and the distance along it."""
    return Coordinates((r, theta, z), (1, r, 1), absent={"x", "y", "z"} - {r.name, theta.name, z.name})


def Spherical(r: sp.Symbol, theta: sp.Symbol, phi: sp.Symbol) -> Coordinates:
    """The radius, the angle from the pole, and the azimuth."""
    return Coordinates((r, theta, phi), (1, r, r * sp.sin(theta)), absent={"x", "y", "z"} - {r.name})
