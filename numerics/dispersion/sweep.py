"""The results at several points, as a CSV file or a figure.

Format 2 of the file is format 1 with further columns. It is written only for a sweep that format 1 cannot describe.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numerics.dispersion.cases import Failure, Outcome
from numerics.dispersion.catalogue import ECHOED, PARAMETERS
from numerics.dispersion.listing import coordinates, label, place
from numerics.dispersion.result import ENTRIES, Diffusivity, entries
from numerics.spreadsheet import csv_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_POINTS = 10_000
MAX_CURVES = 24
_FIRST_COLUMNS = (
    *("pe", "st", "beta", "alpha", "value", "error", "log10_value", "d_xy", "d_yy", "drift_x", "drift_y"),
    *("si_value", "si_error", "si_log10_value", "method", "flow", "seed", "warnings", "failure", "format"),
)
SI_INPUTS = tuple(f"si_{name}" for name in ECHOED)
_FURTHER_COLUMNS = (
    *("settling", "tilt", *(f"{name}_error" for name in ENTRIES), "formula_error", "relaxation_time"),
    *(*(f"si_{name}" for name in ENTRIES), "si_relaxation_time", "si_settling_speed", "si_fall", *SI_INPUTS),
)
COLUMNS = {1: _FIRST_COLUMNS, 2: _FIRST_COLUMNS + _FURTHER_COLUMNS}


def flattened(outcome: Outcome) -> dict[str, Any]:
    """An outcome as numbers and texts under the names of the columns."""
    if isinstance(outcome, Failure):
        return outcome.as_dict() | {f"si_{name}": size for name, size in (outcome.inputs or {}).items()}
    row = vars(outcome) | entries(outcome.tensor, outcome.drift)
    row |= entries(outcome.tensor_error, outcome.drift_error, "{}_error")
    row |= {"warnings": " | ".join(outcome.warnings), "seed": outcome.sampling and outcome.sampling.seed}
    if si := outcome.si:
        row |= {f"si_{name}": size for name, size in (vars(si) | si.inputs).items()}
        row |= entries(si.tensor, si.drift, "si_{}")
    return row


def csv_text(outcomes: Sequence[Outcome], version: int = 1) -> str:
    """One row a point, with every digit. A cell is empty where the method or the point gives nothing."""

    def cells(outcome: Outcome) -> list[Any]:
        flow = f"({outcome.flow})" if outcome.flow.startswith("-") else outcome.flow  # or it would run as a formula
        return list(map((flattened(outcome) | {"flow": flow, "format": version}).get, COLUMNS[version]))

    return csv_lines([COLUMNS[version], *map(cells, outcomes)])


def figure(results: Sequence[Diffusivity], across: str, names: Sequence[str] = tuple(PARAMETERS)) -> Figure:
    """D against one of the `names`, with a curve for each value of the others. Hollow marks carry a warning."""
    from matplotlib.figure import Figure

    from numerics.plotting import style

    first = results[0]
    others = [name for name in names if name != across]
    differing = [name for name in others if len({coordinates(result)[name] for result in results}) > 1]
    curves: dict[str, list[Diffusivity]] = {}
    for result in sorted(results, key=lambda result: coordinates(result)[across]):
        curves.setdefault(place(result, differing, 12), []).append(result)
    shown = [result.si or result for result in results]
    # Matplotlib's logarithmic axis overflows well before float64 does.
    as_logarithm = any(abs(each.log10_value) > 100 for each in shown)
    with style():
        drawing = Figure(figsize=(7, 4.4))
        axes = drawing.subplots()
        for index, (name, curve) in enumerate(curves.items()):
            x = [coordinates(result)[across] for result in curve]
            y = [getattr(result.si or result, "log10_value" if as_logarithm else "value") for result in curve]
            marker = "os^DvP"[(index + index // 6) % 6]
            (line,) = axes.plot(x, y, marker=marker, markersize=5, linewidth=1.2, label=name)
            if not as_logarithm and curve[0].error is not None:
                errors = [(result.si or result).error or 0 for result in curve]
                axes.errorbar(x, y, errors, fmt="none", color=line.get_color())
            if warned := [(x[i], y[i]) for i, result in enumerate(curve) if result.warnings]:
                axes.plot(*zip(*warned, strict=True), marker, markersize=5, color=line.get_color(), mfc="white")
        places = [coordinates(result)[across] for result in results]
        least = min((abs(each) for each in places if each), default=0)
        if across not in ("beta", "tilt") and max(places) > 20 * least:
            axes.set_xscale(**({"value": "log"} if min(places) > 0 else {"value": "symlog", "linthresh": least}))
        if not as_logarithm and max(each.value for each in shown) > 5 * min(each.value for each in shown):
            axes.set_yscale("log")
        quantity = ("D" if first.settling is None else "D_xx") + " [m²/s]" * bool(first.si)
        axes.set(xlabel=label(across), ylabel=f"{'log₁₀' if as_logarithm else 'effective diffusivity'} {quantity}")
        flow = first.flow if len(first.flow) <= 60 else first.flow[:57] + "..."
        fixed = place(first, [name for name in others if name not in differing], 12)
        notes = [f"method {first.method}", fixed, "hollow marks carry a warning" * any(r.warnings for r in results)]
        axes.set_title(f"ψ = {flow}\n{'; '.join(filter(None, notes))}", fontsize=10, parse_math=False)
        if differing:
            drawing.legend(loc="outside right center", fontsize=8)
    return drawing
