"""Spectral elements along one coordinate.

Each element carries the Gauss–Lobatto nodes of one degree, and those nodes are also its quadrature rule, so the mass
matrix is diagonal. Operators are stored by *link*: an ordered pair of distinct nodes of one element. Diagonals are
never stored, since every operator here annihilates constants.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import sparse, special

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@cache
def lobatto(degree: int) -> tuple[Array, Array, Array, Array]:
    """Nodes and weights on [−1, 1], the differentiation matrix, and the map from values to Legendre coefficients."""
    nodes = np.concatenate([[-1.0], special.roots_jacobi(degree - 1, 1, 1)[0], [1.0]])
    vandermonde = legendre.legvander(nodes, degree)
    highest = vandermonde[:, -1]
    weights = 2 / (degree * (degree + 1) * highest**2)
    derivative = highest[:, None] / highest / (nodes[:, None] - nodes + np.eye(degree + 1))
    np.fill_diagonal(derivative, 0)
    np.fill_diagonal(derivative, -derivative.sum(axis=1))
    return nodes, weights, derivative, np.linalg.inv(vandermonde)


class Axis:
    """The interval from 0 to `breaks[-1]`, cut at `breaks`. A periodic axis identifies its two ends."""

    def __init__(self, breaks: Array, degree: int, periodic: bool) -> None:
        self.breaks, self.degree, self.periodic = breaks, degree, periodic
        self.length = float(breaks[-1])
        self.widths = np.diff(breaks)
        self.size = len(self.widths) * degree + (not periodic)

        nodes, weights, derivative, _ = lobatto(degree)
        half = self.widths[:, None] / 2
        unrolled = degree * np.arange(len(half))[:, None] + np.arange(degree + 1)
        self.elements = unrolled % self.size
        self.nodes = np.append((breaks[:-1, None] + half * (nodes[:-1] + 1)).ravel(), self.length)[: self.size]
        self.weights = np.bincount(self.elements.ravel(), (half * weights).ravel())

        i, j = np.nonzero(~np.eye(degree + 1, dtype=bool))
        self.source, self.target = self.elements[:, i].ravel(), self.elements[:, j].ravel()
        per_element = np.lexsort((i, j))
        self.reverse = (len(i) * np.arange(len(half))[:, None] + per_element).ravel()
        # Periods gained by following a link: ±1 across the seam of a periodic axis, and 0 elsewhere.
        self.winding = (unrolled[:, j] // self.size - unrolled[:, i] // self.size).ravel()
        # ∫ ℓ_source ℓ_target′ and −∫ ℓ_source′ ℓ_target′, for the Lagrange polynomials ℓ.
        self.slope = np.tile((weights[:, None] * derivative)[i, j], len(half))
        self.conductance = (-(derivative.T @ (weights[:, None] * derivative))[i, j] / half).ravel()

        links = len(self.source)
        self.sum_by_source = sparse.csr_array((np.ones(links), (self.source, np.arange(links))), (self.size, links))

    def differences(self, values: Array) -> Array:
        """The change along each link, of a field whose first index runs over this axis."""
        return values[self.target] - values[self.source]

    def differentiate(self, values: Array) -> Array:
        """The derivative of a field whose first index runs over this axis, averaged where two elements meet."""
        return self.sum_by_source @ (self.slope[:, None] * self.differences(values)) / self.weights[:, None]

    def locate(self, points: Array) -> tuple[Indices, Array]:
        """For each point, the nodes of its element and their weights in the interpolant."""
        element = np.clip(np.searchsorted(self.breaks, points) - 1, 0, len(self.widths) - 1)
        local = 2 * (points - self.breaks[element]) / self.widths[element] - 1
        return self.elements[element], legendre.legvander(local, self.degree) @ lobatto(self.degree)[3]
