"""The claims on simulated particles, fed with made-up runs: they must fail, or abstain, when they should."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy import special

from derive.calculus import x, y
from derive.findings import derivation, simulations, simulations_histogram
from derive.kernel import Verdict
from derive.kernel.examination import examine
from derive.methods import Measured, Sampled
from derive.paper.figures.normalisation import asymptote
from derive.paper.figures.second_flow import inertial_flux
from derive.paper.notation import Pe, alpha
from numerics import Z, invariant_density, soward
from numerics.cell import solve_cell
from numerics.normalisation.asymptotic import approximate_Z

GAP = 1.06  # Between the two models, in a world where the claims are true.


def verdict(id):
    return examine(derivation, id, derivation[id].statement).verdict


@cache
def formula(pe, at):
    return float(2 * soward() / Z(at)) / pe**0.5


@pytest.mark.parametrize("name", ["passive", "heavy", "light", "langevin", "isodense"])
@pytest.mark.parametrize(
    ("bias", "noise", "expected"),
    [(0, 0.004, Verdict.HOLDS), (0.03, 0.004, Verdict.REFUTED), (0, 2, Verdict.UNDECIDED)],
)
def test_a_claim_passes_the_truth_refutes_a_bias_and_abstains_in_noise(name, bias, noise, expected, monkeypatch):
    def sampled(full, pe, st=0, beta=0, dynamics="brownian"):
        value = formula(pe, st * pe * (1 - beta)) * (GAP if dynamics == "langevin" and beta != 1 else 1)
        return Sampled(value * (1 + bias * (st > 0 or name == "passive")), value * noise * (1 + st / 100))

    monkeypatch.setattr(simulations, "sampled", sampled)
    monkeypatch.setattr(simulations, "brownian", lambda pe, at: Measured(formula(pe, at)))
    monkeypatch.setattr(simulations, "langevin", lambda pe, st, beta: Measured(GAP * formula(pe, st * pe)))
    assert verdict(f"simulated-{name}") is expected


@cache
def histogram(at):
    """From the density on a grid, which shares no quadrature with the claim."""
    grid = np.meshgrid(*[(np.arange(500) + 0.5) * np.pi / 1000] * 2)
    return np.histogram(np.sin(grid).prod(axis=0), 10, (0, 1), weights=invariant_density(*grid, at), density=True)[0]


@pytest.mark.parametrize(
    ("inertia", "noise", "expected"),
    [
        pytest.param(1, 0.001, Verdict.HOLDS, marks=pytest.mark.slow),
        (0, 0.01, Verdict.REFUTED),
        (0.95, 0.001, Verdict.REFUTED),
        pytest.param(1, 0.2, Verdict.UNDECIDED, marks=pytest.mark.slow),
    ],
)
def test_only_the_right_histogram_is_passed(inertia, noise, expected, monkeypatch):
    def heights(at, particles):
        return [Sampled(height, noise * height) for height in histogram(inertia * at)]

    monkeypatch.setattr(simulations_histogram, "heights", heights)
    assert verdict("simulated-density") is expected


@pytest.mark.slow
@pytest.mark.parametrize(("pe", "at"), [(100, 0), (1000, 0), (1000, 10), (1000, 100), (1000, -3), (100, -10)])
def test_the_allowance_for_finite_pe_covers_the_gap_to_the_cell_problem(pe, at):
    allowance = float(simulations.FINITE_PE.subs({Pe: pe, alpha: at}))
    assert solve_cell(pe, at, rtol=1e-4).value == pytest.approx(formula(pe, at), rel=allowance)


@pytest.mark.parametrize(("form", "at"), [("leading", 50), ("C6", 3), ("C6", 1000), ("C7", -10)])
def test_the_figures_draw_the_asymptotic_forms_that_the_lookup_gives(form, at):
    assert asymptote(form, at) == pytest.approx(float(approximate_Z(at, form, digits=6).value), rel=1e-5)


def test_the_inertial_flux_that_is_drawn_has_its_closed_form_in_the_first_flow():
    levels = np.linspace(0.05, 1, 20)
    exact = 8 * levels * (special.ellipk(1 - levels**2) - special.ellipe(1 - levels**2))
    assert inertial_flux(sp.sin(x) * sp.sin(y), levels) == pytest.approx(exact, abs=0.005)
