"""The two checks that need no code: a line follows from definitions, or a formula solves earlier equations."""

from collections.abc import Container, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Chain, components, definitions
from derive.calculus.statements import parts
from derive.calculus.tensors import entries
from derive.kernel.claim import Check
from derive.kernel.given import Given
from derive.kernel.identity import identity
from derive.kernel.inequality import inequality
from derive.kernel.verdict import Outcome, all_of, undecided

_INEQUALITIES = (sp.Gt, sp.Ge, sp.Lt, sp.Le)


def _each_true(statement: Any, meanings: dict[Any, Any], conditions: tuple[Any, ...]) -> Outcome:
    return all_of(
        (inequality if isinstance(part, _INEQUALITIES) else identity)(part, meanings, conditions)
        for part in parts(statement)
    )


def _true_with(statement: Any, meanings: dict[Any, Any], given: Given, targets: Container[Any] = ()) -> Outcome:
    """Judge by substitution. A witness counts only if it cannot break an earlier line that is not a definition."""
    outcome = _each_true(statement, meanings, given.conditions)
    if outcome.witness is None or not outcome.witness.point:
        return outcome
    chosen = {getattr(name, "name", name) for name in outcome.witness.point}
    for line in (part for earlier in given.statements() if earlier not in targets for part in parts(earlier)):
        defined = definitions(line)
        if defined and all(meanings[name] == value for name, value in defined.items()):
            continue
        sides = [
            entry for side in line.args if isinstance(side, sp.Expr) for entry in entries(components(side, meanings))
        ]
        names = {atom.name for side in sides for atom in side.atoms(sp.Symbol, AppliedUndef)}
        if names & chosen and not _is_kept(line, meanings, outcome.witness.point):
            return undecided(f"the definitions alone do not give it, and it may follow from {line}: give it a check")
    return outcome


def _is_kept(line: Any, meanings: dict[Any, Any], point: Mapping[Any, Any]) -> bool:
    """Whether an earlier line is true by the definitions, or true at the witness."""
    if not isinstance(line, (sp.Eq, Chain, *_INEQUALITIES)):
        return False
    here = tuple(sp.Eq(name, value) for name, value in point.items() if name.is_Symbol)
    return bool(_each_true(line, meanings, here))


def by_definition(statement: Any, given: Given) -> Outcome:
    """The statement is true once every `name = formula` that it builds on is put in. This is the default check."""
    return _true_with(statement, given.definitions(), given)


def solves(*ids: str) -> Check:
    """A check that the statement, `name = formula`, satisfies these equations. That it alone does so is not shown."""

    def check(statement: Any, given: Given) -> Outcome:
        solutions = [definitions(part) for part in parts(statement)]
        if not all(solutions):
            return undecided("a solution is stated as name = formula")
        meanings = given.definitions() | definitions(statement)
        for name in definitions(statement):
            if not any(given[id].has(name) for id in ids):
                return undecided(f"{name} does not appear in the equations that it is said to solve")
        targets = given.statements(*ids)
        return all_of(_true_with(target, meanings, given, targets) for target in targets)

    return check
