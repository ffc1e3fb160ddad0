"""The Kramers solver against values that were computed in other ways, against exact results, and against particles."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import numerics
from numerics.cell import solve_cell
from numerics.kramers import solve_kramers
from numerics.simulation import simulate

SLOW = pytest.mark.slow
LOPSIDED = "sin x sin y + 0.4 cos(x + 2y) + 0.3 sin(2x - y + 1)"


@pytest.mark.parametrize(
    ("pe", "st", "beta", "expected", "last_place"),
    [  # Complex Fourier modes and Hermite polynomials in the slip, to the digits on which two resolutions agreed.
        (100, 0.1, 0, 0.275263591, 1e-9),
        pytest.param(100, 0.05, 0, 0.203785315, 1e-9, marks=SLOW),
        pytest.param(100, 0.025, 0, 0.158473573, 1e-9, marks=SLOW),
        pytest.param(100, 0.1, 1, 0.106877712, 1e-9, marks=SLOW),
        pytest.param(100, 0.1, 2, 0.00209789131, 1e-11, marks=SLOW),
        pytest.param(100, 0.2, 2, 6.728026e-06, 1e-12, marks=SLOW),
        pytest.param(1000, 0.1, 0, 0.252372, 1e-6, marks=SLOW),
        (10, 0.5, 0, 0.627227, 1e-6),
        pytest.param(10, 1, 0, 0.863412, 1e-6, marks=SLOW),
    ],
)
def test_the_reference_values(pe, st, beta, expected, last_place):
    rtol = 3 * last_place / expected
    solution = solve_kramers(pe, st, beta, rtol=rtol)
    assert solution.error <= rtol * solution.value
    assert solution.value == pytest.approx(expected, abs=last_place)
    assert solution.tensor == pytest.approx(solution.value * np.eye(2), rel=1e-12, abs=0)
    assert not solution.drift.any()


@pytest.mark.parametrize(("pe", "st", "beta", "expected"), [(100, 0.2, 2, 6.728026e-06), (10, 1, 0, 0.863412)])
def test_a_loose_tolerance_still_bounds_the_error(pe, st, beta, expected):
    solution = solve_kramers(pe, st, beta, rtol=1e-2)
    assert abs(solution.value - expected) <= solution.error <= 1e-2 * solution.value


def test_settling_against_the_reference():
    solution = solve_kramers(100, 0.1, 0, settling=(0, -0.1))
    assert solution.tensor == pytest.approx(np.diag([0.1942617, 0.36484992]), abs=1e-7)
    assert solution.drift == pytest.approx([0, -0.24451549], abs=3e-8)


@pytest.mark.parametrize(("pe", "st", "beta", "fall"), [(5, 0.7, 0, 0), (20, 0.3, 2.5, 0.8), (0.5, 3, 1, 0.2)])
def test_a_shear_flow_exactly(pe, st, beta, fall):
    """The motion across the flow is Gaussian, so the correlation of the fluid's velocity along a path is known."""

    def correlation(t):
        return math.exp(-(t + st * math.expm1(-t / st)) / pe) / 2

    exact = 1 / pe + quad(correlation, 0, 60 * (pe + st), weight="cos", wvar=fall, epsabs=1e-12, limit=500)[0]
    solution = solve_kramers(pe, st, beta, "sin y", 1e-6, settling=(0, -fall))
    assert abs(solution.value - exact) <= solution.error + 1e-11
    assert solution.tensor[1, 1] == pytest.approx(1 / pe, rel=1e-6)
    assert solution.drift == pytest.approx([0, -fall], abs=1e-6)


def test_as_st_falls_it_becomes_the_cell_problem_in_a_flow_with_no_symmetry():
    """At fixed Pe the gap is linear in St, with the small coefficient of the diffusivity's own correction."""
    settling, points = (0.1, -0.2), ([0.3, 2.0, 5.0], [1.0, 4.0, -2.0])
    full = solve_kramers(3, 1e-4, 0, LOPSIDED, settling=settling)
    reduced = solve_cell(3, 3e-4, LOPSIDED, settling=settling, st=1e-4)
    assert full.tensor == pytest.approx(reduced.tensor, abs=5e-5)
    assert full.drift - settling == pytest.approx(reduced.drift - settling, abs=1e-5)
    assert full.density(*points) == pytest.approx(reduced.density(*points), abs=3e-4)
    assert solve_kramers(3, 0, 0, LOPSIDED, 1e-4).value == solve_cell(3, 0, LOPSIDED, 1e-4).value


def test_the_density_is_that_of_the_brownian_model_at_small_st():
    x, y = np.meshgrid(np.linspace(-4, 4, 7), np.linspace(0, 9, 5))
    expected = solve_cell(200, -4, rtol=1e-4).density(x, y)
    assert solve_kramers(200, 0.01, 3, rtol=1e-5).density(x, y) == pytest.approx(expected, rel=5e-3)


def test_mirrors_and_translations_change_nothing():
    plain = solve_kramers(8, 0.3, 2, rtol=1e-4)
    moved = solve_kramers(8, 0.3, 2, "sin(x + 0.3) sin(y - 1)", 1e-4)
    assert moved.tensor == pytest.approx(plain.tensor, abs=moved.error + plain.error)


@pytest.mark.parametrize(
    ("pe", "st", "beta", "flow", "settling"),
    [
        (20, 0.5, 0, None, (0, 0)),
        pytest.param(10, 0.4, 2, None, (0.2, 0.3), marks=SLOW),
        pytest.param(5, 0.3, 0, LOPSIDED, (0, -0.3), marks=SLOW),
    ],
)
def test_particles_agree_with_it_and_not_with_the_brownian_model(pe, st, beta, flow, settling):
    solution = solve_kramers(pe, st, beta, flow, 1e-3, settling=settling)
    run = simulate(pe, st, beta, flow, settling=settling, dynamics="langevin", rtol=0.02)
    assert (np.abs(solution.tensor - run.tensor) <= 2 * np.array(run.tensor_error)).all()
    assert (np.abs(solution.drift - run.drift) <= 2 * np.array(run.drift_error)).all()
    control = solve_cell(pe, st * pe * (1 - beta), flow, 1e-3, settling=settling, st=st)
    assert (np.abs(control.tensor - run.tensor) > 2 * np.array(run.tensor_error)).any()


def test_light_particles_whose_diffusivity_is_too_small_to_simulate():
    """At α = −30 and St = 0.03 the formula (1.5) is good to a few parts in 10⁴, and D is below 10⁻⁸."""
    solution = solve_kramers(1000, 0.03, 2)
    assert solution.error <= 1e-4 * solution.value
    assert solution.value == pytest.approx(2 * float(numerics.soward() / numerics.Z(-30)) / 1000**0.5, rel=1e-3, abs=0)
