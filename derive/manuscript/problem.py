"""What the judging is asked of one step, and what it answers. Neither knows where in the manuscript the step is."""

from dataclasses import dataclass
from enum import IntEnum

from numerics.grammar.tree import Node

NEEDS_CONTEXT = "needs context: it is not an identity, and was not shown to follow from the equations before it"
SUSPECT = "the sides seem to differ"  # starts the detail of a step that is worth a look, but is not refuted


class Link(IntEnum):
    """How firmly the author ties a step to an earlier equation."""

    NEARBY = 0
    CONSEQUENCE = 1  # it comes just before, with a word such as "hence" or little else between
    CITED = 2  # by a label, an arrow or a comment


@dataclass(frozen=True)
class Equation:
    """`is_special` says that it may hold in one case only, as beside "if", or as a = 0 and a = b do in prose."""

    left: Node
    right: Node
    conditions: tuple[Node, ...] = ()
    link: Link = Link.NEARBY
    is_special: bool = False


@dataclass(frozen=True)
class Problem:
    """Is `left` equal to `right`? `before` and `after` are the sides next to them in their chain.

    `hints` are conditions found in the prose, which are set aside if nothing satisfies them. `may_alarm` is false
    where the text suggests that the equation is not meant to be true as it stands.
    """

    left: Node
    right: Node
    before: Node | None = None
    after: Node | None = None
    conditions: tuple[Node, ...] = ()
    hints: tuple[Node, ...] = ()
    premises: tuple[Equation, ...] = ()
    may_alarm: bool = True
    is_consequence: bool = False


@dataclass(frozen=True)
class Ruling:
    """`used` counts among the problem's premises. A repair is of the left side (0) or the right (1)."""

    verdict: str
    detail: str = ""
    evidence: str | None = None
    used: tuple[int, ...] = ()
    conditions: tuple[str, ...] = ()
    witness: dict[str, object] | None = None
    suggestion: dict[str, str] | None = None
    mended_side: int | None = None
    mends_next: bool = False
