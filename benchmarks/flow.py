"""Z for a typed flow: the time for a new flow, the time for each α, and the digits.

The peer is the direct method. SciPy's DOP853 goes round one orbit at each level, which gives F; Z is then the mean of
exp(−αF) over a grid. It serves only for square cells with one vortex each.

    python benchmarks/flow.py
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np
import sympy
from numpy.polynomial.chebyshev import Chebyshev, chebpts1
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import numerics

ALPHAS = (-5, 1, 10)
TRAPPING = (
    "sin x sin y - 0.16 (sin x sin 3y + sin 3x sin y) - 0.03 (sin x sin 5y + sin 5x sin y) + 0.33 sin 3x sin 3y"
    " - 0.11 (sin 3x sin 5y + sin 5x sin 3y) + 0.07 sin 5x sin 5y"
)
# The stream function, and whether the peer can take it.
FLOWS = {
    "sin x sin y": ("sin x sin y", True),
    "(D1)": ("3/4 sin x sin y + 1/4 sin 3x sin 3y", True),
    "trapping example": (TRAPPING, True),
    "unequal cells, 28 bands": ("sin x sin y + 0.7 sin 2x sin 3y", False),
    "tanh(2 sin x sin y)": ("tanh(2 sin x sin y)", True),
}
FIRST_VALUE = """
import sys, time, numerics
numerics.Flow(sys.argv[1]).Z(1)
print(time.process_time())
"""


def peer(psi: sympy.Expr, tolerance: float = 1e-8, grid: int = 1000) -> Callable[[float], float]:
    """Z(α) for a flow with the symmetries of the square, and one maximum in the quarter-cell."""
    x, y = sympy.symbols("x y", real=True)
    u, v = psi.diff(y), -psi.diff(x)
    flux = sum((u * w.diff(x) + v * w.diff(y)) * psi.diff(z) for w, z in ((u, x), (v, y)))
    rates = sympy.lambdify((x, y), [u, v, u**2 + v**2, flux], "math", cse=True)
    height = sympy.lambdify((x, y), psi)

    def diagonal(_: float, state: np.ndarray) -> float:
        return state[0] + state[1] - np.pi

    diagonal.terminal = True  # type: ignore[attr-defined]

    def drift(level: float) -> float:
        start = [np.pi / 2, brentq(lambda at: height(np.pi / 2, at) - level, 0, np.pi / 2, xtol=1e-15), 0, 0]
        orbit = solve_ivp(
            lambda _, at: rates(*at[:2]), (0, 1e6), start, "DOP853", events=diagonal, rtol=1e-11, atol=1e-13
        )
        return orbit.y[3, -1] / orbit.y[2, -1]

    pending, levels, potential = [(0.0, height(np.pi / 2, np.pi / 2))], [0.0], [0.0]
    while pending:
        low, high = pending.pop()
        points = low + (high - low) * (chebpts1(12) + 1) / 2
        series = Chebyshev.fit(points, list(map(drift, points)), 11, domain=[low, high])
        if np.abs(series.coef[-2:]).sum() * (high - low) > tolerance:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
            continue
        rise = series.integ(lbnd=low)
        levels += list(fine := np.linspace(low, high, 201)[1:])
        potential += list(potential[-1] + rise(fine))
    line = (np.arange(grid) + 0.5) * np.pi / 2 / grid
    exponent = CubicSpline(levels, potential)(height(line[:, None], line[None, :]))
    return lambda alpha: float(np.exp(-alpha * exponent).mean())


def first_value(text: str, cache: str) -> float:
    """CPU seconds of a new process, from its start to Z(1)."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    run = subprocess.run([sys.executable, "-c", FIRST_VALUE, text], env=environment, capture_output=True, check=True)
    return float(run.stdout)


def row(name: str, text: str, has_peer: bool) -> str:
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = first_value(text, cache), first_value(text, cache)
    flow, start = numerics.Flow(text), time.process_time()
    digits = min(len(flow.Z_text(alpha).replace(".", "").lstrip("0").partition("e")[0]) for alpha in ALPHAS)
    own, start = time.process_time() - start, time.process_time()
    for alpha in np.linspace(-50, 50, 500):
        flow.Z(alpha)
    each = (time.process_time() - start) / 500
    line = f"{name:24} {cold:6.1f} {warm:6.1f} {own:7.2f} {1e3 * each:7.2f} {digits:6}"
    if not has_peer:
        return line
    start = time.process_time()
    other = peer(flow.expression)
    ratio = (time.process_time() - start) / own
    reference = (lambda alpha: float(numerics.Z(alpha))) if flow.is_canonical else other
    gap = max(abs(np.exp(flow.log_Z(alpha)) / reference(alpha) - 1) for alpha in ALPHAS)
    return f"{line} {ratio:9.1f} {gap:8.0e} ({'elliptic form' if flow.is_canonical else 'peer'})"


def main() -> None:
    numerics.Flow("sin x sin 2y").Z(1)
    print("CPU seconds. Cold and warm: a whole process, without and with compiled code. Targets: cold 10 s, 1 ms an α.")
    print(f"{'flow':24} {'cold':>6} {'warm':>6} {'set-up':>7} {'ms an α':>7} {'digits':>6} {'peer/ours':>9} {'gap':>8}")
    for name, (text, has_peer) in FLOWS.items():
        print(row(name, text, has_peer), flush=True)


if __name__ == "__main__":
    main()
