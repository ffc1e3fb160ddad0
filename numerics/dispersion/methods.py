"""One entry to the five methods. Each imports what it needs only when it is used."""

import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, overload

import numpy as np

from numerics.dispersion import formula, text
from numerics.dispersion.advice import advised, model_doubt, without_advice
from numerics.dispersion.arrays import Diffusivities, at_each, common_shape, plain
from numerics.dispersion.request import SIMULATIONS, Point, Settings, read_point, read_settings
from numerics.dispersion.result import Diffusivity, Sampling, scaled, unless_huge
from numerics.errors import AccuracyError, InputError, NumericsError
from numerics.flow import Flow
from numerics.relaxation import log10_relaxation_time

# Called with a forecast of the fraction done, and the running value and half-width, which are NaN at first.
Progress = Callable[[float, float, float], object]
LONG_IN_TURNS = 1e8  # A relaxation time above this many a/U draws a warning, unless it is known in seconds.


@overload
def diffusivity(
    pe: float | str, st: float | str = 0, beta: float | str = 0, flow: Flow | str | None = None, **options: Any
) -> Diffusivity: ...
@overload
def diffusivity(pe: Any, st: Any = 0, beta: Any = 0, flow: Flow | str | None = None, **options: Any) -> Any: ...
def diffusivity(  # type: ignore[misc]
    pe: Any,
    st: Any = 0,
    beta: Any = 0,
    flow: Flow | str | None = None,
    *,
    method: str = "asymptotic",
    rtol: float | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    settling: Any = None,
    tilt: Any = None,
) -> Diffusivity | Diffusivities:
    """The effective diffusivity D_xx, in units of U a, for sin x sin y unless another flow is given.

    "asymptotic" is the formula for large Pe. "cell" and "kramers" solve the cell problems of the effective Brownian
    and the Langevin model, to `rtol`. "brownian" and "langevin" simulate them (`rtol` 0.01, `seed` 0), and alone use
    `seed` to `progress`; `progress(fraction, value, error)` sees their running estimate. `settling` is the terminal
    velocity in units of U, along (sin θ, −cos θ) for a `tilt` of θ degrees. Read the `warnings` before you quote D.

    `pe`, `st`, `beta`, `settling` and `tilt` may be arrays, which broadcast and give `Diffusivities`.
    Raises `InputError` for a bad request, and `AccuracyError` if the accuracy asked for is not reached.

    >>> round(diffusivity(1000, st=0.01).value, 5), round(diffusivity(1000, st=0.01, method="cell").value, 5)
    (0.08697, 0.08704)
    """
    given = {"pe": pe, "st": st, "beta": beta, "settling": settling, "tilt": tilt}
    given = {name: plain(value, name) for name, value in given.items()}
    if not (shape := common_shape(given)):
        point = read_point(**given)
        settings = read_settings(method, flow, rtol, seed, threads, checkpoint, scheduler)
        return with_idle(compute(point, settings, progress), settings)
    arrays = {name: np.broadcast_to(np.asarray(value, dtype=object), shape) for name, value in given.items()}
    points = at_each(shape, lambda index: read_point(**{name: array[index] for name, array in arrays.items()}))
    settings, numbers = read_settings(method, flow, rtol, seed, threads, checkpoint, scheduler), count(1)
    return Diffusivities(
        at_each(shape, lambda at: with_idle(compute(points[at], settings.numbered(next(numbers)), progress), settings))
    )


def with_idle(result: Diffusivity, settings: Settings) -> Diffusivity:
    """The result, with a warning for each setting that had no effect on it."""
    idle = tuple(settings.idle())
    return replace(result, warnings=idle + result.warnings) if idle else result


