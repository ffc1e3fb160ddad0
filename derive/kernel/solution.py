"""The rule that a formula solves earlier equations."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from derive.judge import Premise, decide, relations
from derive.judge.reading.names import names_in
from derive.judge.reading.premises import meanings_from, reached
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel.given import Given
from derive.kernel.rule import Rule


def solves(*ids: str) -> Rule:
    """A check that the statement, `name = formula`, satisfies these equations. That it alone does so is not shown."""

    def check(statement: Any, given: Given) -> Outcome:
        parts = list(relations(statement))
        solution = meanings_from([Premise("", part) for part, _ in parts], statement)
        if len(solution) != len(parts) or len({ranges for _, ranges in parts}) > 1:
            return undecided("a solution is stated as name = formula, with each name once")
        meanings = given.definitions() | solution
        targets = given.premises(*ids)
        for name in solution:
            if not any(name in reached(names_in(target.statement), meanings) for target in targets):
                return undecided(f"{name} does not appear in the equations that it is said to solve")
        direct = list(_independent([p for p in given.premises() if p.id not in ids], solution, meanings))
        earlier = list(_independent([p for p in given.background() if p.id not in ids], solution, meanings))

        def is_solved(target: Any, own: tuple[Any, ...]) -> Outcome:
            """A boundary value is taken at its own point, although the claim's range may stop short of it."""
            pins = {condition.lhs for condition in own if isinstance(condition, sp.Eq)}
            claimed = [c for c in (*given.all_conditions, *parts[0][1]) if not names_in(c) & pins]
            return decide(target, direct, [*own, *claimed], meanings=solution, background=lambda: earlier)

        return all_of(is_solved(*part) for target in targets for part in relations(target.statement, target.conditions))

    return Rule("solves", check, ids, chooses=True)


def _independent(premises: list[Premise], solution: dict[Any, Any], meanings: dict[Any, Any]) -> Iterator[Premise]:
    """The lines that say nothing of the solution. One that does could vouch for a formula that does not meet it."""
    for premise in premises:
        for part, conditions in relations(premise.statement, premise.conditions):
            defined = meanings_from([Premise("", part)], part) if part is not None else {}
            is_definition = defined and all(
                name not in solution and meanings.get(name) == defined[name] for name in defined
            )
            if is_definition or not reached(names_in(part), meanings) & set(solution):
                yield Premise(premise.id, part, conditions)
