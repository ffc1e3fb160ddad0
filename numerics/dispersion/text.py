"""Results as text, with no more digits than their errors support."""

import math
from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal

from numerics.dispersion.result import Diffusivity, Dimensional

_MEANINGS = {
    "asymptotic": "asymptotic formula for large Pe",
    "cell": "cell problem, with an estimated bound on the error",
    "brownian": "effective Brownian simulation, 95% interval",
    "langevin": "Langevin simulation, 95% interval",
}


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


def described(result: Diffusivity) -> Iterator[str]:
    """The lines that report one result."""
    yield f"Pe = {result.pe:.6g}, St = {result.st:.6g}, β = {result.beta:.6g}, α = {result.alpha:.6g}"
    if si := result.si:
        yield (
            f"a = cell size/2π = {si.length:.4g} m, Stokes time = {si.stokes_time:.4g} s, "
            f"molecular diffusivity = {si.molecular_diffusivity:.4g} m²/s"
        )
    seed = f", seed {result.sampling.seed}" if result.sampling else ""
    yield f"{_stated('D/(U a)' if si else 'D', result)}  ({_MEANINGS[result.method]}{seed})"
    if result.tensor and result.drift and result.error is not None:
        relative, tensor = result.error / result.value, result.tensor
        roots = [math.sqrt(tensor[i][i]) for i in (0, 1)]
        rows = [", ".join(_cut(tensor[i][j], relative * roots[i] * roots[j]) for j in (0, 1)) for i in (0, 1)]
        drift = ", ".join(_cut(c, relative * (abs(c) + tensor[i][i])) for i, c in enumerate(result.drift))
        yield f"tensor{'/(U a)' if si else ''} = [[{rows[0]}], [{rows[1]}]]"
        yield f"drift{'/U' if si else ''} = [{drift}]"
    if si:
        yield f"{_stated('D', si)} m²/s"


def _stated(name: str, result: Diffusivity | Dimensional) -> str:
    value, error = value_and_error(result)
    return f"{name} = {value} ± {error}" if error else f"{name} ≈ {value}"


def _cut(value: float, error: float) -> str:
    """A number shown with no error beside it: good to a unit in its last place."""
    place = Decimal(1).scaleb(max(Decimal(2 * error).adjusted() + 1, Decimal(value).adjusted() - 14))
    return _plain(Decimal(value).quantize(place))
