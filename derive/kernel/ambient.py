"""The conditions of the claim that is being examined, which reach every check without being passed to it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from derive.calculus import Tends
from derive.calculus.evaluation import Meanings
from derive.judge import Premise, decide
from derive.judge.verdict import Outcome

_AMBIENT: ContextVar[tuple[tuple[Any, ...], bool]] = ContextVar("ambient", default=((), True))


@contextmanager
def examining(conditions: Iterable[Any], explain: bool) -> Iterator[None]:
    token = _AMBIENT.set((tuple(conditions), explain))
    try:
        yield
    finally:
        _AMBIENT.reset(token)


def judged(
    statement: Any, meanings: Meanings | None, conditions: Iterable[Any], premises: Iterable[Premise] = ()
) -> Outcome:
    """The judge's outcome, under these conditions and the claim's. A limit in the claim's is the check's to take."""
    ambient, explain = _AMBIENT.get()
    both = dict.fromkeys([*conditions, *ambient])
    return decide(
        statement, premises, [c for c in both if not isinstance(c, Tends)], meanings=meanings, simplest=explain
    )
