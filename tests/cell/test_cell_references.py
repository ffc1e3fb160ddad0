"""The cell solver against values that were computed in other ways, and against exact results."""

import math

import numpy as np
import pytest

import numerics
from numerics.cell import solve_cell

SLOW = pytest.mark.slow
SECOND = "3/4 sin x sin y + 1/4 sin(3x) sin(3y)"
TRAPPING = (
    "sin x sin y - 0.16 (sin x sin(3y) + sin(3x) sin y) - 0.03 (sin x sin(5y) + sin(5x) sin y) + 0.33 sin(3x) sin(3y)"
    " - 0.11 (sin(3x) sin(5y) + sin(5x) sin(3y)) + 0.07 sin(5x) sin(5y)"
)

# Fourier–Galerkin at two resolutions. The rows with α = −20 and Pe = 10⁴ carry errors of a few parts in 10¹¹.
FOURIER = [
    (1, 0, 1.117730417036),
    (10, 0, 0.3416574503392),
    (100, 0, 0.1069345967291),
    (100, 10, 0.2717951978579),
    (100, -10, 0.002117854472406),
    (1000, 0, 0.03371464692648),
    (1000, 1, 0.04037432660793),
    (1000, 10, 0.08703879997021),
    (1000, -10, 0.0006639689109409),
    pytest.param(1000, -20, 2.062089569354e-06, marks=SLOW),
    (1000, 100, 0.2475255314734),
    (10_000, 0, 0.01065577696901),
    pytest.param(10_000, 10, 0.02750857760446, marks=SLOW),
]


@pytest.mark.parametrize(("pe", "alpha", "expected"), FOURIER)
def test_the_default_tolerance_is_met(pe, alpha, expected):
    solution = solve_cell(pe, alpha)
    assert solution.error <= 1e-8 * solution.value
    assert solution.value == pytest.approx(expected, rel=1e-10, abs=0)
    assert solution.tensor == pytest.approx(solution.value * np.eye(2), rel=1e-12, abs=0)
    assert not solution.drift.any()


@pytest.mark.parametrize(("pe", "alpha", "expected"), FOURIER[1::3])
def test_a_loose_tolerance_still_bounds_the_error(pe, alpha, expected):
    solution = solve_cell(pe, alpha, rtol=1e-3)
    assert abs(solution.value - expected) <= solution.error <= 1e-3 * solution.value


@SLOW
@pytest.mark.parametrize(("alpha", "expected"), [(0, 0.001065483), (10, 0.002750326)])
def test_a_million(alpha, expected):
    """Against other graded spectral elements, to all the digits on which two resolutions agreed."""
    assert solve_cell(1e6, alpha, rtol=1e-6).value == pytest.approx(expected, abs=5e-10)


@pytest.mark.parametrize(
    ("flow", "pe", "alpha", "expected", "last_place"),
    [
        (SECOND, 100, 0, 0.11350612711, 1e-11),
        (SECOND, 100, 5, 0.1982722047, 1e-10),
        (SECOND, 100, -5, 0.02340070077, 1e-11),
        (SECOND, 1000, 0, 0.034569, 1e-6),
        (TRAPPING, 300, 0, 0.04354583, 1e-8),
        pytest.param(TRAPPING, 1000, 10, 0.01241, 1e-5, marks=SLOW),
    ],
    ids=lambda value: str(value)[:12],
)
def test_other_sine_series(flow, pe, alpha, expected, last_place):
    """Against Fourier–Galerkin."""
    solution = solve_cell(pe, alpha, flow, rtol=max(1e-6, 0.1 * last_place / expected))
    assert abs(solution.value - expected) <= solution.error + last_place / 2


@SLOW
def test_the_estimate_survives_a_thin_internal_layer():
    """Convergence is erratic here: two successive grids can agree better than either agrees with the truth."""
    rough, fine = (solve_cell(300, -5, SECOND, rtol) for rtol in (1e-5, 1e-7))
    assert abs(rough.value - fine.value) + fine.error <= rough.error


@pytest.mark.parametrize(
    ("flow", "alpha", "expected", "last_place"),
    [
        ("sin x sin y + 0.3 cos x cos y", 5, [[1.84087061, 1.80304323], [1.80304323, 1.84087061]], 1e-8),
        ("sin x sin(2y)", 2, [[0.223761, 0], [0, 0.129277]], 1e-6),
    ],
)
def test_tensors(flow, alpha, expected, last_place):
    """Against complex Fourier–Galerkin on the whole period."""
    solution = solve_cell(100, alpha, flow)
    assert solution.tensor == pytest.approx(np.array(expected), abs=last_place / 2)
    assert solution.drift == pytest.approx([0, 0], abs=1e-12)


@pytest.mark.parametrize(("pe", "alpha"), [(50, 2.5), (1000, -30), (1e6, 0)])
def test_taylor_dispersion(pe, alpha):
    solution = solve_cell(pe, alpha, "sin y")
    assert abs(solution.value - (1 / pe + pe / 2)) <= solution.error
    assert solution.tensor[1, 1] == pytest.approx(1 / pe, rel=1e-10, abs=0)


def test_taylor_dispersion_along_a_diagonal():
    pe = 20
    expected = np.eye(2) / pe + pe / 4 * np.array([[1, -1], [-1, 1]])
    assert solve_cell(pe, 3, "sin(x + y)").tensor == pytest.approx(expected, rel=1e-9)


def test_small_peclet_numbers():
    remainders = [solve_cell(pe, 0).value * pe - (1 + pe**2 / 8) for pe in (0.2, 0.1, 0.05)]
    assert np.diff(np.log(np.abs(remainders))) / math.log(0.5) == pytest.approx([4, 4], abs=0.05)


@pytest.mark.parametrize("alpha", [-30, 8])
def test_with_no_stirring_inertia_alone_gives_diffusion_in_a_potential(alpha):
    """The potential is a sum of cosines, so D Pe = 1/I₀(α/4)², after Lifson and Jackson."""
    solution = solve_cell(1e-9, alpha)
    assert abs(solution.value - 1e9 / np.i0(alpha / 4) ** 2) <= solution.error


@SLOW
def test_the_lightest_particles():
    """(1.5) is good to a few parts in 10⁴ here, and the density spans eight decades."""
    expected = 2 * float(numerics.soward() / numerics.Z(-30)) / math.sqrt(1e4)
    assert solve_cell(1e4, -30, rtol=1e-5).value == pytest.approx(expected, rel=4e-4, abs=0)


@SLOW
def test_heavy_particles_that_leave_a_void():
    """The corrector spirals in the empty vortex, where no grid resolves it and it does not matter."""
    rough, fine = (solve_cell(1e5, 1.5e4, rtol=rtol) for rtol in (1e-3, 1e-6))
    assert abs(rough.value - fine.value) + fine.error <= rough.error
