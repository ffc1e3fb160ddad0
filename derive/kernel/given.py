"""What a check may build on."""

from collections.abc import Callable, Iterable
from functools import cached_property, wraps
from typing import Any, TypeVar

import sympy as sp

from derive.judge import Premise, decide
from derive.judge.reading.names import by_text
from derive.judge.reading.premises import meanings_from
from derive.judge.reading.relations import read_words
from derive.judge.verdict import Outcome
from derive.kernel.derivation import Derivation

T = TypeVar("T")


class Given:
    """`given[id]` is an earlier line, in its corrected form. Only the claim's ancestors can be read."""

    def __init__(self, derivation: Derivation, id: str, full: bool = False, explain: bool = True) -> None:
        self.full, self.explain = full, explain
        self._derivation, self._claim = derivation, derivation[id]
        self._read: list[str] = []

    def __getitem__(self, id: str) -> Any:
        if not self._derivation.builds_on(self._claim.id, id):
            raise LookupError(f"the check reads {id!r}, which the claim does not use")
        self._read.append(id)
        return self._derivation[id].accepted

    @property
    def uses(self) -> tuple[str, ...]:
        """The ids that the claim names."""
        return self._claim.uses

    @cached_property
    def ancestors(self) -> list[str]:
        """The ids of all that it builds on, in reading order."""
        return self._derivation.ancestors(self._claim.id)

    @property
    def stated_conditions(self) -> tuple[Any, ...]:
        """The claim's conditions as they were written."""
        return self._claim.conditions

    @cached_property
    def all_conditions(self) -> tuple[Any, ...]:
        """The claim's conditions. Words are turned into formulas where the grammar reads them, and kept where not."""
        lines = [self._claim.statement, *(self._derivation[id].accepted for id in self.uses)]
        names = by_text([*lines, *self._claim.conditions])
        read = ((read_words(c, names) if isinstance(c, str) else []) or [c] for c in self._claim.conditions)
        return tuple(condition for group in read for condition in group)

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """Those of the claim's conditions that are formulas, or were read as formulas."""
        return tuple(condition for condition in self.all_conditions if isinstance(condition, sp.Basic))

    def statements(self, *ids: str) -> list[Any]:
        """These lines; with no ids, all the ancestors that are formulas."""
        return [self[id] for id in ids or self.ancestors if self[id] is not None]

    def premises(self, *ids: str) -> list[Premise]:
        """These lines with their conditions; with no ids, those that the claim names. A formal step is no premise."""
        claims = [
            self._derivation[id] for id in ids or self.uses if self[id] is not None or not self._derivation[id].formal
        ]
        return [Premise(claim.id, claim.accepted, claim.conditions) for claim in claims]

    def background(self) -> list[Premise]:
        """The ancestors that the claim does not name, and that are formulas."""
        ids = [id for id in self.ancestors if id not in self.uses and self._derivation[id].accepted is not None]
        return self.premises(*ids) if ids else []

    def definitions(self, *ids: str) -> dict[Any, Any]:
        """The meanings that these lines, or all the ancestors, give to names. A later one overrides an earlier.

        A boundary value defines nothing, and nor does a line with a condition that the claim does not repeat.
        """
        chosen = ids or self.ancestors
        return meanings_from(self.premises(*chosen) if chosen else [], self._claim.statement, self.all_conditions)

    def decide(self, statement: Any, extra_premises: Iterable[Any] = ()) -> Outcome:
        """Does the statement follow, under the claim's conditions, from the lines used and from these further ones?"""
        extra = [p if isinstance(p, Premise) else Premise("derived", p) for p in extra_premises]
        premises = [*self.premises(), *extra]
        return decide(statement, premises, self.all_conditions, background=self.background, simplest=self.explain)


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Work out `function(given, ...)` once for a derivation, however many claims need it."""

    @wraps(function)
    def recall(given: Given, *arguments: Any) -> T:
        memo, key = given._derivation.memo, (function, arguments, given.full)
        if key not in memo:
            start = len(given._read)
            memo[key] = function(given, *arguments), set(given._read[start:])
        value, read = memo[key]
        for id in read:
            given[id]  # each claim must use what was read on its behalf
        return value

    return recall
