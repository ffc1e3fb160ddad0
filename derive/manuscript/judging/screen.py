"""A quick look at formulas in floating point, at a few points at once. It picks what to put to the judge, and no more.

Most equations of a manuscript are not identities, and a search for a slip tries hundreds of formulas, so the judge
could not see them all. A value that cannot be had is NaN. Each node of calculus adds an axis in front.
"""

import math
import zlib
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from derive.manuscript.trees import AT, SIGN, is_call, terms
from numerics.grammar.question import has_calculus, infinity_sign
from numerics.grammar.tree import (
    Call,
    Constant,
    Derivative,
    Generic,
    Limit,
    Node,
    Number,
    Ranged,
    Variable,
    free_variables,
)

Array = NDArray[np.complex128]
Values = Mapping[str, Array]
POINTS, DRAWS, LEAST_POINTS = 14, 600, 3
MOST_VALUES = 600_000  # in one array
_NAN = np.array(np.nan + 0j)
_CONSTANTS = {"pi": np.pi, "e": np.e, "I": 1j, "true": 1.0}
_TESTS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "=": np.equal, "!=": np.not_equal}


def _special(name: str, *arguments: Any) -> Array:
    from scipy import special  # it is slow to import, and most steps do without it

    return getattr(special, name)(*arguments)


