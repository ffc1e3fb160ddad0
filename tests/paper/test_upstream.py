"""Change the model, and see which lines notice. A check that compared a line with a copy of itself would not."""

import pytest
import sympy as sp

from derive.calculus import x, y
from derive.kernel import verify
from derive.paper import derivation
from derive.paper.notation import D_t, Pe, St, U, V, W, beta, d, dt, half, length, psi, u

HIERARCHY = {"2.1b", "2.2", "2.5d", "2.9", "2.10", "2.11"}
EARLY = ["2.11", "2.13", "3.10", "4.2", "5.3", "A3"]


def momentum(drag=u - V, share=beta, variance=2):
    return sp.Eq(St * d(V), drag * dt + St * share * D_t(u) * dt + (variance / Pe) ** half * d(W))


def stream(formula):
    return sp.Eq(psi(x, y), U * length * formula.subs({x: x / length, y: y / length}))


# The line changed, its new form, the lines judged with their ancestors, and those that their own check must refute.
# Each set was worked out from the terms that the change touches.
CHANGES = {
    "sign of the drag": (
        "1.4b",
        momentum(drag=V - u),
        EARLY,
        HIERARCHY | {"stokes-number", "2.5a", "2.5b", "2.5c", "2.6a", "2.7"},
    ),
    "noise amplitude": ("1.4b", momentum(variance=1), EARLY, HIERARCHY | {"2.5c"}),
    "added mass": ("1.4b", momentum(share=0), EARLY, HIERARCHY | {"density-parameter"}),
    "stream function": (
        "1.1",
        stream(sp.sin(x) * sp.sin(y) * (1 + sp.cos(x) ** 2 * sp.cos(y) ** 2 / 4)),
        ["2.11", "3.10", "4.11", "4.18", "A7"],
        {"4.1", "4.11a", "4.11b", "4.11c", "A6", "A7"},
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_lines_downstream_of_a_changed_model_stop_holding_and_no_others(change):
    id, statement, judged, noticing = CHANGES[change]
    results = verify(derivation.restated(id, statement), judged)
    failing = {id for id, result in results.items() if not result.step_verdict.stands}
    assert {id for id, result in results.items() if result.step_verdict == "refuted"} >= noticing
    assert failing <= set(derivation.descendants(id))

    downstream = failing.union(*map(derivation.descendants, failing))
    checked = {id for id, result in results.items() if not result.claim.is_assumed}
    fallen = {id for id, result in results.items() if not result.verdict.stands}
    assert fallen == downstream & checked
    assert checked - fallen
    assert "1.5" in downstream
    if id == "1.4b":
        assert failing == noticing


def test_the_same_model_typed_again_changes_nothing():
    results = verify(derivation.restated("1.4b", momentum()), ["2.11"])
    assert all(result.verdict.stands for result in results.values())
