"""The solved Childress problem: its equation by finite differences, its walls, and Soward's constant."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

from numerics import InputError, error_coefficients
from numerics.cell.childress import ChildressLayer

SOWARD = 0.532740705071556493884781  # √(2/π) β(1/2), with β(1/2) from OEIS A195103
layer = ChildressLayer()
SIGMA, ZETA = np.meshgrid([0.3, 1.7, 2.4, 3.9, 4.5, 7.2], [0.2, 1.0, 3.0])


def test_sowards_integral():
    heat = quad(lambda zeta: layer(2, zeta), 0, 60, epsabs=1e-13, epsrel=1e-13)[0]
    assert heat == pytest.approx(-2 * SOWARD, abs=1e-13)


def test_the_heat_equation_and_the_derivatives():
    h = 1e-4
    rate = (layer(SIGMA + h, ZETA) - layer(SIGMA - h, ZETA)) / (2 * h)
    above, below = layer(SIGMA, ZETA + h), layer(SIGMA, ZETA - h)
    assert (above - 2 * layer(SIGMA, ZETA) + below) / h**2 == pytest.approx(rate, abs=1e-6)
    assert layer(SIGMA, ZETA, in_sigma=1) == pytest.approx(rate, abs=1e-6)
    assert layer(SIGMA, ZETA, in_zeta=2) == pytest.approx(rate, abs=1e-6)
    assert layer(SIGMA, ZETA, in_zeta=1) == pytest.approx((above - below) / (2 * h), abs=1e-6)


def test_the_walls():
    assert layer([0.1, 1.9, 4.1, 5.9], 0) == pytest.approx([-1, -1, 1, 1], abs=1e-14)
    assert layer([2.1, 3.9, 6.1, 7.9], 0, in_zeta=1) == pytest.approx(np.zeros(4), abs=1e-14)


@pytest.mark.parametrize("corner", [0, 2, 4, 6, 8])
def test_the_profile_passes_each_corner_unchanged(corner):
    zeta = [0.5, 2, 9]
    assert layer(corner + 1e-13, zeta) == pytest.approx(layer(corner, zeta), abs=1e-12)


def test_more_nodes_change_nothing():
    assert ChildressLayer(24)(SIGMA, ZETA) == pytest.approx(layer(SIGMA, ZETA), abs=1e-14)


@pytest.mark.parametrize("arguments", [(1, -0.1), (np.nan, 1), (1, np.inf), (1, 1, 1, 1)])
def test_refusals(arguments):
    with pytest.raises(InputError):
        layer(*arguments)


def test_the_integrals_in_the_error_law_have_their_closed_forms():
    """Adaptive quadrature against mpmath's β(−1/2), and against the coefficients, which come from β(3/2)."""

    def across(integrand):
        return quad(integrand, 0, 60, epsabs=1e-13, epsrel=1e-13)[0]

    b = float(mpmath.sqrt(2 / mpmath.pi) * mpmath.dirichlet(-0.5, [0, 1, 0, -1]))
    slopes = across(lambda zeta: zeta**2 * layer(0, zeta, in_zeta=1) * layer(2, zeta, in_zeta=1))
    overlap = across(lambda zeta: layer(0, zeta) * layer(2, zeta))
    wall = across(lambda zeta: zeta**2 * (layer(2, zeta) - layer(0, zeta)) / 2)
    assert (overlap, wall) == pytest.approx((-2 * b, 8 * (SOWARD**3 - 2 * b) / 3), abs=1e-10)
    expected = (-slopes / (4 * SOWARD), (wall - 2 * overlap) / (8 * SOWARD))
    assert tuple(map(float, error_coefficients())) == pytest.approx(expected, abs=1e-11)
