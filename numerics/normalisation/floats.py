"""log Z and the invariant density in float64, by a method that shares nothing with the ball arithmetic.

With t = −log|ψ|, the height of a streamline is measured from where the particles gather: from the separatrix for
α ≥ 0, where it is F = ∫₀^ψ b/a, and from the centre of the cell for α < 0, where it is Υ − F. Then
H = log⟨exp(−|α|·height)⟩ is of moderate size, and no large numbers cancel in

    log Z = H + Υ·max(−α, 0),        log φ† = −|α|·height − H.

H and the heights are interpolated. Each table is built on first use, and checked by the decay of its coefficients.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import ArrayLike, NDArray
from scipy.special import elliprd, elliprf

from numerics.errors import AccuracyError, InputError
from numerics.normalisation.limits import GREATEST_ALPHA, LEAST_ALPHA, OUT_OF_RANGE

Array = NDArray[np.float64]

_NODES, _WEIGHTS = legendre.leggauss(16)
_EDGES = np.concatenate([[0], 2.0 ** np.arange(-24, -1), np.arange(0.5, 80.1, 0.5)])
_FAR = 20.0  # beyond this t, terms of relative size ψ² are below rounding
_BLOCK = 1 << 14  # values interpolated at a time, to stay in the processor's cache


def log_z(alphas: Array) -> Array:
    return _scaled_log_z(alphas) + _rises().sum() * np.maximum(-alphas, 0)


def invariant_density(x: ArrayLike, y: ArrayLike, alpha: ArrayLike) -> Array:
    at_x, at_y, alphas = _read(x, "x"), _read(y, "y"), read_alphas(alpha)
    try:
        np.broadcast_shapes(at_x.shape, at_y.shape, alphas.shape)
    except ValueError:
        raise InputError(f"x, y and alpha have shapes {at_x.shape}, {at_y.shape} and {alphas.shape}") from None
    psi = np.abs(np.sin(at_x) * np.sin(at_y))
    complement = np.cos(at_x) ** 2 + (np.sin(at_x) * np.cos(at_y)) ** 2  # 1 − ψ², with no cancellation at the centre
    t = np.where(psi > 0.7, -np.log1p(-np.minimum(complement, 0.6)) / 2, -np.log(np.maximum(psi, 1e-200)))
    near = np.minimum(t, _FAR)
    over_psi_squared, over_t = _height_tables()
    height = np.where(alphas < 0, near * over_t(near), psi**2 * (over_psi_squared(near) + (t - near) / 2))
    return np.exp(-np.abs(alphas) * height - _scaled_log_z(alphas))


def read_alphas(alpha: ArrayLike) -> Array:
    alphas = _read(alpha, "alpha")
    if alphas.size and not LEAST_ALPHA <= alphas.min() <= alphas.max() <= float(GREATEST_ALPHA):
        raise InputError(OUT_OF_RANGE)
    return alphas


def _read(values: ArrayLike, name: str) -> Array:
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            raise TypeError
        array = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be an array of real numbers that fit float64") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds a NaN or an infinity")
    return array


class _Piecewise:
    """A smooth function on [0, end], as Chebyshev series of 16 terms on pieces of width 1/2."""

    def __init__(self, function: Callable[[Array], Array], end: float) -> None:
        nodes = chebyshev.chebpts1(16)
        values = np.array([function((piece + (1 + nodes) / 2) / 2) for piece in range(int(2 * end) + 1)])
        self._series = np.linalg.solve(chebyshev.chebvander(nodes, 15), values.T)
        if not (np.abs(self._series[-2:]) < 1e-14 * np.abs(self._series[0])).all():
            raise AccuracyError("a float64 table for Z did not converge")

    def __call__(self, points: Array) -> Array:
        flat = 2 * np.ravel(points)
        values = np.empty_like(flat)
        for start in range(0, flat.size, _BLOCK):
            block = flat[start : start + _BLOCK]
            piece = block.astype(np.intp)
            series = self._series.take(piece, axis=1)
            values[start : start + _BLOCK] = chebyshev.chebval(2 * (block - piece) - 1, series, tensor=False)
        return values.reshape(np.shape(points))


def _gauss(start: Array, end: Array) -> tuple[Array, Array]:
    """Nodes and weights for each interval, along a new last axis."""
    half = (end - start)[..., None] / 2
    return start[..., None] + half * (1 + _NODES), half * _WEIGHTS


def _rise(start: Array, end: Array) -> Array:
    """∫ b/a dψ over short intervals of t. In Carlson's form, ψ·b/a has no 0/0 at ψ = 1 and loses nothing at ψ = 0."""
    t, weights = _gauss(start, end)
    u = np.exp(-2 * t)
    return (weights * elliprd(0, u, 1) / elliprd(0, 1, u)).sum(axis=-1)


@cache
def _rises() -> Array:
    return _rise(_EDGES[:-1], _EDGES[1:])


def _height(t: Array, from_centre: bool) -> Array:
    piece = np.searchsorted(_EDGES, t) - 1
    if from_centre:
        return np.append(0, np.cumsum(_rises()))[piece] + _rise(_EDGES[piece], t)
    return np.append(np.cumsum(_rises()[::-1])[::-1], 0)[piece + 1] + _rise(t, _EDGES[piece + 1])


@cache
def _height_tables() -> tuple[_Piecewise, _Piecewise]:
    """F/ψ² and (Υ − F)/t, so that each height keeps its relative accuracy where it vanishes."""
    return (
        _Piecewise(lambda t: _height(t, from_centre=False) * np.exp(2 * t), _FAR),
        _Piecewise(lambda t: _height(t, from_centre=True) / t, _FAR),
    )


@cache
def _scaled_table(light: bool) -> _Piecewise:
    """H/s as a function of s = asinh|α|, for one sign of α."""
    t, weights = (array.ravel() for array in _gauss(_EDGES[:-1], _EDGES[1:]))
    mass = 4 / np.pi**2 * weights * np.exp(-t) * elliprf(0, np.exp(-2 * t), 1)
    height = _height(t, from_centre=light)

    def ratio(s: Array) -> Array:
        exponent = np.maximum(-np.sinh(s)[:, None] * height, -300)
        if s.max() < 1:
            return np.log1p((np.expm1(exponent) * mass).sum(axis=1)) / s
        return np.log((np.exp(exponent) * mass).sum(axis=1)) / s

    return _Piecewise(ratio, np.arcsinh(float(-LEAST_ALPHA if light else GREATEST_ALPHA)))


def _scaled_log_z(alphas: Array) -> Array:
    values = np.zeros(alphas.shape)
    for light, side in ((True, alphas < 0), (False, alphas > 0)):
        if side.any():
            s = np.arcsinh(np.abs(alphas[side]))
            values[side] = s * _scaled_table(light)(s)
    return values
