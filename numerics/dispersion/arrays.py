"""Arguments that broadcast as NumPy's do, and the array of results that they give."""

import math
from collections.abc import Callable, Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.dispersion import text
from numerics.dispersion.listing import Listing, varying
from numerics.dispersion.result import Diffusivity, Dimensional
from numerics.errors import InputError, NumericsError

MAX_CASES = 100_000
_SHOWN = 10


def plain(value: Any, name: str) -> Any:
    """A parameter as it was given, or an array of objects if it holds several. Pint's must have no dimension."""
    if hasattr(value, "m_as"):
        if not value.dimensionless:
            raise InputError(f"{name} must have no dimension, but is in {value.units}")
        value = value.m_as("degree" if name == "tilt" and str(value.units) != "dimensionless" else "")
    if isinstance(value, list | tuple | range) or (hasattr(value, "__array__") and not isinstance(value, Number | str)):
        if np.ma.is_masked(value):
            raise InputError(f"{name} has masked entries")
        return np.asarray(value, dtype=object)[()]
    return value


def common_shape(values: Mapping[str, Any]) -> tuple[int, ...]:
    """The shape to which the arrays among the values broadcast."""
    shapes = {name: value.shape for name, value in values.items() if isinstance(value, np.ndarray)}
    try:
        shape = np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"these shapes do not broadcast together: {listed}") from None
    if math.prod(shape) > MAX_CASES:
        raise InputError(f"the arrays hold {math.prod(shape)} cases; the limit is {MAX_CASES}")
    return shape


def at_each(shape: tuple[int, ...], function: Callable[[tuple[int, ...]], Any]) -> NDArray[Any]:
    """The function's value at every index. An error says at which index it arose."""
    values = np.empty(shape, dtype=object)
    for index in np.ndindex(shape):
        try:
            values[index] = function(index)
        except NumericsError as error:
            raise type(error)(f"at index {list(index)}: {error}") from None
    return values


class Diffusivities:
    """An array of results. It has each attribute of `Diffusivity` as an array, and an index picks one result.

    `tensor` and `drift` add their axes at the end. An attribute that applies to no result is None, and one that applies
    to some is NaN at the others. `warnings` holds those of all the results, and NumPy sees the array `value`.
    """

    value: NDArray[np.float64]

    def __init__(self, results: NDArray[Any]) -> None:
        self._results = results

    @property
    def shape(self) -> tuple[int, ...]:
        return self._results.shape

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(warning for result in self._results.flat for warning in result.warnings))

    def as_dicts(self) -> list[dict[str, Any]]:
        """The object that `--json` prints for each result, in one flat list: the rows of a data frame."""
        return [result.as_dict() for result in self._results.flat]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not (name in _FIELDS if not self._results.size else name in vars(self._first)):
            raise AttributeError(f"the results have no attribute {name!r}")
        items = [getattr(result, name) for result in self._results.flat]
        example = next((item for item in items if item is not None), None if items else 0.0)
        if example is None or isinstance(example, str):
            return example
        if isinstance(example, float | tuple):
            gap = np.full(np.shape(example), np.nan)
            return np.array([gap if item is None else item for item in items]).reshape(self.shape + gap.shape)
        objects = np.array(items, dtype=object).reshape(self.shape)
        return Diffusivities(objects) if isinstance(example, Dimensional) else objects

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(vars(self._first) if self._results.size else ())]

    def __getitem__(self, index: Any) -> Any:
        picked = self._results[index]
        return Diffusivities(picked) if isinstance(picked, np.ndarray) else picked

    def __len__(self) -> int:
        return len(self._results)

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.value, dtype=dtype)

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        return np.array2string(self.value, formatter={"float_kind": lambda value: format(value, specification)})

    def __repr__(self) -> str:
        return f"Diffusivities(value={np.array2string(self.value, separator=', ', prefix=' ' * 20)})"

    def __str__(self) -> str:
        if not self._results.size or not isinstance(self._first, Diffusivity):
            return repr(self)
        results, warnings = self._results.ravel(), self.warnings
        table = Listing(varying(results), self._first.si is not None)
        lines = [table.heading(), *map(table.row, results[:_SHOWN])]
        lines += [f"... and {results.size - _SHOWN} more results"] * (results.size > _SHOWN)
        lines += [f"warning: {warning}" for warning in warnings[:_SHOWN]]
        lines += [f"... and {len(warnings) - _SHOWN} more warnings"] * (len(warnings) > _SHOWN)
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return text.as_html(self)

    @property
    def _first(self) -> Any:
        return self._results.flat[0]


_FIELDS = Diffusivity.__dataclass_fields__
