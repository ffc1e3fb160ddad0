"""The error of the paper's formulas, measured against the cell problem."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

import numerics
from derive.figures import GREY, WIDE, Plate, panel
from derive.findings.cell_problem_values import ROUGH, Array
from derive.paper.figures.normalisation import asymptote
from derive.paper.solved_values import brownian

_DECADES = {-4: "0.01%", -3: "0.1%", -2: "1%", -1: "10%", 0: "100%"}
_ALPHAS = (-20, -10, -3, 0, 3, 10, 100, 1000)
_MORE_ALPHAS = (-50, -40, -30, -15, -7, -5, -2, -1, 1, 2, 5, 7, 15, 20, 30, 50, 70, 150, 200, 300, 500, 700, 2000, 3000)


def error_maps(full: bool) -> Iterator[Axes]:
    pe, alpha = np.logspace(0, 4, 17 if full else 5), np.array(sorted(_ALPHAS + _MORE_ALPHAS * full), dtype=float)
    true_z = 2 * float(numerics.soward()) / np.sqrt(pe) / np.vectorize(_solved)(pe, alpha[:, None])
    simplified_z = [asymptote("C7" if at < 0 else "leading", at) if at < 0 or at > 1 else np.nan for at in alpha]
    yield _map(pe, alpha, true_z / numerics.Z(alpha)[:, None] - 1, "(1.5)")
    yield _map(pe, alpha, true_z / np.array(simplified_z)[:, None] - 1, "(5.1) and (5.2)")


def _solved(pe: float, alpha: float) -> float:
    """D, or NaN. Past St (1 − β) = 1 the corners trap heavy particles, and (1.5) is wrong by orders of magnitude."""
    try:
        return brownian(pe, alpha, ROUGH).value if alpha <= pe + 3 else np.nan
    except numerics.AccuracyError:
        return np.nan


def _map(pe: Array, alpha: Array, errors: Array, formula: str) -> Axes:
    """Drawn in log Pe and asinh α, so that contours are interpolated as they are seen."""
    description = f"A map over Pe and α of the relative error of {formula}"
    axes = panel(WIDE, description, title=f"The error of {formula}", xlabel="Pe", ylabel="α")
    x, y = np.log10(pe), np.arcsinh(alpha)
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
    claims=("1.5-solved", "error-law", "5.1-solved", "5.2-solved"),
    across=2,
)
