"""Speed of the high-precision lookup beside plain mpmath, and the reach of each asymptotic form.

    python benchmarks/precision.py

Times are CPU seconds on one core. Each first call runs in a new process, after its imports.
"""

import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache

import mpmath
import numpy as np
from flint import arb
from scipy.optimize import brentq

from numerics import Z, log_Z, soward
from numerics.balls import working_bits
from numerics.normalisation.asymptotic import FORMS
from numerics.normalisation.integral import z_ball

DIFFUSIVITIES = {"5.1": "leading", "5.2": "C7"}
_FIRST_CALL = """
import time
from numerics import Z, soward, upsilon
{setup}
start = time.process_time()
{call}
print(time.process_time() - start)
"""


def timed(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def first_call(call: str, setup: str = "") -> float:
    script = _FIRST_CALL.format(setup=setup, call=call)
    return float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)


def whole_process(*words: str) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = spent()
    subprocess.run([sys.executable, "-m", "numerics", *words], capture_output=True, check=True)
    return spent() - start


def nested_quad(alpha: int) -> mpmath.mpf:
    """(4.12) as it is written, with only the care at the two ends that it needs to give a number."""

    def ratio(psi: mpmath.mpf) -> mpmath.mpf:
        m = 1 - psi**2
        first, second = mpmath.ellipk(m), mpmath.ellipe(m)
        circulation = second - psi**2 * first
        return psi * (first - second) / circulation if 0 < m < 1 and circulation else psi

    def integrand(psi: mpmath.mpf) -> mpmath.mpf:
        return mpmath.exp(-alpha * mpmath.quad(ratio, [0, psi])) / mpmath.agm(1, psi)

    return 2 / mpmath.pi * mpmath.quad(integrand, [0, 1])


def beside_nested_quad() -> None:
    with mpmath.workdps(30):
        assert abs(nested_quad(10) - Z(10, 30)) < 1e-28
        peer = statistics.median(timed(lambda: nested_quad(10)) for _ in range(3))
    print(f"{'nested mpmath.quad, Z(10), 30 digits':52} {peer:8.3f} s")
    sweep = [f"{alpha:.3f}" for alpha in np.linspace(-1000, 1000, 200)]
    for job, seconds in {
        "Z(10), 30 digits, first call": statistics.median(first_call("Z(10, 30)") for _ in range(5)),
        "a further α: median of α = −20..20": statistics.median(timed(lambda a=a: Z(a, 30)) for a in range(-20, 21)),
        "a further α: mean of 200 in ±1000, new panels included": first_call(
            f"for alpha in {sweep}: Z(alpha, 30)", setup="Z(10, 30)"
        )
        / len(sweep),
        "Z(1000) straight after Z(10), which adds panels": first_call("Z(1000, 30)", setup="Z(10, 30)"),
    }.items():
        print(f"{job:52} {1000 * seconds:8.2f} ms  {peer / seconds:6.0f} times faster")


def long_numbers() -> None:
    for call in ("Z(10, 1000)", "upsilon(1000)", "soward(10_000)"):
        print(f"{call:52} {first_call(call):8.3f} s")
    with mpmath.workdps(1000):
        peer = timed(lambda: mpmath.dirichlet(0.5, [0, 1, 0, -1]))
    ours = timed(lambda: soward(1000))
    print(f"{'mpmath.dirichlet, 1000 digits':52} {peer:8.3f} s")
    print(f"{'soward(1000)':52} {1000 * ours:8.2f} ms  {peer / ours:6.0f} times faster")
    command = statistics.median(whole_process("constant", "soward") for _ in range(5))
    print(f"{'python -m numerics constant soward, whole process':52} {command:8.3f} s")


def arrays() -> None:
    setup = "import numpy, scipy.special; alphas = numpy.sinh(numpy.random.default_rng(0).uniform(-7.6, 69.7, 10**6))"
    print(f"{'float64 Z on 1e6 values, first call':52} {first_call('Z(alphas)', setup):8.3f} s")
    alphas = np.sinh(np.random.default_rng(0).uniform(-14.5, 69.7, 400))
    true = np.array([float(log_Z(alpha, 17)) for alpha in alphas])
    worst = np.max(np.abs(log_Z(alphas) - true) / np.maximum(1, np.abs(true)))
    print(f"{'float64 log Z, worst error of 400 values':52} {worst:8.1e}")


@cache
def true_z(sign: int, power: float) -> tuple[arb, arb]:
    """α = ±10^power and Z there. The integral is called directly, as two thresholds lie past α = 1e30."""
    with working_bits(128):
        alpha = (sign * arb(10) ** power).mid()
        return alpha, z_ball(lambda _: alpha, 20)


def form_error(name: str, sign: int, power: float) -> float:
    """The relative error of a form of Z or, for (5.1) and (5.2), of the diffusivity that is made from one."""
    alpha, z = true_z(sign, power)
    with working_bits(128):
        ratio = float(FORMS[DIFFUSIVITIES.get(name, name)].ball(alpha, 40) / z)
    return abs((1 / ratio if name in DIFFUSIVITIES else ratio) - 1)


def threshold(name: str, sign: int, powers: list[float], tolerance: float) -> float:
    """Moving away from the form's limit through `powers` of ten, the α at which its error first passes `tolerance`."""
    assert form_error(name, sign, powers[0]) < tolerance
    last = next(i for i, power in enumerate(powers) if form_error(name, sign, power) > tolerance)
    root = brentq(lambda power: form_error(name, sign, power) - tolerance, powers[last - 1], powers[last], xtol=1e-4)
    return sign * 10**root


def reach_of_the_forms() -> None:
    heavy, light = [30, 25, 20, 15, *np.arange(12, 0, -0.1)], list(np.arange(4, -1, -0.05))
    print(f"\n{'form':10}{'within 10%':>14}{'within 1%':>14}")
    for name, sign, powers in (
        ("C6", 1, heavy),
        ("C6+1", 1, heavy),
        ("C7", -1, light),
        ("C7+3", -1, light),
        ("5.2", -1, light),
        ("taylor", -1, light[::-1]),
        ("taylor", 1, light[::-1]),
    ):
        print(f"{name:10}" + "".join(f"{threshold(name, sign, powers, bound):14.4g}" for bound in (0.1, 0.01)))
    for name in ("leading", "5.1"):
        print(f"{name:10}{threshold(name, 1, heavy, 0.1):14.4g}{threshold(name, 1, [280, 270], 0.01):14.4g}")


if __name__ == "__main__":
    beside_nested_quad()
    long_numbers()
    arrays()
    reach_of_the_forms()
