"""The spread of a cloud as a CSV file or a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numerics.dispersion import text
from numerics.dispersion.cloud import Spread
from numerics.spreadsheet import csv_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CSV_FORMAT = 1
_PAIRS = ("mean", "variance", "mean_error", "variance_error", "long_time_variance")
_SINGLES = ("fall", "units", "pe", "st", "beta", "settling", "tilt", "method", "flow", "seed")


def csv_text(cloud: Spread) -> str:
    """One row for each time, with every digit."""

    def cells(record: dict[str, Any]) -> list[Any]:
        pairs = (number for name in _PAIRS for number in record[name] or (None, None))
        return [record["time"], *pairs, *map(record.get, _SINGLES), " | ".join(cloud.warnings), CSV_FORMAT]

    heading = ["time", *(f"{name}_{axis}" for name in _PAIRS for axis in "xy"), *_SINGLES, "warnings", "format"]
    return csv_lines([heading, *map(cells, cloud.as_dicts())])


def figure(cloud: Spread) -> Figure:
    """The variance beside the line 2Dt, and the mean, against time."""
    from matplotlib.figure import Figure

    from numerics.plotting import BLUE, VERMILION, style

    second, metre, square = ("s", "m", "m²") if cloud.experiment else ("a/U", "a", "a²")
    law, shown = cloud.long_time_variance, cloud.variance
    with style():
        drawing = Figure(figsize=(9, 4))
        variance, mean = drawing.subplots(1, 2, sharex=True)
        for column, (axis, colour, marker) in enumerate([("x", BLUE, "o"), ("y", VERMILION, "s")]):
            marks = {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2, "label": f"along {axis}"}
            variance.errorbar(cloud.time, cloud.variance[:, column], cloud.variance_error[:, column], **marks)
            mean.errorbar(cloud.time, cloud.mean[:, column], cloud.mean_error[:, column], **marks)
            # A line that is far below the data, as for trapped particles, would leave no room for them.
            if law is not None and law[-1, column] > 1e-12 * shown[-1, column] and not (column and cloud.is_isotropic):
                name, ink = ("2Dt", "black") if cloud.is_isotropic else (f"2Dt along {axis}", colour)
                variance.plot(cloud.time, law[:, column], "--", color=ink, linewidth=1, label=name)
        is_wide = cloud.time[-1] > 30 * cloud.time[0]
        variance.set_xscale("log" if is_wide else "linear")
        if is_wide or shown[-1].max() > 30 * shown[-1].min():
            variance.set_yscale("log")
        else:
            variance.set_ylim(bottom=0)
        variance.set(xlabel=f"time [{second}]", ylabel=f"variance [{square}]")
        mean.set(xlabel=f"time [{second}]", ylabel=f"mean displacement [{metre}]")
        variance.legend()
        drawing.suptitle(f"{text.parameters(cloud.point)}\n{text.MEANINGS[cloud.method]}s", fontsize=10)
    return drawing
