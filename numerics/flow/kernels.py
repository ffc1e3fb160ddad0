"""Compiled loops: evaluate ψ, climb it, and go once round a streamline.

A streamline is followed as a level set, not as a trajectory, so no error builds up along it. Over each step the
curve is a graph above its tangent; Newton's method puts Gauss points on it, and they give the integrals.
"""

from collections.abc import Callable
from contextlib import suppress
from math import atan2, cos, hypot, pi, sin
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]
Jet = tuple[float, float, float, float, float, float]

CLOSED, OPEN, LOST = 0, 1, 2
_MAX_STEPS = 200_000
_MAX_BLUR = 0.1
_ORDER = 10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(_ORDER)
_TOP_DEGREES = (np.polynomial.legendre.legvander(_NODES, _ORDER - 1)[:, -2:] * _WEIGHTS[:, None] * _ORDER).copy()


def _compiled(function: Callable[..., Any]) -> Any:
    """Nothing here allocates, so Numba's reference counting is turned off: it would nearly double the time."""
    options: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
    try:
        compiled = njit(cache=True, **options)(function)
    except RuntimeError:  # There is no folder in which Numba may keep the machine code.
        return njit(**options)(function)
    if cache := getattr(compiled, "_cache", None):
        save = cache.save_overload

        def save_if_possible(*overload: Any) -> None:
            with suppress(OSError):  # On a full disk, the next process compiles anew.
                save(*overload)

        cache.save_overload = save_if_possible
    return compiled


class Waves(NamedTuple):
    """ψ − mean = Σ matrix[i, j] T(in_x[i], x) T(in_y[j], y), where T(k, x) is cos kx for k ≥ 0 and sin |k|x for k < 0.

    `work` is scratch space, `noise` the rounding error of ψ, and `stride` the longest safe step.
    """

    matrix: Array
    in_x: NDArray[np.intp]
    in_y: NDArray[np.intp]
    work: Array
    noise: float
    stride: float


@_compiled
def jet(waves: Waves, x: float, y: float) -> Jet:
    """ψ, ψx, ψy, ψxx, ψxy and ψyy at one point. The derivative of T(k, x) is −k T(−k, x)."""
    matrix, work = waves.matrix, waves.work
    turn_x, turn_y = complex(cos(x), sin(x)), complex(cos(y), sin(y))
    wave_x = wave_y = complex(1, 0)
    zero = work.shape[1] // 2
    for k in range(1, zero + 1):
        wave_x, wave_y = wave_x * turn_x, wave_y * turn_y
        work[0, zero + k], work[0, zero - k] = wave_x.real, wave_x.imag
        work[1, zero + k], work[1, zero - k] = wave_y.real, wave_y.imag
    for j in range(matrix.shape[1]):
        work[2, j] = work[3, j] = work[4, j] = 0.0
    for i in range(matrix.shape[0]):
        k = waves.in_x[i]
        value, slope, bend = work[0, zero + k], -k * work[0, zero - k], -k * k * work[0, zero + k]
        for j in range(matrix.shape[1]):
            entry = matrix[i, j]
            work[2, j] += entry * value
            work[3, j] += entry * slope
            work[4, j] += entry * bend
    f = fx = fy = fxx = fxy = fyy = 0.0
    for j in range(matrix.shape[1]):
        k = waves.in_y[j]
        value, slope = work[1, zero + k], -k * work[1, zero - k]
        f, fx, fxx = f + work[2, j] * value, fx + work[3, j] * value, fxx + work[4, j] * value
        fy, fxy, fyy = fy + work[2, j] * slope, fxy + work[3, j] * slope, fyy - k * k * work[2, j] * value
    return f, fx, fy, fxx, fxy, fyy


@_compiled
def fill_jets(waves: Waves, points: Array, out: Array) -> None:
    for i in range(len(points)):
        out[i, 0], out[i, 1], out[i, 2], out[i, 3], out[i, 4], out[i, 5] = jet(waves, points[i, 0], points[i, 1])


@_compiled
def climb(waves: Waves, x: float, y: float, sign: float, goal: float, path: Array) -> int:
    """Fill `path` with rows (x, y, ψ) along which sign·ψ rises, until it passes `goal` or stalls. Count the rows."""
    for count in range(len(path)):
        f, fx, fy, fxx, fxy, fyy = jet(waves, x, y)
        path[count, 0], path[count, 1], path[count, 2] = x, y, f
        damping = 4 * hypot(fx, fy) / waves.stride
        if sign * (f - goal) >= 0 or damping == 0:
            return count + 1
        # Half a Newton step along each principal axis, always uphill: it neither zigzags nor overshoots.
        angle = 0.5 * atan2(2 * fxy, fxx - fyy)
        ex, ey, split = cos(angle), sin(angle), hypot(fxx - fyy, 2 * fxy)
        first = sign * (fx * ex + fy * ey) / (abs(fxx + fyy + split) + damping)
        second = sign * (fy * ex - fx * ey) / (abs(fxx + fyy - split) + damping)
        dx, dy = first * ex - second * ey, first * ey + second * ex
        while True:
            if sign * (fx * dx + fy * dy) < 0.01 * waves.noise:
                return count + 1
            halfway, end = jet(waves, x + dx / 2, y + dy / 2), jet(waves, x + dx, y + dy)
            if sign * (halfway[1] * dx + halfway[2] * dy) > 0 and sign * (end[1] * dx + end[2] * dy) > 0:
                break
            dx, dy = dx / 2, dy / 2
        x, y = x + dx, y + dy
    return len(path)


