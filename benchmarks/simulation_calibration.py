"""How often the simulations' 95% intervals cover the truth, over 200 seeds. About 13 minutes of CPU.

    python benchmarks/simulation_calibration.py [SEEDS] [diffusivity|tensor|cloud ...]

A calibrated interval covers it 92% to 99% of the time in 200 seeds. The truth is the solution of the cell problem, of
the Langevin model's own cell problem, or of the equations for the moments of the displacement. The bias is the mean
error of D_xx, or of the last variance along x, with its standard error.
"""

import sys

import numpy as np
from scipy import fft
from scipy.integrate import solve_ivp

from numerics.cell import solve_cell
from numerics.kramers import solve_kramers
from numerics.simulation import simulate, spread

STILL = (0, 0)
# Pe, St, β, settling, dynamics, rtol.
DIFFUSIVITY = (
    (1000, 0, 1, STILL, "brownian", 0.03),
    (1000, 0.01, 0, STILL, "brownian", 0.02),
    (100, 0.1, 2, STILL, "brownian", 0.05),
    (100, 0.1, 2, STILL, "langevin", 0.1),
)
TENSOR = (
    (100, 0, 1, (0, -0.1), "brownian", 0.05),
    (100, 0.05, 0, (0.06, -0.08), "brownian", 0.03),
    (100, 0.03, 2, (0, 0.1), "brownian", 0.1),
    (100, 0.1, 0, (0, -0.1), "langevin", 0.05),
)
CLOUD = (
    (100, 0.05, 0, (0.06, -0.08), "brownian", 0.03),
    (100, 0.05, 3, (0, 0.2), "brownian", 0.1),
    (500, 0, 1, STILL, "brownian", 0.05),
)
TIMES = (1, 10, 40)
POINTS = 96  # Along each side of the grid for the moments: three digits or more, up to Pe = 500.


def moments(pe, st, beta, settling, points=POINTS):
    """The mean and variance of the displacement in sin x sin y, with shape (2, times, 2), by a spectral method.

    For the generator L of (2.11) with velocity v, the first two moments along an axis, as functions of the starting
    point, obey m′ = L m + v and s′ = L s + 2 v m + (4 ∂m + 2)/Pe.
    """
    x, y = np.meshgrid(*[np.arange(points) * 2 * np.pi / points] * 2, indexing="ij")
    k = 1j * np.array(np.meshgrid(fft.fftfreq(points, 1 / points), fft.rfftfreq(points, 1 / points), indexing="ij"))

    def gradient(field):
        return fft.irfft2(k[:, None] * fft.rfft2(field))

    u, fall = np.array([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y)]), np.reshape(settling, (2, 1, 1))
    v = u + fall - st * (((1 - beta) * u + fall)[:, None] * gradient(u)).sum(axis=0)

    def rates(_, state):
        fields = state.reshape(4, points, points)
        slopes, diffused = gradient(fields), fft.irfft2((k**2).sum(axis=0) * fft.rfft2(fields)) / pe
        sources = np.concatenate([v, 2 * v * fields[:2] + (4 * slopes[[0, 1], [0, 1]] + 2) / pe])
        return ((v[:, None] * slopes).sum(axis=0) + diffused + sources).ravel()

    solved = solve_ivp(rates, (0, TIMES[-1]), np.zeros(4 * points**2), t_eval=TIMES, rtol=1e-5, atol=1e-7).y
    mean, square = solved.reshape(2, 2, -1, len(TIMES)).mean(axis=2).swapaxes(1, 2)
    return np.array([mean, square - mean**2])


def long_time(pe, st, beta, settling, dynamics, rtol, seeds):
    """The truth, the estimates and their errors, each ending with D_xx."""
    if dynamics == "langevin":
        exact = solve_kramers(pe, st, beta, settling=settling)
    else:
        exact = solve_cell(pe, st * pe * (1 - beta), settling=settling, st=st)
    runs = [simulate(pe, st, beta, settling=settling, dynamics=dynamics, rtol=rtol, seed=seed) for seed in range(seeds)]

    def entries(drift, tensor):
        return [*drift, tensor[0][1], tensor[1][1], tensor[0][0]]

    found, errors = zip(
        *((entries(r.drift, r.tensor), entries(r.drift_error, r.tensor_error)) for r in runs), strict=True
    )
    return entries(exact.drift, exact.tensor), found, errors


def cloud(pe, st, beta, settling, dynamics, rtol, seeds):
    """The same for the means along y and the variances along x, at each time."""
    mean, variance = moments(pe, st, beta, settling)
    runs = [spread(pe, st, beta, times=TIMES, settling=settling, rtol=rtol, seed=seed) for seed in range(seeds)]
    found = [[*run.mean[:, 1], *run.variance[:, 0]] for run in runs]
    errors = [[*run.mean_error[:, 1], *run.variance_error[:, 0]] for run in runs]
    return [*mean[:, 1], *variance[:, 0]], found, errors


LONG_TIME = ("c_x", "c_y", "D_xy", "D_yy", "D_xx")
STUDIES = {
    "diffusivity": (long_time, DIFFUSIVITY, LONG_TIME),
    "tensor": (long_time, TENSOR, LONG_TIME),
    "cloud": (cloud, CLOUD, [f"{name}({time})" for name in ("mean", "var") for time in TIMES]),
}


def main(seeds=200, *names):
    for name in names or STUDIES:
        study, settings, columns = STUDIES[name]
        print(f"{'Pe, St, β, settling, dynamics, rtol':<48}", *(f"{column:>8}" for column in columns), "  bias")
        for setting in settings:
            truth, found, errors = map(np.array, study(*setting, int(seeds)))
            covered, misses = np.mean(np.abs(found - truth) <= errors, axis=0), found[:, -1] / truth[-1] - 1
            bias = f"{misses.mean():+.2%} ± {misses.std(ddof=1) / np.sqrt(len(misses)):.2%}"
            print(f"{', '.join(map(str, setting)):<48}", *(f"{share:8.1%}" for share in covered), " ", bias, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
