"""Change the model, and see which lines notice. A check that compared a line with a copy of itself would not."""

import pytest
import sympy as sp

from derive.calculus import All, d, dt, x, y
from derive.kernel import verify
from derive.paper import derivation
from derive.paper.notation import D_t, Pe, St, V, W, beta, half, psi, u

EARLY = ["2.2", "2.13", "density-parameter", "stokes-number"]


def momentum(drag=u - V, share=beta, variance=2):
    return sp.Eq(St * d(V), drag * dt + St * share * D_t(u) * dt + (variance / Pe) ** half * d(W))


def stream(formula):
    return All(*derivation["4.1"].statement.args[:-1], sp.Eq(psi(x, y), formula))


# The line changed, its new form, the lines judged with their ancestors, and those whose own step must fail.
# Each set was worked out from the terms that the change touches.
CHANGES = {
    "sign of the drag": ("1.4b", momentum(drag=V - u), EARLY, {"2.1b", "stokes-number"}),
    "noise amplitude": ("1.4b", momentum(variance=1), EARLY, {"2.1b"}),
    "added mass": ("1.4b", momentum(share=0), EARLY, {"2.1b", "density-parameter"}),
    "stream function": (
        "4.1",
        stream(sp.sin(x) * sp.sin(y) * (1 + sp.cos(x) ** 2 * sp.cos(y) ** 2 / 4)),
        ["2.11", "3.10", "4.2", "4.11", "A7"],
        {"4.1", "4.2", "4.11a", "4.11c", "A6"},
    ),
}


@pytest.mark.parametrize(
    "change", [pytest.param(name, marks=[pytest.mark.slow] * (name == "stream function")) for name in CHANGES]
)
def test_the_lines_downstream_of_a_changed_model_stop_holding_and_no_others(change):
    id, statement, judged, noticing = CHANGES[change]
    results = verify(derivation.restated(id, statement), judged)
    failing = {id for id, result in results.items() if not result.step_verdict.stands}
    assert failing >= noticing
    assert any(results[id].step_verdict == "refuted" for id in noticing)
    assert failing <= {id, *derivation.descendants(id)}

    downstream = failing.union(*map(derivation.descendants, failing))
    checked = {id for id, result in results.items() if not result.claim.is_assumed}
    fallen = {id for id, result in results.items() if not result.verdict.stands}
    assert fallen == downstream & checked
    assert checked - fallen
    assert "1.5" in downstream
    if id == "1.4b":
        assert failing == noticing


def test_the_same_model_typed_again_changes_nothing():
    results = verify(derivation.restated("1.4b", momentum()), ["2.2"])
    assert all(result.verdict.stands for result in results.values())
