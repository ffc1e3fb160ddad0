"""Values computed apart from the product, asked for as a user would. Each is good to a unit of its last digit.

Those of the Langevin model are from Fourier modes and Hermite polynomials at two resolutions, and from a Monte Carlo
run with the step St/12. Those of the other flows are from Fourier–Galerkin.
"""

from decimal import Decimal

import pytest

import numerics

SECOND = "3/4 sin x sin y + 1/4 sin 3x sin 3y"
TRAPPING = (
    "sin x sin y - 0.16 (sin x sin 3y + sin 3x sin y) - 0.03 (sin x sin 5y + sin 5x sin y) + 0.33 sin 3x sin 3y"
    " - 0.11 (sin 3x sin 5y + sin 5x sin 3y) + 0.07 sin 5x sin 5y"
)


def slow(*row):
    return pytest.param(*row, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("method", "point", "digits"),
    [
        ("kramers", (100, 0.025, 0), "0.158473573"),
        slow("kramers", (100, 0.05, 0), "0.203785315"),
        slow("kramers", (100, 0.2, 2), "6.728026e-6"),
        slow("kramers", (10, 0.5, 0), "0.627227"),
        slow("cell", (1000, 0.005, 0, SECOND), "0.062699"),
        slow("cell", (300, "1/30", 0, TRAPPING), "0.0244323"),
        slow("cell", (1000, 0, 0, TRAPPING), "0.02318"),
    ],
)
def test_a_cell_problem_gives_the_digits(method, point, digits):
    result = numerics.diffusivity(*point, method=method, rtol=1e-5)
    assert abs(result.value - float(digits)) <= result.error + 10.0 ** Decimal(digits).as_tuple().exponent


@pytest.mark.parametrize(
    ("point", "mean", "standard_error"),
    [((100, 0.1, 1), 0.10725, 0.00029), slow((100, 0.1, 2), 0.002091, 2.3e-5), slow((1000, 0.1, 0), 0.25235, 0.00062)],
)
def test_the_langevin_cell_problem_agrees_with_particles(point, mean, standard_error):
    assert abs(numerics.diffusivity(*point, method="kramers", rtol=1e-3).value - mean) < 2 * standard_error
