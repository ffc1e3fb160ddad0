"""One entry to the four methods. Each imports what it needs only when it is used."""

import math
import os
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from numerics.dispersion.request import SIMULATIONS, Point, Settings, read_point, read_settings
from numerics.dispersion.result import Diffusivity, Sampling, from_log10
from numerics.errors import AccuracyError
from numerics.flow import Flow
from numerics.validity import asymptotic_warning, stokes_warning

# Called with a forecast of the fraction done, and the running value and half-width, which are NaN at first.
Progress = Callable[[float, float, float], object]
_NOT_MAPPED = "the error of the asymptotic formula is mapped only for sin x sin y: compare with --method cell"


def diffusivity(
    pe: float | str,
    st: float | str = 0,
    beta: float | str = 0,
    flow: Flow | str | None = None,
    *,
    method: str = "asymptotic",
    rtol: float | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Diffusivity:
    """The effective diffusivity D_xx, in units of U a, for sin x sin y unless another flow is given.

    "asymptotic" is the formula for large Pe, and "cell" solves the cell problem (`rtol` 1e-8 by default). "brownian"
    and "langevin" simulate particles (`rtol` 0.01, `seed` 0), and alone use the arguments after `rtol`;
    `progress(fraction, value, error)` sees their running estimate. Read the result's `warnings` before you quote it.

    Raises `InputError` for a bad request, and `AccuracyError` if the accuracy asked for is not reached.

    >>> round(diffusivity(1000, st=0.01).value, 5), round(diffusivity(1000, st=0.01, method="cell").value, 5)
    (0.08697, 0.08704)
    """
    point = read_point(pe, st, beta)
    settings = read_settings(method, flow, rtol, seed, threads, checkpoint, scheduler)
    result = compute(point, settings, progress)
    return replace(result, warnings=(*settings.idle(), *result.warnings))


def compute(point: Point, settings: Settings, progress: Progress | None = None) -> Diffusivity:
    """The result at one point, with the warnings that belong to that point."""
    if settings.method in SIMULATIONS:
        found = _simulated(point, settings, progress)
    else:
        found = _solved(point, settings) if settings.method == "cell" else _asymptotic(point, settings.flow)
    if "log10_value" not in found:
        found["log10_value"] = math.log10(found["value"])
    warnings = _doubts(point, settings)
    return Diffusivity(**found, **asdict(point), method=settings.method, flow=str(settings.flow), warnings=warnings)


def _doubts(point: Point, settings: Settings) -> tuple[str, ...]:
    doubts = []
    if settings.method == "asymptotic":
        doubts.append(asymptotic_warning(point.pe, point.alpha) if settings.flow.is_canonical else _NOT_MAPPED)
    if settings.method != "langevin":
        doubts.append(stokes_warning(point.st, point.beta, point.pe, settings.flow))
    return tuple(filter(None, doubts))


def _asymptotic(point: Point, flow: Flow) -> dict[str, Any]:
    if flow.is_canonical:
        log_value = _log_formula(point.pe, point.alpha)
    else:
        from numerics.flow.asymptotic import asymptotic_diffusivity

        log_value = asymptotic_diffusivity(flow, point.pe, point.alpha).log_value
    log10_value = float(log_value) / math.log(10)
    if not -math.inf < log10_value < 308:
        raise AccuracyError("the asymptotic formula has no value in the range of float64 here")
    return {"value": from_log10(log10_value), "error": None, "log10_value": log10_value}


def _log_formula(pe: float, alpha: float) -> float:
    """The logarithm of (1.5)."""
    from numerics.constants import soward, upsilon
    from numerics.normalisation import log_Z
    from numerics.normalisation.limits import LEAST_ALPHA

    if alpha >= LEAST_ALPHA:
        log_z = float(log_Z(alpha, digits=17))
    else:  # (C7) and its first correction: what they leave out is below 2e-12, in a logarithm above 6e5.
        log_z = -float(upsilon(17)) * alpha + math.log(-2 / (math.pi * alpha)) - 1 / alpha
    return math.log(2 * float(soward(17))) - math.log(pe) / 2 - log_z


def _solved(point: Point, settings: Settings) -> dict[str, Any]:
    from numerics.cell import solve_cell

    solution = solve_cell(point.pe, point.alpha, settings.flow, **_given(rtol=settings.rtol))
    return {
        "value": float(solution.value),
        "error": float(solution.error),
        "tensor": tuple(map(tuple, solution.tensor.tolist())),
        "drift": tuple(solution.drift.tolist()),
    }


def _simulated(point: Point, settings: Settings, progress: Progress | None) -> dict[str, Any]:
    from numerics.simulation import simulate

    seed = settings.seed or 0
    run = simulate(
        point.pe,
        point.st,
        point.beta,
        settings.flow,
        dynamics=settings.method,
        seed=seed,
        threads=settings.threads,
        checkpoint=settings.checkpoint,
        scheduler=settings.scheduler,
        progress=None
        if progress is None
        else lambda so_far: progress(so_far.fraction_done, so_far.value, so_far.error),
        **_given(rtol=settings.rtol),
    )
    sampling = Sampling(seed, int(run.particles), float(run.step), float(run.duration), int(run.particle_steps))
    return {"value": float(run.value), "error": float(run.error), "sampling": sampling}


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
