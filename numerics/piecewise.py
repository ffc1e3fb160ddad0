"""A smooth function that is costly to evaluate, as Chebyshev series that are computed when they are first needed."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray

from numerics.errors import AccuracyError

Array = NDArray[np.float64]

_TERMS = 16
_BLOCK = 1 << 14  # values interpolated at a time, to stay in the processor's cache


class Piecewise:
    """A function on [0, ∞), on pieces of one `width`. The last terms of each series must be below the `tolerance`.

    >>> round(Piecewise(np.exp).at(1.0), 12)
    2.718281828459
    """

    def __init__(self, function: Callable[[Array], ArrayLike], width: float = 0.5, tolerance: float = 1e-14) -> None:
        self._function, self._width, self._tolerance = function, width, tolerance
        self._pieces: dict[int, list[float]] = {}

    def at(self, point: float) -> float:
        """One value, by Clenshaw's recurrence, which for one point is far quicker than NumPy."""
        piece, fraction = divmod(point / self._width, 1)
        first, *rest = self._series(int(piece))
        twice, last, before = 4 * fraction - 2, 0.0, 0.0
        for coefficient in reversed(rest):
            last, before = coefficient + twice * last - before, last
        return first + twice / 2 * last - before

    def __call__(self, points: Array) -> Array:
        flat = np.ravel(points) / self._width
        table = np.array([self._series(piece) for piece in range(int(flat.max(initial=0)) + 1)]).T
        values = np.empty_like(flat)
        for start in range(0, flat.size, _BLOCK):
            block = flat[start : start + _BLOCK]
            piece = block.astype(np.intp)
            series = table.take(piece, axis=1)
            values[start : start + _BLOCK] = chebyshev.chebval(2 * (block - piece) - 1, series, tensor=False)
        return values.reshape(np.shape(points))

    def _series(self, piece: int) -> list[float]:
        if piece not in self._pieces:
            nodes = chebyshev.chebpts1(_TERMS)
            values = np.asarray(self._function((piece + (1 + nodes) / 2) * self._width))
            series = np.linalg.solve(chebyshev.chebvander(nodes, _TERMS - 1), values)
            if not np.abs(series[-2:]).max() < self._tolerance * np.abs(series).max():
                raise AccuracyError("a float64 table did not converge")
            self._pieces[piece] = series.tolist()
        return self._pieces[piece]
