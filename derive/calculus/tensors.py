"""Arithmetic on components. A scalar is a SymPy expression; a vector or tensor is a NumPy array of them.

The gradient puts its index first, (∇u)ᵢⱼ = ∂ᵢuⱼ, and a dot contracts neighbouring indices, so u·∇u reads as on paper.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp


class RankError(TypeError):
    """A formula is not well formed: it adds a vector to a scalar, say."""


def kind(value: Any) -> str:
    return {0: "a scalar", 1: "a vector"}.get(np.ndim(value), "a tensor")


def stack(values: Iterable[Any]) -> Any:
    return np.array(list(values), dtype=object)


def entries(value: Any) -> list[Any]:
    """The components, as a flat list."""
    return list(np.ravel(stack([value])))


def each(function: Callable[[Any], Any], value: Any) -> Any:
    """Apply a scalar function to every component."""
    return stack(each(function, part) for part in value) if isinstance(value, np.ndarray) else function(value)


def is_nil(value: Any) -> bool:
    """A bare 0, which stands for the zero of any rank."""
    return not isinstance(value, np.ndarray) and value == 0


def add(*terms: Any) -> Any:
    present = [term for term in terms if not is_nil(term)]
    for term in present:
        if np.shape(term) != np.shape(present[0]):
            raise RankError(f"{kind(present[0])} is added to, or set equal to, {kind(term)}")
    if present and isinstance(present[0], np.ndarray):
        return stack(add(*column) for column in zip(*present, strict=True))
    return sp.Add(*present)


def multiply(*factors: Any) -> Any:
    arrays = [factor for factor in factors if isinstance(factor, np.ndarray)]
    if len(arrays) > 1:
        raise RankError(f"{kind(arrays[0])} and {kind(arrays[1])} are multiplied with no dot or ⊗ between them")
    scale = sp.Mul(*(factor for factor in factors if not isinstance(factor, np.ndarray)))
    return each(lambda entry: scale * entry, arrays[0]) if arrays else scale


def subtract(left: Any, right: Any) -> Any:
    return add(left, multiply(-1, right))


@lru_cache(maxsize=20_000)
def _derivative(entry: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if entry.is_Add:
        return sp.Add(*(_derivative(term, variable) for term in entry.args))
    if entry.is_Mul:
        factors = entry.args
        return sp.Add(
            *(sp.Mul(*factors[:i], _derivative(f, variable), *factors[i + 1 :]) for i, f in enumerate(factors))
        )
    return sp.diff(entry, variable) if variable in entry.free_symbols else sp.S.Zero


def differentiate(value: Any, variable: Any, order: int = 1) -> Any:
    if not isinstance(variable, sp.Symbol):
        raise RankError("a derivative is taken with respect to something that is not a coordinate")
    for _ in range(order):
        value = each(lambda entry: _derivative(sp.sympify(entry, strict=True), variable), value)
    return value


def gradient(value: Any, coordinates: Any) -> Any:
    if np.ndim(coordinates) != 1:
        raise RankError("a gradient is taken with respect to something that is not a vector of coordinates")
    return stack(differentiate(value, coordinate) for coordinate in coordinates)


def contract(left: Any, right: Any) -> Any:
    if np.ndim(left) == 0 or np.ndim(right) == 0:
        raise RankError(f"a dot product is taken between {kind(left)} and {kind(right)}")
    product = np.tensordot(left, right, axes=1)
    return product if product.ndim else product.item()


def divergence(value: Any, coordinates: Any) -> Any:
    if np.ndim(value) == 0:
        raise RankError("the divergence is taken of a scalar")
    return add(*(differentiate(part, coordinate) for part, coordinate in zip(value, coordinates, strict=True)))


def laplacian(value: Any, coordinates: Any) -> Any:
    return divergence(gradient(value, coordinates), coordinates)


def outer(left: Any, right: Any) -> Any:
    return each(lambda entry: multiply(entry, right), left)


def magnitude(value: Any) -> sp.Expr:
    """The Euclidean norm of a vector, and the Frobenius norm of a tensor."""
    return sp.sqrt(sp.Add(*(entry**2 for entry in entries(value))))


def determinant(value: Any) -> sp.Expr:
    if np.ndim(value) != 2:
        raise RankError(f"the determinant is taken of {kind(value)}")
    return sp.Matrix(value).det(method="berkowitz")
