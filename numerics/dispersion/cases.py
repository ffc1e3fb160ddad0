"""A case as it was typed, in options or in a row of a table, and what comes of it: a result, or the reason for none."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numerics.dispersion.catalogue import GRAVITY, PARAMETERS, PHYSICAL, in_words, is_physical
from numerics.dispersion.methods import Progress, compute
from numerics.dispersion.request import Point, Settings, read_point
from numerics.dispersion.result import Diffusivity
from numerics.errors import InputError, NumericsError
from numerics.grammar import read_float

if TYPE_CHECKING:
    from numerics.dispersion.experiment import Experiment

Case = Mapping[str, Any]  # by the names of `catalogue`, and "plane"


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A case that gave no result, with as much of it as could be read. `inputs` are in SI units."""

    method: str
    pe: float | None = None
    st: float | None = None
    beta: float | None = None
    settling: float | None = None
    tilt: float | None = None
    inputs: dict[str, float] | None = None
    flow: str
    error: NumericsError

    def as_dict(self) -> dict[str, Any]:
        known = {name: value for name, value in vars(self).items() if value is not None}
        return {"value": None} | known | {"error": None, "failure": str(self.error)}


Outcome = Diffusivity | Failure


def read_case(case: Case, spelled: Callable[[str], str] = in_words) -> Point | Experiment:
    """Pint is imported only for physical quantities."""
    if not is_physical(case, spelled):
        return read_point(**case)
    from numerics.dispersion.experiment import Experiment

    return Experiment(**{"molecular_diffusivity" if name == "diffusivity" else name: case[name] for name in case})


def solve(case: Case, settings: Settings, progress: Progress | None = None) -> Diffusivity:
    read = read_case(case)
    return compute(read, settings, progress) if isinstance(read, Point) else read.compute(settings, progress)


def attempt(case: Case, settings: Settings, progress: Progress | None = None) -> Outcome:
    try:
        return solve(case, settings, progress)
    except NumericsError as error:
        return failure(case, settings, error)


def failure(case: Case, settings: Settings, error: NumericsError) -> Failure:
    known: dict[str, Any] = {}
    for name, typed in case.items():
        with suppress(InputError):
            if name in PHYSICAL:
                from numerics.dispersion.inputs import read_size

                known["inputs"] = known.get("inputs", {}) | dict([read_size(name, typed)])
            elif name in PARAMETERS | GRAVITY:
                known[name] = read_float(typed, name)
    # A new error holds no frames, and so none of the memory of a solver that ran out of it.
    return Failure(method=settings.method, flow=str(settings.flow), error=type(error)(str(error)), **known)
