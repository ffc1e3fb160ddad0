"""The rules for when to warn, against the solver and against simulations."""

import math

import pytest

import numerics
from numerics.cell import solve_cell
from numerics.flow import Flow
from numerics.validity import asymptotic_error, asymptotic_warning, stokes_warning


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


# The Brownian D over the Langevin D, less 1, from `simulate` with rtol 0.02 and seed 0.
@pytest.mark.parametrize(
    ("pe", "st", "beta", "gap"),
    [
        (1000, 0.15, 0, -0.05),
        (1000, 0.2, 0, -0.08),
        (100, 0.3, 0, -0.14),
        (1000, 0.3, 0.5, -0.16),
        (1000, 1, 1, 0.85),
        (50, 0.2, 2, 0.04),
        (20, 0.2, 3, 0.06),
        (10, 0.5, 2, 0.16),
    ],
)
def test_st_is_too_large_where_simulations_show_a_gap(pe, st, beta, gap):
    assert (stokes_warning(st, beta, pe) is not None) == (abs(gap) > 0.1)


def test_deep_trapping_needs_a_smaller_st():
    assert "trapped" in stokes_warning(0.1, 2, 1e4)
    assert stokes_warning(0.1, 0, 1e4) is None


def test_st_is_measured_against_the_flow():
    assert "St ≤ 0.022" in stokes_warning(0.1, 0, 100, Flow("sin(3x) sin(3y)"))
    assert stokes_warning(1, 0, 100, Flow("0.1 sin x sin y")) is None
