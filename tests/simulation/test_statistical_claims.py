"""The statistical checks themselves, fed with made-up readings: they must fail, or abstain, when they should."""

import pytest

from derive.kernel import Verdict
from derive.kernel.runner import examine
from derive.paper import derivation
from derive.paper.checks import simulated as check
from derive.paper.checks import simulated_density
from derive.paper.checks.simulated_runs import BINS, Reading, solved
from numerics import Z, soward

# D_Langevin/D_Brownian − 1 in a world where the claims are true.
GAPS = {0.2: 0.085, 0.1: 0.02, 0.02: 0.001}


def verdict(id):
    return examine(derivation, id, derivation[id].statement).verdict


def asymptotic(setting):
    return float(2 * soward() / Z(setting.alpha)) / setting.pe**0.5


def pretend(monkeypatch, bias=0.0, deviation=0.002, gaps=GAPS):
    def simulated(setting, rtol):
        is_langevin = setting.dynamics == "langevin"
        value = asymptotic(setting) * (1 + gaps[setting.st] if is_langevin and setting.alpha else 1)
        return Reading(value * (1 + bias), value * deviation)

    monkeypatch.setattr(check, "simulated", simulated)
    monkeypatch.setattr(check, "solved", lambda setting: Reading(asymptotic(setting), 0))


@pytest.mark.parametrize("name", ["passive", "heavy", "light", "gap", "limit"])
def test_a_check_passes_the_truth_refutes_a_bias_and_abstains_when_it_cannot_tell(name, monkeypatch):
    for world, expected in (
        ({}, Verdict.HOLDS),
        ({"bias": 0.02}, Verdict.REFUTED),
        ({"deviation": 1}, Verdict.UNDECIDED),
    ):
        pretend(monkeypatch, **world)
        assert verdict(f"simulated-{name}") is expected


@pytest.mark.parametrize(
    ("ratio", "deviation", "expected"),
    [(1, 0.005, Verdict.HOLDS), (1.05, 0.005, Verdict.REFUTED), (1, 0.1, Verdict.UNDECIDED)],
)
def test_isodense_particles_are_compared_with_passive_ones(ratio, deviation, expected, monkeypatch):
    monkeypatch.setattr(check, "simulated", lambda setting, rtol: Reading(ratio if setting.st else 1, deviation))
    assert verdict("simulated-isodense") is expected


@pytest.mark.parametrize(
    ("gaps", "expected"),
    [((0, 0, 0), Verdict.UNDECIDED), ((0.02, 0.02, 0.02), Verdict.REFUTED), ((0.02, 0.08, 0), Verdict.REFUTED)],
)
def test_a_gap_that_does_not_shrink_is_not_passed(gaps, expected, monkeypatch):
    pretend(monkeypatch, gaps=dict(zip(GAPS, gaps, strict=True)))
    assert verdict("simulated-limit") is expected


@pytest.mark.parametrize(("deviation", "expected"), [(0.01, Verdict.REFUTED), (10, Verdict.UNDECIDED)])
def test_a_flat_histogram_is_not_passed(deviation, expected, monkeypatch):
    monkeypatch.setattr(simulated_density, "binned_levels", lambda *_: [Reading(1, deviation)] * BINS)
    assert verdict("simulated-density") is expected


@pytest.mark.parametrize("setting", check.PASSIVE | check.HEAVY | check.LIGHT, ids=str)
def test_the_allowance_for_finite_pe_covers_the_gap_to_the_cell_problem(setting):
    assert asymptotic(setting) == pytest.approx(solved(setting).value, rel=check.finite_pe_allowance(setting))
