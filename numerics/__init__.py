"""Numbers, with their errors.

Each name is imported when it is first used, so that asking for a constant does not load SciPy, SymPy or Numba.
"""

import importlib
from typing import TYPE_CHECKING

from numerics.errors import AccuracyError, InputError, NumericsError

__all__ = [
    "AccuracyError",
    "Diffusivities",
    "Diffusivity",
    "Experiment",
    "Flow",
    "InputError",
    "NumericsError",
    "Spread",
    "Z",
    "diffusivity",
    "error_coefficients",
    "invariant_density",
    "log_Z",
    "soward",
    "spread",
    "tabulate",
    "upsilon",
]

if TYPE_CHECKING:
    from numerics.constants import error_coefficients, soward, upsilon
    from numerics.dispersion.arrays import Diffusivities
    from numerics.dispersion.cloud import Spread, spread
    from numerics.dispersion.experiment import Experiment
    from numerics.dispersion.methods import diffusivity
    from numerics.dispersion.result import Diffusivity
    from numerics.dispersion.table import tabulate
    from numerics.flow import Flow
    from numerics.normalisation import Z, invariant_density, log_Z
else:
    _HOMES = {
        "Diffusivities": "dispersion.arrays",
        "Diffusivity": "dispersion.result",
        "Experiment": "dispersion.experiment",
        "Flow": "flow",
        "Spread": "dispersion.cloud",
        "Z": "normalisation",
        "diffusivity": "dispersion.methods",
        "error_coefficients": "constants",
        "invariant_density": "normalisation",
        "log_Z": "normalisation",
        "soward": "constants",
        "spread": "dispersion.cloud",
        "tabulate": "dispersion.table",
        "upsilon": "constants",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'numerics' has no attribute {name!r}")
        return getattr(importlib.import_module(f"numerics.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
