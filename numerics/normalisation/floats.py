"""log Z and the invariant density in float64, by a method that shares nothing with the ball arithmetic.

With t = −log|ψ|, the height of a streamline is measured from where the particles gather: from the separatrix for
α ≥ 0, where it is F = ∫₀^ψ b/a, and from the centre of the cell for α < 0, where it is Υ − F. Then
H = log⟨exp(−|α|·height)⟩ is of moderate size, and no large numbers cancel in

    log Z = H + Υ·max(−α, 0),        log φ† = −|α|·height − H.

H and the heights are interpolated. Each table is built on first use, and checked by the decay of its coefficients.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray
from scipy.special import elliprd, elliprf

from numerics.errors import InputError
from numerics.normalisation.limits import GREATEST_ALPHA, LEAST_ALPHA, OUT_OF_RANGE
from numerics.piecewise import Piecewise

Array = NDArray[np.float64]

_NODES, _WEIGHTS = legendre.leggauss(16)
_EDGES = np.concatenate([[0], 2.0 ** np.arange(-24, -1), np.arange(0.5, 80.1, 0.5)])
_FAR = 20.0  # beyond this t, terms of relative size ψ² are below rounding


def log_z(alphas: Array) -> Array:
    return _scaled_log_z(alphas) + _rises().sum() * np.maximum(-alphas, 0)


def one_log_z(alpha: float) -> float:
    """The same for one α, in a hundredth of the time."""
    s = math.asinh(abs(alpha))
    return s * _scaled_table(alpha < 0).at(s) - (float(_rises().sum()) * alpha if alpha < 0 else 0)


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
def _height_tables() -> tuple[Piecewise, Piecewise]:
    """F/ψ² and (Υ − F)/t, so that each height keeps its relative accuracy where it vanishes."""
    return (
        Piecewise(lambda t: _height(t, from_centre=False) * np.exp(2 * t)),
        Piecewise(lambda t: _height(t, from_centre=True) / t),
    )


class Streamlines(NamedTuple):
    """A Gauss rule for ∫₀¹ dψ, with a row for each panel from the centre outwards, and functions at its nodes."""

    weights: Array
    circulation: Array  # a
    period: Array  # c
    from_edge: Array  # F
    from_centre: Array  # Υ − F


@cache
def streamlines() -> Streamlines:
    t, weights = _gauss(_EDGES[:-1], _EDGES[1:])
    u = np.exp(-2 * t)
    circulation = -8 / 3 * np.expm1(-2 * t) * u * elliprd(0, 1, u)
    heights = _height(t, from_centre=False), _height(t, from_centre=True)
    return Streamlines(weights * np.exp(-t), circulation, 4 * elliprf(0, u, 1), *heights)


@cache
def _scaled_table(light: bool) -> Piecewise:
    """H/s as a function of s = asinh|α|, for one sign of α."""
    rule = streamlines()
    mass = (rule.weights * rule.period).ravel() / np.pi**2
    height = (rule.from_centre if light else rule.from_edge).ravel()

    def ratio(s: Array) -> Array:
        exponent = np.maximum(-np.sinh(s)[:, None] * height, -300)
        if s.max() < 1:
            return np.log1p((np.expm1(exponent) * mass).sum(axis=1)) / s
        return np.log((np.exp(exponent) * mass).sum(axis=1)) / s

    return Piecewise(ratio)


def _scaled_log_z(alphas: Array) -> Array:
    values = np.zeros(alphas.shape)
    for light, side in ((True, alphas < 0), (False, alphas > 0)):
        if side.any():
            s = np.arcsinh(np.abs(alphas[side]))
            values[side] = s * _scaled_table(light)(s)
    return values
