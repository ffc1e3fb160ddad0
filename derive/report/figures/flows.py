"""The two other flows: that of appendix D, and the one that traps heavy particles."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from derive.report.figures.plate import GREY, SQUARE, Plate, panel, quarter_cell
from numerics.plotting import BLUE, GREEN, PURPLE, VERMILION

_MARKERS = (("o", BLUE), ("^", GREEN), ("*", PURPLE), ("s", GREY))


def second_flow(full: bool) -> Iterator[Axes]:
    from derive.paper.checks.flow_figures import second_flow_figure

    data = second_flow_figure(full)
    grid, roots = (data["x"], data["y"], data["psi"]), sorted(data["roots"])
    axes = panel(SQUARE, "The streamlines of the second flow in a quarter-cell", title="Streamlines")
    axes.contourf(*grid, roots, colors=[VERMILION], alpha=0.25)
    axes.contour(*grid, np.arange(0.1, 1, 0.1), colors=GREY, linewidths=0.5)
    axes.contour(*grid, roots, colors=VERMILION, linewidths=1.3, linestyles=["--", "-"])
    quarter_cell(axes)
    yield axes

    axes = _profile(data["levels"], data["b"], "b(ψ)", "The inertial flux")
    for root, name, line, side in zip(roots, ("ψ₁", "ψ₂"), ("--", "-"), ("right", "left"), strict=True):
        axes.axvline(root, color=VERMILION, linestyle=line, linewidth=1)
        axes.text(root, 0.02, f" {name} = {root:.3f} ", ha=side, transform=axes.get_xaxis_transform(), size="small")
    yield axes
    yield _ratios(data)


def trapping_flow(full: bool) -> Iterator[Axes]:
    from derive.paper.checks.flow_figures import trapping_figure

    data = trapping_figure(full)
    title = f"Density at Pe = {data['pe']:g}, α = {data['alpha']:g}"
    axes = panel(SQUARE, f"{title}, in a quarter-cell of the trapping flow", title=title)
    image = axes.imshow(data["density"], origin="lower", extent=(0, np.pi, 0, np.pi), vmin=0, interpolation="none")
    grid = (data["x"], data["y"], data["psi"])
    axes.contour(*grid, np.linspace(0, data["psi"].max(), 7)[1:-1], colors="white", linewidths=0.4)
    axes.contour(*grid, [data["attractor"]], colors=VERMILION, linewidths=1.3)
    axes.figure.colorbar(image, shrink=0.75)
    quarter_cell(axes)
    yield axes

    axes = _profile(data["levels"], data["F"], "F(ψ)", "The integral of b/a")
    axes.axvline(data["attractor"], color=VERMILION, linewidth=1.3)
    axes.set_ylim(1.2 * data["F"].min(), -1.5 * data["F"].min())
    yield axes
    yield _ratios(data)


def _profile(levels: Any, values: Any, name: str, title: str) -> Axes:
    axes = panel(SQUARE, f"{name} across the streamlines", title=title, xlabel="ψ", ylabel=name)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(levels, values, color=BLUE)
    return axes


def _ratios(data: dict[str, Any]) -> Axes:
    description = "The ratio of the diffusivities with and without inertia against α, with 1/Z"
    axes = panel(SQUARE, description, title="The effect of inertia", xlabel="α", ylabel="D(Pe, α) / D(Pe, 0)")
    axes.axhline(1, color=GREY, linewidth=0.6)
    axes.plot(data["alphas"], data["inverse_Z"], color="black", linewidth=1, label="1/Z")
    for pe, (marker, colour) in zip(sorted({row[0] for row in data["cell"]}), _MARKERS, strict=False):
        _, alphas, ratios = np.transpose([row for row in data["cell"] if row[0] == pe])
        axes.plot(alphas, ratios, marker, color=colour, markerfacecolor="none", label=f"cell, Pe = {_power(pe)}")
    for key, name, marker, colour in (("simulated", "Brownian", "x", VERMILION), ("langevin", "Langevin", "d", PURPLE)):
        if rows := data.get(key):
            pes, alphas, ratios, errors = np.transpose(rows)
            label = f"{name}, Pe = {', '.join(map(_power, np.unique(pes)))}"
            axes.errorbar(alphas, ratios, errors, fmt=marker, color=colour, markersize=5, capsize=2, label=label)
    axes.legend(fontsize="small")
    return axes


def _power(pe: float) -> str:
    exponent = np.log10(pe)
    return "10" + "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(exponent)] if exponent in range(3, 10) else f"{pe:g}"


SECOND_FLOW = Plate(
    "A second cellular flow",
    "The flow (D1), with the band of streamlines on which b < 0 shaded; b(ψ) with its two roots; and the ratio of "
    "diffusivities from the cell problem and from simulation, against the 1/Z that (5.4) predicts.",
    second_flow,
    claims=("b-root-1", "b-root-2", "5.4"),
    across=3,
    in_paper=5,
)
TRAPPING_FLOW = Plate(
    "A flow that traps heavy particles",
    "The density of heavy particles from the cell problem, with streamlines in white; the integral F of b/a from the "
    "separatrix; and the ratio of diffusivities, which is below 1 where inertia hinders dispersion. The orange line "
    "marks the streamline on which F is least.",
    trapping_flow,
    claims=("criterion", "trapping-cell", "trapping-gathers"),
    across=3,
)
