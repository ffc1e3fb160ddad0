"""The tables and constants from which the page's calculator works. Its script only interpolates them."""

import math
from types import ModuleType
from typing import Any

import matplotlib
import numpy as np

from derive.figures import Widget
from numerics import invariant_density, log_Z, settling, soward, upsilon, validity

GREATEST_ALPHA = 1e6  # the dials stop at Pe = 1e6 and St = 1/2
GREATEST_WIDTH = 1e3  # of w = W √Pe, as they stop at W = 1
_POINTS = 400


def calculator_data() -> dict[str, Any]:
    """log Z at even steps of asinh|α|, less its linear growth for light particles; and ∫b/a at even steps of √ψ."""
    rate = float(upsilon(digits=17))
    sizes = np.minimum(np.sinh(np.linspace(0, np.arcsinh(GREATEST_ALPHA), _POINTS)), GREATEST_ALPHA)
    levels = np.linspace(0, 1, _POINTS // 4) ** 2
    heights = -np.log(invariant_density(np.arcsin(levels), np.pi / 2, 1)) - log_Z([1])
    return {
        "soward": float(soward(digits=17)),
        "upsilon": rate,
        "greatestAlpha": GREATEST_ALPHA,
        "heavy": log_Z(sizes).round(10).tolist(),
        "light": (log_Z(-sizes) - rate * sizes).round(9).tolist(),
        "heights": (heights.round(10) + 0.0).tolist(),
        "colours": matplotlib.colormaps["cividis"](np.linspace(0, 1, 128), bytes=True)[:, :3].tolist(),
        "validity": _constants(validity),
        "settling": _constants(settling) | _settling_tables(sizes.tolist()),
    }


def _settling_tables(sizes: list[float]) -> dict[str, Any]:
    """log(T/Z) at these |α|; and the layer's shares at even steps of asinh w, scaled to stay of order 1."""
    widths = np.sinh(np.linspace(0, np.arcsinh(GREATEST_WIDTH), _POINTS // 2)).tolist()
    tables = {
        "heavy": [math.log(settling.holding_over_z(size)) for size in sizes],
        "light": [math.log(settling.holding_over_z(-size)) for size in sizes],
        "across": [settling.share_across(w) * (1 + w) for w in widths],
        "along": [settling.share_along(w) / (1 + w) ** 3 for w in widths],
    }
    return {"greatestWidth": GREATEST_WIDTH} | {name: np.round(table, 8).tolist() for name, table in tables.items()}


def _constants(module: ModuleType) -> dict[str, Any]:
    return {name: value for name, value in vars(module).items() if name.isupper() and name != "TYPE_CHECKING"}


CALCULATOR = Widget("calculator", "Calculator", __name__, calculator_data)
