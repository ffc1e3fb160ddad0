"""One test for each claim. The verdicts expected are in expected/, as id, verdict and evidence.

Our own findings, which need long solves and simulations, are among the slow tests.
"""

import json
from pathlib import Path

import pytest

from derive.paper import SECTIONS, derivation

ROOT = Path(__file__).parents[2]
EXPECTED = {
    id: (verdict, None if evidence == "-" else evidence)
    for table in sorted((Path(__file__).parent / "expected").glob("*.tsv"))
    for id, verdict, evidence in (line.split("\t") for line in table.read_text().splitlines())
}
DEFAULT = [claim.id for claim in derivation if not claim.only_full]
OF_THE_PAPER = {claim.id for section in SECTIONS for claim in section.claims}

# The paper's numbered equations, and those of them that are definitions, the model or an ansatz.
EQUATIONS = """
    1.1 1.2 1.3 1.4a 1.4b 1.5 1.6
    2.1a 2.1b 2.2 2.3 2.4 2.5a 2.5b 2.5c 2.5d 2.6a 2.6b 2.7 2.8 2.9 2.10 2.11 2.12 2.13
    3.1 3.2 3.3a 3.3b 3.3c 3.4 3.5 3.6 3.7 3.8 3.9 3.10 3.11
    4.1 4.2 4.3 4.4a 4.4b 4.5 4.6 4.7 4.8 4.9 4.10 4.11a 4.11b 4.11c 4.12 4.13 4.14 4.15 4.16 4.17 4.18 4.19
    4.20a 4.20b 4.20c 4.21 4.22 4.23 5.1 5.2 5.3 5.4
    A1 A2 A3 A4 A5 A6 A7 B1 B2 B3 B4 B5 B6 C1 C2 C3 C4 C5 C6 C7 D1
"""
GIVEN = "1.1 1.3 1.4a 1.4b 1.6 2.3 2.4 2.12 3.2 3.6 4.10 4.19 5.4 A1 A5 B1 D1"


def claims_in(folder):
    return {claim["id"]: claim for claim in json.loads((folder / "derivation.json").read_text())["claims"]}


@pytest.fixture(scope="module")
def judged(paper_report):
    return claims_in(paper_report)


@pytest.mark.parametrize(
    "id", [pytest.param(id, marks=[pytest.mark.slow] * (id not in OF_THE_PAPER)) for id in DEFAULT]
)
def test_claim(id, judged):
    claim = judged[id]
    found = json.dumps({key: claim[key] for key in ("witness", "detail")}, indent=1, ensure_ascii=False)
    assert (claim["verdict"], claim["evidence"]) == EXPECTED[id], found


def test_nothing_is_pinned_that_is_not_claimed():
    assert set(DEFAULT) <= set(EXPECTED) <= {claim.id for claim in derivation}


def test_every_numbered_equation_is_judged_once(judged):
    numbered = [(number, claim) for claim in judged.values() for number in claim["equations"]]
    assert len(EQUATIONS.split()) == 91
    assert sorted(number for number, _ in numbered) == sorted(EQUATIONS.split())
    assert {number for number, claim in numbered if claim["verdict"] == "assumed"} == set(GIVEN.split())
    assert {claim["verdict"] for _, claim in numbered} == {"holds", "corrected", "assumed"}
    assert sum(claim["evidence"] == "exact" for _, claim in numbered) >= 60


def test_every_misprint_has_a_witness_and_says_what_it_reaches(judged):
    errata = [claim for claim in judged.values() if claim["verdict"] == "corrected"]
    assert errata
    assert [claim["id"] for claim in errata if not (claim["witness"] and (claim["reaches"] or claim["inherits"]))] == []


def test_the_published_report_is_current(judged):
    def lasting(claims):
        keys = ("equations", "verdict", "evidence", "uses", "sentence", "statement", "correction")
        return {id: {key: claims[id][key] for key in keys} for id in judged}

    published, advice = claims_in(ROOT / "reports"), "run python -m derive.report, and commit reports/"
    assert list(published) == DEFAULT, advice
    assert lasting(published) == lasting(judged), advice


def test_every_released_id_still_names_a_claim():
    released = (Path(__file__).parent / "released-ids.txt").read_text().split()
    assert set(released) - {claim.id for claim in derivation} == set()
