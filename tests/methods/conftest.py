import pytest

from derive.kernel import Derivation, Section
from derive.kernel.examination import examine


@pytest.fixture
def judged():
    """The outcome of one claim, after some assumed lines, each of which it uses."""

    def outcome(statement, check, conditions=(), *, earlier=None, **lines):
        section = Section("Test")
        for id, line in (earlier or {}).items():
            section.assume(id, "", line, reason="given")
        for id, line in lines.items():
            line, within = line if isinstance(line, tuple) else (line, ())
            section.assume(id, "", line, reason="given", conditions=within, uses=list(earlier or ()))
        section.claim("claim", "", statement, check=check, uses=list(lines), conditions=conditions)
        return examine(Derivation("Test", [section]), "claim", statement)

    return outcome
