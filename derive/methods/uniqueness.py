"""Two solutions of a problem that has only one are equal."""

from typing import Any

import sympy as sp

from derive.calculus import Field, components
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.reading import Case, Reading, by_cases, cases, shown_zero

__all__ = ["by_uniqueness"]


def by_uniqueness(unknown: Field, *problem: str) -> Rule:
    """The statement sets the unknown equal to something, such as its own image, that meets every line of the problem.

    That the problem has only one solution is not shown: the claim should use an assumption that says so.
    """

    def check(statement: Any, given: Given) -> Outcome:
        def argument(case: Case) -> Outcome:
            relation, letter = case[0], sp.Dummy(real=True)
            if not isinstance(relation, sp.Eq) or unknown.rank:
                return undecided("this rule proves an equation for a scalar")
            residual = (components(relation.lhs) - components(relation.rhs)).xreplace({components(unknown): letter})
            if not (slope := residual.diff(letter)).is_Rational or not slope:
                return undecided(f"the statement does not give {unknown} at its own coordinates")
            other = Field("other", unknown.of, value=sp.expand(letter - residual / slope))
            outcome = all_of(
                _holds_of(other, unknown, line, given)
                for premise in given.premises(*problem)
                for line in cases(premise.statement, premise.conditions)
            )
            return outcome.after("Every line of the problem is also met by", other.value)

        return by_cases(statement, given, argument, alone=True)

    return Rule("uniqueness", check, problem, chooses=True)


def _holds_of(other: Field, unknown: Field, line: Case, given: Given) -> Outcome:
    with sp.evaluate(False):
        relation = line[0].xreplace({unknown: other})
    reading = Reading(given, (relation, line[1]))
    outcome = all_of(shown_zero(residual, reading.region) for residual in reading.residuals(relation))
    return outcome or undecided(f"{other.value} was not shown to meet {line[0]}")
