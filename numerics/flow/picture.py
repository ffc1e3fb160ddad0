"""The figure of the `flow` command: the streamlines, b(ψ) and Z(α)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import expit

from numerics.flow.field import PERIOD
from numerics.flow.flow import Flow
from numerics.flow.portrait import Portrait, portrait
from numerics.flow.profile import integrals
from numerics.flow.stagnation import level_tolerance
from numerics.plotting import BLUE, GREEN, VERMILION, style

_MARKERS = {"maximum": "^", "minimum": "v", "saddle": "x", "inflection": "o", "curve": "s"}
_TITLE_LENGTH = 110


def draw(flow: Flow) -> Figure:
    whole, title = portrait(flow.modes), f"ψ = {flow}"
    with style():
        figure = Figure(figsize=(12, 4.4))
        figure.suptitle(title if len(title) <= _TITLE_LENGTH else title[:_TITLE_LENGTH] + "…", parse_math=False)
        left, middle, right = (figure.add_subplot(1, 3, place) for place in (1, 2, 3))
        _streamlines(left, flow, whole)
        _inertial_flux(middle, flow, whole)
        _inertial_factor(right, flow, whole)
        figure.legend(loc="outside lower left", ncols=len(_MARKERS), handletextpad=0, columnspacing=0.6)
    return figure


def _streamlines(axes: Axes, flow: Flow, whole: Portrait) -> None:
    line = np.linspace(0, PERIOD, max(301, 12 * whole.field.harmonics))
    psi = flow.psi(line[None, :], line[:, None]) - flow.mean
    reach = np.abs(psi).max()
    axes.imshow(psi, origin="lower", extent=(0, PERIOD, 0, PERIOD), cmap="RdBu_r", vmin=-1.6 * reach, vmax=1.6 * reach)
    levels = np.linspace(psi.min(), psi.max(), 18)[1:-1]
    axes.contour(line, line, psi, levels, colors="0.25", linewidths=0.5, linestyles="solid")
    for kind, marker in _MARKERS.items():
        if places := [(point.x, point.y) for point in flow.stagnation_points if point.kind == kind]:
            axes.plot(*zip(*places, strict=True), marker, color="black", markersize=4, label=kind, clip_on=False)
    ticks = [0, np.pi, PERIOD], ["0", "π", "2π"]
    axes.set_xticks(*ticks)
    axes.set_yticks(*ticks)
    axes.set(title="Streamlines", xlabel="x", ylabel="y")


def _inertial_flux(axes: Axes, flow: Flow, whole: Portrait) -> None:
    axes.set(title="Outward drift of heavy particles", xlabel="ψ", ylabel="b(ψ)")
    if not whole.families:
        return _explain(axes, "no closed streamlines")
    axes.axhline(0, color="0.6", linewidth=0.6)
    for family in whole.families:
        panels, depth = family.profile.panels, family.bands[0].depth
        nearest = expit([panels[0].area.domain[0], panels[-1].area.domain[1]])
        depths = depth * np.clip((1 - np.cos(np.linspace(0.02, np.pi - 0.02, 90))) / 2, *nearest)
        b = integrals(whole.field, family.bands[0], depths)[1]
        unit = 1e3 * level_tolerance(whole.field)
        for band in {(round(band.start / unit), band.sign): band for band in family.bands}.values():
            levels = flow.mean + band.start + band.sign * depths
            axes.plot(levels, b, color=BLUE)
            axes.fill_between(levels, np.minimum(b, 0), color=VERMILION, linewidth=0)


def _inertial_factor(axes: Axes, flow: Flow, whole: Portrait) -> None:
    axes.set(title="Inertia divides D by Z", xlabel="α", ylabel="Z(α)")
    if not whole.is_cellular:
        return _explain(axes, "open streamlines: there is no Z")
    # Far enough for Z to reach about 1000 on each side, or to show its slow decay.
    potential, trapping = whole.quadrature.table().potential, flow.trapping
    light = 9 / np.abs(potential).max()
    heavy = max(2 * (trapping.onset or 0), -7 / trapping.least_F) if trapping.trapped else 3 * light
    alphas = np.r_[np.linspace(-light, 0, 60), np.linspace(0, heavy, 140)]
    axes.axhline(1, color="0.6", linewidth=0.6)
    axes.axvline(0, color="0.6", linewidth=0.6)
    axes.semilogy(alphas, np.exp([min(whole.quadrature.estimate(alpha).log_Z, 700) for alpha in alphas]), color=GREEN)


def _explain(axes: Axes, text: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
