"""The results at several points, as a table, a CSV file or a figure."""

import csv
import io
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from numerics.dispersion.result import Diffusivity
from numerics.dispersion.text import value_and_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_POINTS = 10_000
MAX_CURVES = 24
CSV_FORMAT = 1
SYMBOLS = {"pe": "Pe", "st": "St", "beta": "β"}
_COLUMNS = (
    *("pe", "st", "beta", "alpha", "value", "error", "log10_value", "d_xy", "d_yy", "drift_x", "drift_y"),
    *("si_value", "si_error", "si_log10_value", "method", "flow", "seed", "warnings", "failure", "format"),
)
_ROW = "{:>11} {:>11} {:>9} {:>12}  {:18} {}"
HEADING = _ROW.format("Pe", "St", "β", "α", "D", "error")


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A point that gave no result, and why."""

    method: str
    pe: float
    st: float
    beta: float
    flow: str
    failure: str

    def as_dict(self) -> dict[str, Any]:
        return {"value": None, "error": None} | asdict(self)


Outcome = Diffusivity | Failure


def table_row(outcome: Outcome) -> str:
    given = (f"{getattr(outcome, name):.6g}" for name in SYMBOLS)
    if isinstance(outcome, Failure):
        return _ROW.format(*given, "-", "failed", "-")
    value, error = value_and_error(outcome)
    return _ROW.format(*given, f"{outcome.alpha:.6g}", value, error or "-")


def csv_text(outcomes: Sequence[Outcome]) -> str:
    """One row a point, with every digit. A cell is empty where the method or the point gives nothing."""
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, _COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for outcome in outcomes:
        row: dict[str, Any] = {**outcome.as_dict(), "format": CSV_FORMAT}
        row |= row.get("sampling", {}) | {f"si_{name}": number for name, number in row.get("si", {}).items()}
        row["warnings"] = " | ".join(row.get("warnings", ()))
        if outcome.flow.startswith("-"):  # which a spreadsheet would run as a formula
            row["flow"] = f"({outcome.flow})"
        if "tensor" in row:
            (_, row["d_xy"]), (_, row["d_yy"]) = row["tensor"]
            row["drift_x"], row["drift_y"] = row["drift"]
        writer.writerow(row)
    return buffer.getvalue()


def figure(results: Sequence[Diffusivity], across: str) -> "Figure":
    """D against one parameter, with a curve for each value of the other two. Hollow marks carry a warning."""
    from matplotlib.figure import Figure

    from numerics.plotting import style

    others = [name for name in SYMBOLS if name != across]
    varying = [name for name in others if len({getattr(result, name) for result in results}) > 1]
    curves: dict[str, list[Diffusivity]] = {}
    for result in results:
        curves.setdefault(_values(result, varying), []).append(result)
    # Matplotlib's logarithmic axis overflows well before float64 does.
    as_logarithm = any(abs(result.log10_value) > 100 for result in results)
    with style():
        drawing = Figure(figsize=(7, 4.4))
        axes = drawing.subplots()
        for index, (label, curve) in enumerate(curves.items()):
            curve.sort(key=lambda result: getattr(result, across))
            x = [getattr(result, across) for result in curve]
            y = [result.log10_value if as_logarithm else result.value for result in curve]
            marker = "os^DvP"[(index + index // 6) % 6]
            (line,) = axes.plot(x, y, marker=marker, markersize=5, linewidth=1.2, label=label)
            if not as_logarithm and curve[0].error is not None:
                axes.errorbar(x, y, [result.error or 0 for result in curve], fmt="none", color=line.get_color())
            warned = [(x[i], y[i]) for i, result in enumerate(curve) if result.warnings]
            if warned:
                axes.plot(*zip(*warned, strict=True), marker, markersize=5, color=line.get_color(), mfc="white")
        places = [getattr(result, across) for result in results]
        if across != "beta" and max(places) > 20 * (least := min((place for place in places if place), default=0)):
            axes.set_xscale(**({"value": "log"} if all(places) else {"value": "symlog", "linthresh": least}))
        if not as_logarithm and max(r.value for r in results) > 5 * min(r.value for r in results):
            axes.set_yscale("log")
        axes.set(xlabel=SYMBOLS[across], ylabel="log₁₀ D" if as_logarithm else "effective diffusivity D")
        first = results[0]
        flow = first.flow if len(first.flow) <= 60 else first.flow[:57] + "..."
        fixed = _values(first, [name for name in others if name not in varying])
        notes = [f"method {first.method}", fixed, "hollow marks carry a warning" * any(r.warnings for r in results)]
        axes.set_title(f"ψ = {flow}\n{'; '.join(filter(None, notes))}", fontsize=10, parse_math=False)
        if varying:
            drawing.legend(loc="outside right center", fontsize=8)
    return drawing


def _values(result: Diffusivity, names: Sequence[str]) -> str:
    return ", ".join(f"{SYMBOLS[name]} = {getattr(result, name):.12g}" for name in names)
