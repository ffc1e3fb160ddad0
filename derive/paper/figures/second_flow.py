"""Figure 5: the flow of appendix D. Its panels of a profile and of the ratio of diffusivities serve any flow."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from derive.calculus import components, x, y
from derive.figures import GREY, SQUARE, Plate, panel, quarter_cell
from derive.kernel import Section
from derive.paper import d_second_flow
from derive.paper.figures.decades import as_power
from derive.paper.flow_values import QUARTER, flow_of, roots_of_b, simulated_ratio, simulation_rtol, solved_ratio
from numerics.plotting import BLUE, GREEN, PURPLE, VERMILION

_SOLVED = (("o", BLUE), ("^", GREEN), ("*", PURPLE))
_SIMULATED = {"brownian": ("x", VERMILION), "langevin": ("d", PURPLE)}


def second_flow(full: bool) -> Iterator[Axes]:
    stream = stream_in(d_second_flow.section, "D1")
    grid, roots = streamlines(stream), roots_of_b(stream)
    axes = panel(SQUARE, "The streamlines of the second flow in a quarter-cell", title="Streamlines")
    axes.contourf(*grid, roots, colors=[VERMILION], alpha=0.25)
    axes.contour(*grid, np.arange(0.1, 1, 0.1), colors=GREY, linewidths=0.5)
    axes.contour(*grid, roots, colors=VERMILION, linewidths=1.3, linestyles=["--", "-"])
    quarter_cell(axes)
    yield axes

    levels = np.linspace(0, 1, 201)
    axes = profile(levels, inertial_flux(stream, levels), "b(ψ)", "The inertial flux")
    for root, name, line, side in zip(roots, ("ψ₁", "ψ₂"), ("--", "-"), ("right", "left"), strict=True):
        axes.axvline(root, color=VERMILION, linestyle=line, linewidth=1)
        axes.text(root, 0.02, f" {name} = {root:.3f} ", ha=side, transform=axes.get_xaxis_transform(), size="small")
    yield axes

    alphas = (-5.0, -2.0, 2.0, 5.0, 10.0, 15.0) if full else (-5.0, 5.0)
    solved = dict.fromkeys((1e2, 1e3, 1e4) if full else (1e2, 1e3), alphas)
    yield ratios(stream, (-6, 16), solved, [(1e3, 5.0, "brownian", simulation_rtol(full))])


def stream_in(section: Section, id: str) -> sp.Expr:
    return components(next(claim for claim in section.claims if claim.id == id).accepted.rhs)


def streamlines(stream: sp.Expr) -> tuple[Any, Any, Any]:
    """x, y and ψ on a quarter-cell, as `contour` takes them."""
    return QUARTER, QUARTER, flow_of(stream).psi(QUARTER[None, :], QUARTER[:, None])


def inertial_flux(stream: sp.Expr, levels: Any) -> Any:
    """b by the corrected (4.7): twice the integral of the Hessian's determinant inside each streamline."""
    # Unequal counts keep mirrored points off the same streamline, which would make the sums rough.
    across, up = np.meshgrid(*((np.arange(count) + 0.3) * np.pi / count for count in (701, 709)), sparse=True)
    height, determinant = sp.lambdify((x, y), [stream, sp.hessian(stream, (x, y)).det("berkowitz")])(across, up)
    between, _ = np.histogram(height, [*levels, np.inf], weights=determinant)
    return 2 * np.pi**2 / height.size * np.cumsum(between[::-1])[::-1]


def profile(levels: Any, values: Any, name: str, title: str) -> Axes:
    axes = panel(SQUARE, f"{name} across the streamlines", title=title, xlabel="ψ", ylabel=name)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(levels, values, color=BLUE)
    return axes


def ratios(
    stream: sp.Expr,
    ends: tuple[float, float],
    solved: Mapping[float, Sequence[float]],
    simulated: Sequence[tuple[float, float, str, float]],
) -> Axes:
    """D(Pe, α)/D(Pe, 0) against α. `solved` has the values of α at each Pe, and a run is (Pe, α, dynamics, rtol)."""
    description = "The ratio of the diffusivities with and without inertia against α, with 1/Z"
    axes = panel(SQUARE, description, title="The effect of inertia", xlabel="α", ylabel="D(Pe, α) / D(Pe, 0)")
    axes.axhline(1, color=GREY, linewidth=0.6)
    span = np.linspace(*ends, 101)
    axes.plot(span, np.exp(-flow_of(stream).log_Z(span)), color="black", linewidth=1, label="1/Z")
    for (pe, alphas), (marker, colour) in zip(solved.items(), _SOLVED, strict=False):
        found = [solved_ratio(stream, pe, alpha) for alpha in alphas]
        axes.plot(alphas, found, marker, color=colour, markerfacecolor="none", label=f"cell, Pe = {as_power(pe)}")
    for pe, alpha, dynamics, rtol in simulated:
        (marker, colour), label = _SIMULATED[dynamics], f"{dynamics.capitalize()}, Pe = {as_power(pe)}"
        ratio, error = simulated_ratio(stream, pe, alpha, dynamics, rtol)
        axes.errorbar(alpha, ratio, error, fmt=marker, color=colour, markersize=5, capsize=2, label=label)
    axes.legend(fontsize="small")
    return axes


SECOND_FLOW = Plate(
    "A second cellular flow",
    "The flow (D1), with the band of streamlines on which b < 0 shaded; b(ψ) with its two roots; and the ratio of "
    "diffusivities from the cell problem and from simulation, against the 1/Z that (5.4) predicts.",
    second_flow,
    claims=("b-root-1", "b-root-2", "law-solved"),
    across=3,
    in_paper=5,
)
