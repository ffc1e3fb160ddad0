"""Figures 1 and 4: simulated paths and clouds, and simulated diffusivities against the formula."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from derive.report.figures.normalisation import asymptote
from derive.report.figures.plate import GREY, SQUARE, TALL, Plate, panel
from numerics import Z, soward
from numerics.plotting import BLUE, GREEN, PURPLE, VERMILION

_COLOURS = {"light": VERMILION, "passive": GREEN, "heavy": BLUE, "langevin": PURPLE}
_SERIES = {
    "langevin": ("*", "Langevin, β = 0"),
    "heavy": ("v", "Brownian, β = 0"),
    "passive": ("o", "no inertia"),
    "light": ("^", "Brownian, β = 2"),
}
_OPEN_SYMBOLS: dict[str, Any] = {"markerfacecolor": "none", "markersize": 7, "capsize": 2, "zorder": 3}
_FARTHEST_LIGHT = 30.0  # past this |α|, the light particles' curve has left the frame


def paths_and_clouds(full: bool) -> Iterator[Axes]:
    from derive.paper.checks.simulated_figures import particle_figure

    runs = particle_figure(full)
    for run in runs:
        axes = _among_cells(run["path"], 1.0, f"One path, {_kind(run)}")
        axes.plot(*run["path"].T, color=_COLOURS[run["name"]], linewidth=0.7, rasterized=True)
        yield axes
    everywhere = np.concatenate([run["cloud"] for run in runs])
    for run in runs:
        axes = _among_cells(everywhere, 0.998, f"A cloud, {_kind(run)}")
        axes.plot(*run["cloud"].T, ".", color=_COLOURS[run["name"]], markersize=1.2, markeredgewidth=0, rasterized=True)
        yield axes


def _kind(run: dict[str, Any]) -> str:
    return f"{run['name']} (β = {run['beta']:g})" if run["st"] else "no inertia"


def _among_cells(points: Any, share: float, title: str) -> Axes:
    """A square frame of whole quarter-cells that holds this share of the points."""
    low, high = np.quantile(points, [1 - share, share], axis=0) / np.pi
    cells = max(3, int((np.ceil(high) - np.floor(low)).max()))
    left, bottom = corner = np.round((np.floor(low) + np.ceil(high) - cells) / 2)
    axes = panel(SQUARE, f"{title}, in a square {cells} quarter-cells wide", title=title, aspect=1)
    across, up = (np.pi * (start + np.arange(cells + 1)) for start in corner)
    lines = [[(x, up[0]), (x, up[-1])] for x in across] + [[(across[0], y), (across[-1], y)] for y in up]
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.3, zorder=0))
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    for axis, start in ((axes.xaxis, left), (axes.yaxis, bottom)):
        ticks = [n for n in MaxNLocator(4, integer=True).tick_values(start, start + cells) if 0 <= n - start <= cells]
        names = [{0: "0", 1: "π", -1: "−π"}.get(int(n), f"{n:.0f}π".replace("-", "−")) for n in ticks]
        axis.set_ticks(np.pi * np.array(ticks), names)
    return axes


def diffusivities(full: bool) -> Iterator[Axes]:
    from derive.paper.checks.simulated_figures import diffusivity_figure

    data = diffusivity_figure(full)
    for rows, varied, fixed in ((data["against_st"], "st", "pe"), (data["against_pe"], "pe", "st")):
        inertial = [row for row in rows if row["st"]]
        title = f"{fixed.capitalize()} = {inertial[0][fixed]:g}"
        axes = panel(TALL, f"D against {varied.capitalize()} at {title}", xscale="log", yscale="log", title=title)
        ends = [row[varied] for row in inertial]
        span = np.geomspace(min(ends) / 1.5, max(ends) * 1.5, 80)
        parameters = {varied: span, fixed: np.full_like(span, inertial[0][fixed])}
        for name, (marker, label) in _SERIES.items():
            points = [(row[varied] or span[2], row["value"], row["error"]) for row in rows if row["series"] == name]
            if points:
                at, values, errors = np.transpose(points)
                axes.errorbar(at, values, errors, fmt=marker, color=_COLOURS[name], label=label, **_OPEN_SYMBOLS)
        _predictions(axes, span, **parameters)
        values = [row["value"] for row in rows]
        axes.set(xlabel=varied.capitalize(), ylabel="D", xlim=span[[0, -1]], ylim=(min(values) / 3, max(values) * 2))
        axes.figure.legend(loc="outside lower center", ncols=3, fontsize="small", columnspacing=1)
        yield axes


def _predictions(axes: Axes, span: Any, pe: Any, st: Any) -> None:
    passive, size = 2 * float(soward()) / np.sqrt(pe), st * pe
    light = size <= _FARTHEST_LIGHT
    curves = [(span, passive / Z(size)), (span, passive), (span[light], passive[light] / Z(-size[light]))]
    for index, curve in enumerate(curves):
        axes.plot(*curve, color="black", linewidth=1, label="(1.5)" * (index == 0))
    for form, sign, line, label in (
        ("leading", 1, ":", "(5.1), (5.2)"),
        ("C7", -1, ":", ""),
        ("C6", 1, "-.", "with (C6)"),
    ):
        kept = np.flatnonzero((size >= 2) & (light | (sign > 0)))[::3]
        forms = asymptote(form, sign * size[kept])
        axes.plot(span[kept], passive[kept] / forms, line, color=GREY, linewidth=1.2, label=label)


PATHS = Plate(
    "Paths and clouds",
    "Particles at Pe = 1000, with St = 0.1 where they have inertia. First, one path each for 0 ≤ t ≤ 500, on scales "
    "that differ: the grid is that of the separatrices. Then, on one scale, clouds at t = 30 that began spread evenly "
    "over the quarter-cell [0, π]².",
    paths_and_clouds,
    claims=(),
    across=3,
    in_paper=1,
)
DIFFUSIVITIES = Plate(
    "The diffusivity against St and Pe",
    "Symbols are simulations of the Langevin model (1.4), of the effective Brownian motion (2.11), and of particles "
    "with no inertia (1.3), whose St = 0 is drawn at the left edge. The solid lines are (1.5), from the top for heavy, "
    "passive and light particles. The dotted lines "
    "are (5.1) and (5.2), and the dash-dotted one takes Z from (C6).",
    diffusivities,
    claims=("simulated-passive", "simulated-heavy", "simulated-light", "5.1", "5.2"),
    across=2,
    in_paper=4,
)
