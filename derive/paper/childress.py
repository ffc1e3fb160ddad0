"""The Childress problem (4.20), solved numerically with no use of Soward's series, as a witness to lines about Θ₀."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from derive.kernel import Rule
from derive.methods import on_solution
from derive.paper.notation import layer, sigma, zeta

DIGITS = 12
# Graded for the thin layer that starts wherever the wall's value jumps. Θ₀ is below rounding error by the last.
DEPTHS = (0, *(2.0**k for k in range(-8, 4)), 14, 22, 32, 44, 58)
Array = NDArray[np.float64]


@lru_cache(maxsize=64)
def _table(sigmas: tuple[float, ...], zetas: tuple[float, ...], orders: tuple[int, ...]) -> Array:
    from numerics.cell import ChildressLayer

    return ChildressLayer()(np.array(sigmas)[:, None], zetas, *orders)


def _theta(along: Array, across: Array, *orders: int) -> Array:
    (sigmas, i), (zetas, j) = (np.unique(place, return_inverse=True) for place in (along, across))
    table = _table(tuple(sigmas.tolist()), tuple(zetas.tolist()), orders)
    return table[i.reshape(along.shape), j.reshape(across.shape)]


def on_the_layer(*lines: str) -> Rule:
    """The statement is true of the solved Θ₀."""
    return on_solution({layer: _theta}, *lines, panels={sigma: (0, 2, 4, 6, 8), zeta: DEPTHS}, digits=DIGITS)
