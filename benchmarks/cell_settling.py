"""The cell solver with settling in sin x sin y, on one core: its time, and its error against a solve to more digits.

The targets are 6 digits at Pe = 1000 in 10 s for W up to 1, and 4 digits at Pe = 10⁴ for W √Pe up to 3.
"""

import math
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from numerics.cell import solve_cell
from numerics.cell.discrete import transport_change

# Pe, α, W, the tilt in degrees, and digits.
CASES = [
    (1000, 5, 0.03, 0, 6),
    (1000, 5, 0.3, 0, 6),
    (1000, -5, 0.3, 30, 6),
    (1000, 20, 0.6, 0, 6),
    (1000, 0, 1, 0, 6),
    (1000, 5, 1, 30, 6),
    (10_000, 5, 0.01, 0, 4),
    (10_000, -5, 0.03, 0, 4),
    (10_000, 5, 0.03, 30, 4),
]


def timed(pe, alpha, fall, tilt, digits):
    """The error, its estimate, CPU seconds and peak megabytes. Heavy particles have β = 0, and light ones β = 2."""
    angle = math.radians(tilt)
    options = {"settling": (fall * math.sin(angle), -fall * math.cos(angle)), "st": abs(alpha) / pe}
    start = time.process_time()
    solution = solve_cell(pe, alpha, rtol=10.0**-digits, **options)
    seconds, memory = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    estimate = solution.error / solution.value
    return transport_change(solve_cell(pe, alpha, rtol=estimate / 3, **options), solution), estimate, seconds, memory


def main():
    print(f"{'Pe':>6}{'alpha':>6}{'W':>6}{'tilt':>6}{'digits':>7} |{'error':>8}{'estimate':>9}{'s':>6}{'MB':>6}")
    for case in CASES:
        with ProcessPoolExecutor(1) as pool:
            found = pool.submit(timed, *case).result()
        print("{:6g}{:6g}{:6g}{:6g}{:7} |{:8.0e}{:9.0e}{:6.1f}{:6.0f}".format(*case, *found), flush=True)


if __name__ == "__main__":
    main()
