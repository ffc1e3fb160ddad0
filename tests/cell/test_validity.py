"""The rules for when to warn, against the two solvers."""

import math

import pytest

import numerics
from numerics.cell import solve_cell
from numerics.flow import Flow
from numerics.kramers import solve_kramers
from numerics.validity import asymptotic_error, asymptotic_warning, stokes_error, stokes_warning


@pytest.mark.parametrize(
    ("pe", "alpha"), [(2.5, 0), (4, 1.2), (15, 6), (70, 20), (2500, 700), (8, -6), (40, -12), (150, -25), (2e4, 0)]
)
def test_the_bound_covers_the_error_and_is_not_idle(pe, alpha):
    """None of these points was used in the fit."""
    formula = 2 * float(numerics.soward() / numerics.Z(alpha)) / math.sqrt(pe)
    error = abs(formula / solve_cell(pe, alpha, rtol=1e-4).value - 1)
    assert error <= asymptotic_error(pe, alpha) <= 4 * error
    if error > 0.1:
        assert "--method cell" in asymptotic_warning(pe, alpha)


def test_the_regime_of_the_paper_draws_no_warning():
    for pe, st, beta in [(1000, 0, 0), (1000, 0.1, 0), (1000, 0.01, 2), (100, 0.1, 2), (1e6, 1e-5, 3)]:
        assert asymptotic_warning(pe, st * pe * (1 - beta)) is None
        assert stokes_warning(st, beta, pe, Flow.canonical()) is None


@pytest.mark.parametrize(("pe", "alpha"), [(1e-307, 0), (1e-307, -1e30), (1, 1e30), (0.1, 0), (1e3, -1e20)])
def test_extremes_warn_and_do_not_overflow(pe, alpha):
    assert asymptotic_error(pe, alpha) == math.inf
    assert "50% or more" in asymptotic_warning(pe, alpha)


@pytest.mark.parametrize(
    ("pe", "st", "beta", "fall"),
    [(2, 0.15, 0.3, 0), (40, 0.28, 0, 0), (300, 0.05, 0.2, 0), (8, 0.27, 2.9, 0), (30, 0.1, 0, 2.5)],
)
def test_the_bound_on_the_brownian_model_covers_its_gap_to_the_kramers_solver(pe, st, beta, fall):
    """None of these points was used in the fit."""
    brownian = solve_cell(pe, st * pe * (1 - beta), rtol=1e-3, settling=(0, -fall), st=st)
    langevin = solve_kramers(pe, st, beta, rtol=1e-3, settling=(0, -fall))
    gap = abs(brownian.tensor[1, 1] / langevin.tensor[1, 1] - 1)
    assert gap <= stokes_error(st, beta, pe, fall=fall) <= 3 * gap
    if gap > 0.1:
        assert "may be off by up to" in stokes_warning(st, beta, pe, fall=fall)


def test_deep_trapping_needs_a_smaller_st():
    assert "trapped" in stokes_warning(0.1, 2, 1e4)
    assert stokes_warning(0.1, 0, 1e4) is None


def test_st_is_measured_against_the_flow():
    assert "St ≤ 0.033" in stokes_warning(0.1, 0, 100, Flow("sin(3x) sin(3y)"))
    assert stokes_warning(1, 0, 100, Flow("0.1 sin x sin y")) is None
