"""A claim, and the section that collects claims in reading order."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from derive.judge.verdict import Outcome
from derive.kernel.rule import Rule, follows
from numerics.errors import InputError

if TYPE_CHECKING:
    from derive.kernel.given import Given

Check = Callable[[Any, "Given"], Outcome]
TIME_LIMIT = 120.0  # seconds for one claim, unless it asks for another limit

_EQUATION_NUMBER = re.compile(r"[A-Z]?\.?\d+(\.\d+)*[a-z]?")
_ID = re.compile(r"\w[\w.-]{0,79}")


class DerivationError(InputError):
    """A derivation is put together wrongly. The message begins with the file and line."""


@dataclass(frozen=True)
class Claim:
    """One line of a derivation. The arguments of `Section.claim` and `Section.assume` describe the fields."""

    id: str
    sentence: str
    statement: Any
    file: str
    line: int
    check: Check | None = None
    reason: str = ""
    uses: tuple[str, ...] = ()
    conditions: tuple[Any, ...] = ()
    correction: Any = None
    reaches: str = ""
    matters: bool = False
    equations: tuple[str, ...] = ()
    near: str = ""
    seconds: float = TIME_LIMIT
    only_full: bool = False
    note: str = ""
    inherits: str = ""
    also_true: tuple[Any, ...] = ()
    formal: bool = False
    measured_by: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not _ID.fullmatch(self.id):
            raise self.error("an id is made of up to 80 letters, digits, '.', '-' and '_'")
        if self.is_assumed and not self.reason.strip():
            raise self.error("an assumption needs a reason")
        if self.statement is None and not self.is_assumed:
            raise self.error("a claim needs a statement")
        for formula in (self.statement, self.correction):
            if isinstance(formula, bool | BooleanAtom):
                raise self.error(f"the statement collapsed to {formula}: write Eq(a, b), inside `with Section(...)`")
            if formula is not None and not isinstance(formula, sp.Basic):
                raise self.error(f"the statement must be a SymPy object, not {type(formula).__name__}")
            if formula is not None and formula.has(sp.Float):
                raise self.error('the statement holds an inexact float: write Rational(1, 2) or Quoted("0.5")')

    @property
    def is_assumed(self) -> bool:
        return self.check is None

    @property
    def rule(self) -> str | None:
        """The name of the rule that judges it. None for an assumption, and for a check that the author wrote."""
        return self.check.name if isinstance(self.check, Rule) else None

    @property
    def accepted(self) -> Any:
        """The form that later lines are judged against: the correction, where there is one."""
        return self.statement if self.correction is None else self.correction

    def error(self, message: str) -> DerivationError:
        return DerivationError(f"{self.file}, line {self.line}: claim {self.id!r}: {message}")


@contextmanager
def _as_typed() -> Iterator[None]:
    """Switch SymPy's evaluation off, but for `O(...)`, which would recur without end."""
    build = sp.Order.__new__

    def order(cls: type, *arguments: Any) -> Any:
        with sp.evaluate(True):
            return build(cls, *(part.doit() if isinstance(part, sp.Expr) else part for part in arguments))

    sp.Order.__new__ = staticmethod(order)
    try:
        with sp.evaluate(False):
            yield
    finally:
        sp.Order.__new__ = staticmethod(build)


@dataclass
class Section:
    """A heading, a few sentences, and claims. `novel` marks results that are not those of the work under review.

    Inside `with Section(...) as section:` SymPy keeps formulas exactly as they are typed, so that they print that way.
    Only write formulas there: anything that computes belongs before the block, or in a check.
    """

    title: str
    text: str = ""
    novel: bool = False
    claims: list[Claim] = field(default_factory=list)

    def __enter__(self) -> "Section":
        self._as_typed = _as_typed()
        self._as_typed.__enter__()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._as_typed.__exit__(*exception)

    def claim(
        self,
        id: str,
        sentence: str,
        statement: Any,
        *,
        check: Check | None = None,
        uses: Iterable[str] = (),
        conditions: Iterable[Any] = (),
        correction: Any = None,
        reaches: str = "",
        matters: bool = False,
        equations: Iterable[str] | None = None,
        near: str = "",
        seconds: float = TIME_LIMIT,
        only_full: bool = False,
        note: str = "",
        inherits: str = "",
        also_true: Iterable[Any] = (),
    ) -> None:
        """Add a line to be judged.

        check       `check(statement, given)`; by default, the statement must follow from the lines it uses
        uses        ids of the claims that it builds on
        conditions  SymPy relations, which something must satisfy, or words
        correction  the statement as it should be, where the printed one is false
        reaches     what the misprint affects, and `matters`, whether that includes a reader's numbers
        equations   its equation numbers; by default the id, if that looks like one
        near        for a statement in running text, the equation or section that it stands by
        seconds     its time limit; `only_full` leaves it out unless the run is a full one
        note        a remark for the reader, which no check sees
        inherits    the id of the corrected line whose slip this one only carries on
        also_true   slips of the line that happen to be true, which mutation lists and does not count as survivors
        """
        if isinstance(check, Rule):
            uses = dict.fromkeys((*_listed(uses), *check.lines))
        self._add(
            id, sentence, statement, uses, conditions, equations, near, check=check or follows,
            correction=correction, reaches=reaches, matters=matters, seconds=seconds, only_full=only_full,
            note=note, inherits=inherits, also_true=_listed(also_true),
        )  # fmt: skip

    def assume(
        self,
        id: str,
        sentence: str,
        statement: Any = None,
        *,
        reason: str,
        uses: Iterable[str] = (),
        conditions: Iterable[Any] = (),
        equations: Iterable[str] | None = None,
        near: str = "",
        formal: bool = False,
        measured_by: Iterable[str] = (),
    ) -> None:
        """Add a definition, a model, an ansatz or a formal step, with the reason why it is not checked.

        formal       it licenses a step, such as taking a limit, and is not a formula that a check could read
        measured_by  ids of the claims that test its consequences
        """
        self._add(
            id, sentence, statement, uses, conditions, equations, near,
            reason=reason, formal=formal, measured_by=_listed(measured_by),
        )  # fmt: skip

    def _add(
        self, id: str, sentence: str, statement: Any, uses: Any, conditions: Any, equations: Any, near: str, **rest: Any
    ) -> None:
        if equations is None:
            equations = [id] if _EQUATION_NUMBER.fullmatch(str(id)) else []
        caller = sys._getframe(2)
        file, line = caller.f_code.co_filename, caller.f_lineno
        lists = {"uses": _listed(uses), "conditions": _listed(conditions), "equations": _listed(equations)}
        self.claims.append(Claim(id, sentence, statement, file, line, near=near, **lists, **rest))


def _listed(items: Any) -> Any:
    """A tuple, also where a single item was given bare."""
    return (items,) if isinstance(items, str | sp.Basic) else tuple(items)
