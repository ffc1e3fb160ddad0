"""The Childress problem (4.20), solved with no use of Soward's series.

∂σΘ = ∂ζ²Θ on ζ > 0, with period 8 in σ. The wall ζ = 0 is held at −1 for 0 < σ < 2 and at 1 for 4 < σ < 6, and is
insulated in between. Along each side the heat kernel and its image carry one profile to the next, and two sides turn a
profile into its negative. With a Gauss rule for the kernels' integrals, that fixed point is one small linear system.

Each profile at a corner is then a sum of Gaussians, so the field in between has a closed form, derivatives included.
"""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray
from scipy import special

from numerics.errors import InputError

Array = NDArray[np.float64]

SIDE = 2.0  # the range of σ along one side of the square
# Θ decays like exp(−ζ √(π/8)), and is below rounding error beyond the last of these panels.
_PANELS = np.array([0.0, 7.0, 16.0, 27.0, 40.0, 58.0])
_ORDERS = ((0, 0), (0, 1), (0, 2), (1, 0))
_POINTS_AT_ONCE = 256


class ChildressLayer:
    """The bounded solution Θ₀(σ, ζ). With the default `nodes` in each panel, its error is about 1e-14.

    >>> ChildressLayer()([1, 3, 5], 0).round(9).tolist()
    [-1.0, -0.532628639, 1.0]
    """

    def __init__(self, nodes: int = 16) -> None:
        unit, weights = legendre.leggauss(nodes)
        half = np.diff(_PANELS)[:, None] / 2
        zeta, weights = (_PANELS[:-1, None] + half * (unit + 1)).ravel(), (half * weights).ravel()
        direct, image = (_kernel(zeta[:, None] - sign * zeta, SIDE) * weights for sign in (1, -1))
        held, insulated, from_wall = direct - image, direct + image, -2 * image.sum(axis=1)

        at_start = np.linalg.solve(np.eye(len(zeta)) + insulated @ held, -insulated @ from_wall)
        at_corner = held @ at_start + from_wall
        self._centres = np.concatenate([zeta, -zeta])
        # The strengths of the Gaussians that make up the profiles at σ = 0 and σ = 2.
        self._strengths = np.tile(weights, 2) * np.block([[-at_corner, -at_corner], [at_start, -2 - at_start]])

    def __call__(self, sigma: ArrayLike, zeta: ArrayLike, in_sigma: int = 0, in_zeta: int = 0) -> Array:
        """Θ₀, or one of ∂σΘ₀, ∂ζΘ₀ and ∂ζ²Θ₀. At a corner it is the limit from smaller σ."""
        along, across = np.broadcast_arrays(np.asarray(sigma, dtype=float), np.asarray(zeta, dtype=float))
        if (in_sigma, in_zeta) not in _ORDERS:
            raise InputError("the layer offers one derivative in σ, or up to two in ζ")
        if not (np.isfinite(along).all() and np.isfinite(across).all() and (across >= 0).all()):
            raise InputError("the layer needs a finite σ and a finite ζ ≥ 0")
        values = np.empty(along.size)
        for start in range(0, along.size, _POINTS_AT_ONCE):
            batch = slice(start, start + _POINTS_AT_ONCE)
            values[batch] = self._field(along.flat[batch], across.flat[batch], (in_sigma, in_zeta))
        return values.reshape(along.shape)[()]

    def _field(self, sigma: Array, zeta: Array, order: tuple[int, int]) -> Array:
        side, time, sign = _place(sigma)
        direct, image = (
            np.sum(self._strengths[side] * _spread(z[:, None], time[:, None], self._centres, order), axis=1)
            for z in (zeta, -zeta)
        )
        image *= (-1) ** order[1]
        return sign * np.where(side, direct + image, direct - image - _step(zeta, time, order))


def _place(sigma: Array) -> tuple[NDArray[np.intp], Array, Array]:
    """The kind of side (0 held, 1 insulated), the distance along it in (0, 2], and the sign of its half-period."""
    count = np.ceil(sigma / SIDE) - 1
    return (count % 2).astype(np.intp), sigma - SIDE * count, np.where(count % 4 < 2, 1.0, -1.0)


def _kernel(z: Array, time: Array | float) -> Array:
    return np.exp(-(z**2) / (4 * time)) / np.sqrt(4 * np.pi * time)


def _step(z: Array, time: Array, order: tuple[int, int]) -> Array:
    """erfc(z/2√t), the response to a wall held at 1, or a derivative of it."""
    if order == (0, 0):
        return special.erfc(z / (2 * np.sqrt(time)))
    return _kernel(z, time) * (-2 if order == (0, 1) else z / time)


def _spread(z: Array, time: Array, centre: Array, order: tuple[int, int]) -> Array:
    """∫₀^∞ G(z − η, t) G(η − centre, 2) dη for the heat kernel G, or a derivative of it in t or z."""
    total = time + SIDE
    value = _kernel(z - centre, total) * special.ndtr((SIDE * z + time * centre) / np.sqrt(2 * SIDE * time * total))
    if order == (0, 0):
        return value
    slope, at_wall = (centre - z) / (2 * total), _kernel(z, time) * _kernel(centre, SIDE) * SIDE / total
    if order == (0, 1):
        return slope * value + at_wall
    bend = (slope**2 - 1 / (2 * total)) * value
    if order == (0, 2):
        return bend + at_wall * (slope - z / (2 * time))
    return bend + at_wall * (centre - (SIDE * z + time * centre) * (time + total) / (2 * time * total)) / SIDE