@_compiled
def crossing(waves: Waves, path: Array, level: float) -> tuple[float, float]:
    """The point at which a monotone path of rows (x, y, ψ) meets a level."""
    sign = 1.0 if path[-1, 2] > path[0, 2] else -1.0
    i = 1
    while i < len(path) - 1 and sign * (path[i, 2] - level) < 0:
        i += 1
    x, y = path[i - 1, 0], path[i - 1, 1]
    dx, dy = path[i, 0] - x, path[i, 1] - y
    for _ in range(54):
        dx, dy = dx / 2, dy / 2
        if sign * (jet(waves, x + dx, y + dy)[0] - level) < 0:
            x, y = x + dx, y + dy
    return x, y


@_compiled
def _settle(waves: Waves, x: float, y: float, nx: float, ny: float, rise: float, level: float) -> tuple[float, Jet]:
    """How far along the normal n the level lies from (x, y), starting from `rise`; NaN if it is not found."""
    for _ in range(8):
        here = jet(waves, x + rise * nx, y + rise * ny)
        miss = here[0] - level
        rise -= miss / (here[1] * nx + here[2] * ny)
        if abs(miss) < 4 * waves.noise:
            return rise, here
    return np.nan, here


@_compiled
def circuit(
    waves: Waves, level: float, points: Array, start: int, met: NDArray[np.bool_]
) -> tuple[int, float, float, float, float, float]:
    """Follow the flow from `points[start]` until it returns, marking in `met` the other points that it passes.

    Gives the status, then a, b and c of (4.6) and (4.10), then the area enclosed, positive if counter-clockwise.
    Last comes the blur: the rounding error of the curve's position, as a share of the size of its tightest turn.
    """
    x0, y0 = points[start, 0], points[start, 1]
    x, y, step = x0, y0, waves.stride
    a = b = c = area = blur = 0.0
    taken, closing = 0, False
    for _ in range(_MAX_STEPS):
        _, gx, gy, fxx, fxy, fyy = jet(waves, x, y)
        speed, strain = hypot(gx, gy), abs(fxx) + abs(fxy) + abs(fyy)
        haze = waves.noise * strain / speed**2
        blur = max(blur, haze)
        if not haze < _MAX_BLUR:
            break
        nx, ny = gx / speed, gy / speed
        bend = -(fxx * ny * ny - 2 * fxy * nx * ny + fyy * nx * nx) / (2 * speed)
        da = db = dc = darea = top_even = top_odd = change = rise = 0.0
        for i in range(_ORDER + 1):
            s = step * (_NODES[i] + 1) / 2 if i < _ORDER else step
            rise, (_, fx, fy, fxx, fxy, fyy) = _settle(waves, x + s * ny, y - s * nx, nx, ny, bend * s * s, level)
            change = max(change, hypot(fx - gx, fy - gy) / speed) if abs(rise) <= abs(step) + 1e-5 else 1.0
            if change > 0.4 or i == _ORDER:
                break
            slowness = 1 / (fx * nx + fy * ny)
            dt = step / 2 * _WEIGHTS[i] * slowness
            da, dc = da + (fx * fx + fy * fy) * dt, dc + dt
            db += (2 * fx * fy * fxy - fx * fx * fyy - fy * fy * fxx) * dt
            darea -= (x + s * ny + rise * nx - x0) * fx * dt
            top_even, top_odd = top_even + _TOP_DEGREES[i, 0] * slowness, top_odd + _TOP_DEGREES[i, 1] * slowness
        roughness = (abs(top_even) + abs(top_odd)) * speed / (3e-8 + 100 * haze)
        if change > 0.4 or (roughness > 1 and not closing):
            step, closing = step / 2, False
            if not abs(step) > 1e-14:
                break
            continue
        if closing:
            winds = abs(x - x0) > pi or abs(y - y0) > pi
            return OPEN if winds else CLOSED, a + da, b + db, c + dc, area + darea, blur
        reach = step
        for j in range(len(points)):
            if met[j] or (j == start and taken < 3):
                continue
            dx, dy = (points[j, 0] - x + pi) % (2 * pi) - pi, (points[j, 1] - y + pi) % (2 * pi) - pi
            s, height = dx * ny - dy * nx, dx * nx + dy * ny
            if -0.1 * step < s <= step and abs(height) < step:
                expected = _settle(waves, x + s * ny, y - s * nx, nx, ny, bend * s * s, level)[0]
                if abs(expected - height) * speed < 20 * waves.noise:
                    if j == start:
                        reach, closing = s, True
                    else:
                        met[j] = True
        if closing:
            step = reach
            continue
        x, y, taken = x + step * ny + rise * nx, y - step * nx + rise * ny, taken + 1
        a, b, c, area = a + da, b + db, c + dc, area + darea
        step = min(waves.stride, step * min(1.5, 0.3 / (change + 1e-9), (0.1 / (roughness + 1e-9)) ** 0.125))
    return LOST, a, b, c, area, blur
