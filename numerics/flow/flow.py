"""A steady, 2π-periodic flow, taken as typed: u = (∂ψ/∂y, −∂ψ/∂x).

SymPy is imported only to read a stream function, and Numba only to follow its streamlines.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numerics.flow.modes import Mode, Series, sine_series
from numerics.flow.records import Cell, StagnationPoint, Trapping

if TYPE_CHECKING:
    import sympy

    from numerics.flow.portrait import Portrait

_CANONICAL = Series(0.0, (Mode(1, -1, 0.5, 0.0), Mode(1, 1, -0.5, 0.0)), exact=True)
_written = lru_cache(maxsize=32)(str)  # SymPy takes a millisecond, and a table asks once a row.


class Flow:
    """The flow with stream function ψ(x, y), from text or a SymPy expression.

    A stream function that is not periodic, not smooth, constant or past the stated limits raises `InputError`.
    Flows are equal when their Fourier series are.

    >>> Flow("3/4 sin x sin y + 1/4 sin(3x) sin(3y)").sine_series
    {(1, 1): 0.75, (3, 3): 0.25}
    """

    _series: Series
    _expression: sympy.Expr | None

    def __init__(self, psi: str | sympy.Expr | Flow) -> None:
        if isinstance(psi, Flow):
            self._series, self._expression = psi._series, psi._expression
            return
        from numerics.flow.reading import read_expression, read_series

        self._expression = read_expression(psi)
        self._series = read_series(self._expression)

    @classmethod
    def canonical(cls) -> Flow:
        """The paper's flow, sin x sin y."""
        flow = cls.__new__(cls)
        flow._series, flow._expression = _CANONICAL, None
        return flow

    @property
    def expression(self) -> sympy.Expr:
        """ψ, in the real symbols x and y."""
        if self._expression is not None:
            return self._expression
        import sympy

        x, y = sympy.symbols("x y", real=True)
        return sympy.sin(x) * sympy.sin(y)

    @property
    def is_canonical(self) -> bool:
        """Whether ψ is exactly sin x sin y, however it was written."""
        return self._series == _CANONICAL

    @property
    def mean(self) -> float:
        """The average of ψ over a period, which has no effect on the motion."""
        return self._series.mean

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The waves in ψ = mean + Σ cos·cos(kx x + ky y) + sin·sin(kx x + ky y), one of each pair ±k."""
        return self._series.modes

    @property
    def sine_series(self) -> dict[tuple[int, int], float] | None:
        """{(m, n): coefficient of sin mx sin ny}, or None if ψ − mean is not a series of that form."""
        return sine_series(self.modes)

    def psi(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """The stream function at the given points."""
        return self.mean + self._derivative(x, y, 0, 0)

    def velocity(self, x: ArrayLike, y: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The components (u, v) at the given points."""
        return self._derivative(x, y, 0, 1), -self._derivative(x, y, 1, 0)

    @property
    def stagnation_points(self) -> tuple[StagnationPoint, ...]:
        """Where the fluid stands still, in one period."""
        return self._portrait.stagnation_points(self.mean)

    @property
    def cells(self) -> tuple[Cell, ...]:
        """The regions of closed streamlines, in one period."""
        return self._portrait.cells(self.mean)

    @property
    def is_cellular(self) -> bool:
        """Whether every streamline is closed. If not, there is no Z, and what needs it raises `InputError`."""
        return self._portrait.is_cellular

    @property
    def trapping(self) -> Trapping:
        """Whether some heavy particles disperse less than passive ones."""
        return self._portrait.trapping

    def inertial_potential(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A table of F = ∫ b/a dψ: values of |ψ − ψ on the separatrix| out to the centre, and F at each.

        Raises `InputError` unless the cells are copies of one another, and each has one centre.
        """
        return self._portrait.potential_table()

    def Z(self, alpha: object, digits: int | None = None) -> Any:
        """Z(α) of (4.9) as an mpf, rounded to `digits` or to all that are established. More raise `AccuracyError`."""
        from numerics.flow.digits import to_mpf

        return to_mpf(self.Z_text(alpha, digits))

    def Z_text(self, alpha: object, digits: int | None = None) -> str:
        """The same as a decimal string."""
        from numerics.flow.digits import rounded_Z

        return rounded_Z(self._portrait, alpha, digits)

    def log_Z(self, alpha: ArrayLike) -> NDArray[np.float64]:
        """log Z in float64. Raises `AccuracyError` where its estimated error exceeds 1e-4·max(1, |log Z|)."""
        from numerics.flow.digits import log_Z

        return log_Z(self._portrait, alpha)

    @property
    def _portrait(self) -> Portrait:
        from numerics.flow.portrait import portrait

        return portrait(self.modes)

    def _derivative(self, x: ArrayLike, y: ArrayLike, in_x: int, in_y: int) -> NDArray[np.float64]:
        at_x, at_y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        rows: dict[int, NDArray[np.complex128]] = {}
        waves = {ky: np.exp(1j * ky * at_y) for ky in {mode.ky for mode in self.modes}}
        for kx, ky, cos, sin in self.modes:
            rows[kx] = rows.get(kx, 0) + complex(cos, -sin) * (1j * kx) ** in_x * (1j * ky) ** in_y * waves[ky]
        return np.asarray(sum((row * np.exp(1j * kx * at_x)).real for kx, row in rows.items()))[()]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Flow) and self._series == other._series

    def __hash__(self) -> int:
        return hash(self._series)

    def __str__(self) -> str:
        return "sin(x)*sin(y)" if self._expression is None else _written(self._expression)

    def __repr__(self) -> str:
        return f"Flow({str(self)!r})"
