"""Judge one typed identity: holds (status 0), refuted (1) or undecided (3).

Variables are real unless assumed otherwise, decimals are exact, and branches are principal. The grammar reads
arithmetic, elementary and special functions under SymPy's names (elliptic_k(m) and elliptic_e(m) have m = k²),
generic functions such as f(x), diff(f, x), integrate(f, (x, a, b)), Sum(f, (n, a, b)), Product(f, (n, a, b)),
limit(f, x, a), and the constants pi, e, I and oo. An identity may also be written in LaTeX.
"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from derive.manuscript import is_latex, read_latex
from numerics.cli.console import FINE, REFUTED, UNDECIDED, Parser, print_json, run_command
from numerics.errors import InputError
from numerics.grammar import read_float
from numerics.grammar.question import Question, read_question
from numerics.grammar.tree import written

if TYPE_CHECKING:
    from derive.judge.comparison.finding import Finding

__all__ = ["main"]

_PROGRAM = "python -m derive.check"
_EXAMPLES = (
    f'{_PROGRAM} "sin 2x = 2 sin x cos x"',
    f'{_PROGRAM} "sqrt(x^2) = x" --assume "x > 0"',
    f'{_PROGRAM} "integrate(x^n exp(-x), (x, 0, oo)) = n!" --assume "n >= 0, n integer"',
    rf"{_PROGRAM} '\int_0^1 x^2\,dx = \frac13'",
)
_LONGEST_TIMEOUT = 86_400


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = Parser(_PROGRAM, __doc__, _EXAMPLES)
    parser.add_argument("identity", metavar='"LHS = RHS"')
    parser.add_argument(
        "--assume",
        action="extend",
        nargs="+",
        default=[],
        metavar="CONDITION",
        help='such as "0 < x < 1", "x^2 + y^2 = 1", "n integer" or "z complex"; may be repeated',
    )
    parser.add_argument("--timeout", default="60", metavar="SECONDS", help="undecided after this long (default 60)")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    return run_command(lambda: _run(parser.read(argv)))


def _run(arguments: argparse.Namespace) -> int:
    seconds = read_float(arguments.timeout, "--timeout")
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise InputError(f"--timeout must be above 0 and at most {_LONGEST_TIMEOUT} seconds")
    question = (read_latex if is_latex(arguments.identity) else read_question)(arguments.identity, arguments.assume)
    finding = _judged(question, seconds)
    reading = {
        "read": f"{written(question.left)} = {written(question.right)}",
        "variables": question.kinds,
        "conditions": [str(condition) for condition in question.conditions],
        "notes": question.notes,
    }
    suggestion = _suggestion(question, seconds) if finding.witness else None
    if arguments.json:
        found = asdict(finding, dict_factory=lambda pairs: {key: value for key, value in pairs if key != "values"})
        print_json(
            {"verdict": finding.verdict, "evidence": finding.evidence} | found | reading | {"suggestion": suggestion}
        )
    else:
        _print(reading, finding, suggestion)
    return {"holds": FINE, "refuted": REFUTED}.get(finding.verdict, UNDECIDED)


def _judged(question: Question, seconds: float) -> "Finding":
    """Judge in a process that can be stopped. SymPy is imported only here, so that bad input is refused at once."""
    from derive.judge.comparison.finding import Finding
    from derive.judge.comparison.sides import judge
    from derive.judge.verdict import Verdict
    from derive.kernel.workers import Failure, Job, run_jobs

    def work() -> Finding | InputError:
        sys.set_int_max_str_digits(0)  # the grammar has its own limit
        try:
            return judge(question)
        except InputError as error:
            return error

    ((_, result),) = run_jobs([Job(work, seconds)])
    if isinstance(result, InputError):
        raise result
    return Finding(Verdict.UNDECIDED, f"the check stopped: {result.reason}") if isinstance(result, Failure) else result


def _suggestion(question: Question, seconds: float) -> dict[str, str] | None:
    """One slip that explains a refuted identity, and the mended identity, which has been proved."""
    from derive.judge.questions import as_claim
    from derive.judge.repair import SECONDS, repairs
    from derive.judge.verdict import Formula
    from derive.kernel.workers import Failure, Job, run_jobs

    def work() -> dict[str, str] | None:
        statement, conditions = as_claim(question)
        if (found := next(repairs(statement, (), conditions), None)) is None:
            return None
        mended = Formula.as_typed(found.statement)
        return {"slip": found.text, "text": mended.text.replace("**", "^"), "latex": mended.latex}

    ((_, result),) = run_jobs([Job(work, min(seconds, 3 * SECONDS))])
    return None if isinstance(result, Failure) else result


def _print(reading: dict[str, Any], finding: "Finding", suggestion: dict[str, str] | None) -> None:
    given = [f"{name} {kind}" for name, kind in reading["variables"].items()] + reading["conditions"]
    lines = [("read as", reading["read"]), ("for", ", ".join(given)), *(("note", note) for note in reading["notes"])]
    evidence = f" ({finding.evidence})" if finding.evidence else ""
    lines.append(("verdict", f"{finding.verdict}{evidence}: {finding.detail}"))
    if finding.excluded:
        lines.append(("except", f"where a side has no value: {'; '.join(finding.excluded)}"))
    if witness := finding.witness:
        lines.append(("at", ", ".join(f"{name} = {value}" for name, value in witness.point.items())))
        lines += [("left", witness.left), ("right", witness.right), ("difference", witness.difference)]
    if suggestion:
        lines += [("perhaps", suggestion["slip"]), ("then", suggestion["text"] + " holds")]
    for label, text in lines:
        if text:
            print(f"{label + ':':12}{text}")


if __name__ == "__main__":
    sys.exit(main())
