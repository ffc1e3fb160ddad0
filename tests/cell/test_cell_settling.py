"""The cell solver with a terminal velocity."""

import math

import numpy as np
import pytest

from numerics import AccuracyError, InputError
from numerics.cell import cell_refusal, solve_cell

# Pe, St, β, W, (D_xx, D_xy, D_yy) and the drift for sin x sin y, by Fourier–Galerkin on the whole period.
FOURIER = [
    (100, 0, 0, (0, -0.1), (0.076241031, 0, 0.39691568), (0, -0.1)),
    (100, 0.05, 0, (0, -0.5), (0.030645649, 0, 1.5293948), (0, -0.61501683)),
    (100, 0.05, 0, (0.06, -0.08), (0.23441614, -0.10487173, 0.31041849), (0.10983546, -0.14736702)),
    *(
        pytest.param(*row, marks=pytest.mark.slow)
        for row in [
            (1000, 0, 0, (0, -0.03), (0.023921687, 0, 0.32966403), (0, -0.03)),
            (1000, 0.005, 0, (0, -0.03), (0.045523796, 0, 0.34699908), (0, -0.057239771)),
            (1000, 0.003, 2, (0, 0.03), (0.011063242, 0, 0.19816016), (0, 0.013848268)),
        ]
    ),
]


@pytest.mark.parametrize(("pe", "st", "beta", "settling", "tensor", "drift"), FOURIER)
def test_the_tensor_and_the_drift(pe, st, beta, settling, tensor, drift):
    solution = solve_cell(pe, st * pe * (1 - beta), settling=settling, st=st)
    assert solution.error <= 1e-6 * solution.value
    assert solution.tensor[np.triu_indices(2)] == pytest.approx(tensor, rel=1e-7, abs=1e-11)
    assert solution.drift == pytest.approx(drift, rel=1e-7, abs=1e-11)


@pytest.mark.parametrize(("pe", "fall", "st"), [(20, 0.3, 0), (20, 0.3, 0.5), (1e5, 0.01, 0.1)])
def test_falling_through_a_shear_flow(pe, fall, st):
    """The velocity along x is one wave in y, which a particle samples at the frequency W as it decays at 1/Pe."""
    solution = solve_cell(pe, 0, "sin y", settling=(0, -fall), st=st)
    exact = 1 / pe + (1 + (st * fall) ** 2) * pe / (1 + (pe * fall) ** 2) / 2
    assert abs(solution.value - exact) <= solution.error


@pytest.mark.parametrize(
    ("pe", "flow", "fall", "advice"),
    [(1e6, None, 0.1, r"Pe ≤ 2e\+04 or W √Pe ≤ 10"), (1e5, "sin x + sin y", 1e-4, r"needs Pe ≤ 2e\+04$")],
)
def test_thin_curved_layers_are_refused_with_the_reach(pe, flow, fall, advice):
    with pytest.raises(AccuracyError, match=advice) as refusal:
        solve_cell(pe, 1, flow, settling=(0, -fall))
    assert cell_refusal(pe, 1, flow, settling=(0, -fall)) in str(refusal.value)


def test_what_is_within_reach_is_not_refused():
    assert cell_refusal(1e6, 5, settling=(0, -0.003)) is cell_refusal(1e4, 5, settling=(0.6, -0.8)) is None
    assert "trapped" in cell_refusal(1000, -200)
    assert cell_refusal(1000, -200, settling=(0, 1)) is None
    assert "Pe must lie" in cell_refusal(1e12, 0)


@pytest.mark.parametrize("settling", [0.1, (0, 0, 1), (0, math.nan), ("0", "1"), (0, 1e9)])
def test_bad_settling_is_named(settling):
    with pytest.raises(InputError, match="settling must"):
        solve_cell(10, 0, settling=settling)
