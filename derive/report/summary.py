"""The words of the first screen. Each sentence follows from the verdicts, and from nothing else."""

from dataclasses import dataclass

from derive.kernel import Evidence, Result, Verdict
from derive.report.run import Run
from derive.report.sources import has_own_check
from derive.report.words import counted, label


@dataclass(frozen=True)
class Headline:
    verdict: Verdict
    title: str
    text: str


def headline(run: Run) -> Headline:
    """On the main result if the run reached one, and otherwise on the lines as a whole."""
    return _on_all_lines(run) if run.conclusion is None else _on_main_result(run, run.conclusion)


def tally(results: list[Result]) -> str:
    """Such as "12 hold, 1 corrected, 3 assumed"."""
    counts = {verdict: sum(result.verdict is verdict for result in results) for verdict in Verdict}
    return ", ".join(
        f"{count} {'hold' if verdict is Verdict.HOLDS and count > 1 else verdict}"
        for verdict, count in counts.items()
        if count
    )


def coverage(run: Run) -> str:
    """How many lines there are, on what evidence they stand, and how many this run left out."""
    equations = {number for result in run for number in result.claim.equations}
    text = counted(len(run.results), "line")
    text += f", covering {counted(len(equations), 'numbered equation')}." if equations else "."
    evidence = [result.evidence for result in run.judged(Verdict.HOLDS, Verdict.CORRECTED)]
    if evidence:
        text += f" Evidence: {', '.join(f'{evidence.count(kind)} {kind}' for kind in Evidence if kind in evidence)}."
    if (left_out := len(run.derivation) - len(run.results)) and not run.is_partial:
        text += f" Only a run with --full checks {left_out} more."
    return text


def _on_main_result(run: Run, main: Result) -> Headline:
    ancestors = [run.results[id] for id in run.derivation.ancestors(main.claim.id)]
    if main.verdict is Verdict.ASSUMED:
        return Headline(main.verdict, "The main result is assumed, not checked", main.detail)
    if not main.verdict.stands:
        fallen = [result for result in ancestors if not result.step_verdict.stands]
        causes = " and ".join(f"{label(result.claim)}, which is {result.verdict}" for result in fallen[:2])
        text = f"It builds on {causes}." if fallen else ""
        if main.verdict is Verdict.REFUTED:
            return Headline(main.verdict, "The main result is refuted", f"A witness shows that it is false. {text}")
        return Headline(
            main.verdict, "The main result is not established", text or f"Its check ended so: {main.detail}"
        )
    title = "The main result stands" if main.verdict is Verdict.HOLDS else "The main result stands only as corrected"
    title += ", given its assumptions" * bool(main.assumptions)
    checked = sum(not result.claim.is_assumed for result in ancestors)
    corrected = sum(result.verdict is Verdict.CORRECTED for result in ancestors)
    text = f"It builds on {counted(checked, 'checked line')}" if checked else "It builds on no other checked line"
    if corrected:
        text += f", {corrected} of which {'needs' if corrected == 1 else 'need'} a correction"
    if main.weakest_evidence is Evidence.EXACT:
        text += ". Every check in that chain is exact."
    else:
        text += f". The weakest evidence in that chain is {main.weakest_evidence}."
    return Headline(main.verdict, title, text + _reservations([*ancestors, main]))


def _reservations(results: list[Result]) -> str:
    """What a reader should know before trusting these lines."""
    text = ""
    if count := sum(result.formal for result in results):
        text += f" In {counted(count, 'line')}, a limit is taken formally."
    if count := sum(has_own_check(result.claim) for result in results):
        text += f" For {counted(count, 'line')}, the check is code written for that line, and not a general rule."
    return text


def _on_all_lines(run: Run) -> Headline:
    counts = run.counts
    text = f"Of {counted(len(run.results), 'line')}: {tally(list(run))}."
    if run.derivation.conclusion:
        text += f" This run did not check the main result, {label(run.derivation[run.derivation.conclusion])}."
    for verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
        if count := counts[verdict]:
            return Headline(verdict, f"{counted(count, 'line')} {'is' if count == 1 else 'are'} {verdict}", text)
    if count := counts[Verdict.CORRECTED]:
        title = f"{counted(count, 'line')} {'needs' if count == 1 else 'need'} a correction"
        return Headline(Verdict.CORRECTED, title, text)
    if counts[Verdict.HOLDS]:
        title = "Every line checked holds" + ", given its assumptions" * bool(counts[Verdict.ASSUMED])
        return Headline(Verdict.HOLDS, title, text + _reservations(list(run)))
    return Headline(Verdict.ASSUMED, "Nothing was checked: every line is assumed", text)
