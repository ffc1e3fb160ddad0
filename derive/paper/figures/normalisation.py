"""Figures 2 and 3: Z(α) with its asymptotes, and the potential and the density in a quarter-cell."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from derive.figures import SMALL, WIDE, Plate, panel, quarter_cell
from derive.paper.figures.decades import log_panel
from numerics import Z, invariant_density, upsilon
from numerics.plotting import BLUE, GREEN, VERMILION


def asymptote(form: str, alphas: Any) -> Any:
    """Z by (C7), by (C6) or by its "leading" term, at each α."""
    if form == "C7":
        return 2 * np.exp(-float(upsilon(6)) * alphas) / (-np.pi * alphas)
    log = np.log(alphas)
    second = (3 + np.euler_gamma + np.log(16 * log)) / (2 * log)
    return 2 * np.sqrt(log / (np.pi**3 * alphas)) * (1 + second if form == "C6" else 1)


def factor(full: bool) -> Iterator[Axes]:
    axes = log_panel(WIDE, "Z against −α for light particles, with its asymptote")
    sizes, large = np.geomspace(0.1, 40, 120), np.geomspace(1, 40, 30)
    axes.plot(sizes, Z(-sizes), color=BLUE, label="Z, from (4.12)")
    axes.plot(large, asymptote("C7", -large), "--", color=VERMILION, label="(C7)")
    axes.set(xlabel="−α", ylabel="Z(α)", title="Light particles, α < 0")
    axes.legend()
    yield axes

    axes = log_panel(WIDE, "Z against α for heavy particles, with two asymptotes")
    sizes, large = np.geomspace(0.1, 1e5, 120), np.geomspace(2, 1e5, 24)
    axes.plot(sizes, Z(sizes), color=BLUE, label="Z, from (4.12)")
    axes.plot(large, asymptote("C6", large), "-.", color=GREEN, label="(C6)")
    axes.plot(large, asymptote("leading", large), "--", color=VERMILION, label="its leading term, as in (5.1)")
    axes.set(xlabel="α", ylabel="Z(α)", title="Heavy particles, α > 0")
    axes.legend()
    yield axes


def density(full: bool) -> Iterator[Axes]:
    centres = (np.arange(160) + 0.5) * np.pi / 160
    x, y = np.meshgrid(centres, centres)
    fields = {"Potential Φ": -(np.cos(2 * x) + np.cos(2 * y)) / 4}
    fields |= {f"φ† at α = {alpha}".replace("-", "−"): invariant_density(x, y, alpha) for alpha in (-10, 0, 100)}
    for title, values in fields.items():
        axes = panel(SMALL, f"{title} in a quarter-cell, from {values.min():.2g} to {values.max():.2g}", title=title)
        limits = (-0.5, 0.5) if values.min() < 0 else (0, max(2, values.max()))
        image = axes.imshow(values, origin="lower", extent=(0, np.pi, 0, np.pi), clim=limits, interpolation="none")
        axes.contour(x, y, np.sin(x) * np.sin(y), [0.25, 0.75], colors="white", linewidths=0.6)
        axes.figure.colorbar(image, location="bottom", shrink=0.8, ticks=MaxNLocator(3))
        quarter_cell(axes)
        yield axes


FACTOR = Plate(
    "The factor Z(α)",
    "Inertia divides the diffusivity by Z. The solid lines are the integral (4.12), and the broken ones its forms for "
    "large |α| from appendix C.",
    factor,
    claims=("4.12", "C6", "C7"),
    across=2,
    in_paper=2,
)
DENSITY = Plate(
    "The potential, and where particles gather",
    "The potential Φ of (4.2), and the density φ† of (4.8), whose mean is 1, for light, isodense and heavy particles "
    "in one quarter-cell. The white lines are the streamlines ψ = 0.25 and 0.75, and the frame is the separatrix.",
    density,
    claims=("4.2", "4.8"),
    across=4,
    in_paper=3,
)
