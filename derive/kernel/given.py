"""What a check may build on."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import sympy as sp

from derive.calculus import definitions
from derive.kernel.derivation import Derivation

T = TypeVar("T")


class Given:
    """`given[id]` is an earlier line, in its corrected form. Only the claim's ancestors can be read."""

    def __init__(self, derivation: Derivation, id: str, full: bool = False) -> None:
        self.full = full
        self._derivation = derivation
        self._claim = derivation[id]
        self._ancestors = derivation.ancestors(id)
        self._read: list[str] = []

    def __getitem__(self, id: str) -> Any:
        if id not in self._ancestors:
            raise LookupError(f"the check reads {id!r}, which the claim does not use")
        self._read.append(id)
        return self._derivation[id].accepted

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """Those of the claim's conditions that are formulas."""
        return tuple(condition for condition in self._claim.conditions if not isinstance(condition, str))

    def statements(self, *ids: str) -> list[Any]:
        """These lines; with no ids, all the ancestors that are formulas."""
        return [self[id] for id in ids or self._ancestors if self[id] is not None]

    def definitions(self, *ids: str) -> dict[Any, Any]:
        """The meanings that these lines, or all the ancestors, give to names. A later one overrides an earlier."""
        return definitions(*self.statements(*ids))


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
