"""Simulated data for the paper's figures 1 and 4."""

from typing import Any

from derive.kernel import reused
from derive.paper.checks.simulated_runs import Setting, paths, simulated

# β and the dynamics of each series in figure 4.
_SERIES = {"langevin": (0, "langevin"), "heavy": (0, "brownian"), "light": (2, "brownian"), "passive": (1, "brownian")}
_PE, _ST = 1000, 0.1

# The values of St at Pe = 1000, and of Pe at St = 0.1. Light particles stop where crossings become too rare.
_FEW_ST = {
    "langevin": (1e-3, 1e-2, 0.1),
    "heavy": (1e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1),
    "light": (1e-4, 1e-3, 3e-3, 1e-2),
    "passive": (0,),
}
_FEW_PE = {
    "langevin": (10, 100, 1e3, 1e4),
    "heavy": (10, 100, 1e3, 1e4),
    "light": (10, 30, 100),
    "passive": (10, 100, 1e3, 1e4),
}
_WEAK = (1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2)
_HALF_DECADES = (1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5)
_ALL_ST = {
    "langevin": (*_WEAK[1:], 3e-2, 0.1, 0.2, 0.3, 0.5, 1),
    "heavy": (*_WEAK, 3e-2, 0.1, 0.2, 0.3, 0.5, 1),
    "light": (*_WEAK, 6e-3, 1.5e-2),
    "passive": (0,),
}
_ALL_PE = {
    "langevin": (*_HALF_DECADES, 1e6),
    "heavy": (*_HALF_DECADES, 1e6),
    "light": (*_HALF_DECADES[:5], 60, 150, 200),
    "passive": _HALF_DECADES,
}


@reused
def particle_figure(full: bool) -> list[dict[str, Any]]:
    """For light, passive and heavy particles: one path to t = 500, and a cloud from one quarter-cell at t = 30."""
    panels = []
    for name, st, beta in (("light", _ST, 2), ("passive", 0, 1), ("heavy", _ST, 0)):
        setting = Setting(_PE, st, beta, "langevin")
        path = paths(setting, particles=1, duration=500, samples=5000)[:, 0]
        cloud = paths(setting, particles=100_000 if full else 20_000, duration=30, samples=1)[-1]
        panels.append({"name": name, "pe": _PE, "st": st, "beta": beta, "path": path, "cloud": cloud})
    return panels


@reused
def diffusivity_figure(full: bool) -> dict[str, list[dict[str, Any]]]:
    """D against St at Pe = 1000, and against Pe at St = 0.1. Each "error" is a 95% half-width."""
    stokes, peclet = (_ALL_ST, _ALL_PE) if full else (_FEW_ST, _FEW_PE)
    return {
        "against_st": [_point(series, _PE, st, full) for series in _SERIES for st in sorted(stokes[series])],
        "against_pe": [_point(series, pe, _ST, full) for series in _SERIES for pe in sorted(peclet[series])],
    }


def _point(series: str, pe: float, st: float, full: bool) -> dict[str, Any]:
    from numerics.simulation.estimate import COVERAGE_FACTOR

    setting = Setting(pe, 0 if series == "passive" else st, *_SERIES[series])
    found = simulated(setting, _tolerance(setting, full))
    place = {"series": series, "pe": pe, "st": setting.st, "beta": setting.beta}
    return place | {"value": found.value, "error": COVERAGE_FACTOR * found.deviation}


def _tolerance(setting: Setting, full: bool) -> float:
    """Looser where crossings between cells are rare or memory is long, which makes a run slow."""
    if not full:
        return 0.1 if setting.alpha < -5 else 0.05
    if setting.alpha < -11:
        return 0.1
    is_slow = setting.alpha < -2 or setting.st > 0.2 or setting.pe > (1e5 if setting.alpha > 0 else 5e3)
    return 0.03 if is_slow else 0.01
