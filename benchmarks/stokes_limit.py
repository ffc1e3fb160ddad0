"""Fit the bound on the error of the effective Brownian model to the Kramers solver, and try the stored bound elsewhere.

The fit is a linear programme: the coefficients that cover every gap on a grid, with the least mean overshoot.
"""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from numerics import Flow, validity
from numerics.cell import solve_cell
from numerics.kramers import solve_kramers

MARGIN = 1.1
HELD_OUT = 24
GRID = [*product((1, 3, 10, 100), (0.1, 0.2, 0.3), (0, 0.5, 1, 1.5, 2, 3)), *product([1000], (0.1, 0.2), (0, 0.5, 1))]
GRID = [(pe, st, beta) for pe, st, beta in GRID if st * pe * (beta - 1) <= 20]
GRID += [(1e4, 0.1, 0), (200, 0.2, 1.5), (200, 0.15, 2), (300, 0.2, 1.5)]
GRID = [(*point, None, 0.0) for point in GRID] + [(60, 0.08, beta, None, 3.0) for beta in (0, 1, 2)]
GRID += product((7, 120), (0.05, 0.2), (0, 1), [None], (0.06, 0.3, 1.0))
# The term in |α| outgrows the grid, so it is kept above its slope between α = −20 and −30 at β = 1.5.
FLOORS = (0, 0, 0, 0, 0.11, 0, 0, 0)
OTHER_FLOWS = ["3/4 sin x sin y + 1/4 sin(3x) sin(3y)", "sin x sin(2y)", "sin x sin y + 0.3 cos x cos y", "sin y"]


def gap(pe, st, beta, flow=None, fall=0.0):
    """The larger relative gap of D_xx and D_yy."""
    brownian = solve_cell(pe, st * pe * (1 - beta), flow, 1e-3, settling=(0, -fall), st=st)
    langevin = solve_kramers(pe, st, beta, flow, 3e-3, settling=(0, -fall))
    return np.abs(brownian.tensor.diagonal() / langevin.tensor.diagonal() - 1).max()


def fit():
    gaps = np.array([gap(*point) for point in GRID])
    terms = np.array([validity.stokes_terms(st, beta, pe, *rest) for pe, st, beta, *rest in GRID])
    overshoot = (terms / np.maximum(gaps, 0.01)[:, None]).sum(axis=0)
    return linprog(overshoot, A_ub=-terms, b_ub=-MARGIN * gaps, bounds=[(floor, None) for floor in FLOORS]).x


def held_out(flows, largest_fall):
    random = np.random.default_rng(0)
    for _ in range(HELD_OUT):
        pe, st, beta = 10 ** random.uniform(0, 2.3), 10 ** random.uniform(-1.5, -0.5), 3 * random.uniform() ** 2
        flow, fall = Flow(str(random.choice(flows))), largest_fall * random.uniform() ** 2
        bound = validity.stokes_error(st, beta, pe, flow, fall)
        if np.isfinite(bound) and st * pe * (beta - 1) <= 15:
            yield gap(pe, st, beta, flow, fall), bound


def main():
    print(f"fitted: {', '.join(f'{value:.3g}' for value in fit())}\nstored: {validity.STOKES}\n")
    print(f"{'random points':<15}{'count':>6}{'median gap/bound':>18}{'largest':>9}{'over 10%':>10}{'unwarned':>10}")
    kinds = {"sin x sin y": (["sin x sin y"], 0), "settling": (["sin x sin y"], 2), "other flows": (OTHER_FLOWS, 0)}
    for name, kind in kinds.items():
        gaps, bounds = np.transpose(list(held_out(*kind)))
        large = gaps > validity.TOLERABLE
        print(
            f"{name:<15}{len(gaps):>6}{np.median(gaps / bounds):>18.2f}{np.max(gaps / bounds):>9.2f}"
            f"{large.sum():>10}{np.sum(large & (bounds <= validity.TOLERABLE)):>10}",
            flush=True,
        )


if __name__ == "__main__":
    main()
