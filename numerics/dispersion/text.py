"""Results as text, with no more digits than their errors support."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, Context, Decimal
from typing import TYPE_CHECKING, Any

from numerics.dispersion.catalogue import ECHOED, in_words

if TYPE_CHECKING:
    from numerics.dispersion.result import Diffusivity, Dimensional

MEANINGS = {
    "asymptotic": "asymptotic formula for large Pe",
    "cell": "cell problem, with an estimated bound on the error",
    "kramers": "cell problem of the Langevin model, with an estimated bound on the error",
    "brownian": "effective Brownian simulation, 95% interval",
    "langevin": "Langevin simulation, 95% interval",
}
_SPANS = (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60))


def with_error(value: float, error: float) -> tuple[str, str]:
    """The value cut at the error's second digit, and an error rounded up to cover that cut as well.

    >>> with_error(0.087041234, 0.000853)
    ('0.08704', '0.00086')
    """
    if not error > 0:
        return f"{value:.15g}", "0"
    place = Decimal(1).scaleb(max(Decimal(error).adjusted() - 1, Decimal(value).adjusted() - 15))
    cut = Decimal(value).quantize(place)
    covering = (Decimal(error) + abs(cut - Decimal(value))).quantize(place, ROUND_CEILING)
    return _plain(cut), _plain(covering)


def _plain(number: Decimal) -> str:
    if not number:
        return "0"
    is_ordinary = number.adjusted() >= -4 and int(number.as_tuple().exponent) <= 0
    return format(number, "f" if is_ordinary else "e")


def value_and_error(result: Diffusivity | Dimensional) -> tuple[str, str]:
    """A value that underflows is given as a power of ten, and an error that is not known as an empty text."""
    if not result.value:
        return f"10^({result.log10_value:.10g})", ""
    return (f"{result.value:.6g}", "") if result.error is None else with_error(result.value, result.error)


def duration(log10_time: float, unit: str = "s") -> str:
    """A time to two digits. Seconds are also given in the unit that suits them.

    >>> duration(6), duration(400, "a/U")
    ('1e+06 s (12 days)', '10^(400) a/U')
    """
    if log10_time >= 300:
        return f"10^({log10_time:.3g}) {unit}"
    time = 10**log10_time
    spans = [f" ({_rough(time / size)} {name})" for name, size in _SPANS if unit == "s" and time >= 2 * size]
    return f"{_rough(time)} {unit}{spans[0] if spans else ''}"


def _rough(number: float) -> str:
    return f"{float(f'{number:.2g}'):g}"


def parameters(point: Any) -> str:
    """The line that gives the parameters of a point, or of a result."""
    gravity = "" if point.settling is None else f", W = {point.settling:.6g}, tilt = {point.tilt:g}°"
    return f"Pe = {point.pe:.6g}, St = {point.st:.6g}, β = {point.beta:.6g}, α = {point.alpha:.6g}{gravity}"


def quantities(inputs: Mapping[str, float], scales: Any) -> Iterator[str]:
    """The lines that repeat the physical quantities, and give the scales that follow from them."""
    items = (f"{in_words(name)} = {size:.10g} {ECHOED[name]}".replace(" ", "~") for name, size in inputs.items())
    for line in textwrap.wrap("read as: " + ", ".join(items), 116, subsequent_indent="  ", break_on_hyphens=False):
        yield line.replace("~", " ")
    stokes = f"Stokes time = {scales.stokes_time:.4g} s, " * bool(scales.stokes_time)
    slip = "" if scales.slip_correction is None else f", slip correction = {scales.slip_correction:.4g}"
    yield (
        f"a = cell size/2π = {scales.length:.4g} m, {stokes}"
        f"molecular diffusivity = {scales.molecular_diffusivity:.4g} m²/s{slip}"
    )


def relaxation(log10_time: float, unit: str) -> str:
    return f"relaxation time = {duration(log10_time, unit)}; D applies after a few times this"


def settling(speed: float, fall: float | None = None, when: str = "") -> str:
    """The line that gives the terminal velocity, and how far it takes the particle out of a horizontal plane."""
    line = f"{'settling' if speed >= 0 else 'rising'} speed in still fluid = {abs(speed):.4g} m/s"
    return line if fall is None else f"{line}, or {abs(fall):.2g} m out of the plane {when}"


def described(result: Diffusivity) -> Iterator[str]:
    """The lines that report one result. With physical quantities, the last is D in m²/s."""
    yield parameters(result)
    if si := result.si:
        yield from quantities(si.inputs, si)
    name = "D" if result.settling is None else "D_xx"
    seed = f", seed {result.sampling.seed}" if result.sampling else ""
    yield f"{_stated(name + '/(U a)' * bool(si), result)}  ({MEANINGS[result.method]}{seed})"
    if result.formula_error is not None:
        percent = Context(prec=1, rounding=ROUND_CEILING).create_decimal(max(100 * result.formula_error, 0.00999))
        yield f"error of the formula = under {percent:f}%, by a fitted bound"
    is_solved = result.method in ("cell", "kramers")
    if is_solved or result.settling is not None or result.flow != "sin(x)*sin(y)":
        tensor, drift = _tensor_and_drift(result, is_solved)
        yield f"tensor{'/(U a)' if si else ''} = {tensor}"
        yield f"drift{'/U' if si else ''} = {drift}"
    if (log10_time := (si or result).log10_relaxation_time) is not None:
        yield relaxation(log10_time, "s" if si else "a/U")
    if not si:
        return
    if si.settling_speed is not None and (si.plane or result.settling is not None):
        yield settling(si.settling_speed, si.fall, "in one relaxation time")
    if result.settling is not None:
        tensor, drift = _tensor_and_drift(si, is_solved)
        yield f"tensor = {tensor} m²/s"
        yield f"drift = {drift} m/s"
    yield f"{_stated(name, si)} m²/s"


def as_html(shown: object) -> str:
    """An object's text, for a notebook."""
    return f'<pre style="white-space: pre-wrap">{html.escape(str(shown))}</pre>'


def _stated(name: str, result: Diffusivity | Dimensional) -> str:
    value, error = value_and_error(result)
    return f"{name} = {value} ± {error}" if error else f"{name} ≈ {value}"


def _tensor_and_drift(result: Diffusivity | Dimensional, is_solved: bool) -> tuple[str, str]:
    def listed(value: Any, error: Any) -> str:
        if isinstance(value, tuple):
            return f"[{', '.join(map(listed, value, error or (None, None)))}]"
        if value is None:
            return "unknown"
        if not error:
            return f"{value:.6g}"
        return _cut(value, error) if is_solved else " ± ".join(with_error(value, error))

    return listed(result.tensor, result.tensor_error), listed(result.drift, result.drift_error)


def _cut(value: float, error: float) -> str:
    """A number shown with no error beside it: good to a unit in its last place."""
    place = Decimal(1).scaleb(max(Decimal(2 * error).adjusted() + 1, Decimal(value).adjusted() - 14))
    return _plain(Decimal(value).quantize(place))
