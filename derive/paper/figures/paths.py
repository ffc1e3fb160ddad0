"""Figure 1: simulated paths and clouds."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from derive.figures import GREY, SQUARE, Plate, panel
from derive.paper.simulated_values import paths
from numerics.plotting import BLUE, GREEN, VERMILION

_PE, _STEP = 1000, 0.1
# St, β and the colour of each kind of particle.
_KINDS = {"light (β = 2)": (0.1, 2, VERMILION), "no inertia": (0, 1, GREEN), "heavy (β = 0)": (0.1, 0, BLUE)}


def paths_and_clouds(full: bool) -> Iterator[Axes]:
    clouds = {}
    for kind, (st, beta, colour) in _KINDS.items():
        clouds[kind] = paths(_PE, st, beta, "langevin", 100_000 if full else 20_000, 30, 1, _STEP)[-1]
        path = paths(_PE, st, beta, "langevin", 1, 500, 2500, _STEP)[:, 0]
        axes = _among_cells(path, 1.0, f"One path, {kind}")
        axes.plot(*path.T, color=colour, linewidth=0.7, rasterized=True)
        yield axes
    everywhere = np.concatenate(list(clouds.values()))
    for kind, (_, _, colour) in _KINDS.items():
        axes = _among_cells(everywhere, 0.998, f"A cloud, {kind}")
        axes.plot(*clouds[kind].T, ".", color=colour, markersize=1.2, markeredgewidth=0, rasterized=True)
        yield axes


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


PATHS = Plate(
    "Paths and clouds",
    "Particles at Pe = 1000, with St = 0.1 where they have inertia. First, one path each for 0 ≤ t ≤ 500, on scales "
    "that differ: the grid is that of the separatrices. Then, on one scale, clouds at t = 30 that began spread evenly "
    "over the quarter-cell [0, π]².",
    paths_and_clouds,
    across=3,
    in_paper=1,
)
