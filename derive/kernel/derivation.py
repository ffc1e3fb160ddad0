"""A derivation: sections of claims, and the graph of what uses what."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from derive.kernel.claim import Claim, Section
from numerics.errors import InputError

MOST_CLAIMS = 5000


class Derivation:
    """Claims in reading order. A claim may use a later one, but never, in the end, itself.

    `source` credits the work under review, and `conclusion` is the id of its main result.
    """

    def __init__(self, title: str, sections: Iterable[Section], *, source: str = "", conclusion: str = "") -> None:
        self.title, self.source, self.conclusion = title, source, conclusion
        self.sections = (sections,) if isinstance(sections, Section) else tuple(sections)
        self.memo: dict[Any, Any] = {}
        self._claims: dict[str, Claim] = {}
        for claim in (claim for section in self.sections for claim in section.claims):
            if claim.id in self._claims:
                raise claim.error(f"this id is already taken on line {self._claims[claim.id].line}")
            self._claims[claim.id] = claim
        if not 0 < len(self._claims) <= MOST_CLAIMS:
            raise InputError(f"a derivation has between 1 and {MOST_CLAIMS} claims, and this one has {len(self)}")
        if conclusion and conclusion not in self._claims:
            raise InputError(f"the conclusion {conclusion!r} is not the id of a claim{self._suggest(conclusion)}")
        self._ancestors: dict[str, frozenset[str]] = {}
        for id in self._sorted():
            uses = self[id].uses
            self._ancestors[id] = frozenset(uses).union(*(self._ancestors[used] for used in uses))

    def _sorted(self) -> list[str]:
        for claim in self:
            for used in claim.uses:
                if used not in self._claims:
                    raise claim.error(f"it uses {used!r}, which is not the id of a claim{self._suggest(used)}")
                if self[used].only_full and not claim.only_full:
                    raise claim.error(f"it uses {used!r}, which only a full run checks")
        try:
            return list(TopologicalSorter({claim.id: claim.uses for claim in self}).static_order())
        except CycleError as cycle:
            loop = cycle.args[1][::-1]
            raise self[loop[0]].error("the argument is circular: " + " uses ".join(loop)) from None

    def _suggest(self, name: str) -> str:
        close = difflib.get_close_matches(str(name), self._claims, n=1)
        return f" (did you mean {close[0]!r}?)" if close else ""

    def __iter__(self) -> Iterator[Claim]:
        return iter(self._claims.values())

    def __len__(self) -> int:
        return len(self._claims)

    def __getitem__(self, id: str) -> Claim:
        return self._claims[id]

    def ancestors(self, id: str) -> list[str]:
        """Everything that a claim builds on, directly or not, in reading order."""
        return [other for other in self._claims if other in self._ancestors[id]]

    def descendants(self, id: str) -> list[str]:
        """Everything that builds on a claim, directly or not, in reading order."""
        return [other for other in self._claims if id in self._ancestors[other]]

    def named(self, names: Iterable[str]) -> list[Claim]:
        """The claims with these ids or equation numbers. "4.11" names 4.11a, 4.11b and 4.11c."""
        chosen = set()
        for name in (name.strip().strip("()") for name in names):
            matches = {claim.id for claim in self if claim.id == name} or {
                claim.id
                for claim in self
                if any(name in (number, number.rstrip("abcdefghijklmnopqrstuvwxyz")) for number in claim.equations)
            }
            if not matches:
                raise InputError(f"no claim or equation is called {name!r}{self._suggest(name)}")
            chosen |= matches
        return [claim for claim in self if claim.id in chosen]

    def restated(self, id: str, statement: Any) -> "Derivation":
        """A copy in which one claim says something else: the way to ask what depends on a model."""
        changed = replace(self[id], statement=statement, correction=None)
        sections = [
            replace(section, claims=[changed if claim.id == id else claim for claim in section.claims])
            for section in self.sections
        ]
        return Derivation(self.title, sections, source=self.source, conclusion=self.conclusion)
