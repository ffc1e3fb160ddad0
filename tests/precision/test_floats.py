"""The float64 path, against the ball arithmetic and against direct quadrature."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from numerics import AccuracyError, InputError, Z, invariant_density, log_Z, upsilon
from numerics.piecewise import Piecewise


def test_log_z_is_good_to_1e_13_over_the_whole_range():
    alphas = np.concatenate([np.sinh(np.linspace(-14.5, 69.7, 173)), [-1e6, -1e-9, 0, 1e-300, 0.52, 1e30]])
    true = np.array([float(log_Z(alpha, 17)) for alpha in alphas])
    assert (np.abs(log_Z(alphas) - true) <= 1e-13 * np.maximum(1, np.abs(true))).all()


def test_arrays_keep_their_shape():
    values = Z(np.arange(-3, 3).reshape(2, 3))
    assert (values.shape, values.dtype, values[1, 0]) == ((2, 3), np.float64, 1)
    assert Z([]).shape == (0,)
    assert Z((1, 10)) == pytest.approx([float(Z(1)), float(Z(10))], rel=1e-14)
    assert Z(np.array(10.0)) == pytest.approx(float(Z(10)), rel=1e-14)


def test_a_long_array_decreases():
    assert (np.diff(log_Z(np.sinh(np.linspace(-14.5, 69.7, 100_001)))) < 0).all()


def test_overflow_warns_as_numpy_does():
    with pytest.warns(RuntimeWarning, match="overflow"):
        assert Z([-2000.0])[0] == np.inf


@pytest.mark.parametrize(
    "alphas", [[1, np.nan], [np.inf], [-2e6, 0], [2e30], [1j], ["1"], [[1], [1, 2]], [10**400], [None]]
)
def test_a_bad_array_is_refused(alphas):
    with pytest.raises(InputError, match="alpha"):
        Z(alphas)


def test_digits_with_an_array_are_refused():
    with pytest.raises(InputError, match="float64"):
        Z([1, 2], digits=30)


def test_a_table_that_has_not_converged_is_refused():
    with pytest.raises(AccuracyError):
        Piecewise(lambda s: 2 + np.sin(40 * s)).at(0.3)


def ratio(psi):
    first, second = mpmath.ellipk(1 - psi**2), mpmath.ellipe(1 - psi**2)
    return psi * (first - second) / (second - psi**2 * first)


@pytest.mark.parametrize(
    ("x", "y", "alpha"),
    [(1, 2, 10), (-0.3, 4, -10), (1.2, 1.3, -100), (1.57, 1.569, -1e6), (1e-3, 1, 1e6), (1e-7, 1.5e-8, 1e30)],
)
def test_density_matches_quadrature(x, y, alpha):
    with mpmath.workdps(22):

        def careful(psi):
            with mpmath.workdps(100):
                return ratio(psi)

        psi = abs(mpmath.sin(x) * mpmath.sin(y))
        if alpha < 0:
            inner = upsilon(25) - mpmath.quad(careful, [psi, 1], method="gauss-legendre")
        else:
            inner = psi**2 * mpmath.quad(lambda s: careful(psi * s) / psi, [1e-12, 1])
        true = float(-alpha * inner - log_Z(alpha, 25))
    assert np.log(invariant_density(x, y, alpha)) == pytest.approx(true, rel=1e-13, abs=1e-13)


@pytest.mark.parametrize("alpha", [-100, -10, 0, 10])
def test_density_has_mean_one(alpha):
    nodes, weights = np.polynomial.legendre.leggauss(120)
    x = np.pi / 4 * (1 + nodes)
    assert weights @ invariant_density(x[:, None], x, alpha) @ weights / 4 == pytest.approx(1, abs=1e-11)


def test_density_at_the_separatrix_and_the_centre():
    alphas = np.array([-50.0, 0, 50])
    assert invariant_density(0, 1, alphas) == pytest.approx(1 / Z(alphas), rel=1e-13)
    centre = np.exp(-alphas * float(upsilon())) / Z(alphas)
    assert invariant_density(np.pi / 2, np.pi / 2, alphas) == pytest.approx(centre, rel=1e-13)


@given(st.floats(0.01, 500), st.sampled_from([-1, 1]))
def test_density_is_monotonic_in_psi(size, sign):
    density = invariant_density(np.linspace(0, np.pi / 2, 50), np.pi / 2, sign * size)
    assert (sign * np.diff(density) < 0).all()


@pytest.mark.parametrize("arguments", [(np.nan, 0, 1), (0, np.inf, 1), (0, 0, 1e31), ([1, 2], [1, 2, 3], 1)])
def test_bad_density_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        invariant_density(*arguments)
