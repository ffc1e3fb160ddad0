"""One run of the checks: what was asked for, and what was found."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from derive.calculus import latex
from derive.calculus.plain import plain
from derive.judge.verdict import Formula
from derive.kernel import Derivation, Result, Section, Verdict


@dataclass(frozen=True)
class Run:
    """`file` is the name, with no folder, of a user's derivation. It is empty for the built-in one."""

    derivation: Derivation
    results: Mapping[str, Result]
    file: str = ""
    only: tuple[str, ...] = ()
    full: bool = False

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results.values())

    @property
    def is_partial(self) -> bool:
        return bool(self.only)

    @property
    def conclusion(self) -> Result | None:
        """The result for the main claim, if there is one and this run reached it."""
        return self.results.get(self.derivation.conclusion)

    @property
    def counts(self) -> dict[Verdict, int]:
        return {verdict: len(self.judged(verdict)) for verdict in Verdict}

    def judged(self, *verdicts: Verdict) -> list[Result]:
        return [result for result in self if result.verdict in verdicts]

    def sections(self) -> list[tuple[Section, list[Result]]]:
        """The sections that this run reached, each with its results."""
        found = [
            (section, [self.results[claim.id] for claim in section.claims if claim.id in self.results])
            for section in self.derivation.sections
        ]
        return [(section, results) for section, results in found if results]


def printed(statement: Any) -> Formula:
    """A statement as its author typed it. Words stay words."""
    if isinstance(statement, str):
        return Formula(statement, "")
    try:
        return Formula(plain(statement), latex(statement))
    except Exception as error:  # a user's own class may fail to print in any way, and that must not lose the verdicts
        if "integer string conversion" in str(error):
            return Formula(f"(it has a number of more than {sys.get_int_max_str_digits()} digits to print)", "")
        return Formula(f"({type(statement).__name__}, which cannot be printed)", "")
