"""Figure 4: the diffusivity against St and against Pe, by simulation, by the Kramers solver and by the formulas."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from derive.figures import GREY, TALL, Plate
from derive.paper.figures.decades import log_panel
from derive.paper.figures.normalisation import asymptote
from derive.paper.simulated_values import sampled
from derive.paper.solved_values import langevin
from numerics import Z, soward
from numerics.plotting import BLUE, GREEN, PURPLE, VERMILION


class _Series(NamedTuple):
    label: str
    marker: str
    colour: str
    beta: float
    dynamics: str = "brownian"


_LANGEVIN = _Series("Langevin, β = 0", "*", PURPLE, 0, "langevin")
_HEAVY = _Series("Brownian, β = 0", "v", BLUE, 0)
_PASSIVE = _Series("no inertia", "o", GREEN, 0)
_LIGHT = _Series("Brownian, β = 2", "^", VERMILION, 2)

# The values of St at Pe = 1000, and of Pe at St = 0.1: in a default run, and those that a full run adds.
# Light particles stop where crossings become too rare.
_FIXED = {"Pe": 1000, "St": 0.1}
_HALF_DECADES = (1, 3, 30, 300, 3e3, 3e4, 1e5)
_SIMULATED: dict[str, dict[_Series, tuple[tuple[float, ...], tuple[float, ...]]]] = {
    "St": {
        _LANGEVIN: ((1e-3, 1e-2, 0.1), (1e-4, 3e-4, 3e-3, 3e-2, 0.2, 0.3, 0.5, 1)),
        _HEAVY: ((1e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1), (1e-5, 3e-4, 0.2, 0.3, 0.5, 1)),
        _PASSIVE: ((0,), ()),
        _LIGHT: ((1e-4, 1e-3, 3e-3, 6e-3), (1e-5, 3e-4, 1e-2, 1.5e-2)),
    },
    "Pe": {
        _LANGEVIN: ((10, 100, 1e3, 1e4), (*_HALF_DECADES, 1e6)),
        _HEAVY: ((10, 100, 1e3, 1e4), (*_HALF_DECADES, 1e6)),
        _PASSIVE: ((10, 100, 1e3, 1e4), _HALF_DECADES),
        _LIGHT: ((10, 30, 100), (1, 3, 60, 150, 200)),
    },
}
_SOLVED = {"St": ((1e-2, 0.1), (1e-4, 1e-3, 3e-2, 0.15, 0.2, 0.25, 0.3)), "Pe": ((10, 100, 1e3), (1, 3, 30, 3e3, 1e4))}
_OPEN_SYMBOLS: dict[str, Any] = {"markerfacecolor": "none", "markersize": 7, "capsize": 2, "zorder": 3}
_FARTHEST_LIGHT = 30.0  # past this |α|, the light particles' curve has left the frame


def diffusivities(full: bool) -> Iterator[Axes]:
    for varied, fixed in (("St", "Pe"), ("Pe", "St")):
        title = f"{fixed} = {_FIXED[fixed]:g}"
        axes = log_panel(TALL, f"D against {varied} at {title}", title=title)
        ends = _chosen(_SIMULATED[varied][_HEAVY], full)
        span, drawn = np.geomspace(ends[0] / 1.5, ends[-1] * 1.5, 80), []
        for series, places in _SIMULATED[varied].items():
            at = _chosen(places, full)
            runs = zip(*_pe_and_st(varied, at), strict=True)
            values, errors = np.transpose(
                [sampled(full, pe, st * (series != _PASSIVE), series.beta, series.dynamics) for pe, st in runs]
            )
            style: dict[str, Any] = {"fmt": series.marker, "color": series.colour, "label": series.label}
            axes.errorbar(np.where(at, at, span[2]), values, errors, **style, **_OPEN_SYMBOLS)
            drawn += list(values)
        _formulas(axes, span, *_pe_and_st(varied, span))
        axes.plot(
            *kramers_curve(varied, full), color=PURPLE, linewidth=4, alpha=0.6, label="Kramers, β = 0", zorder=1.9
        )
        axes.set(xlabel=varied, ylabel="D", xlim=span[[0, -1]], ylim=(min(drawn) / 3, max(drawn) * 2))
        axes.figure.legend(loc="outside lower center", ncols=3, fontsize="small", columnspacing=1)
        yield axes


def _chosen(places: tuple[tuple[float, ...], tuple[float, ...]], full: bool) -> Any:
    return np.sort(places[0] + places[1] if full else places[0])


def _pe_and_st(varied: str, at: Any) -> list[Any]:
    return [at if name == varied else np.full(len(at), value) for name, value in _FIXED.items()]


def _main_result(pe: Any, alpha: Any) -> Any:
    return 2 * float(soward()) / np.sqrt(pe) / Z(alpha)


def kramers_curve(varied: str, full: bool) -> tuple[Any, Any]:
    """The Langevin model's D at β = 0. Its ratio to (1.5) changes little, so a few solutions give the whole curve."""
    from scipy.interpolate import PchipInterpolator

    nodes = _chosen(_SOLVED[varied], full)
    pe, st = _pe_and_st(varied, nodes)
    ratios = [langevin(*place, 0).value for place in zip(pe, st, strict=True)] / _main_result(pe, st * pe)
    span, scale = np.geomspace(nodes[0], nodes[-1], 60), np.square if varied == "St" else np.log
    pe, st = _pe_and_st(varied, span)
    return span, PchipInterpolator(scale(nodes), ratios)(scale(span)) * _main_result(pe, st * pe)


def _formulas(axes: Axes, span: Any, pe: Any, st: Any) -> None:
    passive, size = _main_result(pe, 0 * pe), st * pe
    light = size <= _FARTHEST_LIGHT
    curves = [(span, passive / Z(size)), (span, passive), (span[light], passive[light] / Z(-size[light]))]
    for index, curve in enumerate(curves):
        axes.plot(*curve, color="black", linewidth=1, label="(1.5)" * (index == 0))
    for form, sign, line, label in (
        ("leading", 1, ":", "(5.1), (5.2)"),
        ("C7", -1, ":", ""),
        ("C6", 1, "-.", "with (C6)"),
    ):
        kept = (size >= 2) & (light | (sign > 0))
        forms = asymptote(form, sign * size[kept])
        axes.plot(span[kept], passive[kept] / forms, line, color=GREY, linewidth=1.2, label=label)


DIFFUSIVITIES = Plate(
    "The diffusivity against St and Pe",
    "Symbols are simulations of the Langevin model (1.4), of the effective Brownian motion (2.11), and of particles "
    "with no inertia (1.3), whose St = 0 is drawn at the left edge. The thin solid lines are (1.5), from the top for "
    "heavy, passive and light particles. The dotted lines are (5.1) and (5.2), and the dash-dotted one takes Z from "
    "(C6). The thick purple line, which the paper does not have, is the Langevin model solved without noise by the "
    "Kramers solver at a few points, between which its ratio to (1.5) is interpolated.",
    diffusivities,
    claims=("simulated-passive", "simulated-heavy", "simulated-light", "simulated-langevin", "5.1", "5.2"),
    across=2,
    in_paper=4,
)
