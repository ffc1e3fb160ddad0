"""a ≈ b, where b has a quoted decimal. It holds if a rounds to those digits.

It is refuted if a is everywhere more than a unit of the last digit away. In between, the digits may have been cut off.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import Approx, Quoted, components
from derive.judge.verdict import Outcome, Verdict, undecided


def is_rounded(statement: Approx) -> bool:
    return len(statement.args) == 2 and any(len(side.atoms(Quoted)) == 1 for side in statement.args)


def decided(statement: Approx, decide: Callable[[Any], Outcome]) -> Outcome:
    value, rounded = statement.args if len(statement.rhs.atoms(Quoted)) == 1 else statement.args[::-1]
    (number,) = rounded.atoms(Quoted)

    def excess(units: sp.Rational) -> sp.Expr:
        """It is negative between the values that the other side has, with its decimal moved so far down and up."""
        digits, step = components(number), units * number.last_place
        return (value - rounded.xreplace({number: digits - step})) * (value - rounded.xreplace({number: digits + step}))

    if rounds := decide(sp.Le(excess(sp.S.Half), 0, evaluate=False)):
        return replace(rounds, detail=f"it rounds to {number}", steps=())
    if rounds.verdict is Verdict.UNDECIDED:
        return rounds
    near = decide(sp.Le(excess(sp.S.One), 0, evaluate=False))
    if near:
        return undecided(f"it does not round to {number}, but is within a unit of the last digit: were digits cut off?")
    if near.witness is None or not decide(sp.Gt(excess(sp.S.One), 0, evaluate=False)):
        return undecided(f"it does not round to {number} everywhere: give the range in which it is meant")
    return replace(
        near, witness=replace(near.witness, reason=f"it does not round to {number}", residual=None, value="")
    )
