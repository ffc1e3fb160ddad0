"""The domain that a flow needs, and tensor-product grids on it. Fields are arrays indexed [x, y].

A sine series is symmetric under reflection in the sides of its squares, so one square is enough: it is *walled*. Any
other flow, and any flow with settling, is solved on one period in each direction.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numerics.cell.axis import Array, Axis, Indices, lobatto
from numerics.errors import InputError
from numerics.flow import Flow

_POINTS_AT_ONCE = 4096


@dataclass(frozen=True)
class Domain:
    lengths: tuple[float, float]
    walled: bool
    quarter_turn: bool  # A quarter turn about the centre of a walled square leaves the flow as it is.

    @classmethod
    def of(cls, flow: Flow, settles: bool = False) -> "Domain":
        repeats = [math.gcd(*(mode[axis] for mode in wavevectors(flow))) or 1 for axis in (0, 1)]
        series = {} if settles else flow.sine_series or {}
        span = math.pi if series else 2 * math.pi
        quarter_turn = bool(series) and all(
            math.isclose(series.get((n, m), 0.0), (-1) ** (m // repeats[0] + 1) * coefficient, rel_tol=1e-15)
            for (m, n), coefficient in series.items()
        )
        return cls((span / repeats[0], span / repeats[1]), bool(series), quarter_turn)


def wavevectors(flow: Flow) -> list[tuple[int, int]]:
    return [(mode.kx, mode.ky) for mode in flow.modes]


class Grid:
    def __init__(self, domain: Domain, breaks: tuple[Array, Array], degree: int) -> None:
        self.domain, self.breaks, self.degree = domain, breaks, degree
        self.x, self.y = (Axis(cuts, degree, not domain.walled) for cuts in breaks)
        self.axes = (self.x, self.y)
        self.shape = (self.x.size, self.y.size)
        self.size = self.x.size * self.y.size

    @cached_property
    def weights(self) -> Array:
        """Quadrature weights, which sum to the area."""
        return np.outer(self.x.weights, self.y.weights).astype(float)

    @cached_property
    def numbers(self) -> Indices:
        """The place of each node in a flattened field."""
        return np.arange(self.size).reshape(self.shape)

    def mean(self, field: Array) -> float:
        return float(np.sum(self.weights * field) / (self.x.length * self.y.length))

    def stream_derivative(self, flow: Flow, in_x: int, in_y: int) -> Array:
        """A partial derivative of ψ at the nodes, exact to rounding."""
        kx, ky = np.array(wavevectors(flow), dtype=float).reshape(-1, 2).T
        amplitudes = np.array([complex(mode.cos, -mode.sin) for mode in flow.modes])
        amplitudes = amplitudes * (1j * kx) ** in_x * (1j * ky) ** in_y
        return ((np.exp(1j * np.outer(self.x.nodes, kx)) * amplitudes) @ np.exp(1j * np.outer(ky, self.y.nodes))).real

    def by_element(self, field: Array) -> Array:
        """The values of a field, indexed [element in x, element in y, node in x, node in y]."""
        return field[self.x.elements[:, None, :, None], self.y.elements[None, :, None, :]]

    def legendre_coefficients(self, field: Array) -> Array:
        """Indexed like `by_element`, with degrees in place of nodes."""
        transform = lobatto(self.degree)[3]
        return transform @ self.by_element(field) @ transform.T

    def interpolate(self, field: Array, x: ArrayLike, y: ArrayLike, odd_in: int | None = None) -> Array:
        """A field anywhere in the plane. It is even about walls, except those across the axis `odd_in`."""
        points = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        if not np.isfinite(points).all():
            raise InputError("x and y must be finite")
        values = np.ones(points[0].size)
        folded = []
        for index, (axis, coordinate) in enumerate(zip(self.axes, points, strict=True)):
            position = coordinate.ravel() % (axis.length if axis.periodic else 2 * axis.length)
            mirrored = position > axis.length
            folded.append(np.where(mirrored, 2 * axis.length - position, position))
            if index == odd_in:
                values[mirrored] = -1
        for start in range(0, len(values), _POINTS_AT_ONCE):
            batch = slice(start, start + _POINTS_AT_ONCE)
            (i, in_x), (j, in_y) = self.x.locate(folded[0][batch]), self.y.locate(folded[1][batch])
            values[batch] *= np.einsum("pi,pij,pj->p", in_x, field[i[:, :, None], j[:, None, :]], in_y)
        return values.reshape(points[0].shape)[()]

    def orbits(self) -> Indices:
        """A number for each node, which it shares with its images under quarter turns, in an order for elimination."""
        cuts = self.breaks[0][: len(self.breaks[0]) // 2 + 1]
        corner = Grid(self.domain, (cuts, cuts), self.degree)
        rank = np.full(self.shape, -1)
        rank[: corner.x.size, : corner.y.size].flat[corner.elimination_order] = np.arange(corner.size)
        latest = np.maximum.reduce([np.rot90(rank, turns) for turns in range(4)])
        return np.unique(latest.ravel(), return_inverse=True)[1]

    @cached_property
    def elimination_order(self) -> Indices:
        """Nested dissection along the sides of elements, which keeps the fill of an LU factorisation near its least."""
        p = self.degree

        def dissect(block: Indices) -> list[Indices]:
            # The block holds the nodes strictly inside a rectangle of elements.
            if max(block.shape) < p:
                return [block.ravel()]
            if block.shape[0] < block.shape[1]:
                block = block.T
            cut = (len(block) + 1) // p // 2 * p - 1
            return [*dissect(block[:cut]), *dissect(block[cut + 1 :]), block[cut]]

        inner = slice(1, -1) if self.domain.walled else slice(1, None)
        inside = np.concatenate(dissect(self.numbers[inner, inner]))
        return np.concatenate([inside, np.setdiff1d(self.numbers, inside)])
