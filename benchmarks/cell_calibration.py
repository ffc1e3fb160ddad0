"""Does the cell solver's error estimate bound its error? Every grid of each run is compared with a far finer one."""

import numpy as np

from numerics.cell.discrete import relative_change
from numerics.cell.problem import Problem
from numerics.cell.refinement import refinements
from numerics.flow import Flow

CASES_OF_A_KIND = 8
FINEST = 1e-10
LARGEST_GRID = 60_000
CUSPED = "3/4 sin x sin y + 1/4 sin(3x) sin(3y)"  # its degenerate stagnation points make thin internal layers


def cases(random):
    def sine_series():
        terms = (f"({random.uniform(-0.35, 0.35):.2f}) sin({m}x) sin({n}y)" for m, n in random.integers(1, 4, (2, 2)))
        return " + ".join(["sin x sin y", *terms])

    def any_flow():
        waves = zip(random.integers(0, 3, 2), random.choice([-2, -1, 1, 2], 2), random.uniform(0, 6, 2), strict=True)
        terms = (f"({random.uniform(-0.6, 0.6):.2f}) cos({m}x + ({n})*y + {phase:.1f})" for m, n, phase in waves)
        return " + ".join(["sin x sin y", *terms])

    kinds = [
        ("sin x sin y", lambda: "sin x sin y", 6, 30),
        ("second flow", lambda: CUSPED, 3, 10),
        ("sine series", sine_series, 3.3, 10),
        ("any flow", any_flow, 2.5, 10),
    ]
    for name, flow, decades, inertia in kinds:
        draws = [(10 ** random.uniform(1, decades), random.uniform(-inertia, inertia)) for _ in range(CASES_OF_A_KIND)]
        yield name, [(Flow(flow()), pe, alpha) for pe, alpha in draws]


def ratios(flow, pe, alpha):
    """True error over estimate, for each grid that could be returned and that the finest grid can judge."""
    found = []
    for solution, estimate in refinements(Problem(flow, pe, alpha), FINEST):
        found.append((solution.tensor, estimate))
        if estimate <= FINEST or solution.grid.size > LARGEST_GRID:
            break
    best, least = found[-1]
    return [relative_change(best, tensor) / estimate for tensor, estimate in found if 3 * least < estimate <= 1e-3]


def main():
    print(f"{'flows':<14}{'grids':>6}{'median error/estimate':>24}{'largest':>10}")
    for name, runs in cases(np.random.default_rng(0)):
        with np.errstate(all="ignore"):
            found = [ratio for run in runs for ratio in ratios(*run)]
        print(f"{name:<14}{len(found):>6}{np.median(found):>24.1e}{max(found):>10.2g}", flush=True)


if __name__ == "__main__":
    main()
