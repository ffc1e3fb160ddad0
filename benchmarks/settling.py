"""The laws for weak settling against the cell problem, at random points that played no part in choosing the bound.

    python benchmarks/settling.py [POINTS]

The error is the largest of the relative errors of the drift and of D across and along gravity. Its ratio to
`settling_error` must stay below 1. Points at which the bound promises nothing are passed over.
"""

import math
import random
import statistics
import sys

import numerics
from numerics.settling import settling_error


def random_points(count):
    chosen = random.Random(2)
    while count:
        pe = 10 ** chosen.uniform(1.5, 5.5)
        alpha = chosen.choice([-(10 ** chosen.uniform(-0.5, 1.4)), 10 ** chosen.uniform(-0.5, 3.3)])
        settling = 10 ** chosen.uniform(-1.5, 0.9) / math.sqrt(pe)
        if abs(alpha) <= 0.1 * pe and settling_error(pe, alpha, settling) < math.inf:
            count -= 1
            yield pe, abs(alpha) / pe, 0 if alpha > 0 else 2, settling


def main(count):
    ratios = []
    print("       Pe        α    W √Pe    error    bound")
    for pe, st, beta, settling in random_points(count):
        law = numerics.diffusivity(pe, st, beta, settling=settling)
        try:
            solved = numerics.diffusivity(pe, st, beta, settling=settling, method="cell", rtol=1e-4)
        except numerics.AccuracyError as error:
            print(error)
            continue
        entries = [(result.value, result.tensor[1][1], result.drift[1]) for result in (law, solved)]
        error = max(abs(found / true - 1) for found, true in zip(*entries, strict=True))
        bound = settling_error(pe, law.alpha, settling)
        ratios.append(error / bound)
        print(f"{pe:9.0f} {law.alpha:8.1f} {settling * math.sqrt(pe):8.2f} {error:8.2%} {bound:8.2%}", flush=True)
    print(f"{len(ratios)} points, error/bound: median {statistics.median(ratios):.2f}, largest {max(ratios):.2f}")
    return max(ratios) > 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 50))
