"""The laws for weak settling, beside the cell problem and simulated particles."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from derive.figures import WIDE, Plate, panel
from derive.findings.settling_values import Motion, from_cell_problem, from_particles
from numerics import Z
from numerics.plotting import BLUE, VERMILION
from numerics.settling import settling_laws

PE, ALPHA = 400, 5


def settling(full: bool) -> Iterator[Axes]:
    description = "The mean settling speed against α"
    axes = panel(WIDE, description, title="W √Pe = 1", xlabel="α", ylabel="mean speed / W", yscale="log")
    span, alphas = np.linspace(-8, 24, 100), (-3, ALPHA, 20, *(-7, 0, 10) * full)
    axes.plot(span, 1 / Z(span), color=BLUE, label="1/Z(α)")
    solved: dict[float, Motion] = {alpha: from_cell_problem(PE, alpha, 1) for alpha in alphas}
    simulated: dict[float, Motion] = {at: from_particles(full, PE, at, 1) for at in (ALPHA, *(-3, 20) * full)}
    _marks(axes, solved, simulated, "fall", BLUE, math.sqrt(PE))
    _labelled(axes, (0.1, 0.3, 1, 3))
    yield axes

    description = "The diffusivities along and across gravity, against the settling speed"
    axes = panel(WIDE, description, title=f"α = {ALPHA}", xlabel="W √Pe", ylabel="D", xscale="log", yscale="log")
    span = np.geomspace(0.08, 4, 60)
    laws = [settling_laws(PE, ALPHA, w / math.sqrt(PE)) for w in span]
    solved = {w: from_cell_problem(PE, ALPHA, w) for w in (0.3, 1, 3, *(0.1, 0.55, 1.7) * full)}
    simulated = {w: from_particles(full, PE, ALPHA, w) for w in (1, *(0.3, 3) * full)}
    for name, colour in ("along", VERMILION), ("across", BLUE):
        axes.plot(span, [getattr(law, name) / float(Z(ALPHA)) for law in laws], color=colour, label=f"{name} gravity")
        _marks(axes, solved, simulated, name, colour)
    axes.set_xticks([0.1, 0.3, 1, 3], ["0.1", "0.3", "1", "3"])
    _labelled(axes, (0.03, 0.1, 0.3, 1, 3))
    yield axes


def _marks(
    axes: Axes, solved: dict[float, Motion], simulated: dict[float, Motion], name: str, colour: str, scale: float = 1
) -> None:
    """Dots for the cell problem, and open squares with their intervals for particles."""
    axes.plot(list(solved), [scale * getattr(motion, name).value for motion in solved.values()], ".", color=colour)
    values, errors = scale * np.transpose([getattr(motion, name) for motion in simulated.values()])
    axes.errorbar(list(simulated), values, errors, fmt="s", color=colour, markerfacecolor="none", markersize=9)


def _labelled(axes: Axes, ticks: Sequence[float]) -> None:
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.legend(fontsize="small")


SETTLING = Plate(
    "Weak settling",
    f"Lines are the laws for large Pe, drawn at Pe = {PE}. Dots are solutions of the cell problem with gravity, and "
    "open squares are simulations of the Langevin model. Heavy particles move faster than in still fluid, and light "
    "ones more slowly. Settling stretches a cloud along gravity, and slows its spread across.",
    settling,
    claims=("settling-speed-solved", "settling-along-solved", "settling-across-solved", "settling-speed-simulated"),
)
