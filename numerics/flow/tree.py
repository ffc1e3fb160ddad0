"""The tree of contours of a cellular flow, from the separatrix inwards, with F = ∫ b/a dψ carried along it.

Every streamline bounds a disc, so no particles flow through it in the steady state, and the density exp(−αF)/Z is
continuous at each junction. F is zero on the separatrix, the one junction that no streamline encloses.
Bands that are copies of one another, as in a symmetric flow, are integrated once and counted.
"""

from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from numpy.polynomial import Chebyshev

from numerics.errors import InputError
from numerics.flow.contours import Band
from numerics.flow.field import Array, Field
from numerics.flow.profile import Profile, integrals, profile

MAX_FAMILIES = 128
_PROBES = np.array([0.2718, 0.7071])


@dataclass
class Family:
    """Bands that are alike and alike in what encloses them. On each panel, F and a bound on its error."""

    bands: list[Band]
    parent: "Family | None"
    profile: Profile
    potentials: list[Chebyshev] = field(init=False)
    errors: list[float] = field(init=False)

    def __post_init__(self) -> None:
        value, error = self.outer_potential
        value += self.profile.outer.rise
        self.potentials = []
        for panel in self.profile.panels:
            low, high = panel.drift.domain
            self.potentials.append(panel.drift.integ(lbnd=low, k=value))
            value = self.potentials[-1](high)
        growth = (panel.drift_error * np.ptp(panel.drift.domain) for panel in self.profile.panels)
        self.errors = list(accumulate(growth, initial=error + self.profile.outer.rise_error))[1:]

    @property
    def outer_potential(self) -> tuple[float, float]:
        """F at the outer end, and its error."""
        return self.parent.inner_potential if self.parent else (0.0, 0.0)

    @property
    def inner_potential(self) -> tuple[float, float]:
        """F at the inner end, and its error."""
        last, sliver = self.potentials[-1], self.profile.inner
        return float(last(last.domain[1])) + sliver.rise, self.errors[-1] + sliver.rise_error


def outermost(bands: list[Band]) -> list[Band]:
    """The bands of closed streamlines that no closed streamline encloses: one for each cell."""
    enclosed = {band.inner for band in bands if band.closed}
    return [band for band in bands if band.closed and band.outer not in enclosed]


def grow_tree(psi: Field, bands: list[Band]) -> list[Family]:
    """The families of closed streamlines, each after the one that encloses it."""
    groups: list[tuple[list[Band], int | None]] = [(alike, None) for alike in _sort_alike(psi, outermost(bands))]
    for index, (members, _) in enumerate(groups):
        junctions = {band.inner for band in members}
        groups += [(alike, index) for alike in _sort_alike(psi, [band for band in bands if band.outer in junctions])]
        if len(groups) > MAX_FAMILIES:
            raise InputError(f"the flow has more than {MAX_FAMILIES} different bands of streamlines, the limit")
    families: list[Family] = []
    for members, parent in groups:
        families.append(Family(members, None if parent is None else families[parent], profile(psi, members[0])))
    return families


def _sort_alike(psi: Field, bands: list[Band]) -> list[list[Band]]:
    """Group the bands whose depth, and whose a, b and c on two streamlines, agree to rounding error."""
    groups: list[tuple[Array, list[Band]]] = []
    for band in bands:
        a, b, c = integrals(psi, band, band.depth * _PROBES)
        marks = np.array([np.log(band.depth), *np.log(a), *np.log(c), *(b / a / psi.bound(2))])
        tolerance = min(50 * psi.noise / band.depth, 1e-11)
        for known, members in groups:
            if np.abs(marks - known).max() < tolerance:
                members.append(band)
                break
        else:
            groups.append((marks, [band]))
    return [members for _, members in groups]
