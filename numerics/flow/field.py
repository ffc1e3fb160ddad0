"""ψ − mean, with the scales that set every tolerance, and an array interface to the compiled kernels.

Points are rows (x, y). A path is rows (x, y, ψ), joined by segments along which ψ is monotone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csgraph

from numerics.errors import AccuracyError
from numerics.flow import kernels
from numerics.flow.modes import Mode

Array = NDArray[np.float64]

PERIOD = 2 * np.pi
TANGLED = "the streamlines of this flow cannot be told apart in floating point: it is too flat or too nearly degenerate"


class Streamline(NamedTuple):
    """The integrals (4.6) and (4.10) round one streamline, and the area inside, positive if counter-clockwise.

    `blur` is the rounding error of its position, as a share of the size of its tightest turn.
    """

    closed: bool
    a: float
    b: float
    c: float
    area: float
    blur: float


class Field:
    """`noise` is the rounding error of ψ, `wavenumber` a typical |k|, and `bound(n)` bounds n-th derivatives."""

    def __init__(self, modes: tuple[Mode, ...]) -> None:
        table = np.array(modes, dtype=float)
        self._k, self._sizes = np.hypot(table[:, 0], table[:, 1]), np.hypot(table[:, 2], table[:, 3])
        self._orders = np.abs(table[:, :2])
        self.harmonics = int(self._orders.max())
        self.wavenumber = self.bound(3) / self.bound(2)
        self.noise = float(np.finfo(float).eps * (self.bound(0) / 2 + self.bound(1)))
        stride = min(1 / self.wavenumber, 6 / float(self._k.max()))
        work = np.ones((5, 2 * self.harmonics + 1))
        self._waves = kernels.Waves(*_separated(modes, self.harmonics), work, self.noise, stride)

    def bound(self, order: int) -> float:
        return float(self._sizes @ self._k**order)

    def slope_bounds(self) -> Array:
        """Bounds on the second derivatives of ψx and of ψy, along any vector whose components are at most 1."""
        return self._sizes * self._orders.sum(axis=1) ** 2 @ self._orders

    def jets(self, points: Array) -> Array:
        """Rows (ψ, ψx, ψy, ψxx, ψxy, ψyy)."""
        out = np.empty((len(points), 6))
        kernels.fill_jets(self._waves, np.ascontiguousarray(points), out)
        return out

    def psi(self, points: Array) -> Array:
        return self.jets(points.reshape(-1, 2))[:, 0].reshape(points.shape[:-1])

    def climb(self, point: Array, sign: float, goal: float) -> Array:
        """A path from the point, up ψ or down it, to the level `goal` or to a stagnation point on the way."""
        path = np.empty((20_000, 3))
        count = kernels.climb(self._waves, point[0], point[1], float(sign), goal, path)
        if count == len(path):
            raise AccuracyError(TANGLED)
        return path[:count].copy()

    def crossing(self, path: Array, level: float) -> Array:
        return np.array(kernels.crossing(self._waves, path, level))

    def follow(self, level: float, points: Array, start: int, met: NDArray[np.bool_]) -> Streamline:
        """The streamline through `points[start]`. Those of the other points that lie on it are marked in `met`."""
        status, *integrals = kernels.circuit(self._waves, level, points, start, met)
        if status == kernels.LOST:
            raise AccuracyError(TANGLED)
        return Streamline(status == kernels.CLOSED, *integrals)

    def streamline(self, path: Array, level: float) -> Streamline:
        """The streamline that a path meets at a level."""
        return self.follow(level, self.crossing(path, level)[None, :], 0, np.zeros(1, dtype=bool))


def _separated(modes: tuple[Mode, ...], harmonics: int) -> tuple[Array, NDArray[np.intp], NDArray[np.intp]]:
    """The modes as products of a wave in x and a wave in y, without the waves that do not occur."""
    matrix = np.zeros((2 * harmonics + 1,) * 2)
    for kx, ky, cos, sin in modes:
        m, n, sign = kx, abs(ky), np.sign(ky)
        matrix[m, n] += cos
        matrix[m, -n] += sin * sign
        if m:
            matrix[-m, n] += sin
            matrix[-m, -n] -= cos * sign
    present = np.abs(matrix) > 1e-17 * np.abs(matrix).max()
    rows, columns = present.any(axis=1), present.any(axis=0)
    k = np.r_[: harmonics + 1, -harmonics:0]
    return matrix[np.ix_(rows, columns)], k[rows], k[columns]


def shortest(displacement: Array) -> Array:
    """The shortest of the displacements that differ by whole periods."""
    return (displacement + np.pi) % PERIOD - np.pi


def components(count: int, links: ArrayLike) -> NDArray[np.intp]:
    """A label for each of `count` things, equal for those that a chain of links (pairs of indices) joins."""
    pairs = np.asarray(links, dtype=np.intp).reshape(-1, 2)
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]
