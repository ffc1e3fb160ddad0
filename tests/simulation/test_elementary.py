"""The inlined sine, logarithm and random numbers, compiled as the kernel is."""

import itertools
from functools import cache

import mpmath
import numpy as np
import pytest
from scipy import stats

from numerics.simulation.elementary import cheap_increment, log, normal_pair, random_word, reduced, sin_pi_reduced
from numerics.simulation.kernel import advanced
from numerics.simulation.lanes import WIDTH, Compiled
from numerics.simulation.particles import LANES, scattered
from numerics.simulation.scheme import Scheme
from numerics.simulation.waves import NO_WAVES

FREE = Scheme(NO_WAVES, NO_WAVES, NO_WAVES, 1.0, (0.0, 0.0, 0.0, 0.0), False)


def vectorised(function, arguments):
    """The function of each float, or of the float that has the bits of each word."""

    def loop(items, count):
        def apply(index):
            items[index * WIDTH] = function(items[index * WIDTH])

        count.times(apply)

    items = np.resize(arguments, len(arguments) + WIDTH).view(float)
    Compiled(loop, arrays=1, integers=1)([items], [len(items) // WIDTH])
    return items[: len(arguments)]


def test_the_sine_keeps_its_accuracy_far_from_the_origin():
    rng = np.random.default_rng(0)
    angles = np.concatenate([np.arange(-8, 9) / 2, *(rng.uniform(-size, size, 1000) for size in (2, 1e4, 1e12))])
    exact = [float(mpmath.sinpi(angle)) for angle in angles]
    assert np.abs(vectorised(lambda angle: sin_pi_reduced(reduced(angle)), angles) - exact).max() < 2e-13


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

    def twentieth(first):
        state = [first.bits(), *(first.bits().like(word) for word in (2, 3, 4))]
        for _ in range(20):
            word, state = random_word(*state)
        return word

    firsts = [1, 2**63, 2**64 - 1]
    expected = [list(itertools.islice(published([first, 2, 3, 4]), 20))[-1] for first in firsts]
    assert vectorised(twentieth, np.array(firsts, np.uint64)).view(np.uint64).tolist() == expected


def pairs(words):
    x, y = (vectorised(lambda word, n=n: normal_pair(word.bits())[n], np.array(words, np.uint64)) for n in range(2))
    return x + 1j * y


def test_the_radius_of_a_normal_pair_is_the_exact_quantile_even_at_the_ends():
    tops = [0, 1, 1000, 2**39, 2**40 - 1]
    expected = stats.chi2(2).isf((np.array(tops) + 0.5) / 2**40)
    assert np.abs(pairs([top << 24 | 0xABCDEF for top in tops])) ** 2 == pytest.approx(expected, rel=1e-12, abs=0)


def test_the_directions_of_normal_pairs_are_evenly_spaced():
    gaps = np.diff(np.sort(np.angle(pairs([word | 0xFEDCBA << 40 for word in range(0, 2**24, 2**16)]))))
    assert np.abs(gaps - 2 * np.pi / 2**8).max() < 1e-12


@pytest.mark.parametrize("quarter", range(4))
def test_a_cheap_increment_has_five_normal_moments_and_reads_only_its_own_bits(quarter):
    own = np.arange(2**16, dtype=np.uint64) << np.uint64(16 * quarter)
    others = np.random.PCG64(0).random_raw(2**16) & ~own[-1]
    values, same = np.split(vectorised(lambda word: cheap_increment(word.bits(), quarter), np.r_[own, own | others]), 2)
    assert [np.mean(values**order) for order in range(1, 6)] == pytest.approx([0, 1, 0, 3, 0], abs=1e-11)
    assert np.array_equal(values, same)


@cache
def increments(normal):
    """Five million increments of the kernel itself, with shape (steps, 2, particles)."""
    blocks, positions = scattered(8, seed=0), []
    for _ in range(300):  # Windows of one step leave the last eight positions in the history.
        blocks = advanced(blocks, FREE._replace(has_normal_noise=normal), -1, 7, window=1)
        positions.append(np.concatenate(list(blocks["history"]), axis=2))
    return np.diff(np.concatenate(positions), axis=0)


def test_normal_increments_are_normal_out_to_the_tails():
    normals, edges = increments(True), np.array([-np.inf, *np.linspace(-4.5, 4.5, 37), np.inf])
    counts, _ = np.histogram(normals, edges)
    expected = normals.size * np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    beyond = np.count_nonzero(np.abs(normals) > 4)
    assert stats.binomtest(beyond, normals.size, 2 * stats.norm.sf(4)).pvalue > 1e-4


@pytest.mark.parametrize("axis", [0, 1, 2], ids=["steps", "coordinates", "lanes"])
@pytest.mark.parametrize("normal", [True, False], ids=["normal", "cheap"])
def test_neighbouring_increments_and_their_squares_are_uncorrelated(normal, axis):
    for values in (increments(normal), (increments(normal) ** 2 - 1) / np.sqrt(2)):
        ordered = np.moveaxis(values, axis, 0)
        products = ordered[1:] * ordered[:-1]
        assert abs(products.mean()) < 4.5 / np.sqrt(products.size)


def test_no_two_particles_or_seeds_share_a_generator():
    generators = np.concatenate([scattered(8, seed)["generator"] for seed in range(4)])
    assert len(np.unique(generators)) == 4 * 8 * 4 * LANES