_FUNCTIONS: dict[str, Callable[..., Array]] = {
    **{name: getattr(np, name) for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt"]},
    **{"a" + name: getattr(np, "arc" + name) for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    **{"sec": lambda z: 1 / np.cos(z), "csc": lambda z: 1 / np.sin(z), "cot": lambda z: 1 / np.tan(z)},
    **{"sech": lambda z: 1 / np.cosh(z), "csch": lambda z: 1 / np.sinh(z), "coth": lambda z: 1 / np.tanh(z)},
    **{name: partial(_special, name) for name in ["erf", "erfc", "gamma"]},
    "factorial": lambda z: _special("gamma", z + 1),
    **{"negate": np.negative, "invert": lambda z: 1 / z, "re": np.real, "im": np.imag, "arg": np.angle},
    **{"floor": lambda z: np.floor(z.real), "ceiling": lambda z: np.ceil(z.real), "sign": lambda z: np.sign(z.real)},
    "add": lambda *parts: reduce(np.add, parts),
    "multiply": lambda *parts: reduce(np.multiply, parts),
    "power": lambda base, exponent: np.where((base == 0) & (exponent.real > 0), 0, (base + 0.0) ** exponent),
    "log": lambda z, base=np.e: np.log(z) / np.log(base),
    "cbrt": lambda z: np.cbrt(z.real),
    "zeta": lambda z: _special("zeta", z.real),
    "binomial": lambda n, k: _special("binom", n.real, k.real),
    "max": lambda *parts: reduce(np.maximum, parts),
    "min": lambda *parts: reduce(np.minimum, parts),
    "and": lambda *parts: reduce(np.multiply, parts),
}
_STEPS = np.arange(-64, 65) / 16  # of the double-exponential rules
_WARPED, _SLOPE = np.pi / 2 * np.sinh(_STEPS), np.pi / 32 * np.cosh(_STEPS)
_CIRCLE = np.exp(2j * np.pi * np.arange(10) / 10)


@cache
def _drawn(name: str) -> NDArray[np.float64]:
    """Numbers between 0 and 1 that depend on the name alone."""
    return np.random.default_rng(zlib.crc32(name.encode())).random((2, DRAWS))


class Screen:
    """Points that satisfy the conditions. A variable is positive there, unless it is `signed` or must be negative."""

    def __init__(self, conditions: Sequence[Node] = (), signed: Collection[str] = (), is_real: bool = True) -> None:
        self.is_real, self._signed = is_real, set(signed)
        self._kinds = {
            min(free_variables(c)): c.head for c in conditions if isinstance(c, Call) and c.head not in _TESTS
        }
        self._known: dict[int, tuple[Node, Array]] = {}
        tests = [condition for condition in conditions if is_call(condition, *_TESTS)]
        self._compared = set().union(*map(free_variables, tests))
        for more in (set(), self._compared):
            self._signed |= more
            self._chosen: slice | NDArray[np.intp] = slice(None)
            self._known.clear()
            passed = reduce(np.logical_and, (self.values(test) == 1 for test in tests), np.ones(DRAWS, bool))
            self._chosen = np.flatnonzero(passed)[:POINTS]
            if len(self._chosen) >= LEAST_POINTS:
                break
        self._known.clear()
        self.count = len(np.arange(DRAWS)[self._chosen])

    def variable(self, name: str) -> Array:
        size, side = _drawn(name)[:, self._chosen]
        kind = self._kinds.get(name)
        if name == SIGN:
            return np.where(side < 0.5, -1, 1) + 0j
        if kind in ("integer", "even", "odd"):
            value = (
                np.floor(2 + 5 * size) * (1 if kind == "integer" else 2)
                - (kind == "odd")
                - name.startswith(r"\min") * 6
            )
        else:
            value = np.where((name in self._compared) & (side * 8 % 1 < 0.2), 40 * size, 0.3 * 9**size)
        return value * np.where((side < 0.5) & (name in self._signed), -1, 1) * (1 + 0.4j * (kind == "complex"))

    def values(self, node: Node, bound: Values | None = None) -> Array:
        with np.errstate(all="ignore"):
            return self._value(node, bound or {})

    def agreement(self, left: Node, right: Node, everywhere: bool = False) -> bool | None:
        """Whether the sides agree wherever both have values, or None if too few points have."""
        if infinity_sign(left) or infinity_sign(right):
            return None
        with np.errstate(all="ignore"):
            gap = np.abs(self._value(left, {}) - self._value(right, {})) + np.zeros(self.count)
            scale = sum(np.abs(self._value(term, {})) for side in (left, right) for _, term in terms(side))
        is_valid = np.isfinite(gap)
        if is_valid.sum() < (self.count if everywhere else LEAST_POINTS) or not self.count:
            return None
        if np.any(is_valid & (gap > 2e-5 * scale + 1e-7)):
            return False
        return has_calculus(left) or has_calculus(right) or not np.any(is_valid & (gap > 1e-10 * scale + 1e-14))

    def _value(self, node: Node, bound: Values) -> Array:
        if bound:
            return self._computed(node, bound)
        if id(node) not in self._known:
            self._known[id(node)] = (node, self._computed(node, bound))
        return self._known[id(node)][1]

    def _computed(self, node: Node, bound: Values) -> Array:
        if isinstance(node, Call):
            return self._call(node.head, [self._value(part, bound) for part in node.arguments], bound)
        match node:
            case Variable(name):
                return bound[name] if name in bound else self.variable(name)
            case Number(value, _):
                return np.array(complex(value)) if value < 10**300 else _NAN
            case Constant(name):
                return np.array(_CONSTANTS.get(name, np.nan) + 0j)
            case Generic(name, arguments):
                weights = _drawn(name)[1]
                parts = (
                    self._value(part, bound) * (0.4 + weights[3 + place % 99]) for place, part in enumerate(arguments)
                )
                u = sum(parts, -1 - weights[0])
                return 1.5 + weights[1] * u / np.sqrt(4 + u * u) + (2 + weights[2]) / (2 + u * u)
        if np.prod(np.broadcast_shapes((POINTS,), *(value.shape for value in bound.values()))) * 129 > MOST_VALUES:
            return _NAN
        if isinstance(node, Derivative):
            return self._derivative(node, bound)
        if isinstance(node, Limit):
            return self._limit(node, bound)
        return self._integral(node, bound) if node.head == "integrate" else self._series(node, bound)

    def _call(self, head: str, parts: list[Array], bound: Values) -> Array:
        first = parts[0]
        if head in _FUNCTIONS:
            value = _FUNCTIONS[head](*parts) + 0j
            if self.is_real and head in ("sqrt", "log", "power", "asin", "acos", "acosh", "atanh"):
                is_outside = first.real < 0 if head[0] != "a" else np.abs(value.imag) > 0.1
                is_whole = parts[1] == np.round(parts[1].real) if head == "power" else False
                return np.where(is_outside & ~np.asarray(is_whole), np.nan, value)
            return value
        if head in _TESTS:
            return _TESTS[head](first.real, parts[1].real) + 0j
        if head == "abs":  # continued off the real line, for the derivative's sake
            return first * np.sign(first.real) if self.is_real else np.abs(first) + 0j
        if head == "Piecewise":
            return np.select([test == 1 for test in parts[1::2]], parts[::2], np.nan)
        return _NAN

    def _along(self, axis: NDArray[Any], bound: Values) -> Array:
        return axis.reshape(-1, *[1] * max([1, *(value.ndim for value in bound.values())])) + 0j

    def _body(self, node: Derivative | Ranged | Limit, at: Array, bound: Values) -> Array:
        return self._value(node.body, {**bound, node.variable: at}) + np.zeros(at.shape)

    def _derivative(self, node: Derivative, bound: Values) -> Array:
        centre, circle = self._value(Variable(node.variable), bound), self._along(_CIRCLE, bound)
        radius = 0.004 * node.order * np.where(centre == 0, 1, np.minimum(np.abs(centre), 1))
        samples = self._body(node, centre + radius * circle, bound)
        value = (samples / circle**node.order).mean(0) * math.factorial(node.order) / radius**node.order
        is_smooth = np.abs((samples * circle).mean(0)) <= 1e-9 * np.abs(samples).max(0)
        return np.where(is_smooth, value, np.nan)

    def _integral(self, node: Ranged, bound: Values) -> Array:
        warped, slope = self._along(_WARPED, bound), self._along(_SLOPE, bound)
        below, above = infinity_sign(node.lower), infinity_sign(node.upper)
        if below and above:
            at, weights = np.sinh(warped / 2), np.cosh(warped / 2) * slope * (above - below) / 4
        elif below or above:
            at = self._value(node.lower if above else node.upper, bound) + (below + above) * np.exp(warped)
            weights = np.exp(warped) * slope * (above - below)
        else:
            lower, upper = self._value(node.lower, bound), self._value(node.upper, bound)
            at = lower + (upper - lower) / (1 + np.exp(-2 * warped))
            weights = (upper - lower) / 2 * slope / np.cosh(warped) ** 2
        parts = self._body(node, at, bound) * weights
        is_far = np.abs(warped) > (2 if below or above else 12)
        parts = np.where(is_far & ~np.isfinite(parts), 0, parts)
        value, size = parts.sum(0), np.abs(parts).sum(0)
        has_settled = np.abs(value - 2 * parts[::2].sum(0)) <= 1e-4 * size
        return np.where(has_settled & (np.abs(parts[[0, -1]]).sum(0) <= 1e-7 * size), value, np.nan)

    def _series(self, node: Ranged, bound: Values) -> Array:
        lower, is_endless = self._value(node.lower, bound), infinity_sign(node.upper) > 0
        upper = lower + 127 if is_endless else self._value(node.upper, bound)
        count = np.max((upper - lower).real) + 1
        if not count <= 2000:
            return _NAN
        at = lower + self._along(np.arange(max(int(count), 1)), bound)
        is_sum = node.head == "Sum"
        parts = np.where(at.real <= upper.real, self._body(node, at, bound), 0 if is_sum else 1)
        if not is_endless:
            return parts.sum(0) if is_sum else parts.prod(0)
        parts[60:] = np.where(np.isfinite(parts[60:]) | (np.abs(parts[59]) > 1e-12), parts[60:], 0)
        table = (parts.cumsum(0) if is_sum else parts.cumprod(0))[[7, 15, 31, 63, 127]]
        has_settled, last = np.abs(table[-1] - table[-2]) <= 1e-7 * np.abs(table[-1]), table[-1]
        for order in (1, 2, 3):
            table = table[1:] + (table[1:] - table[:-1]) / (2**order - 1)
        is_extrapolated = np.abs(table[1] - table[0]) <= 1e-4 * np.abs(table[1])
        return np.where(has_settled, last, np.where(is_extrapolated, table[1] + (table[1] - table[0]) / 15, np.nan))

    def _limit(self, node: Limit, bound: Values) -> Array:
        point, direction = self._value(node.point, bound), infinity_sign(node.point)
        if node.side == AT:
            return self._value(node.body, {**bound, node.variable: point})
        near = self._along(2.0 ** -np.arange(3, 34), bound)
        samples = self._body(
            node, direction / near if direction else point + (-near if node.side == "-" else near), bound
        )
        samples = np.concatenate([samples[:12], (2 * samples[1:] - samples[:-1])[4:]])
        change = np.nan_to_num(np.abs(np.diff(samples, axis=0)), nan=np.inf)
        change = change[1:] + change[:-1]
        is_quiet = change <= 1e-7 * np.minimum(np.abs(samples[2:]) + 0.1, 1e6)
        value = np.take_along_axis(samples[2:], is_quiet.argmax(0)[None], 0)[0]
        return np.where(is_quiet.any(0), value, np.nan)
