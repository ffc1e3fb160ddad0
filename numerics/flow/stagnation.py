"""Find where the flow stands still, degenerate points and whole curves included.

The period is cut into boxes, and a box is dropped once Taylor's theorem shows that ∇ψ cannot vanish in it. A damped
Newton method starts from each small box that is left. The shape of ψ on a circle round a point gives its kind.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from numerics.errors import AccuracyError, InputError
from numerics.flow.field import PERIOD, TANGLED, Array, Field, components, shortest
from numerics.flow.records import Kind

MAX_POINTS = 4096
_TOO_MANY = f"the flow has more than {MAX_POINTS} stagnation points, or is too flat to find them"
_QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) / 4


@dataclass(frozen=True)
class Stagnation:
    """A stagnation point, or one point of a connected curve of them.

    `level` is ψ − mean. `exits` holds short monotone paths that lead from it into each neighbouring region.
    """

    point: Array
    level: float
    kind: Kind
    degenerate: bool
    exits: list[Array]


def level_tolerance(field: Field) -> float:
    """Values of ψ closer than this are taken to be equal."""
    return 100 * field.noise


def find_stagnation(field: Field) -> list[Stagnation]:
    """Every stagnation point in one period."""
    seeds, width = _suspect_boxes(field)
    points = _polish(field, seeds, width)
    levels = field.psi(points)
    pairs = KDTree(points % PERIOD % PERIOD, boxsize=PERIOD).query_pairs(3 * width, output_type="ndarray")
    labels = components(len(points), pairs[np.abs(np.diff(levels[pairs])[:, 0]) < level_tolerance(field)])
    if len(set(labels)) > MAX_POINTS:
        raise InputError(_TOO_MANY)
    if len(set(labels)) < 2:
        raise AccuracyError(TANGLED)
    anchors = [_anchors(field, points[labels == label]) for label in range(labels.max() + 1)]
    everything = np.concatenate(anchors)
    owner = np.repeat(np.arange(len(anchors)), [len(group) for group in anchors])
    found = [_examine(field, group, everything[owner != i]) for i, group in enumerate(anchors)]
    return sorted(found, key=lambda item: tuple(item.point.round(4)))


def _principal(jets: Array) -> tuple[Array, Array, Array]:
    """The Hessian's eigenvalues, its eigenvectors (as columns), and the components of ∇ψ along them."""
    curvatures, axes = np.linalg.eigh(jets[:, [3, 4, 4, 5]].reshape(-1, 2, 2))
    return curvatures, axes, np.einsum("nij,ni->nj", axes, jets[:, 1:3])


def _gradient_noise(field: Field) -> float:
    return field.noise * field.wavenumber


def _suspect_boxes(field: Field) -> tuple[Array, float]:
    count = 2 * field.harmonics + 15
    width = PERIOD / count
    centres = width * (np.indices((count, count)).reshape(2, -1).T + 0.3)
    while True:
        # First along x and y, which suits oblong cells; then along the Hessian's axes, which suits degenerate points.
        jets, radius = field.jets(centres), width / np.sqrt(2)
        reach = (np.abs(jets[:, 3:5]) + np.abs(jets[:, 4:6])) * width / 2 + field.slope_bounds() * width**2 / 8
        suspect = (np.abs(jets[:, 1:3]) <= reach + 10 * _gradient_noise(field)).all(axis=1)
        centres, (curvatures, _, slopes) = centres[suspect], _principal(jets[suspect])
        reach = np.abs(curvatures) * radius + field.bound(3) * radius**2 / 2 + 10 * _gradient_noise(field)
        centres = centres[(np.abs(slopes) <= reach).all(axis=1)]
        if width < 1e-5 or (len(centres) > 10_000 and width * field.wavenumber < 0.03):
            return centres, width
        if len(centres) > 150_000:
            raise InputError(_TOO_MANY)
        centres, width = (centres[:, None, :] + width * _QUARTERS).reshape(-1, 2), width / 2


def _polish(field: Field, seeds: Array, width: float) -> Array:
    """The stagnation points that lie close to the seeds, by the method of Levenberg and Marquardt."""
    points, active = seeds.copy(), np.arange(len(seeds))
    for _ in range(80):
        curvatures, axes, slopes = _principal(field.jets(points[active]))
        flat = np.abs(curvatures) < 1e3 * _gradient_noise(field) * field.wavenumber
        slopes[flat] = 0  # Along a curve of stagnation points, a step would follow only rounding error.
        speed = np.linalg.norm(slopes, axis=1, keepdims=True)
        damping = ((speed + _gradient_noise(field)) / width) ** 2
        points[active] -= np.einsum("nij,nj->ni", axes, curvatures * slopes / (curvatures**2 + damping))
        near = np.abs(points[active] - seeds[active]).max(axis=1) < 1.5 * width
        active = active[near & (speed[:, 0] > _gradient_noise(field))]
    # A series cut off at rounding error leaves a faint current along what was a curve of stagnation points.
    return points[np.linalg.norm(field.jets(points)[:, 1:3], axis=1) < 300 * _gradient_noise(field)]


def _anchors(field: Field, cluster: Array) -> Array:
    """One point for a tight cluster; points spaced along it for a curve."""
    offsets = shortest(cluster - cluster[0])
    if np.abs(offsets).max() * field.wavenumber < 0.4:
        return cluster[[np.linalg.norm(offsets - offsets.mean(axis=0), axis=1).argmin()]]
    return cluster[np.unique(np.floor(cluster * field.wavenumber * 2), axis=0, return_index=True)[1]]


def _examine(field: Field, anchors: Array, others: Array) -> Stagnation:
    jets = field.jets(anchors)
    curvatures, axes, _ = _principal(jets)
    exits: list[Array] = []
    kind: Kind = "curve"
    for anchor, level, axis in zip(anchors, jets[:, 0], axes[:, :, 0], strict=True):
        radius = min(0.2 / field.wavenumber, np.linalg.norm(shortest(others - anchor), axis=1).min() / 3)
        angles = np.arctan2(axis[1], axis[0]) + np.linspace(0, 2 * np.pi, 256, endpoint=False)
        spokes = radius * np.column_stack([np.cos(angles), np.sin(angles)])
        heights = field.psi(anchor + spokes) - level
        signs = np.sign(heights[np.abs(heights) > 3 * field.noise])
        if not len(signs):
            raise AccuracyError(TANGLED)
        changes = np.count_nonzero(signs != np.roll(signs, 1))
        if len(anchors) == 1:
            kind = "saddle" if changes > 2 else "inflection" if changes else "minimum" if signs[0] > 0 else "maximum"
        size = np.abs(heights)
        peaks = (size > np.roll(size, 1)) & (size >= np.roll(size, -1)) & (size > 3 * field.noise)
        for peak in [size.argmax()] if kind in ("maximum", "minimum") else np.flatnonzero(peaks):
            ray = anchor + np.linspace(0, 1, 9)[:, None] * spokes[peak]
            along = field.psi(ray)
            if (np.sign(heights[peak]) * np.diff(along) > -3 * field.noise).all():
                exits.append(np.column_stack([ray, along]))
    degenerate = np.abs(curvatures[0]).min() ** 2 < 100 * field.bound(3) * _gradient_noise(field)
    place = (anchors[0] + 1e-4) % PERIOD - 1e-4
    return Stagnation(place, float(jets[0, 0]), kind, bool(degenerate), exits)
