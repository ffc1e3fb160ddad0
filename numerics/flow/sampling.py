"""Resolve a smooth periodic function into Fourier modes, to rounding error, from its values on a grid.

The grid holds twice the harmonics that are allowed, so the upper half of the spectrum measures what is left out.
Points off the grid then expose aliasing, and points a period away expose a function that is not periodic.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np
import sympy
from numpy.typing import NDArray

from numerics.errors import InputError
from numerics.flow.modes import MAX_HARMONIC, Mode, Series

Array = NDArray[np.float64]

_GRID = 4 * MAX_HARMONIC
_ROUNDING = 2e-15
_UNRESOLVED = f"the flow is not smooth, or needs harmonics above the limit of {MAX_HARMONIC} to be resolved"
_FUNCTIONS: dict[str, Callable[..., Array]] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log")},
    **{name: getattr(np, "arc" + name[1:]) for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")},
    "cot": lambda value: 1 / np.tan(value),
    "sec": lambda value: 1 / np.cos(value),
    "csc": lambda value: 1 / np.sin(value),
    "sech": lambda value: 1 / np.cosh(value),
    "coth": lambda value: 1 / np.tanh(value),
    "csch": lambda value: 1 / np.sinh(value),
}
# These are smooth only while their argument keeps its sign.
_KINKED: dict[str, Callable[..., Array]] = {"Abs": np.abs, "sign": np.sign}


def sample(psi: sympy.Expr, x: sympy.Symbol, y: sympy.Symbol) -> Series:
    """The series of ψ, or an `InputError` that says why it has none."""
    offset, varying = psi.as_independent(x, y, as_Add=True)

    def values(at_x: Array, at_y: Array) -> Array:
        with np.errstate(all="ignore"):
            result = _evaluate(varying, {x: at_x, y: at_y}) + 0 * (at_x + at_y)
        if not np.isfinite(result).all():
            raise InputError("the flow is not smooth: ψ is infinite or not real at some points")
        return result

    probe_x, probe_y = np.random.default_rng(0).uniform(-np.pi, np.pi, (2, 256))
    probe = values(probe_x, probe_y)
    for name, shifted in ("x", values(probe_x + 2 * np.pi, probe_y)), ("y", values(probe_x, probe_y + 2 * np.pi)):
        if np.abs(shifted - probe).max() > 1e-12 * np.abs(probe).max():
            raise InputError(
                f"the flow is not 2π-periodic in {name}; if it repeats over 2πn in both x and y, rescale it to "
                "ψ(nx, ny)/n, with n Pe and St/n"
            )

    axis = 2 * np.pi * np.fft.fftfreq(_GRID)
    grid = values(axis[:, None], axis[None, :])
    size = np.abs(grid).max()
    spectrum = np.fft.fft2(grid) / _GRID**2
    k = np.rint(np.fft.fftfreq(_GRID) * _GRID).astype(int)
    left_out = np.abs(spectrum[np.maximum.outer(abs(k), abs(k)) > MAX_HARMONIC]).max()
    if left_out > _ROUNDING * size:
        raise InputError(_UNRESOLVED)
    noise = max(4 * left_out, 0.02 * _ROUNDING * size)
    spectrum.real[np.abs(spectrum.real) <= noise] = 0
    spectrum.imag[np.abs(spectrum.imag) <= noise] = 0
    rebuilt = ((np.exp(1j * np.outer(probe_x, k)) @ spectrum) * np.exp(1j * np.outer(probe_y, k))).sum(axis=1)
    if np.abs(rebuilt - probe).max() > 1e-12 * size:
        raise InputError(_UNRESOLVED)
    if np.ptp(grid) <= 10 * _ROUNDING * size:
        return Series(0.0, (), exact=False)
    if np.ptp(grid) < 1e-2 * size:
        raise InputError("the flow varies by under 1% of its size, so that rounding would spoil it: remove its mean")
    modes = [
        Mode(int(k[i]), int(k[j]), float(2 * spectrum[i, j].real), float(0 - 2 * spectrum[i, j].imag))
        for i, j in np.argwhere(spectrum)
        if (k[i], k[j]) > (0, 0)
    ]
    return Series(_constant(offset) + float(spectrum[0, 0].real), tuple(sorted(modes)), exact=False)


def _constant(term: sympy.Expr) -> float:
    value = term.evalf(20)
    if not (value.is_Number and value.is_finite and abs(value) < 1e300):
        raise InputError("the flow holds a constant that is not a real number within floating point's range")
    return float(value)


def _evaluate(term: sympy.Expr, point: dict[sympy.Symbol, Array]) -> Array:
    if not term.free_symbols:
        return np.asarray(_constant(term))
    if term.is_Symbol:
        return point[term]
    name = type(term).__name__
    if not (term.is_Add or term.is_Mul or term.is_Pow or name in _FUNCTIONS or name in _KINKED):
        raise InputError(f"a flow may hold only arithmetic and smooth elementary functions, not {name[:40]}")
    parts = [_evaluate(part, point) for part in term.args]
    if term.is_Add or term.is_Mul:
        return reduce(np.add if term.is_Add else np.multiply, parts)
    if term.is_Pow:
        # A power is exp(exponent · log base); the zeros of the base are harmless, so they are clipped away.
        _require_gentle(parts[1] * np.log(np.abs(parts[0]).clip(min=0.5 * np.abs(parts[0]).max())), 40)
        return parts[0] ** parts[1]
    if name in _KINKED:
        if parts[0].min() <= 0 <= parts[0].max():
            raise InputError(f"the flow is not smooth: the argument of {name.lower()} reaches zero")
        return _KINKED[name](parts[0])
    _require_gentle(parts[0], np.pi)
    return _FUNCTIONS[name](parts[0])


def _require_gentle(argument: Array, largest_step: float) -> None:
    """Refuse an argument that leaps between neighbours of the grid, since a narrow spike could hide there."""
    if argument.ndim == 2:
        ordered = np.fft.fftshift(argument)
        if any((np.abs(np.diff(ordered, axis=axis)) > largest_step).any() for axis in (0, 1)):
            raise InputError(_UNRESOLVED)