def compute(point: Point, settings: Settings, progress: Progress | None = None, timed: bool = False) -> Diffusivity:
    """The result at one point, with its warnings. If it is `timed`, the caller judges the relaxation time."""
    method, flow = settings.method, settings.flow
    try:
        if method == "asymptotic":
            found = formula.evaluate(point, flow)
        elif method in SIMULATIONS:
            found = _from_simulation(point, settings, progress)
        else:
            found = _from_cell_problem(point, settings)
    except (MemoryError, RuntimeError, SystemError) as error:
        # SuperLU reports a failed allocation in any of these ways.
        if not isinstance(error, MemoryError) and not re.search("(?i)alloc|memory|gstrf", str(error)):
            raise
        raise AccuracyError(f"the method {method} ran out of memory") from None
    except NumericsError as error:
        if _is_past_reach(error, point, settings):
            raise type(error)(advised(str(error), point, flow, method)) from None
        raise
    if "log10_value" not in found:
        found["log10_value"] = math.log10(found["value"])
    log10_time = log10_time_to_relax(point, flow)
    warnings = list(_doubts(point, settings))
    if log10_time > math.log10(LONG_IN_TURNS) and not timed:
        warnings.append(too_slow(log10_time, "a/U"))
    return Diffusivity(
        **found,
        **vars(point),
        method=method,
        flow=str(flow),
        warnings=tuple(warnings),
        relaxation_time=unless_huge(log10_time),
        log10_relaxation_time=log10_time,
    )


def log10_time_to_relax(point: Point, flow: Flow) -> float:
    """Settling tilts the wells that hold light particles, and empties them when it is as fast as the flow."""
    alpha = point.alpha
    if point.settling and alpha < 0:
        speed = math.hypot(*(math.hypot(cos, sin) * math.hypot(kx, ky) for kx, ky, cos, sin in flow.modes))
        alpha *= max(1 - abs(point.settling) / speed, 0) ** 2
    return float(log10_relaxation_time(point.pe, alpha, flow, point.st))


def too_slow(log10_time: float, unit: str) -> str:
    return (
        f"D applies only after a few times {text.duration(log10_time, unit)}: "
        "the command `spread` follows a cloud for a shorter time"
    )


def _is_past_reach(error: NumericsError, point: Point, settings: Settings) -> bool:
    if "--method" in str(error):
        return True
    if settings.method == "asymptotic":
        return formula.refusal(point, settings.flow) is not None
    if isinstance(error, InputError):
        return bool(re.match("(Pe|St|alpha|settling) ", str(error)))
    return "budget" in str(error) if settings.method in SIMULATIONS else "ask for less" not in str(error)


def _doubts(point: Point, settings: Settings) -> Iterator[str]:
    """The doubts about the method and its model. Advice stands once, after the last of them."""
    doubts = [formula.doubt(point, settings.flow)] if settings.method == "asymptotic" else []
    if settings.method not in ("kramers", "langevin"):
        doubts.append(model_doubt(point, settings.flow))
    if found := list(filter(None, doubts)):
        yield from map(without_advice, found[:-1])
        yield advised(found[-1], point, settings.flow, settings.method)


def _from_cell_problem(point: Point, settings: Settings) -> dict[str, Any]:
    solution: Any
    options = _given(rtol=settings.rtol, settling=point.terminal_velocity)
    if settings.method == "cell":
        from numerics.cell import solve_cell

        solution = solve_cell(point.pe, point.alpha, settings.flow, st=point.st, **options)
    else:
        from numerics.kramers import solve_kramers

        solution = solve_kramers(point.pe, point.st, point.beta, settings.flow, **options)
    relative, diagonal = solution.error / solution.value, np.diag(solution.tensor)
    return {
        "value": float(solution.value),
        "error": float(solution.error),
        "tensor": scaled(solution.tensor, 1),
        "tensor_error": scaled(np.outer(np.sqrt(diagonal), np.sqrt(diagonal)), float(relative)),
        "drift": scaled(solution.drift, 1),
        "drift_error": scaled(np.abs(solution.drift) + diagonal, float(relative)),
    }


def _from_simulation(point: Point, settings: Settings, progress: Progress | None) -> dict[str, Any]:
    from numerics.simulation import simulate

    seed = settings.seed or 0
    run = simulate(
        point.pe,
        point.st,
        point.beta,
        settings.flow,
        settling=point.terminal_velocity,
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
    names = ("value", "error", "tensor", "tensor_error", "drift", "drift_error")
    return {name: scaled(getattr(run, name), 1) for name in names} | {"sampling": sampling}


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
