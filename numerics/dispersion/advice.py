"""Which method to turn to when one is in doubt or out of reach. A method is named only if it takes this very point.

A solver's own refusal says what it will not try. The limits here are narrower: what it is known to finish.
"""

import math
import re

from numerics.dispersion import formula
from numerics.dispersion.request import METHODS, SIMULATIONS, Point
from numerics.flow import Flow
from numerics.validity import stokes_warning

LOOSE_RTOL = {"cell": 1e-3, "brownian": 0.1, "langevin": 0.1}
_GENERAL_ADVICE = re.compile(r"[:;,] (use|compare with) (`diffusivity )?--method .*$")
_SOLVED_ALPHA = -45
_SOLVED_ALPHA_W = 100
_KRAMERS_PE, _KRAMERS_ST = 1e5, 1.0
# A simulation to ±1% fits its budget up to this Pe, if its particles are passive and soon forget their velocity.
_SIMULATED_PE = 2e4


def model_doubt(point: Point, flow: Flow) -> str | None:
    """One line if the effective Brownian model may not stand for the Langevin model."""
    return stokes_warning(point.st, point.beta, point.pe, flow, abs(point.settling or 0))


def advised(message: str, point: Point, flow: Flow, method: str) -> str:
    """The message, with advice that works at this point in place of any that it ends with."""
    bare = without_advice(message)
    models = ("kramers", "langevin") if model_doubt(point, flow) else METHODS
    for is_loose in (False, True):
        for other in models:
            if other != method and (other in LOOSE_RTOL or not is_loose) and reaches(other, point, flow, is_loose):
                return f"{bare}: use --method {other}{f' --rtol {LOOSE_RTOL[other]:g}' if is_loose else ''}"
    return f"{bare}; no other method reaches this case, but the command `spread` follows a cloud for a given time"


def without_advice(message: str) -> str:
    return _GENERAL_ADVICE.sub("", message)


def reaches(method: str, point: Point, flow: Flow, is_loose: bool = False) -> bool:
    """Whether the method gives a number to trust here if its model holds, at its default or its loose tolerance."""
    if method == "asymptotic":
        return not (formula.refusal(point, flow) or formula.doubt(point, flow))
    if method in SIMULATIONS:
        return _is_simulated(method, point, flow, LOOSE_RTOL[method] if is_loose else 0.01)
    if point.alpha < _SOLVED_ALPHA or abs(point.alpha * (point.settling or 0)) > _SOLVED_ALPHA_W:
        return False
    if method == "cell":
        if point.pe > _solved_pe(point, flow, is_loose):
            return False
        from numerics.cell import cell_refusal

        return not cell_refusal(point.pe, point.alpha, flow, settling=point.terminal_velocity, st=point.st)
    if point.pe > _KRAMERS_PE or point.st > _KRAMERS_ST:
        return False
    from numerics.kramers import kramers_refusal

    return not kramers_refusal(point.pe, point.st, point.beta, flow, settling=point.terminal_velocity)


def _solved_pe(point: Point, flow: Flow, is_loose: bool) -> float:
    first, *others = flow.modes
    if flow.is_canonical or all(mode.kx * first.ky == mode.ky * first.kx for mode in others):
        return 1e6 if point.settling else 1e8
    if flow.sine_series and not point.settling:
        return 1e6 if is_loose or not point.alpha else 2e3
    return 1e4 if is_loose else 2e3


def _is_simulated(dynamics: str, point: Point, flow: Flow, rtol: float) -> bool:
    """The cost is the time between crossings. It grows with Pe, and with the depth of any wells."""
    depth = -point.alpha if point.alpha < 0 else point.alpha * min(abs(point.settling or 0), 1)
    remembers = not flow.is_canonical or bool(point.settling) or point.st > 0.2
    if math.log(point.pe * (5 if remembers else 1)) + 0.3 * depth > math.log(_SIMULATED_PE * (rtol / 0.01) ** 2):
        return False
    from numerics.simulation import simulation_refusal

    model = point.pe, point.st, point.beta, flow
    return not simulation_refusal(*model, settling=point.terminal_velocity, dynamics=dynamics, rtol=rtol)
