"""On derivations whose truth is known by construction, a true line is never refuted and a false one never holds."""

import random
import runpy
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from derive.judge import decide
from derive.judge.comparison.sides import judge
from derive.judge.translation import tree
from numerics.grammar.question import read_question
from numerics.grammar.tree import written

GENERATOR = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "constructed.py"))
constructed = GENERATOR["constructed"]


def verdict_on(case):
    return decide(case.statement, case.premises, case.conditions, seconds=1, simplest=False).verdict


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_no_verdict_is_false(chooser):
    case = constructed(chooser)
    assert verdict_on(case) != ("refuted" if case.is_true else "holds"), case


def test_polynomial_derivations_are_all_decided():
    """So that the test above cannot pass by deciding nothing."""
    cases = [constructed(random.Random(seed), [GENERATOR["algebra"]]) for seed in range(16)]
    assert {case.is_true for case in cases} == {True, False}
    assert [verdict_on(case) for case in cases] == ["holds" if case.is_true else "refuted" for case in cases]


@given(st.randoms(use_true_random=True))
def test_an_identity_has_one_verdict_typed_or_claimed(chooser):
    case = constructed(chooser, [GENERATOR["identity"]])
    typed = " = ".join(written(tree(side)) for side in case.statement.args)
    question = read_question(typed, [str(condition) for condition in case.conditions])
    assert judge(question).verdict == verdict_on(case) == ("holds" if case.is_true else "refuted")
