"""Periodic vector fields as tables of plane waves.

A row (kx, ky, phase, vx, vy) is the field (vx, vy) sin π(kx x + ky y + phase): wavenumbers and phases are in half
turns. The velocity is u = (∂ψ/∂y, −∂ψ/∂x), so each of its waves points along its own crests. A scalar field is kept as
the first component.
"""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Rows (kx, ky, cos, sin) of ψ = Σ cos·cos(kx x + ky y) + sin·sin(kx x + ky y), with one of each pair ±k.
Modes = Sequence[tuple[int, int, float, float]]

NO_WAVES: Floats = np.empty((0, 5))
# Waves weaker than this, relative to the strongest, are left out: they lie far below any sampling error.
_NEGLIGIBLE = 1e-8


def significant(modes: Modes) -> Modes:
    """The modes that matter to the velocity gradient, weakest first."""
    strain = {mode: np.hypot(mode[2], mode[3]) * (mode[0] ** 2 + mode[1] ** 2) for mode in modes}
    floor = _NEGLIGIBLE * max(strain.values(), default=0.0)
    return tuple(sorted((mode for mode in modes if strain[mode] > floor), key=lambda mode: (strain[mode], mode)))


def same_flow(first: Modes, second: Modes) -> bool:
    """Whether two lists of modes differ only by rounding, as when two processors expand one stream function."""
    one, other = ({(kx, ky): complex(cos, sin) * (kx**2 + ky**2) for kx, ky, cos, sin in m} for m in (first, second))
    scale = max(map(abs, other.values()))
    # Rounding may also have put a mode on either side of the cut in `significant`.
    return all(
        abs(one.get(k, 0) - other.get(k, 0)) <= scale * (1e-10 if k in one and k in other else 2 * _NEGLIGIBLE)
        for k in one | other
    )


def velocity(modes: Modes) -> Floats:
    """u, one wave for each mode."""
    kx, ky, cos, sin = np.reshape(modes, (-1, 4)).T
    size = np.hypot(cos, sin)
    return np.column_stack([kx / np.pi, ky / np.pi, np.arctan2(sin, -cos) / np.pi, ky * size, -kx * size])


def stream_function(modes: Modes) -> Floats:
    """ψ, one wave for each mode."""
    kx, ky, cos, sin = np.reshape(modes, (-1, 4)).T
    return np.column_stack([kx / np.pi, ky / np.pi, np.arctan2(cos, sin) / np.pi, np.hypot(cos, sin), 0 * kx])


def uniform(vector: Sequence[float]) -> Floats:
    """A constant field, as a wave of no wavenumber at its crest."""
    return np.array([[0, 0, 0.5, *vector]]) if any(vector) else NO_WAVES


def derivative(waves: Floats, along: Sequence[float]) -> Floats:
    """(along·∇) of the field."""
    rates = np.pi * waves[:, :2] @ along
    return np.column_stack([waves[:, :2], waves[:, 2] + 0.5, rates[:, None] * waves[:, 3:]])[rates != 0]


def acceleration(modes: Modes) -> Floats:
    """u·∇u, from every pair of modes."""
    kx, ky, cos, sin = np.reshape(modes, (-1, 4)).T
    k = np.concatenate([np.column_stack([kx, ky]), -np.column_stack([kx, ky])])
    psi = np.concatenate([cos - 1j * sin, cos + 1j * sin]) / 2
    u = 1j * psi[:, None] * k[:, ::-1] * [1, -1]
    products = (1j * (u @ k.T)[:, :, None] * u).reshape(-1, 2)
    sums, which = np.unique((k[:, None] + k).reshape(-1, 2) @ [1, 1j], return_inverse=True)
    amplitude = np.zeros((len(sums), 2), complex)
    np.add.at(amplitude, which, products)
    ahead = (sums.real > 0) | ((sums.real == 0) & (sums.imag > 0))
    wavenumber, amplitude = np.column_stack([sums.real, sums.imag])[ahead] / np.pi, 2 * amplitude[ahead]
    sines = np.column_stack([wavenumber, np.zeros(len(wavenumber)), -amplitude.imag])
    cosines = np.column_stack([wavenumber, np.full(len(wavenumber), 0.5), amplitude.real])
    table = np.concatenate([sines, cosines])
    scale = np.sum(np.abs(u) ** 2 * np.abs(k).sum(axis=1, keepdims=True))
    return table[np.hypot(table[:, 3], table[:, 4]) > _NEGLIGIBLE * scale]


def scaled(waves: Floats, factor: float) -> Floats:
    """The field times a number. The zero field has no rows."""
    return waves * [1, 1, 1, factor, factor] if factor else NO_WAVES


def evaluate(waves: Floats, points: Floats) -> Floats:
    """The field at points of shape (..., 2)."""
    return np.sin(np.pi * (points @ waves[:, :2].T + waves[:, 2])) @ waves[:, 3:]


def exchanges_axes(waves: Floats) -> bool:
    """Whether a quarter turn or a diagonal mirror, with a shift by quarter periods, leaves the field as it is.

    Then D_xx = D_yy, and both coordinates of a particle measure it.
    """
    points = np.random.default_rng(0).uniform(0, 2 * np.pi, (32, 2))
    field = evaluate(waves, points)
    tolerance = _NEGLIGIBLE * np.abs(field).max()
    for signs in ([1, 1], [1, -1], [-1, -1]):
        for shift in itertools.product(np.arange(4) * np.pi / 2, repeat=2):
            image = evaluate(waves, points[:, ::-1] * signs + shift)
            if np.abs(image - field[:, ::-1] * signs).max() <= tolerance:
                return True
    return False
