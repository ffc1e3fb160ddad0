"""Settling by every method, and the laws for weak settling.

The tensors and drifts are from Fourier–Galerkin, with Hermite polynomials for the Langevin model. T(α) is from a
separate quadrature of its definition.
"""

import json
import math

import numpy as np
import pytest

import numerics
from numerics import InputError
from numerics.cli import main
from numerics.settling import holding_over_z, settling_error, share_across, share_along
from numerics.settling.layer import solve_layer

TWO_S = 1.065481410143113
# Pe, St, β, W; D_xx, D_yy and the drift along y
WEAK = [
    ((100, 0, 0, 0.1), (0.076241031, 0.39691568, -0.1)),
    ((1000, 0, 0, 0.03), (0.023921687, 0.32966403, -0.03)),
    ((1000, 0.005, 0, 0.03), (0.045523796, 0.34699908, -0.057239771)),
    ((1000, 0.003, 2, -0.03), (0.011063242, 0.19816016, 0.013848268)),
]
TILTED = f"--st 0.05 --tilt {math.degrees(math.atan2(3, 4))}°", [[0.23441614, -0.10487173], [-0.10487173, 0.31041849]]
UPRIGHT = "--st 0.1", [[0.1942617, 0], [0, 0.36484992]]


@pytest.mark.parametrize(
    ("method", "options", "tensor", "drift"),
    [
        ("cell --rtol 1e-4", *TILTED, [0.10983546, -0.14736702]),
        ("brownian --rtol 0.1", *TILTED, [0.10983546, -0.14736702]),
        ("kramers --rtol 1e-3", *UPRIGHT, [0, -0.24451549]),
        ("langevin --rtol 0.1", *UPRIGHT, [0, -0.24451549]),
    ],
)
def test_every_method_gives_the_tensor_and_the_drift(capsys, method, options, tensor, drift):
    assert main(f"diffusivity --pe 100 --beta 0 --settling 0.1 {options} --json --method {method}".split()) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["value"] == record["tensor"][0][0]
    for name, expected in ("tensor", tensor), ("drift", drift):
        assert (abs(np.subtract(record[name], expected)) < 2 * np.array(record[f"{name}_error"]) + 1e-8).all()


@pytest.mark.parametrize(("point", "solved"), WEAK)
def test_the_laws_are_within_their_stated_error(point, solved):
    *parameters, settling = point
    result = numerics.diffusivity(*parameters, settling=settling)
    bound = settling_error(result.pe, result.alpha, settling)
    assert (result.value, result.tensor[1][1], result.drift[1]) == pytest.approx(solved, rel=bound)
    assert bound < 0.08 and not result.warnings


@pytest.mark.parametrize(("pe", "st", "beta"), [(1e4, 0.015, 0), (300, 1 / 30, 2)])
def test_the_stated_error_covers_the_drift_of_very_weak_settling(pe, st, beta):
    law = numerics.diffusivity(pe, st, beta, settling=1e-4)
    solved = numerics.diffusivity(pe, st, beta, settling=1e-4, method="cell", rtol=1e-4)
    assert law.formula_error / 3 < abs(law.drift[1] / solved.drift[1] - 1) < law.formula_error


def test_the_interior():
    assert [holding_over_z(alpha) * float(numerics.Z(alpha)) for alpha in (0, 5)] == pytest.approx(
        [0.34511, 0.09519], abs=5e-6
    )


def test_the_layer():
    assert (share_across(0), share_along(0)) == pytest.approx((TWO_S, TWO_S), rel=1e-7)
    assert share_across(1e6) == pytest.approx(4 / math.pi / 1e6, rel=1e-5)
    for w in (0.7, 16):
        exact = [solve_layer(w, along, nodes=100).share for along in (False, True)]
        assert [share_across(w), share_along(w)] == pytest.approx(exact, rel=1e-6)


def test_gravity_may_lie_along_either_axis():
    down, right, up = (numerics.diffusivity(1000, 0.005, settling=0.03, tilt=tilt) for tilt in (0, 90, -180))
    assert (right.value, right.tensor[1][1]) == pytest.approx((down.tensor[1][1], down.value))
    assert (right.drift, up.drift) == ((-down.drift[1], 0), (0, -down.drift[1]))
    assert numerics.diffusivity(1000, 0.005, settling=1e-9).value == pytest.approx(
        numerics.diffusivity(1000, 0.005).value
    )


def test_a_listing_of_tilts_shows_every_entry(capsys):
    assert main(["diffusivity", "--pe", "1e4", "--settling", "0.01", "--tilt", "0", "90"]) == 0
    heading, *rows = map(str.split, capsys.readouterr().out.splitlines())
    down, right = (dict(zip(heading, row, strict=False)) for row in rows)
    assert (down["drift_y"], right["drift_x"], right["D_xy"], right["D_yy"]) == ("-0.01", "0.01", "0", down["D_xx"])


def test_outside_their_range():
    assert "by 50% or more: use --method cell" in numerics.diffusivity(100, 0.05, settling=0.4).warnings[0]
    assert "orders of magnitude" in numerics.diffusivity(1e10, 0.001, settling=0.05).warnings[0]
    for options in ({"tilt": 30}, {"flow": "sin x sin 2y"}):
        with pytest.raises(InputError, match="use --method cell"):
            numerics.diffusivity(100, settling=0.1, **options)
    with pytest.raises(InputError, match="a tilt needs gravity"):
        numerics.diffusivity(100, tilt=30)
