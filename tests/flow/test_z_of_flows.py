"""Z for typed flows, against the elliptic form, exact scalings, relabelling, orbits and the cell problem."""

from decimal import Decimal

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import ellipe, ellipkm1

import numerics
from numerics import AccuracyError, Flow, InputError
from numerics.cell import solve_cell
from numerics.flow.asymptotic import asymptotic_diffusivity, square_circulation
from numerics.flow.portrait import portrait

SECOND = "3/4 sin x sin y + 1/4 sin 3x sin 3y"
TRAPPING = (
    "sin x sin y - 0.16 (sin x sin 3y + sin 3x sin y) - 0.03 (sin x sin 5y + sin 5x sin y) + 0.33 sin 3x sin 3y"
    " - 0.11 (sin 3x sin 5y + sin 5x sin 3y) + 0.07 sin 5x sin 5y"
)


@pytest.mark.parametrize("alpha", [-100, -10, -1, 0.5, 10, 100])
def test_ten_digits_of_the_elliptic_form(alpha):
    assert Decimal(Flow("sin x sin y").Z_text(alpha, 10)) == Decimal(mpmath.nstr(numerics.Z(alpha, 10), 10))


@pytest.mark.parametrize(
    ("psi", "scale"),
    [
        ("sin x sin y", 1),
        ("7 - sin(x + 1) sin(y - 2)", 1),
        ("cos x + cos y", 2),
        ("sin 3x sin 3y / 6", 0.25),
        ("1e-9 sin x sin y", 1e-18),
    ],
)
def test_the_error_estimate_covers_the_error(psi, scale):
    """Shifting or turning a flow leaves Z alone, and A ψ(kx, ky) has the Z of ψ at A²k²α."""
    quadrature = portrait(Flow(psi).modes).quadrature
    for alpha in (-1e6, -1e4, -30, -1, 0, 1, 30, 1e4, 1e8, 1e12, 1e16, 1e20):
        found, error = quadrature.estimate(alpha / scale)
        assert abs(found - numerics.log_Z([alpha])[0]) <= error + 2e-15 * abs(found)
        assert error < 1e-10 or abs(alpha) > 30


@pytest.mark.parametrize(
    ("psi", "values", "tolerance"),
    [
        (SECOND, {-5: 5.440986587, -1: 1.197253367, 1: 0.8612712417, 5: 0.5501333538, 10: 0.3728949436}, 1e-9),
        (TRAPPING, {1: 0.9732964505, 5: 1.153686389, 10: 1.875224695, 20: 12.5972135}, 1e-8),
    ],
    ids=["second", "trapping"],
)
def test_against_orbits(psi, values, tolerance):
    """F from orbits by DOP853, and Z as the mean of exp(−αF) on a grid: the peer of benchmarks/flow.py, refined."""
    assert np.exp(Flow(psi).log_Z(list(values))) == pytest.approx(list(values.values()), rel=tolerance)


def relabelled_z(slope, alpha):
    """Z over the cells where sin x sin y > 0, once relabelled, from the elliptic forms of a, b and c."""

    def rates(root, state):
        level = root**2
        K, E = ellipkm1(level**2), ellipe(1 - level**2)
        drift = level * (K - E) / (E - level**2 * K) if level < 1 - 1e-7 else 1.0
        return 2 * root * slope(level) ** 2 * drift, 2 * root * 4 * K * np.exp(-alpha * state[0]) / np.pi**2

    return solve_ivp(rates, (1e-8, 1), [0, 0], "DOP853", rtol=1e-11, atol=1e-13).y[1, -1]


@pytest.mark.parametrize(
    ("psi", "slope", "tolerance"),
    [
        ("sin x sin y + (sin x sin y)^3/2", lambda level: 1 + 1.5 * level**2, 1e-9),
        ("exp(sin x sin y)", np.exp, 1e-9),
        ("sin(2 sin x sin y)", lambda level: 2 * np.cos(2 * level), 1e-6),
        ("(sin x sin y)^2", lambda level: 2 * level, 1e-6),
    ],
    ids=["odd", "unequal cells", "ring at rest", "separatrix at rest"],
)
def test_relabelling_weighs_the_potential_by_the_squared_slope(psi, slope, tolerance):
    for alpha in (-1, 4):
        expected = (relabelled_z(slope, alpha) + relabelled_z(lambda level: slope(-level), alpha)) / 2
        found, error = portrait(Flow(psi).modes).quadrature.estimate(alpha)
        assert abs(found - np.log(expected)) < min(tolerance, error + 1e-9)


@pytest.mark.parametrize(("psi", "pe", "alpha"), [("sin x sin y + 0.6 sin 3x sin y", 1000, 1.5)])
def test_two_vortices_in_a_cell_against_the_cell_problem(psi, pe, alpha):
    found = asymptotic_diffusivity(Flow(psi), pe, alpha)
    assert found.law == "cell problem"
    assert np.exp(found.log_value) == pytest.approx(solve_cell(pe, alpha, psi, 1e-4).value, rel=5e-3)


def test_the_boundary_layer_formula_against_the_cell_problem():
    flow = Flow("-2 sin x sin y + (sin 3x sin y + sin x sin 3y)/10")
    found = asymptotic_diffusivity(flow, 3000, 1)
    assert found.law == "boundary layer"
    assert square_circulation(flow) == pytest.approx(flow.cells[0].circulation, rel=1e-9)
    assert np.exp(found.log_value) == pytest.approx(solve_cell(3000, 1, flow, 1e-4).value, rel=2e-3)


@pytest.mark.parametrize(
    "psi",
    [
        "sin x sin 2y",
        "sin 3x sin 3y",
        "sin x sin y (1 + cos(x)/2)",
        "sin x sin y + 0.1 sin 3x sin y",
        "(sin x sin y)^3",
        "cos x + cos y",
    ],
)
def test_the_boundary_layer_formula_is_kept_to_four_squares_with_equal_sides(psi):
    assert square_circulation(Flow(psi)) is None


def test_z_at_zero_is_a_check_and_is_not_divided_out():
    quadrature = portrait(Flow("(sin x sin y)^2").modes).quadrature
    found, error = quadrature.estimate(0.0)
    assert 0 < abs(found) <= error < 1e-6
    assert found == pytest.approx(quadrature.defect, rel=1e-5)


def test_digits_are_refused_and_never_padded():
    flow = Flow(SECOND)
    established = len(Decimal(flow.Z_text(5)).as_tuple().digits)
    assert 6 <= established < 15
    assert flow.Z_text(5, 6) == "0.550133"
    with pytest.raises(AccuracyError, match=f"only {established} are established"):
        flow.Z(5, established + 1)
    for call in (flow.Z, flow.log_Z):
        with pytest.raises(AccuracyError, match="too thin"):
            call(1e30)


def test_z_beyond_the_range_of_floats():
    assert mpmath.log(Flow("sin x sin y").Z(-1e5)) == pytest.approx(numerics.log_Z([-1e5])[0], abs=1e-4)


@pytest.mark.parametrize(("alpha", "digits"), [(float("nan"), None), (-1e7, None), ("one", None), (1, 0), (1, 2.5)])
def test_bad_requests(alpha, digits):
    with pytest.raises(InputError):
        Flow(SECOND).Z(alpha, digits)
