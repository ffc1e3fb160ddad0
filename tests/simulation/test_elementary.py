"""The inlined sine, logarithm and random numbers, in loops compiled as the kernel's are."""

import mpmath
import numba
import numpy as np
import pytest
from scipy import stats

from numerics.simulation.elementary import direction, log, random_word, sin_pi, squared_radius
from numerics.simulation.kernel import advanced
from numerics.simulation.particles import LANES, scattered
from numerics.simulation.scheme import Scheme

NO_WAVES = np.empty((0, 5))
FREE = Scheme(NO_WAVES, NO_WAVES, NO_WAVES, 1.0, (0.0, 0.0, 0.0, 0.0), False)


def vectorised(function, arguments):
    @numba.njit(fastmath={"contract"})
    def loop(arguments, results):
        for i in range(len(arguments)):
            results[i] = function(arguments[i])

    results = np.empty(len(arguments))
    loop(arguments, results)
    return results


def test_the_sine_keeps_its_accuracy_far_from_the_origin():
    rng = np.random.default_rng(0)
    angles = np.concatenate([np.arange(-8, 9) / 2, *(rng.uniform(-size, size, 1000) for size in (2, 1e4, 1e12))])
    exact = [float(mpmath.sinpi(angle)) for angle in angles]
    assert np.abs(vectorised(sin_pi, angles) - exact).max() < 2e-13


def test_the_logarithm_keeps_its_relative_accuracy_near_one_and_in_the_tail():
    powers = 2.0 ** -np.arange(1, 42)
    numbers = np.concatenate([powers, 1 - powers, powers * np.sqrt(2), np.random.default_rng(0).random(10**5)])
    assert np.abs(vectorised(log, numbers) / np.log(numbers) - 1).max() < 2e-13


def test_the_generator_is_xoshiro256_plus_plus():
    def published(s):
        def rotated(word, places):
            return (word << places | word >> 64 - places) % 2**64

        while True:
            yield (rotated((s[0] + s[3]) % 2**64, 23) + s[0]) % 2**64
            t = (s[1] << 17) % 2**64
            s[2] ^= s[0]
            s[3] ^= s[1]
            s[1] ^= s[2]
            s[0] ^= s[3]
            s[2] ^= t
            s[3] = rotated(s[3], 45)

    state, expected = np.array([[1], [2], [3], [4]], np.uint64), published([1, 2, 3, 4])
    assert [random_word(state, 0) for _ in range(200)] == [next(expected) for _ in range(200)]


@pytest.mark.parametrize("top", [0, 1, 1000, 2**39, 2**40 - 1])
def test_the_radius_is_the_exact_quantile_even_at_the_ends(top):
    expected = stats.chi2(2).isf((top + 0.5) / 2**40)
    assert squared_radius(np.uint64(top << 24 | 0xABCDEF)) == pytest.approx(expected, rel=1e-12, abs=0)


def test_directions_are_evenly_spaced_unit_vectors():
    words = range(2**15, 2**24, 2**16)  # The middle of each run, since the second half turn mirrors the first.
    vectors = np.array([complex(*direction(np.uint64(word | 0xFEDCBA << 40))) for word in words])
    assert np.abs(np.abs(vectors) - 1).max() < 2e-13
    gaps = np.diff(np.sort(np.angle(vectors)))
    assert np.abs(gaps - 2 * np.pi / len(words)).max() < 1e-6


@pytest.fixture(scope="module")
def normals():
    """Ten million increments of the kernel itself, with shape (steps, 2, lanes)."""
    block, positions = scattered(1, seed=0), []
    for _ in range(5000):  # Windows of one step leave the last eight positions in the history.
        block = advanced(block, FREE, -1, 7, window=1)
        positions.append(block["history"][0])
    return np.diff(np.concatenate(positions), axis=0)


def test_increments_are_normal_out_to_the_tails(normals):
    edges = np.array([-np.inf, *np.linspace(-4.75, 4.75, 39), np.inf])
    counts, _ = np.histogram(normals, edges)
    expected = normals.size * np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    beyond = np.count_nonzero(np.abs(normals) > 4)
    assert stats.binomtest(beyond, normals.size, 2 * stats.norm.sf(4)).pvalue > 1e-4


@pytest.mark.parametrize("axis", [0, 1, 2], ids=["steps", "coordinates", "lanes"])
def test_neighbouring_increments_and_their_squares_are_uncorrelated(normals, axis):
    for values in (normals, (normals**2 - 1) / np.sqrt(2)):
        ordered = np.moveaxis(values, axis, 0)
        products = ordered[1:] * ordered[:-1]
        assert abs(products.mean()) < 4.5 / np.sqrt(products.size)


def test_no_two_particles_or_seeds_share_a_generator():
    generators = np.concatenate([scattered(8, seed)["generator"] for seed in range(4)])
    assert len(np.unique(generators)) == 4 * 8 * 4 * LANES
