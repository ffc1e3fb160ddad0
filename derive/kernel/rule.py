"""A rule: a check that has a name, and that says which lines it starts from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from derive.judge.verdict import Outcome

if TYPE_CHECKING:
    from derive.kernel.given import Given


@dataclass(frozen=True)
class Rule:
    """What `check=` takes when the author writes no code. The ledger and the page show its `name`.

    lines    the ids that it starts from, which the claim then uses without having to list them again
    chooses  it shows that the statement is one solution, so that what follows rests on that choice
    """

    name: str
    apply: Callable[[Any, "Given"], Outcome]
    lines: tuple[str, ...] = ()
    chooses: bool = False

    def __call__(self, statement: Any, given: "Given") -> Outcome:
        return self.apply(statement, given)


def _follows(statement: Any, given: "Given") -> Outcome:
    """The judge decides whether the statement follows from the lines used. This is the default check."""
    return given.decide(statement)


follows = Rule("follows from the lines used", _follows)
