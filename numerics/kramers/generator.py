"""The generator of the Langevin model in Fourier modes and Hermite polynomials.

Write V = θu + W + σp, where σ² = w/(St Pe), with the share θ and the warmth w of `frame`. Then, exactly,

    𝓛 = (θu + W + σp)·∇ + (∇ₚ²/w − p·∇ₚ)/St + (f/σ − θ p·∇u)·∇ₚ,    f = (1 − θ)u/St + (β − θ²) u·∇u − θ W·∇u.

On Hermite polynomials that are orthonormal under the unit Gaussian in p, ∂/∂pᵢ is the lowering operator aᵢ, pᵢ is
aᵢ + aᵢᵀ, and ∇ₚ² − p·∇ₚ is minus the degree. Each term is thus a sparse matrix in position times a small one in
velocity, and their product is never formed. A density is held as its ratio to the Gaussian, so that the adjoint is the
transpose.

A field holds one array for each kind of Fourier mode. It has a row for each mode of that kind, and a column for each
polynomial that the field's parity pairs with it. Polynomials are in order of degree, and then of degree in p_x.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from numerics.cell.axis import Array
from numerics.cell.problem import Problem
from numerics.kramers.frame import Frame
from numerics.kramers.waves import Integers, Matrix, Series, Waves

Field = dict[int, Array]
AXES = (0, 1)
MAX_DEGREE = 28

# The degree of each polynomial in p_x and in p_y.
_POWERS = np.array([(in_x, n - in_x) for n in range(MAX_DEGREE + 1) for in_x in range(n + 1)])
_DEGREES = _POWERS.sum(axis=1)
_SHARED = (0, 1, 2, 3, 3, *[6] * 4, *[12] * 8, *[22] * 12)  # the degree whose factors each degree takes


def _lowering(axis: int) -> Matrix:
    """∂/∂p along one axis, indexed [polynomial before, polynomial after]."""
    before = np.flatnonzero(_POWERS[:, axis])
    after = before - _DEGREES[before] - (axis == 0)
    return Matrix((np.sqrt(_POWERS[before, axis]), (before, after)), (len(_POWERS),) * 2)


class Term(NamedTuple):
    """A matrix in position, for each kind of mode, times one in velocity that acts from the right."""

    in_position: dict[int, Matrix]
    in_velocity: Array


class Block(NamedTuple):
    """Neighbouring columns of a field."""

    kind: int
    columns: slice
    polynomials: Integers

    def of(self, field: Field) -> Array:
        return field[self.kind][:, self.columns]


class Link(NamedTuple):
    """What one term adds to the target: `in_position @ source @ in_velocity`."""

    target: Block
    source: Block
    in_position: sparse.sparray
    in_velocity: Array

    def transposed(self) -> "Link":
        return Link(self.source, self.target, self.in_position.T, self.in_velocity.T)


class Generator:
    """The terms of 𝓛 and of the velocity V on one set of Fourier modes, for any degree."""

    def __init__(self, problem: Problem, waves: Waves) -> None:
        self.problem, self.waves = problem, waves
        frame = Frame.of(problem)
        share, sigma = frame.share, (frame.warmth / (problem.st * problem.pe)) ** 0.5
        psi, one = Series.of(problem.flow), Series.constant(1)
        u = psi.derivative(1), psi.derivative(0) * -1
        carried = [u[i] * share + one * problem.settling[i] for i in AXES]
        inertia = problem.alpha / problem.pe / problem.st  # 1 − β
        along = [u[j] * (1 - share**2 - inertia) + one * (-share * problem.settling[j]) for j in AXES]
        drag = (1 - share) / problem.st
        force = [u[i] * drag + along[0] * u[i].derivative(0) + along[1] * u[i].derivative(1) for i in AXES]

        self._advection = waves.operator(0, *((carried[i], i) for i in AXES))
        self._drift = waves.operator(0, *((force[i] * problem.st, i) for i in AXES))
        thermal = {kind: sigma * sparse.eye_array(len(modes), format="csr") for kind, modes in waves.modes.items()}
        same, lower = np.eye(len(_POWERS)), [_lowering(i) for i in AXES]
        times_p = [(down + down.T).toarray() for down in lower]
        cooling = (1 / frame.warmth - 1) / (problem.st * sigma) * (lower[0] @ lower[0] + lower[1] @ lower[1])
        self.terms = [Term(self._advection, same), Term(thermal, cooling.toarray())]
        self.velocity = [
            [Term(waves.operator(1 << i, (carried[i], None)), same), Term(thermal, times_p[i])] for i in AXES
        ]
        for i in AXES:
            streaming, forcing = (one * sigma, i), (force[i] * (1 / sigma), None)
            self.terms.append(Term(waves.operator(1 << i, streaming), lower[i].T.toarray()))
            self.terms.append(Term(waves.operator(1 << i, streaming, forcing), lower[i].toarray()))
            for j in AXES:
                shear = waves.operator(1 << i ^ 1 << j, (u[i].derivative(j) * -share, None))
                self.terms.append(Term(shear, lower[i] @ times_p[j]))
        self._factors: dict[tuple[int, int], SuperLU] = {}

    def factors(self, degree: int, kind: int) -> SuperLU:
        """An approximate Schur complement of one degree, once the higher degrees are eliminated, factorised.

        It is (θu + W)·∇ + ∇²/Pe − n/St, and for n = 0 also has St f·∇, which makes it the generator of the effective
        Brownian dynamics. It affects only the speed of convergence, so neighbouring degrees share one factorisation.
        """
        degree = _SHARED[degree]
        block, problem = (degree, kind), self.problem
        if block not in self._factors:
            diagonal = degree / problem.st + (self.waves.modes[kind] ** 2).sum(axis=1) / problem.pe
            if block == (0, 0):
                diagonal[0] = self.pin
            matrix = self._advection[kind] - sparse.diags_array(diagonal)
            if not degree:
                matrix += self._drift[kind]
            self._factors[block] = splu(
                matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        return self._factors[block]

    @property
    def entries(self) -> int:
        """How many numbers the terms and the factors hold."""
        in_terms = sum(matrix.nnz for term in self.terms for matrix in term.in_position.values())
        return in_terms + sum(factors.nnz for factors in self._factors.values())

    @property
    def pin(self) -> float:
        """𝓛 is made invertible by subtracting this times the mean of a field, which changes no solution of mean 0."""
        return 1 / self.problem.pe


class Space:
    """The fields of one parity, up to a degree."""

    def __init__(self, waves: Waves, parity: int, degree: int) -> None:
        parities = parity ^ (_POWERS[degree >= _DEGREES] % 2) @ [1, 2]
        kinds = np.array([waves.symmetry.kind(each) for each in range(4)])[parities]
        self.wholes = [Block(kind, slice(None), np.flatnonzero(kinds == kind)) for kind in np.unique(kinds).tolist()]
        self.degrees = {whole.kind: _DEGREES[whole.polynomials] for whole in self.wholes}
        self.by_degree = [list(self._of_degree(n)) for n in range(degree + 1)]
        self._shapes = {kind: (len(waves.modes[kind]), len(degrees)) for kind, degrees in self.degrees.items()}
        self._ends = np.cumsum([rows * columns for rows, columns in self._shapes.values()])
        self.size = int(self._ends[-1])

    def _of_degree(self, degree: int) -> Iterator[Block]:
        for kind, _, polynomials in self.wholes:
            start, stop = np.searchsorted(self.degrees[kind], [degree, degree + 1])
            if start < stop:
                yield Block(kind, slice(start, stop), polynomials[start:stop])

    def field(self, vector: Array) -> Field:
        """Views of a flat vector."""
        parts = zip(self._shapes.items(), np.split(vector, self._ends[:-1]), strict=True)
        return {kind: part.reshape(shape) for (kind, shape), part in parts}

    def vector(self, field: Field) -> Array:
        """A field of any resolution, cut or padded to this one."""
        vector = np.zeros(self.size)
        for kind, part in self.field(vector).items():
            if kind in field:
                rows, columns = np.minimum(part.shape, field[kind].shape)
                part[:rows, :columns] = field[kind][:rows, :columns]
        return vector


def links(terms: Iterable[Term], sources: list[Block], targets: list[Block]) -> list[Link]:
    """The parts of the terms that lead from some blocks to others."""
    found = []
    for (in_position, in_velocity), source, target in product(terms, sources, targets):
        part = in_velocity[source.polynomials[:, None], target.polynomials]
        if part.any() and in_position[source.kind].nnz:
            found.append(Link(target, source, in_position[source.kind], part))
    return found


def add(links: Iterable[Link], field: Field, into: Field) -> None:
    for target, source, in_position, in_velocity in links:
        part = target.of(into)
        part += in_position @ (source.of(field) @ in_velocity)
