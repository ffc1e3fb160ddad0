"""The Kramers solver beside our simulation of the same model, for sin x sin y, in CPU time on one core.

Both are first asked for 1%, which is a 95% half-width for the simulation and an estimated bound for the solver. The
solver is then asked for the digits of its target. The simulation's time for those is extrapolated, as the inverse
square of the error; that flatters it, since its step would have to shrink too.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

from numerics import AccuracyError
from numerics.kramers import solve_kramers
from numerics.simulation import simulate

ROUGH = 0.01
# Pe, St, β, digits, and the target in seconds where there is one.
CASES = [
    (100, 0.1, 0, 8, 2),
    (1000, 0.1, 0, 6, 10),
    (10_000, 0.01, 0, 5, 60),
    (10, 1, 0, 4, None),
    (100, 0.3, 0, 4, None),
    (1000, 0.03, 2, 4, None),
    (100, 0.3, 2, 4, None),
]


def solved(pe, st, beta, rtol):
    solve_kramers(1, 0.1, 0, rtol=ROUGH)  # imports are not timed
    start = time.process_time()
    solution = solve_kramers(pe, st, beta, rtol=rtol)
    return solution.value, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def simulated(pe, st, beta):
    """The run and its seconds, or None if it refuses."""
    simulate(1, 0.1, 0, dynamics="langevin", rtol=0.1, threads=1)  # compilation is not timed
    start = time.process_time()
    try:
        run = simulate(pe, st, beta, dynamics="langevin", rtol=ROUGH, threads=1)
    except AccuracyError:
        return None
    return run, time.process_time() - start


def apart(function, *arguments):
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def main():
    print(
        f"{'Pe':>6}{'St':>5}{'beta':>5}{'digits':>7}{'D':>17}{'s':>6}{'MB':>6}{'target':>7} |{'s to 1%':>8} |", end=""
    )
    print(f"{'simulation: s to 1%':>20}{'miss/interval':>15}{'ratio at 1%':>13}{'at the digits':>15}")
    for *point, digits, target in CASES:
        value, seconds, memory = apart(solved, *point, 10.0**-digits)
        rough = apart(solved, *point, ROUGH)[1]
        line = "{:6g}{:5g}{:5g}".format(*point) + f"{digits:7}{value:17.{digits + 1}g}{seconds:6.1f}{memory:6.0f}"
        line += f"{target or '':>7} |{rough:8.2f} |"
        if peer := apart(simulated, *point):
            run, its_seconds = peer
            scaled = its_seconds * (run.error / value / 10.0**-digits) ** 2
            line += f"{its_seconds:20.1f}{(run.value - value) / run.error:15.2f}{its_seconds / rough:13.1f}"
            line += f"{scaled / seconds:15.0e}"
        print(line if peer else f"{line}{'refuses':>20}", flush=True)


if __name__ == "__main__":
    main()
