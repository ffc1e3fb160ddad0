"""Does the Kramers solver's error estimate bound its error? Loose answers are compared with a finer one."""

import math

import numpy as np

from numerics import AccuracyError
from numerics.cell.discrete import transport_change
from numerics.kramers import kramers_refusal, solve_kramers

CASES_OF_A_KIND = 8
TOLERANCES, FINEST = (1e-2, 1e-3, 1e-4), 1e-6


def cases(random):
    def any_flow():
        kx, ky, size, phase = random.integers(0, 3), random.choice([-2, -1, 1]), *random.uniform(0.1, [0.4, 6])
        return f"sin x sin y + {size:.2f} cos({kx}x + ({ky})*y + {phase:.1f})"

    def sine_series():
        return "sin x sin y + ({:.2f}) sin({}x) sin({}y)".format(random.uniform(-0.3, 0.3), *random.integers(1, 4, 2))

    def draw(decades, largest_st, flow=None, fall=0.0):
        while True:
            pe, st = 10 ** random.uniform(0, decades), largest_st * 10 ** random.uniform(-1, 0)
            beta, tilt = random.choice([0, 0.5, 1, 1.5, 2, 3]), random.choice([0, 0.6])
            settling = fall * random.uniform() * np.array([math.sin(tilt), -math.cos(tilt)])
            case = {"pe": pe, "st": st, "beta": beta, "flow": flow and flow(), "settling": tuple(settling)}
            if st * pe * (beta - 1) < 15 and not kramers_refusal(**case):
                return case

    kinds = {
        "small St": (3, 0.2),
        "large St": (1.3, 1.0),
        "settling": (2, 0.3, None, 1.0),
        "sine series": (2, 0.15, sine_series),
        "any flow": (1.7, 0.2, any_flow),
    }
    for name, arguments in kinds.items():
        yield name, [draw(*arguments) for _ in range(CASES_OF_A_KIND)]


def ratios(case):
    """True error over estimate, for each answer that the finest can judge."""
    best, *others = (solve_kramers(**case, rtol=rtol) for rtol in (FINEST, *TOLERANCES))
    return [transport_change(best, each) * each.value / each.error for each in others if 3 * best.error < each.error]


def main():
    print(f"{'cases':<14}{'answers':>8}{'median error/estimate':>24}{'largest':>10}{'refused':>9}")
    for name, runs in cases(np.random.default_rng(0)):
        found, refused = [], 0
        for case in runs:
            try:
                found += ratios(case)
            except AccuracyError:
                refused += 1
        print(f"{name:<14}{len(found):>8}{np.median(found):>24.1e}{max(found):>10.2g}{refused:>9}", flush=True)


if __name__ == "__main__":
    main()
