"""Numbers, with their errors.

Each name is imported when it is first used, so that asking for a constant does not load SciPy, SymPy or Numba.
"""

import importlib
from typing import TYPE_CHECKING

from numerics.errors import AccuracyError, InputError, NumericsError

__all__ = [
    "AccuracyError",
    "Diffusivity",
    "Experiment",
    "Flow",
    "InputError",
    "NumericsError",
    "Z",
    "diffusivity",
    "invariant_density",
    "log_Z",
    "soward",
    "upsilon",
]

if TYPE_CHECKING:
    from numerics.constants import soward, upsilon
    from numerics.dispersion.experiment import Experiment
    from numerics.dispersion.methods import diffusivity
    from numerics.dispersion.result import Diffusivity
    from numerics.flow import Flow
    from numerics.normalisation import Z, invariant_density, log_Z
else:
    _HOMES = {
        "Diffusivity": "dispersion.result",
        "Experiment": "dispersion.experiment",
        "Flow": "flow",
        "Z": "normalisation",
        "diffusivity": "dispersion.methods",
        "invariant_density": "normalisation",
        "log_Z": "normalisation",
        "soward": "constants",
        "upsilon": "constants",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'numerics' has no attribute {name!r}")
        return getattr(importlib.import_module(f"numerics.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
