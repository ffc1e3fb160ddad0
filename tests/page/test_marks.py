"""What the page and the ledger say about a verdict: who gave it, what it rests on, and which slip comes first."""

import html
import re

import pytest

MARKED = """
    from derive.judge.verdict import Suggestion
    from derive.kernel import Rule, refuted, solves
    from dataclasses import replace

    def my_check(statement, given):
        return holds("numerical")

    def near_miss(statement, given):
        return replace(refuted("it is false"), suggestion=Suggestion("a sign is flipped", Eq(s - a, b)))

    c = Field("c")
    section.assume("2", "An equation.", Eq(c**2, a**2), reason="It is the model.")
    section.claim("3", "A root.", Eq(c, a), check=solves("2"), uses=["2"])
    section.assume("small", "Small terms are dropped.", reason="It is formal.", formal=True, measured_by=["5"])
    section.claim("4", "Twice the root.", Eq(2 * c, 2 * a), uses=["3", "small"])
    section.claim("5", "A measurement.", Eq(s - b, a), check=my_check)
    section.claim("6", "In a rule's clothes.", Eq(s - b, a), check=Rule("Itô's formula", my_check))
    section.claim("7", "A slip.", Eq(s - a, -b), check=near_miss, uses=["1"])
"""
SLIPS = """
    section.claim("2", "A slip.", Eq(s - a, -b), correction=Eq(s - a, b), uses=["1"])
    section.claim("3", "On.", Eq(2 * (s - a), -2 * b), correction=Eq(2 * (s - a), 2 * b), uses=["2"], inherits="2")
    section.claim("4", "And on.", Eq(3 * (s - a), -3 * b), correction=Eq(3 * (s - a), 3 * b), uses=["3"], inherits="3")
    section.claim("5", "The result.", Eq(s, a - b), correction=Eq(s, b + a), uses=["2"], inherits="2", matters=True)
    section.claim("6", "Unmended.", Eq(s, a - 2 * b), uses=["1"], inherits="2")
"""
# The keys of format 1 as it was first released.
LEDGER_KEYS = "format title source conclusion partial only full counts claims"
CLAIM_KEYS = """id equations near verdict evidence uses section novel sentence statement conditions correction witness
    reaches matters detail assumptions weakest_evidence"""


@pytest.fixture(scope="module")
def marked(report_once):
    return report_once(lines=MARKED, derivation='"Marks", [section], conclusion="4"')


@pytest.fixture(scope="module")
def claims(marked):
    return {claim["id"]: claim for claim in marked.ledger["claims"]}


def line(report, id):
    return re.search(rf'(?s)id="claim-{id}">.*?</article>', report.html)[0]


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def test_the_ledger_only_gains_keys(marked):
    assert marked.ledger["format"] == 1
    assert set(marked.ledger) >= set(LEDGER_KEYS.split())
    assert all(set(claim) >= set(CLAIM_KEYS.split()) for claim in marked.ledger["claims"])


def test_a_verdict_names_its_rule_and_a_check_of_the_authors_is_marked_whatever_it_is_called(marked, claims):
    assert [id for id, claim in claims.items() if claim["own_check"]] == ["5", "6", "7"]
    assert [id for id in claims if "author’s own check" in line(marked, id)] == ["5", "6", "7"]
    assert (claims["1"]["rule"], claims["5"]["rule"]) == (None, None)
    for id in "34":
        assert f"Rule: {claims[id]['rule']}." in words(line(marked, id))
    assert "def my_check(" in line(marked, "6")
    assert "solves('2')" in words(line(marked, "3"))


def test_what_follows_from_one_solution_rests_on_that_choice(marked, claims):
    assert (claims["3"]["chooses"], claims["4"]["choices"], claims["5"]["choices"]) == (True, ["3"], [])
    assert "What rests on the choice: (4)." in words(line(marked, "3"))
    assert 'Rests on the solution chosen in <a href="#claim-3">' in line(marked, "4")
    assert 'id="choices"' in marked.html


def test_a_formal_step_is_linked_to_its_measurement_from_every_line_that_rests_on_it(marked, claims):
    assert (claims["small"]["formal"], claims["small"]["measured_by"]) == (True, ["5"])
    assert "Measured by (5) ✓ holds" in words(line(marked, "small"))
    assert "Rests on the formal step small." in words(line(marked, "4"))
    assert 'is measured by <a href="#claim-5">' in line(marked, "4")
    assert "It measures small." in words(line(marked, "5"))
    assert "formal step" not in line(marked, "3")


def test_a_suggestion_is_shown_and_the_line_stays_refuted(marked, claims):
    assert (marked.status, claims["7"]["verdict"]) == (1, "refuted")
    assert claims["7"]["suggestion"] == {"text": "s - a = b", "latex": "s - a = b", "slip": "a sign is flipped"}
    assert "Suggestion. A sign is flipped." in words(line(marked, "7"))
    assert 'class="mark"' in line(marked, "7")


def test_errata_open_with_what_changes_numbers_and_fold_only_what_is_harmless(report_on):
    table = re.search(r'(?s)<section id="errata".*?</section>', report_on(lines=SLIPS).html)[0]
    assert re.findall(r'id="erratum-(\w+)"|<(/?details)>', table) == [
        *[(id, "") for id in "562"],
        ("", "details"),
        *[(id, "") for id in "34"],
        ("", "/details"),
    ]
    assert "2 later lines only inherit this slip: (3), (4)" in words(table)
