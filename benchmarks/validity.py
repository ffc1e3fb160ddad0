"""Fit the bound in `numerics.validity` to the cell solver, and try the stored bound at points that the fit never saw.

The fit is a linear programme: the coefficients that cover every error on a grid, with the least mean overshoot.
"""

import math

import numpy as np
from scipy.optimize import linprog

import numerics
from numerics import validity
from numerics.cell import solve_cell

MARGIN = 1.1
HELD_OUT = 30
LIGHT = [(pe, alpha) for pe in (2, 5, 10, 30, 100, 1e3) for alpha in (-1, -2, -5, -10, -20)]
LIGHT += [(100, -30), (1e4, -10), (1e4, -30), (100, -45), (300, -45), (1e3, -45)]
PASSIVE = [(pe, 0) for pe in (0.3, 1, 2, 3, 10, 100, 1e3, 1e4, 1e6, 1e8)]
HEAVY = [(pe, pe * s) for pe in (1, 2, 3, 5, 10, 30, 100, 1e3, 1e4) for s in (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1)]
HEAVY += [(1e6, alpha) for alpha in (5, 100, 3e3, 2e4, 1e5, 1.5e5, 2e5)] + [(1e8, alpha) for alpha in (1e4, 1e6)]
# Two terms outgrow the grid, so they are kept above their limits: that of sL is in the report's law for the error, and
# that of |α|s² is what is left of log D at Pe = 100 to 1000 and α = −30 to −50.
HEAVY_FLOORS, LIGHT_FLOORS = (0.026, 0, 0), (0.026, 0.06)


def true_error(pe, alpha):
    formula = 2 * float(numerics.soward()) / math.sqrt(pe) / numerics.Z([alpha])[0]
    rtol = min(1e-3, validity.asymptotic_error(pe, alpha) / 100)
    return abs(formula / solve_cell(pe, alpha, rtol=rtol).value - 1)


def fit(points, floors):
    """The coefficients of the inertial terms, once the passive term is as stored."""
    errors = np.array([min(true_error(*point), validity.MEANINGLESS) for point in points])
    passive = np.array([validity.asymptotic_error(pe, 0) for pe, _ in points])
    terms = np.array([validity.inertial_terms(*point) for point in points])
    shares = terms / np.maximum(errors, passive)[:, None]
    needed = (MARGIN * errors - passive) / np.maximum(errors, passive)
    overshoot = shares[errors < validity.MEANINGLESS].sum(axis=0)
    return linprog(overshoot, A_ub=-shares, b_ub=-needed, bounds=[(MARGIN * floor, None) for floor in floors]).x


def held_out():
    random = np.random.default_rng(0)
    pe = 10 ** random.uniform(0.3, 4, HELD_OUT)
    alpha = np.maximum(pe * 10 ** random.uniform(-2, -0.4, HELD_OUT) * random.choice([-1, 1], HELD_OUT), -35)
    bounds = np.array([validity.asymptotic_error(*point) for point in zip(pe, alpha, strict=True)])
    return np.array([true_error(*point) for point in zip(pe, alpha, strict=True)]), bounds


def main():
    passive = MARGIN * max(true_error(pe, 0) * pe / math.log(pe + 3) for pe, _ in PASSIVE)
    print(f"{'terms':<9}{'fitted':<34}stored")
    print(f"{'passive':<9}{passive:<34.3g}{validity.PASSIVE}", flush=True)
    for name, points, floors in (("heavy", HEAVY, HEAVY_FLOORS), ("light", LIGHT, LIGHT_FLOORS)):
        stored = getattr(validity, name.upper())
        print(f"{name:<9}{', '.join(f'{value:.3g}' for value in fit(points, floors)):<34}{stored}", flush=True)

    errors, bounds = held_out()
    print(f"\nAt {HELD_OUT} random points, the largest error/bound is {np.max(errors / bounds):.2f}.")
    for level in (0.1, 0.01):
        good, promised = errors <= level, bounds <= level
        print(f"Good to {level:.0%}: {good.sum()}; promised: {promised.sum()}; wrongly: {np.sum(promised & ~good)}")


if __name__ == "__main__":
    main()
