"""The verdict on every step: from disk where it is known, and otherwise from the judging, in parallel."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from derive.manuscript.problem import NEEDS_CONTEXT, SUSPECT, Problem, Ruling
from derive.manuscript.steps import Manuscript, Step
from derive.manuscript.store import Store

HARD_LIMIT = 120.0  # seconds by the clock for one step; the judge has far shorter limits in processor time


@dataclass(frozen=True)
class Checked:
    """`id` is `file:line`, and `file:line#2` for a second step on the line. `uses` has those of its premises."""

    id: str
    step: Step
    ruling: Ruling
    uses: tuple[str, ...]

    @property
    def is_suspect(self) -> bool:
        """Whether a slip seems to explain it, although it is not refuted."""
        return self.ruling.detail.startswith(SUSPECT)


def check_steps(
    manuscript: Manuscript, store: Store, progress: Callable[[int, int, str], None] | None = None
) -> list[Checked]:
    posed = {step.problem: step for step in manuscript.steps if step.problem}
    known = {problem: ruling for problem in posed if (ruling := store.get(problem))}
    try:
        _judge([(problem, step) for problem, step in posed.items() if problem not in known], known, store, progress)
    finally:
        store.save()
    checked: list[Checked] = []
    counts: Counter[str] = Counter()
    for step in manuscript.steps:
        place = f"{step.file}:{step.line}"
        counts[place] += 1
        ruling = _in_context(step, known[step.problem], checked) if step.problem else _unjudged(step)
        lines = [step.sources[index] for index in ruling.used]
        uses = dict.fromkeys(checked[line.steps[0]].id if line.steps else f"{line.file}:{line.line}" for line in lines)
        checked.append(Checked(place + f"#{counts[place]}" * (counts[place] > 1), step, ruling, tuple(uses)))
    return checked


def _judge(
    waiting: list[tuple[Problem, Step]],
    known: dict[Problem, Ruling],
    store: Store,
    progress: Callable[[int, int, str], None] | None,
) -> None:
    if not waiting:
        return
    from derive.kernel.workers import Failure, Job, run_jobs
    from derive.manuscript.judging.ruling import rule

    with closing(run_jobs([Job(partial(rule, problem), HARD_LIMIT) for problem, _ in waiting])) as results:
        for done, (index, result) in enumerate(results, 1):
            problem, step = waiting[index]
            if isinstance(result, Failure):
                known[problem] = Ruling("undecided", f"the check stopped: {result.reason}")
            else:
                known[problem] = result
                store.put(problem, result)
            if progress:
                progress(done, len(waiting), f"{step.file}:{step.line}")


def _unjudged(step: Step) -> Ruling:
    return Ruling("assumed", step.settled) if step.settled else Ruling("undecided", f"unread: {step.unread}")


def _in_context(step: Step, ruling: Ruling, earlier: list[Checked]) -> Ruling:
    """One slip is reported once, and what defines a name needs no context."""
    causes = (earlier[place] for index in ruling.used for place in step.sources[index].steps)
    slip = next((cause for cause in causes if cause.ruling.verdict == "refuted"), None)
    if ruling.verdict == "holds":
        return replace(ruling, detail=f"{ruling.detail}; it rests on {slip.id}, which is refuted") if slip else ruling
    is_shared = step.continues and (earlier[-1].ruling.mended_side, ruling.mended_side) == (1, 0)
    if is_shared or (step.continues and earlier[-1].ruling.mends_next):
        return Ruling("undecided", f"it is broken by the slip at {earlier[-1].id}")
    if slip and ruling.verdict == "refuted":
        return Ruling("undecided", f"it is broken by the slip at {slip.id}")
    return Ruling("assumed", "a definition") if ruling.detail == NEEDS_CONTEXT and step.defines else ruling
