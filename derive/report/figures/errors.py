"""The error of the paper's formulas, measured against the cell problem."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from derive.report.figures.plate import GREY, WIDE, Plate, panel

_DECADES = {-4: "0.01%", -3: "0.1%", -2: "1%", -1: "10%", 0: "100%"}


def error_maps(full: bool) -> Iterator[Axes]:
    from derive.paper.checks.solved_figures import error_map

    data = error_map(full)
    yield _map(data, data["error"], "(1.5)")
    yield _map(data, data["simplified_error"], "(5.1) and (5.2)")


def _map(data: dict[str, Any], errors: Any, formula: str) -> Axes:
    """Drawn in log Pe and asinh α, so that contours are interpolated as they are seen."""
    description = f"A map over Pe and α of the relative error of {formula}"
    axes = panel(WIDE, description, title=f"The error of {formula}", xlabel="Pe", ylabel="α")
    x, y = np.log10(data["pe"]), np.arcsinh(data["alpha"])
    sizes = np.ma.masked_invalid(np.log10(np.maximum(np.abs(errors), 1e-12)))
    frame = Rectangle((0, 0), 1, 1, transform=axes.transAxes, fill=False, hatch="//", color=GREY, linewidth=0, zorder=0)
    axes.add_patch(frame)
    bands = axes.contourf(x, y, sizes, np.arange(-4, 0.1, 0.5), extend="both")
    lines = axes.contour(x, y, sizes, [-2, -1], colors=["white", "#111111"], linestyles=["-", "--"], linewidths=1.2)
    rows, columns = np.nonzero(np.isfinite(errors))
    axes.plot(x[columns], y[rows], ".", color=GREY, markersize=2, scalex=False, scaley=False)
    axes.clabel(lines, fmt=lambda level: _DECADES[round(level)], fontsize="small")
    axes.figure.colorbar(bands).set_ticks(list(_DECADES), labels=list(_DECADES.values()))
    powers = range(int(np.ceil(x.min())), int(x.max()) + 1)
    axes.set_xticks(powers, [f"$10^{{{power}}}$" for power in powers])
    ticks = [a for a in (-100, -10, -1, 0, 1, 10, 100, 1000, 10_000) if y.min() <= np.arcsinh(a) <= y.max()]
    axes.set_yticks(np.arcsinh(ticks), [str(tick).replace("-", "−") for tick in ticks])
    return axes


ERROR_MAPS = Plate(
    "How good the formulas are",
    "The size of the relative error, against the cell problem solved at each dot, with its 1% and 10% contours. A dark "
    "island lies where the error changes sign. In the hatched parts a formula has no meaning, or nothing was solved. "
    "The error of the effective Brownian model itself, which grows with St, is not included.",
    error_maps,
    claims=("error-law", "5.1-solved", "5.2-solved"),
    across=2,
)
