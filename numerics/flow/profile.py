"""The orbital period c and the drift b/a across one band, as piecewise Chebyshev series.

Depth runs inwards: h = |ψ − ψ at the outer end|, and b takes the inward normal, so that dF/dh = b/a whichever way
the fluid turns. The series are in t = log(h / (depth − h)), in which the logarithms and powers of c at the two ends
become plain exponential decay. Within rounding error of an end, that decay is extrapolated.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.special import expit

from numerics.errors import AccuracyError
from numerics.flow.contours import Band
from numerics.flow.field import Array, Field

_NODES = chebpts1(20)
_TO_SERIES = np.linalg.inv(chebvander(_NODES, len(_NODES) - 1))
_BREAKS = np.array([-26, -21, -16, -11, -7, -4, -2, 0, 2, 4, 7, 11, 16, 21, 26])
_TOLERANCE = 2e-13
_MAX_PANELS = 120
_NARROWEST = 1e-9
_SHARP = 0.01


class Panel(NamedTuple):
    """c dh/dt (`area`) and (b/a) dh/dt (`drift`) on an interval of t, each with its largest error."""

    area: Chebyshev
    drift: Chebyshev
    area_error: float
    drift_error: float


class Sliver(NamedTuple):
    """The area, and the change of F, between an end of the band and the last streamline followed."""

    area: float
    rise: float
    area_error: float
    rise_error: float


@dataclass(frozen=True)
class Profile:
    """`circulation` is a at the outer end."""

    circulation: float
    panels: list[Panel]
    outer: Sliver
    inner: Sliver

    @property
    def area(self) -> float:
        whole = sum(panel.area.integ(lbnd=panel.area.domain[0])(panel.area.domain[1]) for panel in self.panels)
        return float(whole + self.outer.area + self.inner.area)


def _reach(field: Field, band: Band, end: float, inwards: float) -> float:
    """The |t| of the last streamline next to an end that rounding leaves sharp. A cusp blurs sooner than a saddle."""
    margin = min(300 * field.noise, band.depth / 8)
    while margin < band.depth / 50:
        with suppress(AccuracyError):
            if field.streamline(band.path, end + inwards * margin).blur < _SHARP:
                break
        margin *= 4
    return float(np.log(band.depth / margin - 1))


def integrals(field: Field, band: Band, depths: Array) -> Array:
    """The rows a, b and c at the given depths."""
    lines = [field.streamline(band.path, band.start + band.sign * depth) for depth in depths]
    return np.array([(line.a, band.sign * line.b, line.c) for line in lines]).T


def profile(field: Field, band: Band) -> Profile:
    """Resolve a band, halving the worst panel until every series has converged or has reached rounding error."""
    first, last = -_reach(field, band, band.start, band.sign), _reach(field, band, band.end, -band.sign)
    edges = [first, *_BREAKS[(first + 1 < _BREAKS) & (last - 1 > _BREAKS)], last]
    pieces = [_panel(field, band, low, high) for low, high in pairwise(edges)]
    while len(pieces) < _MAX_PANELS:
        worst = max(range(len(pieces)), key=lambda index: pieces[index][1])
        if not pieces[worst][1]:
            break
        low, high = pieces[worst][0].area.domain
        pieces[worst : worst + 1] = [_panel(field, band, *ends) for ends in pairwise([low, (low + high) / 2, high])]
    panels = [panel for panel, _ in pieces]
    steps = min(3, -first / 2, last / 2) * np.arange(3)
    circulation = float(integrals(field, band, band.depth * expit([first]))[0, 0])
    return Profile(circulation, panels, _sliver(panels, first + steps), _sliver(panels, last - steps))


def _panel(field: Field, band: Band, low: float, high: float) -> tuple[Panel, float]:
    """The panel, and the error that halving it may remove: zero if there is none."""
    t = (low + high) / 2 + (high - low) / 2 * _NODES
    a, b, c = integrals(field, band, band.depth * expit(t))
    stretch = band.depth * expit(t) * expit(-t)
    values = np.array([c, b / a]) * stretch
    series = values @ _TO_SERIES.T
    errors = 2 * np.abs(series[:, -2:]).sum(axis=1)
    allowed = (np.abs(values) * (_TOLERANCE + 10 * field.noise / stretch)).max(axis=1)
    allowed[1] += 100 * field.noise * field.wavenumber**2 * stretch.max()
    area, drift = (Chebyshev(row, domain=[low, high]) for row in series)
    is_settled = (errors <= allowed).all() or high - low < _NARROWEST
    return Panel(area, drift, *errors), 0.0 if is_settled else (high - low) * (
        errors[0] + errors[1] / field.bound(1) ** 2
    )


def _sliver(panels: list[Panel], inward: Array) -> Sliver:
    """Extrapolate past `inward[0]`, at the rate of decay seen next to it; the rate further in gives the error."""
    holders = [next((panel for panel in panels if t <= panel.area.domain[1]), panels[-1]) for t in inward]
    areas = np.abs([panel.area(t) for panel, t in zip(holders, inward, strict=True)])
    rates = np.diff(np.log(areas)) / np.abs(np.diff(inward))
    near, far = areas[0] / rates.clip(min=0.02)
    error = 3 * abs(near - far) + near * (0.02 if rates.min() > 0.02 else 1)
    rise = float(holders[0].drift(inward[0]))
    return Sliver(near, rise, error, 0.2 * abs(rise))
