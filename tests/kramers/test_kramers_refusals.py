"""Bad requests, and sound ones that the Kramers solver cannot meet."""

import math

import pytest

from numerics import AccuracyError, InputError
from numerics.kramers import kramers_refusal, refinement, solve_kramers


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 0.1, 0), "Pe must lie"),
        ((100, -0.1, 0), "St must lie"),
        ((100, math.nan, 0), "St must lie"),
        ((100, "0.1", 0), "St must be a real number"),
        ((100, 0.1, 4), "beta must lie"),
        ((100, 0.1, 0, None, 1e-15), "rtol must lie"),
        ((100, 0.1, 0, "x y"), "periodic"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve_kramers(*arguments)


@pytest.mark.parametrize(
    ("pe", "st", "beta", "cause"),
    [
        (1e6, 1e-5, 0, "layers are too thin"),
        (1e8, 1, 0, "thermal speeds"),
        (1000, 0.1, 2, "floating-point"),
        (10, 1, 3, "for so large a St"),
        (1, 5, 0, "St ≤ 2"),
        (1000, 0.5, 0, "thermal speeds"),
    ],
)
def test_what_is_out_of_reach_is_refused_before_anything_is_solved(pe, st, beta, cause, monkeypatch):
    monkeypatch.delattr(refinement, "solve_at")
    with pytest.raises(AccuracyError, match=cause) as refusal:
        solve_kramers(pe, st, beta)
    assert kramers_refusal(pe, st, beta) in str(refusal.value)


def test_the_stated_reach_is_not_refused():
    reach = [(5e4, 1e-3, 0), (1e4, 0.1, 0), (1000, 0.3, 0), (1000, 0.04, 2), (100, 0.3, 2), (10, 2, 0), (10, 1, 2)]
    assert [kramers_refusal(*case) for case in reach] == [None] * len(reach)
    assert "beta must lie" in kramers_refusal(100, 0.1, -1)


@pytest.mark.parametrize(("limit", "value"), [("_MAX_WORK", 3e5), ("_MAX_BYTES", 8e6)])
def test_an_unconverged_value_is_never_returned(limit, value, monkeypatch):
    monkeypatch.setattr(refinement, limit, value)
    with pytest.raises(AccuracyError, match="did not reach rtol = 1e-11"):
        solve_kramers(100, 0.1, 0, rtol=1e-11)


@pytest.mark.parametrize(("pe", "st"), [(1e-9, 1e-3), (3, 1e-14), (3, 1e-25)])
def test_extremes_within_reach(pe, st):
    assert solve_kramers(pe, st, 0).value == pytest.approx(solve_kramers(pe, 0, 0).value, rel=1e-6)
