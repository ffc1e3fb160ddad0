"""A claim, and the section that collects claims in reading order."""

import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from derive.kernel.verdict import Outcome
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
    def accepted(self) -> Any:
        """The form that later lines are judged against: the correction, where there is one."""
        return self.statement if self.correction is None else self.correction

    def error(self, message: str) -> DerivationError:
        return DerivationError(f"{self.file}, line {self.line}: claim {self.id!r}: {message}")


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
        self._as_typed = sp.evaluate(False)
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
    ) -> None:
        """Add a line to be judged.

        check       `check(statement, given)`; by default, the statement must follow from the definitions it uses
        uses        ids of the claims that it builds on
        conditions  SymPy relations, which something must satisfy, or words
        correction  the statement as it should be, where the printed one is false
        reaches     what the misprint affects, and `matters`, whether that includes a reader's numbers
        equations   its equation numbers; by default the id, if that looks like one
        near        for a statement in running text, the equation or section that it stands by
        seconds     its time limit; `only_full` leaves it out unless the run is a full one
        """
        from derive.kernel.substitution import by_definition

        self._add(
            id, sentence, statement, uses, conditions, equations, near, check=check or by_definition,
            correction=correction, reaches=reaches, matters=matters, seconds=seconds, only_full=only_full,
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
    ) -> None:
        """Add a definition, a model, an ansatz or a formal step, with the reason why it is not checked."""
        self._add(id, sentence, statement, uses, conditions, equations, near, reason=reason)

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
