import pytest


@pytest.fixture
def judge(judged):
    """The outcome of a rule that is given the ids of these lines, in their order."""

    def outcome(statement, rule, *lines, conditions=()):
        named = {f"line{n}": line for n, line in enumerate(lines)}
        return judged(statement, rule(*named), conditions, **named)

    return outcome
