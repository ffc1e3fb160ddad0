"""The results at several points, as aligned text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from numerics.dispersion.catalogue import ECHOED, GRAVITY, PARAMETERS, in_words
from numerics.dispersion.result import Diffusivity, entries
from numerics.dispersion.text import duration, value_and_error, with_error

_SYMBOLS = PARAMETERS | GRAVITY | {"alpha": "α"}
_WIDTHS = {"pe": 11, "st": 11, "beta": 9, "alpha": 12}


def coordinates(outcome: Any) -> dict[str, float]:
    """The parameters of a result or of a failure, and its physical quantities in SI units, as far as it has them."""
    found = {name: getattr(outcome, name, None) for name in _SYMBOLS}
    found |= outcome.si.inputs if getattr(outcome, "si", None) else getattr(outcome, "inputs", None) or {}
    return {name: size for name, size in found.items() if size is not None}


def varying(results: Iterable[Diffusivity]) -> list[str]:
    """The physical quantities that differ between the results, and gravity if any result has it."""
    points = list(map(coordinates, results))
    names = [name for name in ECHOED if len({point.get(name) for point in points}) > 1]
    return names + [name for name in GRAVITY if any(point.get(name) for point in points)]


def label(name: str) -> str:
    return _SYMBOLS.get(name) or f"{in_words(name)} [{ECHOED[name]}]"


def place(outcome: Any, names: Iterable[str], digits: int = 6) -> str:
    """The named coordinates, as in "Pe = 100, radius = 1e-06 m"."""
    point = coordinates(outcome)
    return ", ".join(
        f"{_SYMBOLS.get(name) or in_words(name)} = {point[name]:.{digits}g} {ECHOED.get(name, '')}".rstrip()
        for name in names
        if name in point
    )


@dataclass(frozen=True)
class Listing:
    """A line for each point. `names` are the quantities to show beside Pe, St, β and α.

    `spelled` rewrites a heading for the stream that will show it, before the columns are aligned.
    """

    names: Sequence[str]
    is_physical: bool
    spelled: Callable[[str], str] = str

    def heading(self) -> str:
        area, speed, time = (" [m²/s]", " [m/s]", "") if self.is_physical else ("", "", " [a/U]")
        gravity = [name + (area if name.startswith("D") else speed) for name in self._entries]
        results = [f"D{'_xx' * bool(gravity)}{area}", "error", *gravity, f"relaxation time{time}"]
        return self._line([self.spelled(label(name)) for name in self._columns], list(map(self.spelled, results)))

    def row(self, outcome: Any) -> str:
        point = coordinates(outcome)
        given = [f"{point[name]:.6g}" if name in point else "-" for name in self._columns]
        if not isinstance(outcome, Diffusivity):
            return self._line(given, ["failed", "-", *["-"] * len(self._entries), "-"])
        shown: Any = outcome.si or outcome
        value, error = value_and_error(shown)
        sizes, errors = entries(shown.tensor, shown.drift), entries(shown.tensor_error, shown.drift_error)
        gravity = [
            with_error(sizes[key], errors[key])[0] if errors.get(key) else f"{sizes[key]:.6g}"
            for key in map(str.lower, self._entries)
        ]
        time = duration(shown.log10_relaxation_time, "s" if self.is_physical else "")
        return self._line(given, [value, error or "-", *gravity, time])

    @property
    def _columns(self) -> list[str]:
        gravity = [name for name in self.names if name in GRAVITY]
        return [*(name for name in self.names if name in ECHOED), *_WIDTHS, *gravity]

    @property
    def _entries(self) -> tuple[str, ...]:
        """What gravity adds to D_xx. Upright, it gives no D_xy and no drift along x."""
        if "tilt" in self.names:
            return "D_xy", "D_yy", "drift_x", "drift_y"
        return ("D_yy", "drift_y") if "settling" in self.names else ()

    def _line(self, given: Sequence[str], results: Sequence[str]) -> str:
        widths = [_WIDTHS.get(name) or max(11, len(self.spelled(label(name))) + 1) for name in self._columns]
        right = map(str.ljust, results, (18, 9, *[14] * len(self._entries), 0))
        return f"{' '.join(map(str.rjust, given, widths))}  {' '.join(right)}".rstrip()
