"""The spread of a cloud against exact and computed moments. A value may miss by twice its 95% half-width."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from numerics.errors import AccuracyError, InputError
from numerics.simulation import cloud, longest_time, spread
from numerics.simulation.model import read_model
from numerics.simulation.seeding import Seeding


def assert_agrees(found, mean, variance, rtol):
    assert np.all(np.abs(found.mean - mean) <= 2 * found.mean_error)
    assert np.all(np.abs(found.variance - variance) <= 2 * found.variance_error)
    assert np.all(found.variance_error <= rtol * found.variance)


@pytest.mark.parametrize(
    ("st", "beta", "settling", "mean", "variance"),
    [  # `moments` of benchmarks/simulation_calibration.py, on grids of 48² and 64² points, which agree to 0.03%.
        (0.05, 0, (0.06, -0.08), [[0.7134, -0.9487], [3.688, -4.936]], [[3.843, 4.345], [17.20, 21.99]]),
        (0.05, 3, (0, 0.2), [[0, 1.4643], [0, 2.9614]], [[1.591, 5.797], [2.604, 26.01]]),
    ],
)
def test_a_settling_cloud_obeys_the_equations_of_its_moments(st, beta, settling, mean, variance):
    assert_agrees(spread(100, st, beta, times=[10, 40], settling=settling, rtol=0.03), mean, variance, 0.03)


@pytest.mark.parametrize("pe", [0.1, 20, 1e10, 1e16])
def test_a_shear_flow_gives_taylors_variance_at_every_time(pe):
    t = np.array([0.01, 1, 30])
    z = t / pe
    sheared = t**2 * np.where(z < 1e-6, 1 / 2, (z + np.expm1(-z)) / z**2)
    found = spread(pe, flow="sin y", times=t[: 2 if pe < 1 else 3], rtol=0.05)
    assert_agrees(found, 0, np.column_stack([2 * z + sheared, 2 * z])[: len(found.time)], 0.05)


def test_a_langevin_cloud_starts_at_its_terminal_velocity_and_spreads_as_ornstein_and_uhlenbeck_found():
    pe, st, t = 7, 2, np.array([0.5, 8])
    found = spread(pe, st, 0, "sin y", times=t, settling=(0, -0.4), dynamics="langevin", rtol=0.05)
    free = 2 / pe * (t + 2 * st * np.expm1(-t / st) - st / 2 * np.expm1(-2 * t / st))
    assert np.all(np.abs(found.variance[:, 1] - free) <= 2 * found.variance_error[:, 1])
    assert np.all(np.abs(found.mean[:, 1] + 0.4 * t) <= 2 * found.mean_error[:, 1])


def test_at_huge_pe_the_cloud_is_that_of_closed_orbits_and_costs_no_more():
    def velocity(_, state):
        x, y = state.reshape(2, -1)
        return np.concatenate([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y)])

    start = np.ravel(np.meshgrid(*[(np.arange(60) + 0.5) * np.pi / 60] * 2))
    ends = solve_ivp(velocity, (0, 12), start, "DOP853", t_eval=[3, 12], rtol=1e-7, atol=1e-9).y
    found = spread(1e10, times=[3, 12], rtol=0.03)
    assert_agrees(found, 0, np.mean((ends.T - start) ** 2, axis=1, keepdims=True), 0.03)
    assert found.particle_steps <= 2 * spread(100, times=[3, 12], rtol=0.03).particle_steps


def test_no_particle_leaks_from_its_cell_in_a_long_time_without_diffusion():
    """Once phases are mixed, the variance is twice that of x about the centre of a quarter-cell."""
    found = spread(1e16, times=1000, rtol=0.1)
    assert np.all(np.abs(found.variance - math.pi**2 / 6) <= 2 * found.variance_error)


def test_weighted_starting_points_crowd_the_separatrix_and_stand_for_an_even_cloud():
    seeding = Seeding.of(read_model(1e10, 0, 0, None, "brownian"), 300)
    points, weights = seeding.draw(20_000, np.random.default_rng(0))
    psi = np.sin(points).prod(axis=1)
    assert np.mean(np.abs(psi) < 0.01) > 0.3
    assert np.average(psi**2, weights=weights) == pytest.approx(1 / 4, rel=0.1)


@pytest.mark.slow
def test_a_step_that_is_too_long_is_noticed_and_shortened(monkeypatch):
    monkeypatch.setattr(cloud, "_first_step", lambda model, rtol: 1.0)
    found = spread(100, 0.05, 0, times=40, settling=(0.06, -0.08), rtol=0.03)
    assert found.step <= 0.5
    assert_agrees(found, [[3.688, -4.936]], [[17.20, 21.99]], 0.03)


def test_times_are_sorted_and_the_answer_depends_on_the_seed_and_not_on_the_threads():
    seen, options = [], {"times": [2, 0, 1, 2], "rtol": 0.1}
    one, three = spread(50, **options, threads=1), spread(50, **options, threads=3, progress=seen.append)
    assert one.time.tolist() == [0, 1, 2]
    assert not one.variance[0].any()
    assert np.array_equal(one.variance, three.variance)
    assert not np.array_equal(one.variance, spread(50, **options, seed=1).variance)
    assert seen[-1] == 1


def test_a_time_past_the_limit_is_refused_at_once():
    longest = longest_time(1e10)
    assert 1e5 < longest < longest_time(1e10, rtol=0.05)
    with pytest.raises(AccuracyError, match="too long to simulate"):
        spread(1e10, times=1.01 * longest, progress=pytest.fail)


@pytest.mark.parametrize("times", [0, -1, [0, -1, 2], [], [[1, 2]], math.nan, math.inf, "soon", range(1, 2000), 1e-28])
def test_bad_times_are_refused_by_name(times):
    with pytest.raises(InputError, match="time"):
        spread(1e6, times=times, rtol=0.1)
