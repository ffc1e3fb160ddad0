"""What an author may say to the checker in a comment: `% derive: assume n integer`, `uses LABEL`, `define`, `skip`."""

import re
from dataclasses import dataclass

from derive.manuscript.reading import conditions
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.boxes import boxes
from derive.manuscript.reading.formula import Reader
from derive.manuscript.reading.markup import plain
from derive.manuscript.tex.expansion import Expander
from derive.manuscript.tex.tokens import Unread, tokenise
from numerics.grammar.tree import Node

_KINDS = r"(?:\s+(?:is|are|an?|real|integers?|whole|even|odd|complex|positive|negative|nonnegative))+$"
SKIPPED = "skipped, as the author's comment asks"
_SETTLES = {"skip": SKIPPED, "define": "a definition, as the author's comment says"}


@dataclass(frozen=True)
class Comment:
    conditions: tuple[Node, ...] = ()
    uses: tuple[str, ...] = ()
    settles: str = ""


def read_comment(text: str, expander: Expander, reader: Reader) -> Comment:
    verb, _, rest = " ".join(text.split()).partition(" ")
    if verb in _SETTLES:
        return Comment(settles=_SETTLES[verb])
    if verb == "uses" and rest:
        return Comment(uses=tuple(rest.replace(",", " ").split()))
    if verb == "assume" and rest:
        return Comment(conditions=read_assumptions(rest, expander, reader))
    raise Unread(text or "it", "is none of: assume CONDITIONS, uses LABELS, define, skip")


def read_assumptions(text: str, expander: Expander, reader: Reader) -> tuple[Node, ...]:
    """Conditions such as `0 < x < 1, m, n integer`. A Greek letter may go without its backslash."""
    text = re.sub(r"(?<![\\A-Za-z])[A-Za-z]{2,}", lambda word: "\\" * ("\\" + word[0] in words.GREEK) + word[0], text)
    found: list[Node] = []
    waiting = ""
    for part in re.split(r"(?<!\\)[,;]| and ", text.replace("$", "").replace("!=", r"\ne ")):
        said = re.search(_KINDS, part)
        formula = waiting + part[: said.start() if said else None]
        if not said and not re.search(r"[<>=≤≥≠∈]|\\(le|ge|ne|in)", part):
            waiting = formula + ","
            continue
        row, waiting = boxes(plain(expander.expand(tokenise(formula)))), ""
        found += conditions.stated(reader.sum, row, [*conditions.kinds_in(said[0]), "real"] if said else ())
    if waiting:
        raise Unread(waiting[:-1].strip(), "is neither a comparison nor a kind such as integer")
    return tuple(found)
