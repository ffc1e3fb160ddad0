"""Arithmetic on components. A scalar is a SymPy expression; a vector or tensor is a NumPy array of them.

The gradient puts its index first, (∇u)ᵢⱼ = ∂ᵢuⱼ, and a dot contracts neighbouring indices, so u·∇u reads as on paper.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef


class RankError(TypeError):
    """A formula is not well formed: it adds a vector to a scalar, say."""


class NotationError(ValueError):
    """A formula would silently mean something other than it seems to, so that no verdict is given."""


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
    if isinstance(entry, sp.Subs) and variable.is_Symbol and (mixed := _by_chain_rule(entry, variable)) is not None:
        return mixed
    return sp.diff(entry, variable) if not variable.is_Symbol or variable in entry.free_symbols else sp.S.Zero


def _by_chain_rule(entry: sp.Subs, variable: sp.Symbol) -> sp.Expr | None:
    """Of a partial derivative of f(g, h), where g and h both vary. SymPy lets a stand-in for one of them escape."""
    jet = entry.expr
    if not (isinstance(jet, sp.Derivative) and isinstance(jet.expr, AppliedUndef)):
        return None
    old, moves = jet.expr.args, dict(zip(entry.variables, entry.point, strict=True))
    places = [argument.xreplace(moves) for argument in old]
    is_plain = all(by in old and sum(argument.has(by) for argument in old) == 1 for by in jet.variables)
    if not is_plain or sum(place.has(variable) for place in places) < 2:
        return None
    slots = [sp.Dummy(f"xi_{n}", real=True) for n, _ in enumerate(old, 1)]
    partial = jet.expr.func(*slots).diff(*(slots[old.index(by)] for by in jet.variables))
    pairs = zip(slots, places, strict=True)
    return sp.Add(*(_derivative(place, variable) * sp.Subs(partial.diff(slot), slots, places) for slot, place in pairs))


def differentiate(value: Any, variable: Any, order: int = 1) -> Any:
    if isinstance(variable, np.ndarray):
        raise RankError("a derivative is taken with respect to something that is not a coordinate")
    if not isinstance(variable, sp.Symbol | AppliedUndef | sp.Derivative) or variable.is_integer:
        raise NotationError(f"a derivative is taken with respect to {variable}, which is not free to vary")
    if not sp.sympify(order, strict=True).is_Integer or order < 0:
        raise NotationError(f"the order of a derivative is {order}, and must be a whole number")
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
    return sp.sqrt(sp.Add(*(_squared_size(entry) for entry in entries(value))))


def _squared_size(entry: sp.Expr) -> sp.Expr:
    names = entry.free_symbols | entry.atoms(AppliedUndef)
    is_real = entry.is_real or (not entry.has(sp.I) and all(name.is_real for name in names) and not _has_branch(entry))
    return entry**2 if is_real else sp.Abs(entry) ** 2


def _has_branch(entry: sp.Expr) -> bool:
    roots = [power for power in entry.atoms(sp.Pow) if not power.exp.is_integer]
    return not all(part.is_real for part in (*roots, *entry.atoms(sp.log, sp.asin, sp.acos, sp.acosh, sp.atanh)))


def determinant(value: Any) -> sp.Expr:
    if np.ndim(value) != 2:
        raise RankError(f"the determinant is taken of {kind(value)}")
    return sp.Matrix(value).det(method="berkowitz")
