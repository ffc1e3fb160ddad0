"""A derivation: sections of claims, and the graph of what uses what."""

import copy
import difflib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from itertools import compress
from numbers import Real
from operator import or_
from typing import Any

from derive.kernel.claim import Claim, Section
from numerics.errors import InputError

MOST_CLAIMS = 5000
LONGEST_LIMIT = 1_000_000  # seconds for one claim

_BITS = bytes.maketrans(b"01", b"\0\1")


class Derivation:
    """Claims in reading order. A claim may use a later one, but never, in the end, itself.

    `source` credits the work under review, and `conclusion` is the id of its main result. `exhibits()` gives the
    `derive.figures.Exhibits` for its page.

    `origin`, if it is set, makes the same derivation again. A spawned worker then needs no copy of the checks.
    """

    origin: Callable[[], "Derivation"] | None = None

    def __init__(
        self,
        title: str,
        sections: Iterable[Section],
        *,
        source: str = "",
        conclusion: str = "",
        exhibits: Callable[[], Any] | None = None,
    ) -> None:
        self.title, self.source, self.conclusion, self.exhibits = title, source, conclusion, exhibits
        if exhibits is not None and not callable(exhibits):
            raise InputError("exhibits must be a function: write exhibits=lambda: Exhibits(...)")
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
        for claim in self:
            self._validate(claim)
        # A set of claims is an integer, with one bit for each claim.
        self._bits = {id: 1 << place for place, id in enumerate(self._claims)}
        self._ancestors = dict.fromkeys(self._claims, 0)
        for id in self._sorted():
            for used in self[id].uses:
                self._ancestors[id] |= self._bits[used] | self._ancestors[used]

    def _validate(self, claim: Claim) -> None:
        if not (isinstance(claim.seconds, Real) and 0 < claim.seconds <= LONGEST_LIMIT):
            shown = "infinite" if claim.seconds == math.inf else repr(claim.seconds)
            raise claim.error(f"seconds must be a number above 0 and at most {LONGEST_LIMIT}, and is {shown}")
        links = {"uses": claim.uses, "is measured by": claim.measured_by, "inherits": filter(None, [claim.inherits])}
        for verb, ids in links.items():
            for id in ids:
                if not isinstance(id, str) or id not in self._claims:
                    raise claim.error(f"it {verb} {id!r}, which is not the id of a claim{self._suggest(id)}")
        for used in claim.uses:
            if self[used].only_full and not claim.only_full:
                raise claim.error(f"it uses {used!r}, which only a full run checks")

    def _sorted(self) -> list[str]:
        try:
            return list(TopologicalSorter({claim.id: claim.uses for claim in self}).static_order())
        except CycleError as cycle:
            loop = cycle.args[1][::-1]
            raise self[loop[0]].error("the argument is circular: " + " uses ".join(loop)) from None

    def _suggest(self, name: str) -> str:
        close = difflib.get_close_matches(str(name), self._claims, n=1)
        return f" (did you mean {close[0]!r}?)" if close else ""

    def __repr__(self) -> str:
        return f"<Derivation {self.title!r} of {len(self)} claim{'s' * (len(self) != 1)}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"memo": {}}

    def __iter__(self) -> Iterator[Claim]:
        return iter(self._claims.values())

    def __len__(self) -> int:
        return len(self._claims)

    def __getitem__(self, id: str) -> Claim:
        return self._claims[id]

    def builds_on(self, id: str, other: str) -> bool:
        """Whether a claim builds on another, directly or not."""
        return bool(self._ancestors[id] & self._bits.get(other, 0))

    def ancestors(self, id: str, *others: str) -> list[str]:
        """Everything that any of these claims builds on, directly or not, in reading order."""
        bits = reduce(or_, map(self._ancestors.__getitem__, (id, *others)))
        return list(compress(self._claims, f"{bits:b}"[::-1].encode().translate(_BITS)))

    def descendants(self, id: str) -> list[str]:
        """Everything that builds on a claim, directly or not, in reading order."""
        return [other for other in self._claims if self.builds_on(other, id)]

    def named(self, names: Iterable[str]) -> list[Claim]:
        """The claims with these ids or equation numbers. "4.11" names 4.11a, 4.11b and 4.11c."""
        chosen = set()
        for name in (name.strip().strip("()") for name in names):
            matches = self._claims.keys() & {name} or {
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
        other = copy.copy(self)  # the graph is the same
        other.sections, other._claims, other.origin = tuple(sections), self._claims | {id: changed}, None
        return other
