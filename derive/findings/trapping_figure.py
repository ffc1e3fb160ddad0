"""The figure of the flow that traps heavy particles."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from derive.figures import SQUARE, Plate, panel, quarter_cell
from derive.findings import trapping
from derive.paper.figures.second_flow import profile, ratios, stream_in, streamlines
from derive.paper.flow_values import potential, roots_of_b, simulation_rtol, solved
from numerics.plotting import VERMILION

_PE, _ALPHA = 1e3, 10.0


def trapping_flow(full: bool) -> Iterator[Axes]:
    stream = stream_in(trapping.section, "trapping-flow")
    grid, attractor = streamlines(stream), roots_of_b(stream)[-1]
    title = f"Density at Pe = {_PE:g}, α = {_ALPHA:g}"
    axes = panel(SQUARE, f"{title}, in a quarter-cell of the trapping flow", title=title)
    density = solved(stream, _PE, _ALPHA).density
    image = axes.imshow(density, origin="lower", extent=(0, np.pi, 0, np.pi), vmin=0, interpolation="none")
    axes.contour(*grid, np.linspace(0, grid[2].max(), 7)[1:-1], colors="white", linewidths=0.4)
    axes.contour(*grid, [attractor], colors=VERMILION, linewidths=1.3)
    axes.figure.colorbar(image, shrink=0.75)
    quarter_cell(axes)
    yield axes

    levels, values = potential(stream)
    shown = np.linspace(0, levels[-1], 400)
    axes = profile(shown, np.interp(shown, levels, values), "F(ψ)", "The integral of b/a")
    axes.axvline(attractor, color=VERMILION, linewidth=1.3)
    axes.set_ylim(1.2 * values.min(), -1.5 * values.min())
    yield axes

    long = [(_PE, _ALPHA, dynamics, simulation_rtol(True)) for dynamics in ("brownian", "langevin")]
    runs = long if full else [(float(trapping.SIMULATED_PE), _ALPHA, "brownian", simulation_rtol(False))]
    yield ratios(stream, (0, 20), {_PE: (1.0, 5.0, _ALPHA, 15.0) if full else (_ALPHA,)}, runs)


TRAPPING_FLOW = Plate(
    "A flow that traps heavy particles",
    "The density of heavy particles from the cell problem, with streamlines in white; the integral F of b/a from the "
    "separatrix; and the ratio of diffusivities, which is below 1 where inertia hinders dispersion. The orange line "
    "marks the streamline on which F is least.",
    trapping_flow,
    claims=("criterion", "trapping-cell", "trapping-gathers"),
    across=3,
)
