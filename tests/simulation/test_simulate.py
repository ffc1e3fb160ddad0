"""Estimates of D against known values, and the decisions that lead to them.

A value may miss by twice its 95% half-width, four standard errors, so that any seed passes.
"""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from numerics.errors import AccuracyError, InputError
from numerics.simulation import control, run, simulate, simulation_refusal, trajectories
from numerics.simulation.estimate import Estimate, Measured, estimate
from numerics.simulation.kernel import advanced
from numerics.simulation.model import read_model
from numerics.simulation.particles import scattered
from numerics.simulation.plan import BUDGET, Plan, first_plan, steps_per_tick
from numerics.simulation.scheme import scheme

SLOW = pytest.mark.slow
SECOND_FLOW = "3/4 sin x sin y + 1/4 sin 3x sin 3y"


@pytest.mark.parametrize(
    ("pe", "st", "beta", "flow", "rtol", "expected"),
    [  # Fourier–Galerkin solutions of the cell problem, at two resolutions.
        (1, 0, 0, None, 0.01, 1.117730417),
        (100, 0, 0, None, 0.01, 0.1069345967),
        (1000, 0.01, 0, None, 0.03, 0.0870388),
        (100, 0.1, 2, None, 0.05, 0.002117854),
        pytest.param(100, 0.05, 0, SECOND_FLOW, 0.04, 0.1982722, marks=SLOW),
    ],
)
def test_brownian_particles_agree_with_the_cell_problem(pe, st, beta, flow, rtol, expected):
    found = simulate(pe, st, beta, flow, rtol=rtol)
    assert 0 < found.error <= rtol * found.value
    assert found.value == pytest.approx(expected, abs=2 * found.error)
    assert found.error == math.hypot(found.sampling_error, found.step_error, found.lag_error)


@pytest.mark.parametrize(
    ("pe", "st", "beta", "rtol", "expected"),
    [  # Fourier modes and Hermite polynomials, at two resolutions.
        (1000, 0.1, 0, 0.03, 0.252372),
        pytest.param(100, 0.1, 2, 0.08, 0.00209789131, marks=SLOW),
        (100, 0.1, 1, 0.02, 0.106877712),
        (10, 1, 0, 0.02, 0.863412),
    ],
)
def test_langevin_particles_agree_with_their_own_cell_problem(pe, st, beta, rtol, expected):
    found = simulate(pe, st, beta, dynamics="langevin", rtol=rtol)
    assert found.value == pytest.approx(expected, abs=2 * found.error)


@pytest.mark.parametrize(
    ("pe", "st", "beta", "settling", "dynamics", "tensor", "drift"),
    [  # D_xx, D_xy and D_yy by Fourier–Galerkin, with Hermite polynomials in the velocity for the Langevin model.
        (100, 0, 0, (0, -0.1), "brownian", (0.076241031, 0, 0.39691568), (0, -0.1)),
        pytest.param(1000, 0, 0, (0, -0.03), "brownian", (0.023921687, 0, 0.32966403), (0, -0.03), marks=SLOW),
        (100, 0.05, 0, (0, -0.5), "brownian", (0.030645649, 0, 1.5293948), (0, -0.61501683)),
        (100, 0.05, 0, (0.06, -0.08), "brownian", (0.23441614, -0.10487173, 0.31041849), (0.10983546, -0.14736702)),
        (100, 0.1, 0, (0, -0.1), "langevin", (0.1942617, 0, 0.36484992), (0, -0.24451549)),
        pytest.param(1000, 0.005, 0, (0, -0.03), "brownian", (0.0455238, 0, 0.3469991), (0, -0.05723977), marks=SLOW),
        pytest.param(1000, 0.003, 2, (0, 0.03), "brownian", (0.0110632, 0, 0.1981602), (0, 0.01384827), marks=SLOW),
    ],
)
def test_settling_particles_have_the_tensor_and_drift_of_the_cell_problem(
    pe, st, beta, settling, dynamics, tensor, drift
):
    found, (xx, xy, yy) = simulate(pe, st, beta, settling=settling, dynamics=dynamics, rtol=0.05), tensor
    assert np.all(np.abs(np.subtract(found.tensor, [[xx, xy], [xy, yy]])) <= 2 * np.array(found.tensor_error))
    assert np.all(np.abs(np.subtract(found.drift, drift)) <= 2 * np.array(found.drift_error))
    assert np.all(np.diag(found.tensor_error) <= 0.05 * np.diag(found.tensor))
    assert max(found.drift_error) < 0.03 * math.hypot(*drift)
    assert (found.value, found.error) == (found.tensor[0][0], found.tensor_error[0][0])


