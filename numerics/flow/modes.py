"""A stream function as a finite Fourier series, ψ = mean + Σ cos·cos(kx x + ky y) + sin·sin(kx x + ky y).

Of each pair ±k, the series holds the one with kx > 0, or with kx = 0 and ky > 0.
"""

from typing import NamedTuple

MAX_HARMONIC = 64


class Mode(NamedTuple):
    """One wave of the stream function."""

    kx: int
    ky: int
    cos: float
    sin: float


class Series(NamedTuple):
    """The whole series. It is `exact` when it equals the typed function with no rounding at all."""

    mean: float
    modes: tuple[Mode, ...]
    exact: bool


def amplitude(modes: tuple[Mode, ...]) -> float:
    """A bound on |ψ − mean|, and the scale of its rounding error."""
    return sum(abs(complex(mode.cos, mode.sin)) for mode in modes)


def sine_series(modes: tuple[Mode, ...]) -> dict[tuple[int, int], float] | None:
    """The coefficients of sin mx sin ny, or None if the modes hold anything else beyond rounding error."""
    rounding = 1e-15 * amplitude(modes)
    cosines = {(mode.kx, mode.ky): mode.cos for mode in modes}
    if any(abs(mode.sin) > rounding for mode in modes):
        return None
    series = {}
    for m, n in sorted({(kx, abs(ky)) for kx, ky in cosines}):
        difference, total = cosines.get((m, -n), 0.0), cosines.get((m, n), 0.0)
        if abs(difference + total) > rounding:
            return None
        if m and n:
            series[m, n] = difference - total
    return series
