"""Z(α) of (4.9), summed over the tree of contours, with an estimate of its error.

Z = Σ over bands ∫ c exp(−αF) dh / 4π². Neither c nor F depends on α, so they are tabulated once, at Clenshaw–Curtis
points. The error adds four parts: the quadrature's own (against the rule on every other point), that of c, that of F,
and the amount by which Z(0) misses 1. That last is reported and never divided out.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from numerics.flow.field import PERIOD, Array
from numerics.flow.profile import Sliver
from numerics.flow.tree import Family

_EPSILON = float(np.finfo(float).eps)
_REFINEMENTS = (1, 4, 16, 64)
_MAX_NODES = 2_000_000


def _clenshaw_curtis(count: int) -> Array:
    moments = [0 if degree % 2 else 2 / (1 - degree**2) for degree in range(count)]
    return np.linalg.solve(chebvander(chebpts2(count), count - 1).T, moments).astype(float)


_NODES, _WEIGHTS = chebpts2(33), _clenshaw_curtis(33)
_DISAGREEMENT = _WEIGHTS - np.insert(_clenshaw_curtis(17), range(1, 17), 0)


class Estimate(NamedTuple):
    """log Z and its absolute error, which is the relative error of Z."""

    log_Z: float
    error: float


class Table(NamedTuple):
    """One row for each interval of the quadrature. `weights` are shares of the period's area."""

    potential: Array
    potential_error: Array
    weights: Array
    weight_error: Array
    disagreement: Array


class Quadrature:
    def __init__(self, families: list[Family]) -> None:
        self._families = families
        self._tables: dict[int, Table] = {}
        self.defect = float(self.table().weights.sum() - 1)

    def table(self, refinement: int = 1) -> Table:
        if refinement not in self._tables:
            parts = [part for family in self._families for part in _tabulate(family, refinement)]
            self._tables[refinement] = Table(*map(np.concatenate, zip(*parts, strict=True)))
        return self._tables[refinement]

    def estimate(self, alpha: float) -> Estimate:
        """A finer table is used only when a narrow peak of exp(−αF) calls for it."""
        for refinement in _REFINEMENTS:
            table = self.table(refinement)
            lowest = table.potential.min() if alpha > 0 else table.potential.max()
            density = np.exp(np.maximum(-alpha * (table.potential - lowest), -600))
            shares = np.einsum("ij,ij->i", table.weights, density)
            total = abs(shares.sum())
            own = np.abs(np.einsum("ij,ij->i", table.disagreement, density)).sum() / total
            of_area = np.einsum("ij,ij->", table.weight_error, density) / total
            of_potential = abs(alpha) * (np.abs(shares) @ table.potential_error) / total
            inherited = of_area + of_potential + abs(self.defect) + 20 * _EPSILON
            if own < 10 * inherited or 4 * density.size > _MAX_NODES:
                break
        return Estimate(float(np.log(total) - alpha * lowest), float(own + inherited))


def _tabulate(family: Family, refinement: int) -> list[Table]:
    share = len(family.bands) / PERIOD**2
    parts = [
        _lump(family.profile.outer, *family.outer_potential, share),
        _lump(family.profile.inner, *family.inner_potential, share),
    ]
    for panel, potential, error in zip(family.profile.panels, family.potentials, family.errors, strict=True):
        low, high = panel.area.domain
        count = int(np.ceil(refinement * (high - low) / (1 if min(abs(low), abs(high)) < 7 else 2.5)))
        half = (high - low) / count / 2
        t = low + half * (2 * np.arange(count)[:, None] + 1 + _NODES)
        values, area = potential(t), share * half * panel.area(t)
        errors = np.full(count, error + 8 * _EPSILON * np.abs(values).max())
        area_error = np.tile(share * half * panel.area_error * _WEIGHTS, (count, 1))
        parts.append(Table(values, errors, area * _WEIGHTS, area_error, area * _DISAGREEMENT))
    return parts


def _lump(sliver: Sliver, potential: float, error: float, share: float) -> Table:
    spread = share * _WEIGHTS[None, :] / 2
    errors = np.array([error + abs(sliver.rise) + 8 * _EPSILON * abs(potential)])
    return Table(np.full_like(spread, potential), errors, sliver.area * spread, sliver.area_error * spread, 0 * spread)
