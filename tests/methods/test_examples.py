"""The worked examples use public rules alone, and every line of them stands."""

from pathlib import Path

import pytest

from derive.kernel import verify
from derive.loading import load

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.py"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_example(path):
    derivation = load(path)
    assert len(path.read_text().splitlines()) < 60
    assert all(claim.is_assumed or claim.rule for claim in derivation)
    results = verify(derivation)
    assert [str(result) for result in results.values() if not result.verdict.stands] == []
    assert results[derivation.conclusion].verdict == "holds"
