"""The boundary layer of sin x sin y with weak settling: the Childress problem, with its streams offset at the corners.

Gravity is along −y, and w = W √Pe. The particles follow the contours of Ψ = ψ + W x, so the corners of a square lie on
different contours. Let η be √Pe times Ψ, measured from the corner that a particle has just left. Along one side of a
square, η gains a normal number of variance 4, and loses πw if the side runs east or gains it if the side runs west.
At the next corner the particle turns left if η > 0, and right if not. Inertia plays no part on this scale.

Let g_d(η) be the mean of all the displacement that is still to come on setting out in the direction d. Far from the
corners it is the centre of the square, plus a constant (across gravity) or a multiple of η (along it). What remains
decays, and solves a linear system on Gauss nodes. A reflection in x gives η < 0 from η > 0. The diffusivity is half
the variance that g gains along the sides, summed over the particles that pass in unit time.

Soward and Childress (1990) treat passive particles in a weak mean flow, which is this layer.
"""

from functools import cache, partial, reduce
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from numerics.piecewise import Piecewise

_HEADINGS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # east, north, west, south: each turns left into the next
_CENTRES = np.pi / 2 * (_HEADINGS + np.roll(_HEADINGS, -1, axis=0))  # of the square on the left, from the corner
_MIRRORED = (2, 1, 0, 3)
_VARIANCE = 4.0
_DEPTH = 36.0  # The remainder decays like exp(−η √(π/8)).
_WIDE = 8.0  # From this w on, the two edges of an open channel do not feel each other.
_gauss = cache(legendre.leggauss)


class Layer(NamedTuple):
    """`share` is √Pe Z times what the layer adds to D. `far_field` is the constant, or the slope in η, of g."""

    share: float
    far_field: float


def solve_layer(w: float, along: bool, nodes: int = 64) -> Layer:
    """The layer for the displacement along gravity or across it. With the default `nodes`, w may be up to 12.

    Along gravity, the share leaves out what the slope alone would give, since the interior counts that.

    >>> round(solve_layer(0, along=False).share, 8)
    1.06548141
    """
    unit, unit_weights = _gauss(nodes)
    lengths = _DEPTH + w * (np.pi / 2 + _CENTRES[:, :1])
    eta, weights = lengths * (unit + 1) / 2, lengths * unit_weights / 2
    size = 4 * nodes

    def far(heading: int, level: np.ndarray) -> np.ndarray:
        """The far field of g, as a matrix that acts on the unknowns: the remainder, `far_field`, and 1."""
        matrix = np.zeros((nodes, size + 2))
        matrix[:, size] = level - w * _CENTRES[heading, 0] if along else 1
        matrix[:, size + 1] = _CENTRES[heading, int(along)]
        return matrix

    remainder = np.eye(size, size + 2).reshape(4, nodes, -1)
    sides = []
    for heading in range(4):
        left, right = (heading + 1) % 4, _MIRRORED[heading - 1]
        # What g exceeds the far field on the left by, after a turn to the left and after one to the right.
        mirrored = (1 if along else -1) * (remainder[right] + far(right, eta[right]))
        excess = np.vstack([remainder[left], mirrored - far(left, -eta[right])])
        noise = np.concatenate([eta[left], -eta[right]]) - eta[heading, :, None] + np.pi * w * _HEADINGS[heading, 0]
        density = np.exp(-(noise**2) / (2 * _VARIANCE)) / np.sqrt(2 * np.pi * _VARIANCE)
        sides.append((density * np.concatenate([weights[left], weights[right]]), noise, excess))

    balance = [own - chance @ excess for own, (chance, _, excess) in zip(remainder, sides, strict=True)]
    system = np.vstack([*balance, remainder[0, -1]])  # The last row says that the remainder has died out.
    unknowns = np.append(np.linalg.solve(system[:, :-1], -system[:, -1]), 1)
    slope = unknowns[size] if along else 0.0
    variance = 0.0
    for heading, (chance, noise, excess) in enumerate(sides):
        gain, mean = excess @ unknowns, remainder[heading] @ unknowns
        variance += weights[heading] @ (chance @ gain**2 + 2 * slope * (chance * noise) @ gain - mean**2)
    return Layer(float(variance) / (2 * np.pi**2), float(unknowns[size]))


def share_across(w: float) -> float:
    """√Pe Z D across gravity: 2S at w = 0, and 4/(πw) at large w. It is interpolated, to 1e-6."""
    return 1 / _interpolated(abs(w), along=False)


def share_along(w: float) -> float:
    """√Pe Z times the layer's share of D along gravity: 2S at w = 0, and cubic in a large w. It is interpolated."""
    return _interpolated(abs(w), along=True)


def _interpolated(w: float, along: bool) -> float:
    if w < _WIDE:
        return _narrow(along).at(w)
    return reduce(lambda total, coefficient: total * w + coefficient, _wide(along))


def _exact(points: np.ndarray, along: bool) -> np.ndarray:
    return np.array([solve_layer(w, along).share for w in points]) ** (1 if along else -1)


@cache
def _narrow(along: bool) -> Piecewise:
    return Piecewise(partial(_exact, along=along), 2, 1e-6)


@cache
def _wide(along: bool) -> list[float]:
    """For a wide channel the share along gravity is a cubic in w, and one over the share across it is linear."""
    points = np.linspace(_WIDE, 12, 4 if along else 2)
    return np.polyfit(points, _exact(points, along), len(points) - 1).tolist()
