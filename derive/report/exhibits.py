"""Make a derivation's figures and widgets. One that fails costs only itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from derive.kernel import Derivation
from derive.kernel.runner import time_limit
from derive.kernel.workers import Failure, Job

if TYPE_CHECKING:
    from derive.figures import Exhibits, Plate, Widget

TIME_LIMIT = 300.0  # seconds for one figure, with the evidence that it needs


@dataclass(frozen=True)
class Drawn:
    """Each figure with its panels as SVG, and each widget with its data: None where it failed. `problems` says why."""

    introduction: str = ""
    figures: list[tuple["Plate", list[str] | None]] = field(default_factory=list)
    widgets: list[tuple["Widget", Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def drawing_jobs(derivation: Derivation, exhibits: "Exhibits", full: bool) -> dict[int, Job]:
    """The widgets, then the figures, by number."""
    count = len(exhibits.widgets) + len(exhibits.plates)
    return {n: Job(partial(_make, derivation, n, full), time_limit(TIME_LIMIT, full)) for n in range(count)}


def _make(derivation: Derivation, number: int, full: bool) -> Any:
    assert derivation.exhibits is not None
    exhibits = derivation.exhibits()
    if number < len(exhibits.widgets):
        return exhibits.widgets[number].data()
    return exhibits.plates[number - len(exhibits.widgets)].panels(full)


def drawn(exhibits: "Exhibits", found: Mapping[Any, Any]) -> Drawn:
    """Gather what the `drawing_jobs` returned."""
    items: list[Any] = [*exhibits.widgets, *exhibits.plates]
    failures = {n: found[n].reason for n in range(len(items)) if isinstance(found[n], Failure)}
    made = [(item, None if n in failures else found[n]) for n, item in enumerate(items)]
    problems = [f"“{items[n].title}” could not be made: {reason}" for n, reason in failures.items()]
    return Drawn(exhibits.introduction, made[len(exhibits.widgets) :], made[: len(exhibits.widgets)], problems)
