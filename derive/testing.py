"""Turn a derivation into pytest tests."""

import os
from collections.abc import Callable
from contextlib import nullcontext

from derive.kernel import Derivation, Result, verify
from derive.loading import beside, load


def claim_tests(source: Derivation | str | os.PathLike[str]) -> Callable[..., None]:
    """`test_claim = claim_tests("my_derivation.py")` gives one test for each claim, named by its id.

    A test fails, with the witness, if its claim is refuted or undecided.
    """
    import pytest

    derivation = source if isinstance(source, Derivation) else load(source)
    file = None if isinstance(source, Derivation) else os.path.abspath(source)
    results: dict[str, Result] = {}

    @pytest.mark.parametrize("id", [claim.id for claim in derivation if not claim.only_full])
    def test_claim(id: str, request: pytest.FixtureRequest) -> None:
        if id not in results:
            siblings = [item for item in request.session.items if getattr(item, "function", None) is test_claim]
            chosen = [item.callspec.params["id"] for item in siblings]  # type: ignore[attr-defined]
            with nullcontext() if file is None else beside(file):
                results.update(verify(derivation, chosen))
        if not results[id].verdict.stands:
            pytest.fail(str(results[id]), pytrace=False)

    return test_claim
