"""The cell problem solved over Pe and α, for the checks and for the map of the formulas' errors."""

from typing import Any

import numpy as np

from derive.kernel import reused
from numerics.errors import AccuracyError

_MAP_RTOL = 1e-3  # The true error is usually a thousandth of this bound.
_ALPHAS = (-30, -10, -3, -1, 0, 1, 3, 10, 30, 100, 300, 1000)
_MORE_ALPHAS = (-50, -40, -20, -15, -7, -5, -2, -0.5, 0.5, 2, 5, 7, 15, 20, 50, 70, 150, 200, 500, 700, 2000, 3000)


@reused
def solved_diffusivity(pe: float, alpha: float, rtol: float = _MAP_RTOL) -> float:
    """D for sin x sin y, or NaN if the solver refuses."""
    from numerics.cell import solve_cell

    try:
        return solve_cell(pe, alpha, rtol=rtol).value
    except AccuracyError:
        return np.nan


@reused
def error_map(full: bool) -> dict[str, Any]:
    """D, (1.5), and the errors of (1.5) and of (5.1) or (5.2), indexed [α, Pe]. NaN marks what is not computed."""
    import numerics
    from numerics.normalisation.asymptotic import approximate_Z

    pe = np.logspace(0, 4, 17 if full else 9)
    alpha = np.array(sorted(_ALPHAS + _MORE_ALPHAS * full), dtype=float)
    # Past St (1 − β) = 1 the corners trap heavy particles, and (1.5) is wrong by orders of magnitude.
    cell = np.array([[solved_diffusivity(p, a) if a <= p + 3 else np.nan for p in pe.tolist()] for a in alpha.tolist()])
    passive = 2 * float(numerics.soward()) / np.sqrt(pe)
    simplified_z = [
        float(approximate_Z(a, "C7" if a < 0 else "leading", 6).value) if a < 0 or a > 1 else np.nan
        for a in alpha.tolist()
    ]
    asymptotic = passive / numerics.Z(alpha)[:, None]
    return {
        "pe": pe,
        "alpha": alpha,
        "cell": cell,
        "asymptotic": asymptotic,
        "error": asymptotic / cell - 1,
        "simplified_error": passive / np.array(simplified_z)[:, None] / cell - 1,
    }
