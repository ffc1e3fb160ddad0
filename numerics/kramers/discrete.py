"""The Langevin model's cell problem at one resolution.

The density solves 𝓛ᵀρ = 0 with mass 1, the drift is c = ⟨ρ V⟩, the corrector solves −𝓛χ = V − c, and D is the
symmetric part of ⟨ρ (V − c) ⊗ χ⟩. That is the curvature of a Galerkin eigenvalue, so its error is the product of the
errors of two fields. Each field is found by GMRES, preconditioned by an approximate block LU in the degree.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from numerics.cell.axis import Array
from numerics.cell.grid import Domain
from numerics.kramers.generator import AXES, Block, Field, Generator, Link, Space, add, links
from numerics.kramers.waves import Waves

_MAX_CYCLES = 8
MAX_WORK = 3e7  # unknowns times iterations for one field, after which no cycle of GMRES begins
_FLOOR = 4e-16  # the relative residual that rounding allows


@dataclass(frozen=True, eq=False)
class Truncation:
    """The answer at one resolution, and its fields."""

    waves: Waves
    degree: int
    density: Field
    correctors: dict[int, Field]
    tensor: Array
    drift: Array
    cancellation: float  # the relative change in D that a unit relative change in a field may cause
    residual: float  # the largest relative error that GMRES left in a field
    work: int  # unknowns times iterations, summed over the fields

    @property
    def unsolved(self) -> float:
        """The relative error in D that rounding and GMRES may have left."""
        return self.cancellation * max(self.residual, _FLOOR)


def krylov_size(unknowns: int) -> int:
    """How many vectors GMRES may keep."""
    return min(max(int(3e7 / unknowns), 40), 200)


class System:
    """𝓛, or its transpose, on the fields of one parity."""

    def __init__(self, generator: Generator, space: Space, transposed: bool = False) -> None:
        self.generator, self.space, self.transposed = generator, space, transposed
        self.work = 0

        def between(sources: list[Block], targets: list[Block]) -> list[Link]:
            if transposed:
                return [link.transposed() for link in links(generator.terms, targets, sources)]
            return links(generator.terms, sources, targets)

        self.links = between(space.wholes, space.wholes)
        neighbours = list(pairwise([[], *space.by_degree, []]))
        self.from_above = [between(above, blocks) for blocks, above in neighbours[1:]]
        self.from_below = [between(below, blocks) for below, blocks in neighbours[:-1]]

    def apply(self, vector: Array) -> Array:
        self.work += vector.size
        image = np.empty_like(vector)
        field, into = self.space.field(vector), self.space.field(image)
        for kind, degrees in self.space.degrees.items():
            np.multiply(field[kind], -degrees / self.generator.problem.st, out=into[kind])
        if self.space.by_degree[0][0].kind == 0:
            image[0] = -self.generator.pin * vector[0]
        add(self.links, field, into)
        return image

    def precondition(self, vector: Array) -> Array:
        """Eliminate from the highest degree down, and substitute back up."""
        # Sums are kept with the opposite sign, so that every step adds.
        solution, sums = np.empty_like(vector), -vector
        field, into = self.space.field(solution), self.space.field(sums)
        degrees = range(len(self.space.by_degree))
        for incoming, order in ((self.from_above, degrees[::-1]), (self.from_below, degrees[1:])):
            for degree in order:
                add(incoming[degree], field, into)
                for block in self.space.by_degree[degree]:
                    factors = self.generator.factors(degree, block.kind)
                    block.of(field)[:] = factors.solve(-block.of(into), "T" if self.transposed else "N")
        return solution

    def solve(self, source: Array, guess: Array, tolerance: float) -> tuple[Array, float]:
        """The solution, and its preconditioned residual over its size."""
        operator = LinearOperator((self.space.size,) * 2, lambda v: self.precondition(self.apply(v)), dtype=float)
        restart = krylov_size(self.space.size)
        solution, earlier = guess if guess.any() else self.precondition(source), np.inf
        for cycle in range(_MAX_CYCLES + 1):
            residual = self.precondition(source - self.apply(solution))
            size, left = float(np.linalg.norm(solution)), float(np.linalg.norm(residual))
            if not max(tolerance, _FLOOR) * size < left < earlier / 2 or cycle == _MAX_CYCLES or self.work > MAX_WORK:
                break
            goal, earlier = max(tolerance, _FLOOR) * size / 2, left
            solution = solution + gmres(operator, residual, rtol=1e-11, atol=goal, restart=restart, maxiter=1)[0]
        return solution, left / size if left else 0.0


def solve_at(generator: Generator, degree: int, accuracy: float, near: Truncation | None = None) -> Truncation:
    """Solve well enough for D to have that relative accuracy. A solution at another resolution is the first guess."""
    problem, waves = generator.problem, generator.waves
    tolerance = accuracy / (near.cancellation if near else 1 + problem.pe**0.5)
    even = Space(waves, 0, degree)
    one = even.vector({0: np.ones((1, 1))})
    guess = even.vector(near.density if near else {})
    systems = [System(generator, even, transposed=True)]
    density, residual = systems[0].solve(-generator.pin * one, guess, tolerance)
    density /= density[0]

    isotropic = Domain.of(problem.flow, settles=problem.fall > 0).quarter_turn
    drift, fluxes, correctors, fields = np.zeros(2), {}, {}, {}
    for i in AXES[: 1 if isotropic else 2]:
        space = Space(waves, 1 << i, degree)
        velocity, fluxes[i] = np.zeros(space.size), np.zeros(space.size)
        times_velocity = links(generator.velocity[i], even.wholes, space.wholes)
        add(times_velocity, even.field(one), space.field(velocity))
        add(times_velocity, even.field(density), space.field(fluxes[i]))
        if not waves.symmetry.kind(1 << i):  # No mirror forbids a drift.
            drift[i] = fluxes[i][0]
            velocity -= drift[i] * one
            fluxes[i] -= drift[i] * density
        guess = space.vector(near.correctors[i] if near else {})
        systems.append(System(generator, space))
        correctors[i], left = systems[-1].solve(-velocity, guess, tolerance)
        fields[i], residual = space.field(correctors[i]), max(residual, left)

    tensor = np.diag([fluxes[i] @ correctors[i] for i in ((0, 0) if isotropic else AXES)])
    if waves.symmetry.kind(1) == waves.symmetry.kind(2):
        tensor[0, 1] = tensor[1, 0] = (fluxes[0] @ correctors[1] + fluxes[1] @ correctors[0]) / 2
    cancellation = max(_cancellation(fluxes[i], correctors[i]) for i in correctors)
    work = sum(system.work for system in systems)
    return Truncation(waves, degree, even.field(density), fields, tensor, drift, cancellation, residual, work)


def _cancellation(flux: Array, corrector: Array) -> float:
    return float(np.linalg.norm(flux) * np.linalg.norm(corrector) / abs(flux @ corrector))
