"""Logarithmic axes whose labels are plain text, which Matplotlib sets several times faster than mathematics."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from derive.figures import panel

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def as_power(number: float) -> str:
    """10⁴ for 10000. A number from 0.1 to 100, or one that is no power of ten, is written out."""
    exponent = round(math.log10(number))
    is_power = math.isclose(number, 10.0**exponent) and not -1 <= exponent <= 2
    return "10" + str(exponent).translate(_RAISED) if is_power else f"{number:g}"


def log_panel(size: tuple[float, float], description: str, **settings: str) -> Axes:
    axes = panel(size, description, xscale="log", yscale="log", **settings)
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda number, _: as_power(number)))
    return axes
