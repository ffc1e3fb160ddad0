"""What only the paper's own report has: its figures and its calculator. One that fails costs only itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from derive.kernel.runner import FULL_RUN_PATIENCE, Progress
from derive.kernel.workers import Failure, Job, run_jobs

if TYPE_CHECKING:
    from derive.report.figures import Plate

TIME_LIMIT = 300.0  # seconds for one figure, with any evidence that the checks did not already need


@dataclass(frozen=True)
class Exhibits:
    """Each figure with its panels as SVG, or with none if it failed. `problems` says why."""

    figures: list[tuple["Plate", list[str]]] = field(default_factory=list)
    calculator: dict[str, Any] | None = None
    problems: list[str] = field(default_factory=list)


def make_exhibits(full: bool, progress: Progress | None = None) -> Exhibits:
    from derive.report.calculator import calculator_data
    from derive.report.figures import PLATES

    work: dict[str, Callable[[], Any]] = {f"the figure “{p.title}”": partial(p.panels, full) for p in PLATES}
    work["the calculator"] = calculator_data
    names, made = list(work), {}
    limit = TIME_LIMIT * (FULL_RUN_PATIENCE if full else 1)
    for index, result in run_jobs([Job(task, limit) for task in work.values()]):
        made[index] = result
        if progress:
            progress(len(made), len(work), "")
    results = [made[index] for index in range(len(work))]
    problems = [
        f"{name} could not be made: {result.reason}"
        for name, result in zip(names, results, strict=True)
        if isinstance(result, Failure)
    ]
    *figures, calculator = (None if isinstance(result, Failure) else result for result in results)
    return Exhibits(
        [(plate, panels or []) for plate, panels in zip(PLATES, figures, strict=True)], calculator, problems
    )
