"""How long a cloud needs before D applies: the e-folding time of the slowest decay inside a cell.

Particles go round a streamline much faster than they cross it. With the integrals a, b and c of (4.11), the depth h
inside a cell and φ = exp(−α ∫ b/a dh), a disturbance therefore obeys Pe c φ ∂ₜg = ∂ₕ(a φ ∂ₕg), with g = 0 on the
cell's boundary. The slowest decay is found by inverse iteration, in logarithms, since for light particles it is the
exponentially rare escape from a vortex. Open streamlines are given the time that diffusion takes to cross them.

Times are in units of a/U, and are rough: settling and the width of the boundary layers are ignored.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numerics.errors import InputError, NumericsError
from numerics.flow import Flow

__all__ = ["log10_relaxation_time"]

Array = NDArray[np.float64]

_STEPS = 32
_MIDDLES = (np.arange(_STEPS) + 0.5) / _STEPS
_ITERATIONS = 8
_LARGEST_ALPHA = 1e8
_ALPHAS = np.sinh(math.asinh(_LARGEST_ALPHA) * np.linspace(-1, 1, 401))


class _Band(NamedTuple):
    """Nested streamlines, with a, b and c at the middle of each step inwards, and the bands that they enclose."""

    step: float
    a: Array
    b: Array
    c: Array
    inside: tuple["_Band", ...] = ()


def log10_relaxation_time(
    pe: ArrayLike, alpha: ArrayLike, flow: Flow | str | None = None, st: ArrayLike = 0.0
) -> Array:
    """The decimal logarithm of the time, for sin x sin y unless another flow is given. Arguments broadcast.

    It is never less than St, the time in which a particle forgets its velocity.

    >>> (10 ** log10_relaxation_time(1000, [0, 10, -10])).round(-1).tolist()
    [500.0, 90.0, 18880.0]
    """
    try:
        pe, alpha, st = np.broadcast_arrays(*(np.asarray(number, dtype=float) for number in (pe, alpha, st)))
    except (TypeError, ValueError):
        raise InputError("Pe, alpha and St must be real numbers, or arrays of them that broadcast") from None
    if not (np.isfinite([pe, alpha, st]).all() and (pe > 0).all() and (st >= 0).all()):
        raise InputError("the relaxation time needs finite numbers, with Pe > 0 and St ≥ 0")
    table, crossing = _table(Flow.canonical() if flow is None else Flow(flow))
    in_cells = np.interp(alpha, _ALPHAS, table)
    # Beyond the table, the barrier of a well grows like α, and so does the rate of a drift that meets no well.
    beyond = np.maximum(np.abs(alpha) / _LARGEST_ALPHA, 1.0)
    in_cells = np.where(in_cells > 0, in_cells * beyond, in_cells - np.log(beyond))
    with np.errstate(divide="ignore"):
        return np.asarray(np.maximum(np.log(pe) + np.maximum(in_cells, crossing), np.log(st)) / math.log(10))


@lru_cache(maxsize=32)
def _table(flow: Flow) -> tuple[Array, float]:
    """log(time/Pe) in the slowest cell at each of `_ALPHAS`, and across the open streamlines."""
    try:
        cells, width = ([_canonical_cell()], 0.0) if flow.is_canonical else _bands(flow)
    except NumericsError:  # The streamlines are too tangled to follow: diffusion must cross the longest wave.
        cells, width = [], math.pi / min(math.hypot(mode.kx, mode.ky) for mode in flow.modes)
    times = [np.full_like(_ALPHAS, -np.finfo(float).max), *map(_slowest_decay, cells)]
    return np.max(times, axis=0), 2 * math.log(width / math.pi) if width else -math.inf


def _canonical_cell() -> _Band:
    psi, angle = _MIDDLES, (np.arange(400)[:, None] + 0.5) * math.pi / 800
    root = np.sqrt(1 - (1 - psi**2) * np.sin(angle) ** 2)
    first, second = (math.pi / 2 * (root**power).mean(axis=0) for power in (-1, 1))  # the elliptic integrals K and E
    return _Band(1 / _STEPS, 8 * (second - psi**2 * first), 8 * psi * (first - second), 4 * first)


def _bands(flow: Flow) -> tuple[list[_Band], float]:
    """The cells, and the width of the widest band of open streamlines."""
    from numerics.flow.contours import Band
    from numerics.flow.portrait import portrait
    from numerics.flow.profile import integrals
    from numerics.flow.tree import outermost

    whole = portrait(flow.modes)

    def measured(band: Band) -> _Band:
        inside = (inner for inner in whole.bands if band.closed and inner.closed and inner.outer == band.inner)
        a, b, c = integrals(whole.field, band, band.depth * _MIDDLES)
        return _Band(band.depth / _STEPS, a, b, c, tuple(map(measured, inside)))

    channels = [measured(band) for band in whole.bands if not band.closed]
    width = max((band.step * float(np.sqrt(band.c / band.a).sum()) for band in channels), default=0.0)
    return [measured(band) for band in outermost(whole.bands)], width


def _slowest_decay(cell: _Band) -> Array:
    """log(time/Pe) at each of `_ALPHAS`, on a tree of nodes joined by exponentially fitted conductances."""
    # Node 0 is the boundary. Each other node follows its parent, and has the resistance of the step between them.
    parents, areas, densities, resistances = [0], [0.0], [0 * _ALPHAS], [0 * _ALPHAS]

    def attach(band: _Band, parent: int) -> None:
        for a, b, c in zip(band.a, band.b, band.c, strict=True):
            rise = -_ALPHAS * b / a * band.step
            size = np.maximum(np.abs(rise), 1e-300)
            mean_inverse = np.maximum(-rise, 0) + np.log(-np.expm1(-size) / size) - densities[parent]
            resistances.append(math.log(band.step / a) + mean_inverse)
            densities.append(densities[parent] + rise)
            areas[parent] += c * band.step / 2
            areas.append(c * band.step / 2)
            parents.append(parent)
            parent = len(parents) - 1
        for inner in band.inside:
            attach(inner, parent)

    attach(cell, 0)
    masses = np.log(areas)[:, None] + densities
    mode = np.zeros_like(masses)
    for _ in range(_ITERATIONS):
        enclosed = masses + mode - mode.max(axis=0)
        for node in range(len(parents) - 1, 0, -1):
            enclosed[parents[node]] = np.logaddexp(enclosed[parents[node]], enclosed[node])
        mode[0] = -np.inf
        for node in range(1, len(parents)):
            mode[node] = np.logaddexp(mode[parents[node]], resistances[node] + enclosed[node])
    return mode.max(axis=0)
