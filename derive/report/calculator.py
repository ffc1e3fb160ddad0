"""The tables and constants from which the page's calculator works. Its script only interpolates them."""

from typing import Any

import matplotlib
import numpy as np

from numerics import invariant_density, log_Z, soward, upsilon, validity

GREATEST_ALPHA = 1e6  # the dials stop at Pe = 1e6 and St = 1/2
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
        "validity": {
            name: value for name, value in vars(validity).items() if name.isupper() and name != "TYPE_CHECKING"
        },
    }
