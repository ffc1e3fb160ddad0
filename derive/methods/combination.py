"""Rules made from other rules."""

from typing import Any

import sympy as sp

from derive.calculus import All, definitions
from derive.calculus.statements import parts
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule


def each_of(*rules: Rule) -> Rule:
    """Every one of these rules gives the statement."""
    lines = tuple(dict.fromkeys(line for rule in rules for line in rule.lines))
    name = ", and ".join(dict.fromkeys(rule.name for rule in rules))
    return Rule(name, lambda *line: all_of(rule(*line) for rule in rules), lines, any(rule.chooses for rule in rules))


def makes(target: Any, rule: Rule) -> Rule:
    """The statement, `name = formula`, is a choice with which `rule` gives `target`. Other choices may do so too.

    `target` is a statement, or a list of the ids of lines.
    """
    ids = tuple(target) if isinstance(target, list | tuple) else ()

    def check(statement: Any, given: Given) -> Outcome:
        if any(premise.conditions or premise.statement is None for id in ids for premise in given.premises(id)):
            return undecided("a line that is to be made true must be a formula with no conditions")
        chosen, wanted = definitions(statement), All(*given.statements(*ids)) if ids else target
        is_choice = all(isinstance(part, sp.Eq) for part in parts(statement))
        for _ in chosen:  # one choice may be written in terms of another
            chosen = {name: value.xreplace(chosen) for name, value in chosen.items()}
        if not is_choice or len(chosen) != len(list(parts(statement))) or any(v.has(*chosen) for v in chosen.values()):
            return undecided("a choice is stated as name = formula")
        if missing := [name for name in chosen if not wanted.has(name)]:
            return undecided(f"{missing[0]} does not appear in the statement that the choice is to make true")
        return rule(wanted.xreplace(chosen), given).after("With this choice, the following is checked:", wanted)

    return Rule(f"chosen so that it follows by {rule.name}", check, (*ids, *rule.lines), chooses=True)
