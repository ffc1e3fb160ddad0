"""Where inertia carries heavy particles: down F, towards the streamlines on which b changes sign."""

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from numerics.flow.field import Array, Field
from numerics.flow.profile import integrals
from numerics.flow.quadrature import Quadrature
from numerics.flow.records import Trapping
from numerics.flow.tree import Family

_SAMPLES = 81


def roots_of_b(field: Field, family: Family) -> list[tuple[float, bool]]:
    """The depths inside a band at which b changes sign, each with whether F has a minimum there."""
    band, signs = family.bands[0], []
    for panel in family.profile.panels:
        t, values = panel.drift.linspace(_SAMPLES)
        clear = np.abs(values) > 10 * panel.drift_error + 1e3 * field.noise * field.bound(2) * expit(-np.abs(t)) ** 0.5
        signs += list(zip(band.depth * expit(t[clear]), values[clear] > 0, strict=True))

    def b(depth: float) -> float:
        return float(integrals(field, band, np.array([depth]))[1, 0])

    return [
        (float(brentq(b, outer, inner, xtol=field.noise)), bool(after))
        for (outer, before), (inner, after) in pairwise(signs)
        if before != after and b(outer) * b(inner) < 0
    ]


def trapping(quadrature: Quadrature, families: list[Family]) -> Trapping:
    candidates: list[tuple[float, float]] = []
    for family in families:
        candidates.append(family.inner_potential)
        for panel, potential, error in zip(family.profile.panels, family.potentials, family.errors, strict=True):
            turns = np.clip(panel.drift.trim().roots().real, *panel.drift.domain)
            candidates.append((float(potential(np.r_[turns, panel.drift.domain]).min()), error))
    negative = [(value, error) for value, error in candidates if value < -3 * error]
    if not negative:
        return Trapping(False, 0.0, float(4 * max(error for _, error in candidates)), None)
    least, error = min(negative)
    return Trapping(True, least, float(3 * error), _onset(quadrature, least))


def _onset(quadrature: Quadrature, least: float) -> float | None:
    """The α > 0 at which Z returns to 1. There is at most one, since log Z is convex and vanishes at α = 0."""
    table = quadrature.table()
    if np.vdot(table.weights, table.potential) <= 0:
        return 0.0
    alphas: Array = 2.0 ** np.arange(-20, 12) / -least
    for low, high in pairwise(alphas):
        above = quadrature.estimate(high)
        if above.error > 1e-4:
            break
        if above.log_Z > above.error:
            if quadrature.estimate(low).log_Z >= 0:
                return float(low)
            return float(brentq(lambda alpha: quadrature.estimate(alpha).log_Z, low, high, rtol=1e-10))
    return None
