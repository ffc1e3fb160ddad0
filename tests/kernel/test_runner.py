import os
import time
from collections import Counter

import pytest
from sympy import Eq, Symbol, symbols

from derive.kernel import Derivation, DerivationError, Section, holds, refuted, reused, verify
from derive.kernel.derivation import MOST_CLAIMS
from derive.kernel.runner import exit_status
from numerics.errors import InputError

a, b, c = symbols("a b c", real=True)
TRUE, FALSE = Eq((a + 1) ** 2, a**2 + 2 * a + 1), Eq((a + 1) ** 2, a**2 + 1)


def judge(*claims, **options):
    """Each claim is its id, its statement and its options."""
    section = Section("Test")
    for id, statement, extra in claims:
        (section.assume if "reason" in extra else section.claim)(id, "A line.", statement, **extra)
    return verify(Derivation("Test", [section]), **options)


@pytest.mark.parametrize(
    ("printed", "correction", "verdict", "status"),
    [
        (TRUE, None, "holds", 0),
        (FALSE, TRUE, "corrected", 0),
        (FALSE, None, "refuted", 1),
        (FALSE, Eq(a, 2 * a), "refuted", 1),
        (TRUE, TRUE, "undecided", 3),
    ],
)
def test_the_verdict_is_computed_from_both_forms(printed, correction, verdict, status):
    results = judge(("1", printed, {"correction": correction}))
    assert results["1"].verdict == verdict
    assert (results["1"].witness is not None) == (printed == FALSE)
    assert exit_status(results.values()) == status


@pytest.mark.parametrize(
    ("check", "cause"),
    [
        (lambda *_: 1 / 0, "ZeroDivisionError"),
        (lambda *_: time.sleep(60), "time limit"),
        (lambda *_: os._exit(1), "died"),
        (lambda *_: True, "not an outcome"),
        (lambda _, given: given["2"], "does not use"),
    ],
)
def test_a_check_that_breaks_is_undecided_and_the_rest_go_on(check, cause):
    seconds = 0.2 if cause == "time limit" else 60
    results = judge(("1", TRUE, {"check": check, "seconds": seconds}), ("2", TRUE, {}), workers=1)
    assert [result.verdict for result in results.values()] == ["undecided", "holds"]
    assert cause in results["1"].detail


def test_conditions_that_nothing_satisfies_are_no_pass():
    assert judge(("1", FALSE, {"conditions": [a > 1, a < 0]}))["1"].verdict == "undecided"


def test_a_line_that_inherits_a_slip_is_judged_against_the_correction():
    results = judge(
        ("1", Eq(b, 2 * a), {"reason": "A definition."}),
        ("2", Eq(c, b + a), {"reason": "A definition."}),
        ("3", Eq(c, a), {"correction": Eq(c, 3 * a), "uses": ["1", "2"]}),
        ("4", Eq(c**2, a**2), {"correction": Eq(c**2, 9 * a**2), "uses": ["3"]}),
    )
    assert [results[id].verdict for id in "34"] == ["corrected", "corrected"]
    assert results["4"].assumptions == ("1", "2")


def test_nothing_follows_from_a_refuted_line_and_nothing_is_refuted_by_one():
    results = judge(
        ("1", Eq(b, 2 * a), {"reason": "A definition."}),
        ("2", Eq(b, a), {"uses": ["1"]}),
        ("3", Eq(2 * b, 2 * a), {"uses": ["2"]}),
        ("4", Eq(2 * b, 4 * a), {"uses": ["2"]}),
    )
    assert [results[id].verdict for id in "234"] == ["refuted", "undecided", "undecided"]
    assert "rests on 2" in results["4"].detail


def test_a_line_is_as_weak_as_its_weakest_ancestor():
    results = judge(("1", TRUE, {"check": lambda *_: holds("statistical")}), ("2", TRUE, {"uses": ["1"]}))
    assert (results["2"].evidence, results["2"].weakest_evidence) == ("exact", "statistical")


def test_only_takes_a_line_its_lettered_parts_and_what_they_use():
    claims = [("1", TRUE, {}), ("2a", TRUE, {"uses": ["1"]}), ("2b", TRUE, {}), ("3", TRUE, {})]
    assert list(judge(*claims, only=["(2)"])) == ["1", "2a", "2b"]


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ([("1", TRUE, {}), ("1", TRUE, {})], "already taken"),
        ([("1", TRUE, {"uses": ["7"]})], "not the id"),
        ([("1", TRUE, {"uses": ["2"]}), ("2", TRUE, {"uses": ["1"]})], "circular"),
        ([("1", a == a, {})], "collapsed"),
        ([("1", Eq(Symbol("d"), 0.5), {})], "float"),
        ([("1", TRUE, {"reason": " "})], "needs a reason"),
    ],
)
def test_a_mistake_in_a_derivation_names_its_line(claims, cause):
    with pytest.raises(DerivationError, match=rf"test_runner.py, line \d+: .*{cause}"):
        judge(*claims)


def test_costly_evidence_is_computed_once_for_all_workers(tmp_path):
    @reused
    def evidence():
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        return holds("numerical")

    results = judge(*((str(n), TRUE, {"check": lambda *_: evidence()}) for n in range(4)), workers=2)
    assert {result.verdict for result in results.values()} == {"holds"}
    assert (tmp_path / "calls").read_text() == "x"


@pytest.mark.slow
def test_the_longest_chain_is_judged_to_its_end():
    """Each line reads the first, and the middle one is false."""

    def check(statement, given):
        return holds("exact") if statement == given["0"] else refuted("it is another line")

    middle = MOST_CLAIMS // 2
    chain = [
        (str(n), FALSE if n == middle else TRUE, {"uses": [str(n - 1)], "check": check}) for n in range(1, MOST_CLAIMS)
    ]
    results = judge(("0", TRUE, {"reason": "It is given."}), *chain)
    verdicts = Counter(str(result.verdict) for result in results.values())
    assert verdicts == {"assumed": 1, "holds": middle - 1, "refuted": 1, "undecided": middle - 1}
    with pytest.raises(InputError, match="between 1 and 5000 claims"):
        judge(("0", TRUE, {}), ("more", TRUE, {}), *chain)
