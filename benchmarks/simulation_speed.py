"""Particle-steps a second on one core, in float64, beside plain Numba and diffrax; then the time to reach ±1%.

    python benchmarks/simulation_speed.py        (diffrax comes with the extra [benchmarks])

Plain Numba runs the same splitting, one particle at a time, with the library's sine. It is timed with the library's
normal numbers, and with our own generator and few-bit increments. diffrax runs ShARK, its scheme of weak order 2 for
additive noise. Rates are the best of nine turns, in CPU time, after compilation. Where the processor has AVX-512, our
kernel is measured again with it turned off.
"""

import math
import os
import time
from unittest import mock

import numba
import numpy as np
from numpy import uint64

from numerics.simulation import kernel, lanes, simulate
from numerics.simulation.elementary import matching_moments
from numerics.simulation.model import read_model
from numerics.simulation.particles import LANES, scattered
from numerics.simulation.scheme import scheme

PE, STEP = 1000.0, 0.1
INERTIA = {"passive": 0.0, "effective Brownian": 0.01}
LINEAR, NINTH = matching_moments()


def rates(*jobs):
    """Million particle-steps a second. The jobs take turns, so that a change in the machine's pace affects them all."""
    times = np.empty((10, len(jobs)))
    for turn, column in np.ndindex(times.shape):
        began = time.process_time()
        jobs[column][0]()
        times[turn, column] = time.process_time() - began
    return [particle_steps / 1e6 for _, particle_steps in jobs] / times[1:].min(axis=0)


def ours(inertia, dynamics="brownian", normal=False, steps=50_000):
    stepper = scheme(read_model(PE, inertia, 0, None, dynamics), STEP)._replace(has_normal_noise=normal)
    block = scattered(1, seed=0)
    return lambda: kernel.advanced(block, stepper, 0, steps, window=1000), LANES * steps


@numba.njit(fastmath=True, inline="always")
def few_bits(word):
    uniform = (np.int64(word & uint64(0xFFFF)) + 0.5) / 2**16 - 0.5
    return uniform * (LINEAR + NINTH * uniform**8)


@numba.njit(fastmath=True)
def plain_steps(points, state, inertia, normal, steps):
    deviation, pull = math.sqrt(2 * STEP / PE), inertia * STEP / 2
    a, b, c, d = state
    for point in points:
        x, y = point
        for _ in range(steps):
            move = STEP / 4 * math.sin(x - y)
            x, y = x + move, y + move
            move = STEP / 2 * math.sin(x + y)
            x, y = x + move, y - move
            move = STEP / 4 * math.sin(x - y)
            x, y = x + move, y + move
            if normal:
                dx, dy = deviation * np.random.standard_normal(), deviation * np.random.standard_normal()
            else:  # xoshiro256++
                word, e = ((a + d) << uint64(23) | (a + d) >> uint64(41)) + a, d ^ b
                a, b, c, d = a ^ e, b ^ c ^ a, c ^ a ^ b << uint64(17), e << uint64(45) | e >> uint64(19)
                dx, dy = deviation * few_bits(word), deviation * few_bits(word >> uint64(16))
            if inertia:
                fx, fy = -pull * math.sin(2 * x), -pull * math.sin(2 * y)
                dx += (fx - pull * math.sin(2 * (x + fx + dx))) / 2
                dy += (fy - pull * math.sin(2 * (y + fy + dy))) / 2
            x, y = x + dx, y + dy
        point[:] = x, y


def plain_numba(inertia, normal, particles=200, steps=2000):
    points, state = np.random.default_rng(0).uniform(0, 2 * np.pi, (particles, 2)), np.random.PCG64(0).random_raw(4)
    return lambda: plain_steps(points, state, inertia, normal, steps), particles * steps


def shark(inertia, particles=2000, steps=100):
    import diffrax
    import jax
    import jax.numpy as jnp
    import lineax

    jax.config.update("jax_enable_x64", True)

    def drift(t, point, args):
        x, y = point
        velocity = jnp.stack([jnp.sin(x) * jnp.cos(y), -jnp.cos(x) * jnp.sin(y)])
        return velocity - inertia / 2 * jnp.sin(2 * point) if inertia else velocity

    def noise(t, point, args):
        return lineax.DiagonalLinearOperator(jnp.full_like(point, math.sqrt(2 / PE)))

    @jax.jit
    def solve(points):
        path = diffrax.UnsafeBrownianPath(points.shape, jax.random.key(0), levy_area=diffrax.SpaceTimeLevyArea)
        terms = diffrax.MultiTerm(diffrax.ODETerm(drift), diffrax.ControlTerm(noise, path))
        options = {"max_steps": steps + 1, "adjoint": diffrax.ForwardMode()}
        return diffrax.diffeqsolve(terms, diffrax.ShARK(), 0, steps * STEP, STEP, points, **options).ys

    points = jnp.asarray(np.random.default_rng(0).uniform(0, 2 * np.pi, (2, particles)))
    return lambda: solve(points).block_until_ready(), particles * steps


def table(suffix, peers):
    kernel.compiled.cache_clear()
    for name, inertia in INERTIA.items():
        found = rates(ours(inertia), ours(inertia, normal=True), *peers[name])
        print(f"{name + suffix:<32}", *(f"{rate:11.1f}" for rate in [*found, found[0] / max(found[2:])]), flush=True)


def main():
    if hasattr(os, "sched_setaffinity"):  # So that JAX, too, has one core.
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {min(cores)})
    peers = {name: [plain_numba(st, False), plain_numba(st, True), shark(st)] for name, st in INERTIA.items()}
    print(f"{'million particle-steps a second':<32}", *(f"{name:>11}" for name in ("this", "", "plain Numba")))
    print(" " * 32, *(f"{name:>11}" for name in ("few bits", "normal", "few bits", "normal", "diffrax", "ratio")))
    table("", peers)
    print(f"{'Langevin':<32} {rates(ours(0.1, 'langevin'))[0]:11.1f}")
    if "+avx512f" in lanes.processor()[1]:
        with mock.patch.object(lanes, "processor", lambda: ("haswell", "")):
            table(", no AVX-512", peers)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)

    print("\nD to ±1% at Pe = 1000, all cores, compilation included")
    for name, st, dynamics in (("α = 10", 0.01, "brownian"), ("Langevin, St = 0.1", 0.1, "langevin")):
        kernel.compiled.cache_clear()
        wall, cpu = time.perf_counter(), time.process_time()
        found = simulate(PE, st, 0, dynamics=dynamics)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"{name:<22}{found.value:.5f} ± {found.error:.5f}  {wall:5.1f} s  ({cpu:.1f} s of CPU)", flush=True)


if __name__ == "__main__":
    main()
