"""The inertial factor Z(α) of (4.12), and the invariant density (4.8) that it normalises. Here α = St·Pe·(1 − β).

One α gives an mpmath number whose digits are proved with ball arithmetic; an array gives float64. No call reads or
changes `mp.dps`, so print a result with `mpmath.nstr(value, digits)`. NumPy is imported only for arrays and flows.
"""

from __future__ import annotations

from numbers import Number
from typing import TYPE_CHECKING, Any

from numerics.balls import Enclosure, Quantity, Rounded, checked_digits, enclose, round_to_nearest
from numerics.errors import InputError
from numerics.grammar import read_number
from numerics.normalisation.integral import log_z_ball, moment_ball, z_ball
from numerics.normalisation.limits import CERTIFIED_DIGITS, DEFAULT_DIGITS, MAX_DIGITS, read_alpha

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from numerics.flow import Flow

__all__ = ["Z", "enclose_Z", "invariant_density", "log_Z", "moment_ball"]


def Z(alpha: Any, digits: int | None = None, flow: Flow | str | None = None) -> Any:
    """Z(α) for −10⁶ ≤ α ≤ 10³⁰: an mpf that rounds correctly to `digits` digits (15 by default, at most 2000).

    An array or list gives a float64 array, which overflows to infinity below α ≈ −1095: use `log_Z` there. For a flow
    other than sin x sin y the default is the digits that its computation establishes.

    Raises `InputError` for a request out of range, and `AccuracyError` if the digits cannot be established.

    >>> from mpmath import nstr
    >>> nstr(Z(10, digits=30), 30)
    '0.387403296597172534429931314063'
    """
    return _evaluate(alpha, digits, flow, logarithm=False)


def log_Z(alpha: Any, digits: int | None = None, flow: Flow | str | None = None) -> Any:
    """log Z(α), with the arguments of `Z`. Arrays are good to 1e-13, relative where |log Z| > 1.

    For a flow other than sin x sin y the result is always float64, with the accuracy of `Flow.log_Z`.

    >>> log_Z([-1e6, 0, 1]).round(6).tolist()
    [654609.24106, 0.0, -0.180223]
    """
    return _evaluate(alpha, digits, flow, logarithm=True)


def enclose_Z(alpha: object, digits: int = CERTIFIED_DIGITS) -> Enclosure:
    """Rigorous decimal bounds on Z(α) for sin x sin y, less than a unit of digit `digits` apart."""
    return enclose(z_quantity(alpha), checked_digits(digits, MAX_DIGITS), "Z")


def invariant_density(x: ArrayLike, y: ArrayLike, alpha: ArrayLike) -> NDArray[np.float64]:
    """The density φ† of particles in sin x sin y at large Pe, with mean 1. The three arguments broadcast.

    Its logarithm is good to 1e-13, relative where that exceeds 1; a density below float64's range is 0.

    >>> float(invariant_density(0, 0, 10).round(6))
    2.581289
    """
    from numerics.normalisation import floats

    return floats.invariant_density(x, y, alpha)


def z_quantity(alpha: object, logarithm: bool = False) -> Quantity:
    """Z(α), or its logarithm, as a ball of any width."""
    exact = read_alpha(alpha)
    return lambda bits: (log_z_ball if logarithm else z_ball)(exact, bits)


def other_flow(flow: Flow | str | None) -> Flow | None:
    """The flow, or None if it is sin x sin y."""
    if flow is None:
        return None
    from numerics.flow import Flow

    read = flow if isinstance(flow, Flow) else Flow(flow)
    return None if read.is_canonical else read


def rounded_z(alpha: object, digits: int | None, logarithm: bool = False) -> Rounded:
    """Z or log Z for sin x sin y, at one α."""
    wanted = checked_digits(DEFAULT_DIGITS if digits is None else digits, MAX_DIGITS)
    return round_to_nearest(z_quantity(alpha, logarithm), wanted, "log Z" if logarithm else "Z")


def _evaluate(alpha: Any, digits: int | None, flow: Flow | str | None, logarithm: bool) -> Any:
    other = other_flow(flow)
    if isinstance(alpha, list | tuple | range) or (hasattr(alpha, "__array__") and not isinstance(alpha, Number)):
        return _on_array(alpha, digits, other, logarithm)
    if other is None:
        return rounded_z(alpha, digits, logarithm).value
    read_alpha(alpha)
    if logarithm:
        return _on_array(float(read_number(alpha, "alpha")), digits, other, logarithm)
    return other.Z(read_number(alpha, "alpha"), None if digits is None else checked_digits(digits, MAX_DIGITS))


def _on_array(alpha: ArrayLike, digits: int | None, flow: Flow | None, logarithm: bool) -> Any:
    import numpy as np

    from numerics.normalisation import floats

    if digits is not None:
        raise InputError("digits cannot be chosen here: arrays, and log Z of another flow, are computed in float64")
    alphas = floats.read_alphas(alpha)
    logarithms = floats.log_z(alphas) if flow is None else flow.log_Z(alphas)
    return logarithms if logarithm else np.exp(logarithms)
