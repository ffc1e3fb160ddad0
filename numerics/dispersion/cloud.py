"""The spread of a cloud in a given time, from parameters or from an experiment, beside the law 2Dt for long times."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from numerics.dispersion import text
from numerics.dispersion.advice import model_doubt, reaches, without_advice
from numerics.dispersion.arrays import plain
from numerics.dispersion.formula import doubt
from numerics.dispersion.methods import compute, log10_time_to_relax
from numerics.dispersion.numerals import split_quantity
from numerics.dispersion.request import SIMULATIONS, Point, read_point, read_settings
from numerics.dispersion.result import Diffusivity, unless_huge
from numerics.errors import AccuracyError, InputError, NumericsError
from numerics.flow import Flow
from numerics.grammar import read_float
from numerics.grammar.names import quoted
from numerics.validity import stokes_warning

if TYPE_CHECKING:
    from numerics.dispersion.experiment import Experiment

Array = NDArray[np.float64]
STEPS = 10  # One time stands for so many, evenly spaced up to it.
RTOL = 0.02
_BRIEF_STOKES = 0.01  # of the flow's time, and of the first time asked for: below it, the cheaper model serves
_QUICKLY_SOLVED_PE = 2000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spread:
    """The displacement of a cloud that starts evenly spread over a period. Arrays have a row for each time.

    Their columns are x and y, and errors are 95% half-widths. The units are SI for an `experiment`, and otherwise a and
    a/U. `long_time_variance` is 2Dt with the D of `long_time_method`, or None if no quick method gives a D.
    """

    time: Array
    mean: Array
    mean_error: Array
    variance: Array
    variance_error: Array
    long_time_variance: Array | None
    long_time_method: str | None
    log10_relaxation_time: float
    method: str
    point: Point
    flow: str
    seed: int
    particles: int
    warnings: tuple[str, ...]
    experiment: Experiment | None

    def as_dicts(self) -> list[dict[str, Any]]:
        """The object that `--json` prints for each time."""
        shared = {name: value for name, value in vars(self.point).items() if value is not None}
        shared |= {name: getattr(self, name) for name in ("method", "flow", "seed", "particles", "long_time_method")}
        shared |= {"relaxation_time": unless_huge(self.log10_relaxation_time), "warnings": self.warnings}
        shared |= {"units": "SI", "inputs": self.experiment.inputs} if self.experiment else {"units": "a, a/U"}
        names = ("time", "mean", "variance", "mean_error", "variance_error", "long_time_variance")
        arrays = {name: getattr(self, name) for name in names}
        if self.experiment and self.experiment.plane == "horizontal":
            arrays["fall"] = self.experiment.fall(self.time)
        return [
            {name: None if array is None else array[row].tolist() for name, array in arrays.items()} | shared
            for row in range(len(self.time))
        ]

    def described(self, spelled: Callable[[str], str] = str) -> Iterator[str]:
        """The lines that the command prints. `spelled` rewrites a cell for the stream, before columns are aligned."""
        yield text.parameters(self.point)
        if experiment := self.experiment:
            yield from text.quantities(experiment.inputs, experiment)
            if experiment.plane or self.point.settling is not None:
                yield text.settling(experiment.settling_speed, experiment.fall(self.time[-1]), "by the last time")
        yield f"{text.MEANINGS[self.method]}s, seed {self.seed}, {self.particles} particles"
        columns = [[spelled(cell) for cell in column] for column in self._columns()]
        widths = [max(map(len, column)) for column in columns]
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True))
        if self.long_time_variance is None:
            yield "2Dt is left out, since no quick method gives a D that can be trusted here"
        yield text.relaxation(self.log10_relaxation_time, "s" if experiment else "a/U")

    def _columns(self) -> Iterator[list[str]]:
        second, metre, square = (" [s]", " [m]", " [m²]") if self.experiment else ("", "", "")
        yield [f"time{second}", *(f"{time:.6g}" for time in self.time)]
        for name, unit in ("mean", metre), ("variance", square):
            values, errors = getattr(self, name).T.tolist(), getattr(self, f"{name}_error").T.tolist()
            for axis, *pair in zip("xy", values, errors, strict=True):
                yield [f"{name} {axis}{unit}", *(" ± ".join(cell) for cell in map(text.with_error, *pair))]
        if (law := self.long_time_variance) is not None:
            for name, column in {"2Dt": 0}.items() if self.is_isotropic else {"2 D_xx t": 0, "2 D_yy t": 1}.items():
                yield [f"{name}{square}", *(f"{value:.3g}" for value in law[:, column])]

    @property
    def is_isotropic(self) -> bool:
        """Whether 2Dt is the same along x and y."""
        law = self.long_time_variance
        return law is None or math.isclose(law[-1, 0], law[-1, 1], rel_tol=1e-3)

    def __str__(self) -> str:
        return "\n".join([*self.described(), *(f"warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"<Spread at {len(self.time)} times up to {self.time[-1]:g}: variance {self.variance[-1]} at the last>"

    def _repr_html_(self) -> str:
        return text.as_html(self)


def spread(
    pe: float | str,
    st: float | str = 0,
    beta: float | str = 0,
    flow: Flow | str | None = None,
    *,
    time: Any,
    settling: float | str | None = None,
    tilt: float | str | None = None,
    **options: Any,
) -> Spread:
    """The mean and variance of the displacement, at ten even steps up to one `time`, or at each of several.

    Lengths are in units of a, and times of a/U. The options are `method` ("brownian" or "langevin", by default as St
    requires), `rtol` (0.02, for each variance), `seed`, `threads`, and `progress`, which is given the fraction done.
    Raises `InputError` for a bad request, and `AccuracyError` for a time that is too long to simulate.
    """
    return follow(read_point(pe, st, beta, settling, tilt), time, flow=flow, **options)


def follow(
    case: Point | Experiment,
    time: Any,
    *,
    flow: Flow | str | None = None,
    method: str | None = None,
    rtol: float | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Spread:
    """As `spread`, for a case that has been read."""
    from numerics import simulation

    experiment = None if isinstance(case, Point) else case
    if experiment and experiment.shape:
        raise InputError("spread follows one kind of particle: index the experiment to pick one")
    if method is not None and method not in SIMULATIONS:
        raise InputError(f"the method of spread is brownian or langevin, not {quoted(method)}")
    point = case if isinstance(case, Point) else case.point
    length, turn = (experiment.length, experiment.length / experiment.speed) if experiment else (1.0, 1.0)
    times = _read_times(time, has_units=bool(experiment))
    settings = read_settings(method or "langevin", flow, rtol, seed, threads)
    too_inertial = _stokes_doubt(point, settings.flow)
    if method is None:
        method = "langevin" if too_inertial or point.st > _BRIEF_STOKES * min(1, times[0] / turn) else "brownian"
    model = point.pe, point.st, point.beta, settings.flow
    shared: dict[str, Any] = {"settling": point.terminal_velocity, "dynamics": method, "rtol": settings.rtol or RTOL}
    unit = "s" if experiment else "a/U"
    if times[-1] > (longest := turn * simulation.longest_time(*model, **shared)):
        raise AccuracyError(
            f"the time is too long to simulate: ±{100 * min(shared['rtol'], 0.1):g}% reaches about "
            f"{text.duration(math.log10(longest), unit)}; ask for a shorter time{' or a larger rtol' * (rtol is None)}"
        )
    seed = settings.seed or 0
    run = simulation.spread(
        *model, times=times / turn, seed=seed, threads=settings.threads, progress=progress, **shared
    )

    law = _long_time_diffusivity(point, settings.flow)
    warnings = (
        [*experiment.warnings, *experiment.leaving(experiment.fall(times[-1]), "in this time")] if experiment else []
    )
    if too_inertial and method == "brownian":
        warnings.append(f"{without_advice(too_inertial)}: use --method langevin")
    return Spread(
        time=times,
        mean=run.mean * length,
        mean_error=run.mean_error * length,
        variance=run.variance * length**2,
        variance_error=run.variance_error * length**2,
        long_time_variance=None if law is None else 2 * np.outer(times, np.diag(law.tensor or ())) * length**2 / turn,
        long_time_method=None if law is None else law.method,
        log10_relaxation_time=log10_time_to_relax(point, settings.flow) + math.log10(turn),
        method=method,
        point=point,
        flow=str(settings.flow),
        seed=seed,
        particles=run.particles,
        warnings=tuple(warnings),
        experiment=experiment,
    )


def _stokes_doubt(point: Point, flow: Flow) -> str | None:
    """The warning on St, less its part on rare escapes from traps, which a limited time does not see."""
    return stokes_warning(point.st, 1, point.pe, flow, abs(point.settling or 0))


def _read_times(time: Any, has_units: bool) -> Array:
    if has_units:
        from numerics.dispersion.units import read_quantity

        times = np.ravel(read_quantity(time, "time", "time")[0])
    else:
        typed = np.ravel(np.asarray(plain(time, "time"), dtype=object))
        if any(isinstance(each, str) and all(split_quantity(each)) for each in typed):
            raise InputError("with Pe, St and beta, time is a plain number in units of a/U; a unit needs physical ones")
        times = np.array([read_float(each, "time") for each in typed])
    if not len(times) or times.min() <= 0:
        raise InputError("time must be above 0")
    if len(times) > 1:
        return np.unique(times)
    return np.array([*(float(f"{times[0] * step / STEPS:.12g}") for step in range(1, STEPS)), times[0]])


def _long_time_diffusivity(point: Point, flow: Flow) -> Diffusivity | None:
    """D from a cell problem that is quickly solved, or else from the formula where it is good."""
    solver = "kramers" if model_doubt(point, flow) else "cell"
    with suppress(NumericsError):
        if point.pe <= _QUICKLY_SOLVED_PE and reaches(solver, point, flow):
            return compute(point, read_settings(solver, flow, rtol=1e-3))
    with suppress(NumericsError):
        if flow.is_canonical and not doubt(point, flow) and not _stokes_doubt(point, flow):
            return compute(point, read_settings("asymptotic"))
    return None