@pytest.mark.parametrize(
    ("pe", "st", "flow", "expected"),
    [  # Fourier–Galerkin, and Taylor's 1/Pe + Pe/2 along a shear flow.
        (100, 0.05, "sin x sin y + 0.3 cos x cos y", [[1.84087061, 1.80304323], [1.80304323, 1.84087061]]),
        (100, 0.02, "sin x sin 2y", [[0.223761, 0], [0, 0.129277]]),
        (5, 0, "sin x", [[0.2, 0], [0, 2.7]]),
    ],
)
def test_the_whole_tensor_is_measured_in_a_flow_that_is_not_isotropic(pe, st, flow, expected):
    found = simulate(pe, st, 0, flow, rtol=0.04)
    assert np.all(np.abs(np.subtract(found.tensor, expected)) <= 2 * np.array(found.tensor_error))
    assert np.max(found.tensor_error) < 0.2 * np.max(expected)


def test_taylor_dispersion_makes_the_lag_grow_past_the_time_of_diffusion():
    found = simulate(50, 0.05, 0, "sin y", rtol=0.03)
    assert found.value == pytest.approx(1 / 50 + 50 / 2, abs=2 * found.error)
    assert found.lag > 3 * 50


@pytest.mark.parametrize(("st", "dynamics"), [(0, "brownian"), (3, "langevin")])
def test_across_a_shear_flow_particles_diffuse_freely(st, dynamics):
    found = simulate(5, st, 0, "sin x", dynamics=dynamics, rtol=0.03)
    assert found.value == pytest.approx(1 / 5, abs=2 * found.error)


def test_a_mean_drift_is_not_mistaken_for_diffusion():
    model, plan = read_model(1, 0, 0, "sin x", "brownian"), Plan(blocks=4, step=0.5, window=4, clock=800, look=200)
    blocks = scattered(4, seed=0)
    for index, steps in enumerate(map(steps_per_tick, range(4))):
        uniform_stream = np.array([[0, 0, 0.5, 0.6 / steps, 0]])
        stepper = scheme(model, 1 / steps)._replace(shears=uniform_stream)
        blocks[index] = advanced(blocks[index : index + 1], stepper, -32 * steps, 800 * steps, 4 * steps)[0]
    found = estimate(model, plan, blocks)  # Left in, the drift would add 4.3.
    assert found.value == pytest.approx(1, abs=2 * found.error)
    assert found.error < 0.1


def test_a_step_that_is_too_long_is_noticed_and_shortened(monkeypatch):
    def careless(model, rtol):
        return control.fresh_plan(model, 16, 1.2, 60, spent=0)

    monkeypatch.setattr(run, "first_plan", careless)
    found = simulate(100, rtol=0.01)
    assert found.step <= 0.6
    assert found.value == pytest.approx(0.1069345967, abs=2 * found.error)


def test_an_estimate_that_is_still_moving_starts_a_new_tally():
    model = read_model(100, 0, 0, None, "brownian")
    plan, nothing = first_plan(model, 0.01), Measured(0, 1e-5)
    found = Estimate(Measured(0.1, 1e-4), nothing, nothing, nothing, may_remember=False)
    assert control.next_plan(model, 0.01, replace(plan, earlier=(0.1003, 2e-4)), found) is None
    restarted = control.next_plan(model, 0.01, replace(plan, earlier=(0.102, 2e-4)), found)
    assert restarted.clock < 0
    assert restarted.lag == pytest.approx(2 * plan.lag)


