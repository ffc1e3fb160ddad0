"""Stagnation points, cells and trapping."""

from collections import Counter
from math import pi

import numpy as np
import pytest

from numerics import Flow, InputError
from numerics.flow.portrait import portrait
from numerics.flow.profile import integrals

SECOND = "3/4 sin x sin y + 1/4 sin 3x sin 3y"


def kinds(psi):
    return Counter((point.kind, point.degenerate) for point in Flow(psi).stagnation_points)


def test_stagnation_points_follow_a_shift_and_keep_the_mean():
    points = Flow("5 + sin(x - 1) sin(y - 2)").stagnation_points
    found = sorted((point.kind, round(point.psi, 12)) for point in points)
    assert found == [("maximum", 6)] * 2 + [("minimum", 4)] * 2 + [("saddle", 5)] * 4
    for point in points:
        quarters = np.array([point.x - 1, point.y - 2]) / (pi / 2)
        np.testing.assert_allclose(quarters, quarters.round(), atol=1e-12)


def test_the_second_flow_stops_at_the_middle_of_each_side_and_at_one_half():
    assert kinds(SECOND) == {
        ("saddle", False): 4,
        ("maximum", False): 2,
        ("minimum", False): 2,
        ("inflection", True): 24,
    }
    levels = Counter(round(abs(point.psi), 12) for point in Flow(SECOND).stagnation_points if point.degenerate)
    assert levels == {0: 8, 0.5: 16}


def test_its_orbital_time_diverges_there_as_a_power():
    found = portrait(Flow(SECOND).modes)
    outer, inner = (family.bands[0] for family in found.families)
    for band, power in ((outer, -1 / 3), (inner, -1 / 6)):
        steps = np.diff(integrals(found.field, band, np.array([1e-6, 1e-7, 1e-8]))[2])
        assert -np.log10(steps[1] / steps[0]) == pytest.approx(power, abs=0.01)


def test_a_monkey_saddle_and_rings_of_stagnation_points():
    assert kinds("sin x + sin y + sin(x + y)") == {("maximum", False): 1, ("minimum", False): 1, ("saddle", True): 1}
    assert kinds("sin(2 sin x sin y)")["curve", True] == 4


def test_oblong_cells_at_the_highest_harmonic():
    assert len(Flow("sin x sin 64y").stagnation_points) == 512


def test_too_many_stagnation_points_are_refused():
    with pytest.raises(InputError, match="more than 4096 stagnation points"):
        Flow("sin 40x sin 40y").Z(1)


def test_unequal_cells():
    """The lines x = π, y = π and x + y = π cut the period into a hexagon and two triangles."""
    cells = sorted(Flow("cos x + cos y + cos(x + y)").cells, key=lambda cell: cell.area)
    assert [cell.area for cell in cells] == pytest.approx([pi**2 / 2, pi**2 / 2, 3 * pi**2], rel=1e-10)
    assert [cell.counterclockwise for cell in cells] == [False, False, True]
    assert [cell.psi for cell in cells] == pytest.approx([-1] * 3)


def test_two_vortices_in_each_cell():
    cells = Flow("sin x sin y + 0.6 sin 3x sin y").cells
    assert [len(cell.centres) for cell in cells] == [2] * 4
    assert [cell.area for cell in cells] == pytest.approx([pi**2] * 4, rel=1e-10)
    # The circulation is the integral of −∇²ψ over the square.
    assert [cell.circulation for cell in cells] == pytest.approx([2 * 4 + 0.6 * 10 * 4 / 3] * 4, rel=1e-9)


@pytest.mark.parametrize(("psi", "count"), [("sin y", 0), ("sin(x + 2y)", 0), ("sin x sin y + 1e-9 cos x cos y", 4)])
def test_open_streamlines_have_no_z(psi, count):
    flow = Flow(psi)
    assert not flow.is_cellular
    assert len(flow.cells) == count
    with pytest.raises(InputError, match=r"open streamlines.*--method cell"):
        flow.Z(1)


def test_an_attracting_streamline_need_not_trap():
    flow = Flow(SECOND)
    assert not flow.trapping.trapped
    assert flow.trapping.error < 1e-8
    for cell in flow.cells:
        sign = np.sign(cell.centres[0].psi)
        # By the trapezoidal rule over rays from the centre.
        assert (*cell.repellers, *cell.attractors) == pytest.approx((0.416669 * sign, 0.513655 * sign), abs=1e-6)


def test_the_onset_of_trapping_is_where_z_returns_to_one():
    flow = Flow("sin x sin y + 0.7 sin 2x sin 3y")
    trapping = flow.trapping
    assert trapping.trapped
    below, above = flow.log_Z([0.999 * trapping.onset, 1.001 * trapping.onset])
    assert below < 0 < above
    assert np.diff(flow.log_Z([1e6, 2e6]))[0] / 1e6 == pytest.approx(-trapping.least_F, rel=1e-3)
