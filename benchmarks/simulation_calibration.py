"""How often the simulation's 95% interval covers the true D, over 200 seeds. About 4 minutes of CPU.

    python benchmarks/simulation_calibration.py [SEEDS]

The truth is the cell problem's solution to eight digits. A calibrated interval covers it 92% to 99% of the time in
200 seeds. The bias is the mean error of the estimates, with its standard error.
"""

import sys
import time

import numpy as np

from numerics.cell import solve_cell
from numerics.simulation import simulate

SETTINGS = (  # Pe, St, β, rtol
    (1000, 0, 1, 0.03),
    (1000, 0.01, 0, 0.02),
    (100, 0.1, 2, 0.05),
)


def main(seeds=200):
    print(f"{'Pe':>5}{'α':>5}{'rtol':>6}{'covered':>9}{'bias':>17}{'CPU a run':>11}")
    for pe, st, beta, rtol in SETTINGS:
        alpha = st * pe * (1 - beta)
        truth = solve_cell(pe, alpha).value
        began = time.process_time()
        runs = [simulate(pe, st, beta, rtol=rtol, seed=seed) for seed in range(seeds)]
        cpu = (time.process_time() - began) / seeds
        covered = np.mean([abs(run.value - truth) <= run.error for run in runs])
        misses = np.array([run.value / truth - 1 for run in runs])
        bias = f"{misses.mean():+.2%} ± {misses.std(ddof=1) / np.sqrt(seeds):.2%}"
        print(f"{pe:5g}{alpha:5g}{rtol:6.0%}{covered:9.1%}{bias:>17}{cpu:9.2f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