def test_a_run_that_can_just_finish_is_given_the_rest_of_the_budget_and_no_more():
    model, nothing = read_model(100, 0, 0, None, "brownian"), Measured(0, 1e-5)
    plan = Plan(blocks=16, step=0.35, window=100, clock=13_000_000, look=130_000)
    plan = replace(plan, spent=plan.clock * plan.tick_cost)
    found = Estimate(Measured(0.1, 5.1e-4), nothing, nothing, nothing, may_remember=False)
    following = control.next_plan(model, 0.01, plan, found)
    assert 0.999 * BUDGET < plan.spent + following.ticks_to_look * plan.tick_cost <= BUDGET
    with pytest.raises(AccuracyError, match="converges too slowly"):
        control.next_plan(model, 0.01, replace(plan, spent=int(BUDGET)), found)


def test_the_answer_depends_on_the_seed_and_not_on_the_threads():
    one, three, other = (simulate(10, 0.1, 0, rtol=0.02, seed=s, threads=n) for s, n in ((5, 1), (5, 3), (6, 1)))
    assert one == three
    assert one.value != other.value


def test_progress_shows_the_running_estimate():
    seen = []
    found = simulate(30, rtol=0.03, progress=seen.append)
    assert math.isnan(seen[0].value)
    assert seen[-1].value == found.value
    assert all(0 < running.fraction_done <= 1 for running in seen)


def test_memory_does_not_grow_with_simulated_time():
    block, stepper = scattered(1, seed=0), scheme(read_model(10, 0, 0, None, "brownian"), 0.1)
    peaks = []
    for steps in (10, 10, 10**5):
        tracemalloc.start()
        advanced(block, stepper, 0, steps, window=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        pytest.param((1000, 0.1, 2), "too rare", marks=SLOW),
        ((30, 0.5, 3, "sin x sin 2y"), "too rare"),
        ((1e9, 0.1, 2), "too many steps"),
    ],
)
def test_a_hopeless_run_stops_and_says_why(arguments, cause):
    with pytest.raises(AccuracyError, match=f"{cause}.*budget of 5e\\+10 particle-steps"):
        simulate(*arguments)


def test_a_refusal_is_foreseen_without_a_run():
    assert simulation_refusal(1000, 0.01, 2, rtol=0.1) is None
    assert simulation_refusal(1e5, 0.1, 0, dynamics="langevin") is None
    assert "too rare" in simulation_refusal(1000, 0.1, 2)
    assert "too rare" in simulation_refusal(1e8)
    assert "too many steps" in simulation_refusal(1e7, settling=(0, -1))
    assert "Pe must" in simulation_refusal(1e13)


@pytest.mark.parametrize(
    ("name", "values", "named"),
    [
        ("pe", [0, -1, math.nan, math.inf, 1e13, "many"], "Pe"),
        ("st", [-0.1, math.nan, 1e13], "St"),
        ("beta", [-0.1, 3.1, math.nan], "beta"),
        ("rtol", [0, 1e-5, 1, math.nan], "rtol"),
        ("seed", [-1, 0.5, 2**64], "seed"),
        ("threads", [0, 1.5, 10**6], "threads"),
        ("dynamics", ["euler"], "dynamics"),
        ("settling", [0.1, (0, 1, 2), (0, math.nan), (0, 1e7), "down", None], "settling"),
        ("flow", ["1e20 sin x", "1/(1.3 + sin x sin y)"], "flow"),
    ],
)
def test_bad_input_is_refused_by_name(name, values, named):
    for value in values:
        with pytest.raises(InputError, match=named):
            simulate(**{"pe": 10, name: value})


def test_paths_start_where_asked_and_do_not_depend_on_threads_or_sampling():
    start = np.random.default_rng(0).uniform(0, np.pi, (300, 2))
    common = {"start": start, "duration": 8, "step": 0.125, "dynamics": "langevin"}
    paths, cloud = trajectories(100, 0.1, 0, samples=16, threads=1, **common), trajectories(100, 0.1, 0, **common)
    assert paths.shape == (17, 300, 2)
    assert np.array_equal(paths[0], start)
    assert paths[-1] == pytest.approx(cloud[-1], abs=1e-12)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"start": [1, 2, 3]}, "start"),
        ({"start": [[0, math.nan]]}, "start"),
        ({"start": "here"}, "start"),
        ({"duration": 0}, "duration"),
        ({"step": -1}, "step"),
        ({"samples": 10**9}, "samples"),
        ({"duration": 1e30}, "budget"),
    ],
)
def test_bad_requests_for_paths_are_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        trajectories(10, **{"start": [0, 0], "duration": 1, **changes})
