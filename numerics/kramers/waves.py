"""Real Fourier modes in position, sorted by the symmetries of the problem.

A mode is cos or sin of kx x, times cos or sin of ky y, with mean square 1. Only the wavevectors that the flow can
excite are kept, in order of size, so that the modes of a coarse basis come first in a finer one.

A *parity* has two bits: 1 for odd in x, and 2 for odd in y. A *mirror* has the same two bits, for the coordinates that
it reverses. Parities that no mirror of the problem tells apart are of one *kind*, and the generator mixes no kinds.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from numerics.cell.axis import Array
from numerics.cell.problem import Problem
from numerics.errors import InputError
from numerics.flow import Flow

Integers = NDArray[np.int64]
Matrix: TypeAlias = sparse.csr_array

_ROUNDING = 1e-15
_ENTRIES_AT_ONCE = 2**22


@dataclass(frozen=True)
class Series:
    """A real field Σ c exp(i k·x), with one row of `k` for each coefficient."""

    k: Integers
    c: NDArray[np.complex128]

    @classmethod
    def of(cls, flow: Flow) -> "Series":
        """The stream function."""
        k = np.array([(mode.kx, mode.ky) for mode in flow.modes])
        c = np.array([complex(mode.cos, -mode.sin) / 2 for mode in flow.modes])
        return cls(np.concatenate([k, -k]), np.concatenate([c, c.conj()]))

    @classmethod
    def constant(cls, value: float) -> "Series":
        return cls(np.zeros((1, 2), dtype=np.int64), np.array([complex(value)]))

    def derivative(self, axis: int) -> "Series":
        return Series(self.k, 1j * self.k[:, axis] * self.c)

    def __add__(self, other: "Series") -> "Series":
        return _collected(np.concatenate([self.k, other.k]), np.concatenate([self.c, other.c]))

    def __mul__(self, other: "Series | float") -> "Series":
        if not isinstance(other, Series):
            return Series(self.k, self.c * other)
        return _collected((self.k[:, None] + other.k).reshape(-1, 2), np.outer(self.c, other.c).ravel())


def _collected(k: Integers, c: NDArray[np.complex128]) -> Series:
    """Like terms added up, without those that cancel."""
    distinct, place = np.unique(k, axis=0, return_inverse=True)
    place = place.ravel()  # NumPy 2.0.0 gives a column
    sums = np.bincount(place, c.real, len(distinct)) + 1j * np.bincount(place, c.imag, len(distinct))
    kept = np.abs(sums) > _ROUNDING * np.abs(c).max(initial=0)
    return Series(distinct[kept], sums[kept])


class Symmetry:
    """The mirrors and the translations that leave the flow and the settling as they are."""

    def __init__(self, problem: Problem) -> None:
        psi = Series.of(problem.flow)
        self.mirrors = []
        for mirror in (1, 2, 3):
            signs = np.array([-1 if mirror & bit else 1 for bit in (1, 2)])
            difference = psi + Series(psi.k * signs, psi.c * -signs.prod())
            if not len(difference.c) and (signs * problem.settling == problem.settling).all():
                self.mirrors.append(mirror)
        # Wavevectors are multiples of these steps. A step of 0 means that nothing depends on that coordinate.
        self.steps = np.gcd.reduce(psi.k)
        self.chequered = not ((psi.k // np.maximum(self.steps, 1)).sum(axis=1) % 2).any()
        self.kinds = sorted({self.kind(parity) for parity in range(4)})
        # The layers of a sine series run along the axes, and so does its spectrum.
        self.power = 0.5 if problem.flow.sine_series else 1.0

    def size(self, k: Integers) -> Array:
        """The size of each wavevector: |kx| + |ky|, or (√|kx| + √|ky|)² for a sine series."""
        return (np.abs(k) ** self.power).sum(axis=-1) ** (1 / self.power)

    def kind(self, parity: int) -> int:
        """The least parity that no mirror tells from this one."""
        return next(k for k in range(4) if not any(((k ^ parity) & mirror).bit_count() % 2 for mirror in self.mirrors))

    def count(self, cutoff: float) -> float:
        """Roughly how many modes of one kind lie within the cutoff."""
        spans = [1 + 2 * cutoff / step for step in self.steps.tolist() if step]
        share = 1 / math.comb(round(len(spans) / self.power), round(1 / self.power))
        return share * math.prod(spans) / (1 + self.chequered) / len(self.kinds)


class Waves:
    """The modes whose size is within a cutoff. The constant is the first of kind 0."""

    def __init__(self, symmetry: Symmetry, cutoff: float) -> None:
        self.symmetry, self.cutoff = symmetry, cutoff
        self._bounds = np.array([int(cutoff // step) if step else 0 for step in symmetry.steps])
        index = np.indices(2 * self._bounds + 1).reshape(2, -1).T - self._bounds
        size = symmetry.size(index * symmetry.steps)
        kept = (size <= cutoff) & ~(symmetry.chequered & (index.sum(axis=1) % 2 == 1))
        index = index[kept][np.argsort(size[kept], kind="stable")]
        # Each row stands both for exp(i k·x) and for a real mode, in which a negative entry means a sine.
        self.k = index * symmetry.steps
        self._place = np.full(2 * self._bounds + 1, -1)
        self._place[*(index + self._bounds).T] = np.arange(len(index))

        kinds = np.array([symmetry.kind(parity) for parity in range(4)])[(index < 0) @ [1, 2]]
        self.modes = {kind: self.k[kinds == kind] for kind in symmetry.kinds}
        self._to_complex = {kind: self._exponentials(modes) for kind, modes in self.modes.items()}
        self._to_real = {kind: Matrix(matrix.conj().T) for kind, matrix in self._to_complex.items()}

    def operator(self, parity: int, *terms: tuple[Series, int | None]) -> dict[int, Matrix]:
        """A sum of fields, each times the derivative along an axis or times 1, as a matrix on each kind of mode.

        `parity` is that of the whole operator: it takes the kind k to the kind of `k ^ parity`.
        """
        whole = Matrix((len(self.k),) * 2, dtype=complex)
        for series, axis in terms:
            rows = self._find(self.k[:, None] + series.k)
            factors = np.ones(len(self.k)) if axis is None else 1j * self.k[:, axis]
            column, term = np.nonzero(rows >= 0)
            whole += Matrix((factors[column] * series.c[term], (rows[column, term], column)), whole.shape)
        matrices = {}
        for kind, columns in self._to_complex.items():
            matrices[kind] = Matrix((self._to_real[self.symmetry.kind(kind ^ parity)] @ whole @ columns).real.copy())
            matrices[kind].eliminate_zeros()
        return matrices

    def values(self, coefficients: Array, x: ArrayLike, y: ArrayLike) -> Array:
        """A field of kind 0 anywhere in the plane."""
        at_x, at_y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        if not (np.isfinite(at_x).all() and np.isfinite(at_y).all()):
            raise InputError("x and y must be finite")
        table = np.append(self._to_complex[0] @ coefficients, 0)[self._place]
        kx, ky = (step * np.arange(-n, n + 1) for step, n in zip(self.symmetry.steps, self._bounds, strict=True))
        values, count = np.empty(at_x.size), _ENTRIES_AT_ONCE // max(table.shape)
        for start in range(0, at_x.size, count):
            batch = slice(start, start + count)
            in_x, in_y = np.exp(1j * np.outer(at_x.flat[batch], kx)), np.exp(1j * np.outer(at_y.flat[batch], ky))
            values[batch] = ((in_x @ table) * in_y).sum(axis=1).real
        return values.reshape(at_x.shape)[()]

    def _find(self, k: Integers) -> Integers:
        """The place of each wavevector, or −1 beyond the cutoff."""
        index = k // np.maximum(self.symmetry.steps, 1)
        inside = (np.abs(index) <= self._bounds).all(axis=-1)
        index = index * inside[..., None] + self._bounds
        return np.where(inside, self._place[index[..., 0], index[..., 1]], -1)

    def _exponentials(self, modes: Integers) -> Matrix:
        """Each real mode as a column of coefficients of exp(i k·x)."""
        signs = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])[:, None]
        weights = np.select([modes > 0, modes < 0], [0.5**0.5, -1j * 0.5**0.5 * signs], 0.5).prod(axis=2)
        places = self._find(np.abs(modes) * signs).ravel(), np.tile(np.arange(len(modes)), 4)
        return Matrix((weights.ravel(), places), (len(self.k), len(modes)))
