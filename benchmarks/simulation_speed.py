"""Particle-steps a second on one core, in float64, beside plain Numba and diffrax; then the time to reach ±1%.

    python benchmarks/simulation_speed.py        (diffrax comes with the extra [benchmarks])

Plain Numba runs the same splitting, one particle at a time, with the library's sine and normal numbers. diffrax runs
ShARK, its scheme of weak order 2 for additive noise. Rates are the best of five runs, in CPU time, after compilation.
Where the processor has AVX-512, Numba's two columns are measured again with it turned off.
"""

import math
import os
import subprocess
import sys
import time

import llvmlite.binding
import numba
import numpy as np

from numerics.simulation import simulate
from numerics.simulation.kernel import advanced
from numerics.simulation.model import read_model
from numerics.simulation.particles import LANES, scattered
from numerics.simulation.scheme import scheme

PE, STEP = 1000.0, 0.1
INERTIA = {"passive": 0.0, "effective Brownian": 0.01}


def rate(run, particle_steps):
    run()
    times = []
    for _ in range(5):
        began = time.process_time()
        run()
        times.append(time.process_time() - began)
    return particle_steps / min(times) / 1e6


def ours(inertia, dynamics="brownian", steps=100_000):
    stepper, block = scheme(read_model(PE, inertia, 0, None, dynamics), STEP), scattered(1, seed=0)
    return rate(lambda: advanced(block, stepper, 0, steps, window=1000), LANES * steps)


@numba.njit(fastmath=True)
def plain_steps(points, inertia, steps):
    deviation, pull = math.sqrt(2 * STEP / PE), inertia * STEP / 2
    for point in points:
        x, y = point
        for _ in range(steps):
            move = STEP / 4 * math.sin(x - y)
            x, y = x + move, y + move
            move = STEP / 2 * math.sin(x + y)
            x, y = x + move, y - move
            move = STEP / 4 * math.sin(x - y)
            x, y = x + move, y + move
            dx, dy = deviation * np.random.standard_normal(), deviation * np.random.standard_normal()
            if inertia:
                fx, fy = -pull * math.sin(2 * x), -pull * math.sin(2 * y)
                dx += (fx - pull * math.sin(2 * (x + fx + dx))) / 2
                dy += (fy - pull * math.sin(2 * (y + fy + dy))) / 2
            x, y = x + dx, y + dy
        point[:] = x, y


def plain_numba(inertia, particles=1000, steps=2000):
    points = np.random.default_rng(0).uniform(0, 2 * np.pi, (particles, 2))
    return rate(lambda: plain_steps(points, inertia, steps), particles * steps)


def shark(inertia, particles=2000, steps=500):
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
    return rate(lambda: solve(points).block_until_ready(), particles * steps)


def without_avx512():
    """The rates of this kernel and of plain Numba for each dynamics, or None if there is no AVX-512 to turn off."""
    features = llvmlite.binding.get_host_cpu_features()
    if not features.get("avx512f"):
        return None
    kept = ",".join(
        ("+" if on and not name.startswith(("avx512", "avx10", "evex")) else "-") + name
        for name, on in features.items()
    )
    command = [sys.executable, __file__, "--numba-only"]
    lines = subprocess.check_output(command, env=os.environ | {"NUMBA_CPU_FEATURES": kept}, text=True).splitlines()
    return [tuple(map(float, line.split())) for line in lines]


def row(name, this, plain, peer):
    print(f"{name:<32}{this:6.0f}{plain:13.1f}{peer:9.1f}{this / max(plain, peer):19.1f}", flush=True)


def main():
    if hasattr(os, "sched_setaffinity"):  # So that JAX, too, has one core.
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {min(cores)})
    print("million particle-steps a second, one core")
    print(f"{'dynamics':<32}{'this':>6}{'plain Numba':>13}{'diffrax':>9}{'ratio to the best':>19}")
    peers = {name: shark(inertia) for name, inertia in INERTIA.items()}
    for name, inertia in INERTIA.items():
        row(name, ours(inertia), plain_numba(inertia), peers[name])
    for name, rates in zip(INERTIA, without_avx512() or (), strict=False):
        row(f"{name}, no AVX-512", *rates, peers[name])
    print(f"{'Langevin':<32}{ours(0.1, 'langevin'):6.0f}")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)

    print("\nD to ±1% at Pe = 1000, all cores")
    for name, st, dynamics in (("α = 10", 0.01, "brownian"), ("Langevin, St = 0.1", 0.1, "langevin")):
        wall, cpu = time.perf_counter(), time.process_time()
        found = simulate(PE, st, 0, dynamics=dynamics)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"{name:<22}{found.value:.5f} ± {found.error:.5f}  {wall:5.1f} s  ({cpu:.1f} s of CPU)", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--numba-only"]:
        for inertia in INERTIA.values():
            print(ours(inertia), plain_numba(inertia))
    else:
        main()
