"""Set a measurement beside an argument, so that a fault in either cannot give a verdict alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from derive.judge.verdict import Outcome, undecided
from derive.kernel import Given, Rule

__all__ = ["confirmed"]

Check = Callable[[Any, Given], Outcome]
_JUDGE = Rule("follows from the lines used", lambda statement, given: given.decide(statement))


def confirmed(argument: Check | None, measurement: Check) -> Check:
    """Two checks of one statement. It holds, on the argument's evidence, only if both say so.

    Either may refute it, unless the other finds that it holds. A formal argument is no proof, so a measurement may
    overrule it. With None for the argument, that is the default check. The result is a rule if both checks are rules.
    """
    first = argument or _JUDGE

    def check(statement: Any, given: Given) -> Outcome:
        proof, found = first(statement, given), measurement(statement, given)
        if proof and found:
            return replace(proof, detail="; ".join(filter(None, [proof.detail, f"measured: {found.detail}"])))
        if proof and not (proof.formal and found.witness):
            return undecided(f"the argument gives it, but the measurement does not: {found.witness or found.detail}")
        if found:
            return undecided(f"the measurement agrees, but the argument does not: {proof.witness or proof.detail}")
        return found if found.witness and not proof.witness else proof

    if not (isinstance(first, Rule) and isinstance(measurement, Rule)):
        return check
    lines = tuple(dict.fromkeys(first.lines + measurement.lines))
    return Rule(f"{first.name}, and {measurement.name}", check, lines, first.chooses)
