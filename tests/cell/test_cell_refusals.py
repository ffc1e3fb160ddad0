"""Bad requests, and sound ones that cannot be met."""

import math

import pytest

from numerics import AccuracyError, InputError
from numerics.cell import refinement, solve_cell


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 0), "Pe must lie"),
        ((1e11, 0), "Pe must lie"),
        ((math.nan, 0), "Pe must lie"),
        (("100", 0), "Pe must be a real number"),
        ((100, math.inf), "alpha must lie"),
        ((100, 1j), "alpha must be a real number"),
        ((100, 0, None, 1e-15), "rtol must lie"),
        ((100, 0, "x y"), "periodic"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve_cell(*arguments)


def test_a_field_needs_finite_points():
    with pytest.raises(InputError, match="finite"):
        solve_cell(1, 0).density([0, math.nan], 0)


@pytest.mark.parametrize(("pe", "alpha"), [(100, -1e4), (100, 1e6), (1e6, -200)])
def test_wells_too_deep_for_floats_are_refused(pe, alpha):
    with pytest.raises(AccuracyError, match="trapped"):
        solve_cell(pe, alpha)


def test_an_unconverged_value_is_never_returned(monkeypatch):
    monkeypatch.setattr(refinement, "_MAX_FILL", 2e6)
    with pytest.raises(AccuracyError, match="best relative error was"):
        solve_cell(1000, 0, rtol=1e-11)
    with pytest.raises(AccuracyError, match="no grid resolved it"):
        solve_cell(1e5, 0, "sin x sin y + 0.3 cos x cos y")
