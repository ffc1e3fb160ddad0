"""The method "asymptotic": the laws for large Pe, and the warning outside their range."""

import math
from functools import cache
from typing import Any

from numerics.dispersion.request import Point
from numerics.dispersion.result import from_log10, scaled
from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow
from numerics.validity import TOLERABLE, asymptotic_error, asymptotic_warning

_NOT_MAPPED = "the error of the asymptotic formula is mapped only for sin x sin y"


def refusal(point: Point, flow: Flow) -> str | None:
    """Why there is no law for settling at this point, or None."""
    if point.settling and not (flow.is_canonical and 0 in point.terminal_velocity):
        return "the asymptotic laws for settling need the flow sin x sin y, and a tilt that is a multiple of 90°"
    return None


def error_bound(point: Point, flow: Flow) -> float:
    """The fitted bound on the relative error of the laws, or infinity where there is none."""
    if not flow.is_canonical:
        return math.inf
    if not point.settling:
        return asymptotic_error(point.pe, point.alpha)
    from numerics.settling import settling_error

    return settling_error(point.pe, point.alpha, point.settling)


def doubt(point: Point, flow: Flow) -> str | None:
    """One line if the laws may be off by more than 10%."""
    if not flow.is_canonical:
        return _NOT_MAPPED
    if not point.settling:
        return asymptotic_warning(point.pe, point.alpha)
    if (error := error_bound(point, flow)) <= TOLERABLE:
        return None
    size = f"up to {math.ceil(100 * error)}%" if error < math.inf else "50% or more"
    if abs(point.alpha) * point.settling**2 > 1:  # inertia, and not diffusion, then moves particles across the channels
        size += ", even by orders of magnitude"
    where = f"Pe = {point.pe:g}, alpha = {point.alpha:.3g}, W = {point.settling:.3g}"
    return f"at {where} the asymptotic laws for weak settling may be off by {size}"


def evaluate(point: Point, flow: Flow) -> dict[str, Any]:
    """The fields of a `Diffusivity` that the laws give."""
    if reason := refusal(point, flow):
        raise InputError(reason)
    shape, drift = ((1.0, 0.0), (0.0, 1.0)), (0.0, 0.0)
    if not flow.is_canonical:
        from numerics.flow.asymptotic import asymptotic_diffusivity

        log_value, _, _, shape = asymptotic_diffusivity(flow, point.pe, point.alpha)
    elif not point.settling:
        log_value = math.log(2 * _constants()[0]) - math.log(point.pe) / 2 - log_z(point.alpha)
    else:
        from numerics.settling import settling_laws

        across, along = settling_laws(point.pe, point.alpha, point.settling)
        xx, yy = (along, across) if point.terminal_velocity[0] else (across, along)
        logarithm = log_z(point.alpha)
        log_value, shape = math.log(xx) - logarithm, ((1.0, 0.0), (0.0, yy / xx))
        drift = scaled(point.terminal_velocity, from_log10(-logarithm / math.log(10)))
    log10_value = float(log_value) / math.log(10)
    if not -math.inf < log10_value < 308 - math.log10(max(shape[1][1], 1)):
        raise AccuracyError("the asymptotic formula has no value in the range of float64 here")
    value = from_log10(log10_value)
    found = {"value": value, "error": None, "log10_value": log10_value, "tensor": scaled(shape, value), "drift": drift}
    return found | {"formula_error": bound if (bound := error_bound(point, flow)) < math.inf else None}


def log_z(alpha: float) -> float:
    """log Z for sin x sin y, for every α up to 1e30 in size."""
    from numerics.normalisation import floats
    from numerics.normalisation.limits import LEAST_ALPHA

    if alpha >= LEAST_ALPHA:
        return floats.one_log_z(alpha)
    # (C7) and its first correction: what they leave out is below 2e-12, in a logarithm above 6e5.
    return -_constants()[1] * alpha + math.log(-2 / (math.pi * alpha)) - 1 / alpha


@cache
def _constants() -> tuple[float, float]:
    from numerics.constants import soward, upsilon

    return float(soward(17)), float(upsilon(17))
