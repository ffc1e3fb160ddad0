"""The steps of a manuscript, each with the earlier equations that it may rest on and the author's comments on it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from derive.manuscript import limits
from derive.manuscript.comments import SKIPPED, Comment, read_comment
from derive.manuscript.problem import Link, Problem
from derive.manuscript.reading.layout import DEFINING, EQUALITIES
from derive.manuscript.reading.markup import QUALIFIED
from derive.manuscript.record import Line, Record, line_of
from derive.manuscript.statements import Chain, Passage, passages
from derive.manuscript.tex.displays import displays
from derive.manuscript.tex.expansion import Expander
from derive.manuscript.tex.sources import Sources
from derive.manuscript.tex.tokens import Token, Unread, written
from derive.manuscript.trees import KINDS, is_call, is_name, names
from numerics.errors import InputError
from numerics.grammar.tree import Node

MOST_PREMISES = 14
ADJACENT = 300  # characters of prose, within which an equation may be meant to follow from the last
LONGEST_SOURCE = 2000  # characters of a step that are shown
_CONSEQUENCE = re.compile(
    r"\b(so|thus|hence|therefore|then|gives?|giving|get|obtain\w*|yield\w*|becomes?|substitut\w+|plug\w*|follows|implies"
    r"|simplif\w+|rearrang\w+|solv\w+|find|have|words|leads?|reduces?|arrive|using|or|i\.e)\b",
    re.IGNORECASE,
)
_POSED = re.compile(
    r"\b(solve(?! for)|solutions? (of|to)|roots? of|suppose|assume|require|define|(is|are) defined)\b"
    r"|\b(if|when|whenever)\W*$",
    re.IGNORECASE,
)
_VOUCHED = re.compile(r"\b(check|show|prove|verify|derive|deduce|identit\w+)\b", re.IGNORECASE)
_DISOWNED = re.compile(
    r"\b(contradiction|absurd\w*|false|wrong\w*|incorrect\w*|mistake\w*|fallac\w+|not true|modulo|mod|binary|boolean"
    r"|hexadecimal|characteristic (2|two))\b",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"\b(if|when|whenever|at|on|for|where|with)\b")


@dataclass(eq=False)
class Step:
    """One = of a display. It has a `problem` unless it is `unread` or `settled`, which say why not.

    `sources` has the line of each premise. If it does not follow from them and `defines` a name, it is a definition.
    """

    file: str
    line: int
    source: str
    label: str = ""
    continues: bool = False  # the chain of the step before it
    sides: tuple[Node, Node] | None = None
    unread: Unread | None = None
    settled: str = ""
    defines: bool = False
    problem: Problem | None = None
    sources: list[Line] = field(default_factory=list)


@dataclass
class Manuscript:
    """`warnings` say what could not be followed, each starting with its place."""

    name: str
    steps: list[Step]
    warnings: list[str]


def read_manuscript(path: Path, macros: Sequence[Path] = ()) -> Manuscript:
    expander = Expander(Sources(path.parent))
    for file in macros:
        expander.definitions(file)
    found = list(displays(expander.file(path)))
    if sum(token.text in EQUALITIES for display in found for token in display.tokens) > limits.STEPS:
        raise InputError(f"{path} has more than the limit of {limits.STEPS} equals signs in its displays")
    collector = _Collector(expander)
    for passage in passages(found):
        collector.add(passage)
    return Manuscript(path.name, collector.steps, list(dict.fromkeys(expander.problems)))


class _Collector:
    _passage: Passage

    def __init__(self, expander: Expander) -> None:
        self.steps: list[Step] = []
        self._expander = expander
        self._record = Record()
        self._kinds: list[Node] = []  # what the section's prose has declared to be whole or complex
        self._is_exercise = False

    def add(self, passage: Passage) -> None:
        self._passage, display, record = passage, passage.display, self._record
        record.next_display(display.before.heading, display.before.unit)
        if display.before.unit:
            self._is_exercise = display.before.text.rpartition("¶¶")[2].startswith("Exercise: ")
        self._kinds = [] if display.before.heading else self._kinds
        self._kinds += [hint for hint in passage.conditions_in_text if is_call(hint, *KINDS)]
        for chain in passage.in_text:
            record.add(line_of(chain))
        asides = [chain for chain in passage.chains[1:] if _ASIDE.search(chain.piece.lead)]
        given = [line for chain in (*asides, *passage.explained) if (line := line_of(chain))]
        comments = [
            (token.line, comment) for token, comment in self._comments([*display.before.comments, *display.tokens])
        ]
        rows = {sign.line for chain in passage.chains for sign in chain.piece.relations}
        lines = []
        for chain in passage.chains:
            start = len(self.steps)
            for place, sign in enumerate(chain.piece.relations):
                if sign.text in EQUALITIES:
                    own = [comment for line, comment in comments if line == sign.line or line not in rows]
                    self.steps.append(self._step(chain, place, [] if chain in asides else given, own))
            line = line_of(chain, passage.conditions, range(start, len(self.steps)), passage.remarks)
            if line and all(step.settled != SKIPPED for step in self.steps[start:]):
                record.add(line)
                lines.append(line)
                record.labelled |= {label: [line] for label in _marked(chain, r"\label{")}
        labels = [token.text[7:-1] for token in display.tokens if token.text.startswith(r"\label{")]
        if len(labels) == 1 and display.environment not in ("align", "gather", "eqnarray"):
            record.labelled[labels[0]] = lines

    def _comments(self, tokens: Sequence[Token]) -> Iterator[tuple[Token, Comment]]:
        for token in (token for token in tokens if token.text.startswith("%")):
            try:
                comment = read_comment(token.text[1:], self._expander, self._passage.reader)
                if unknown := [label for label in comment.uses if not self._record.labelled.get(label)]:
                    raise Unread(unknown[0], "labels no earlier equation that was read")
                yield token, comment
            except Unread as error:
                self._expander.problems.append(f"{token.file}:{token.line}: the comment is ignored: {error}")

    def _step(self, chain: Chain, place: int, given: list[Line], comments: list[Comment]) -> Step:
        piece, (left, right) = chain.piece, chain.sides[place : place + 2]
        sign, before, after = piece.relations[place], *piece.sides[place : place + 2]
        tokens = [*before, Token("=" if sign.text == QUALIFIED else sign.text, spaced=True), *after]
        source = written(tokens if before or after else self._passage.display.tokens)[:LONGEST_SOURCE]
        continues = place > 0 and piece.relations[place - 1].text in EQUALITIES
        step = Step(sign.file, sign.line, source, "".join(_marked(chain, r"\label{")[:1]), continues)
        step.settled = next((comment.settles for comment in comments if comment.settles), "")
        if isinstance(left, Unread) or isinstance(right, Unread):
            step.unread = next(side for side in (left, right) if isinstance(side, Unread))
        elif sign.text == QUALIFIED:
            step.unread = Unread("=", "has something written on it, which may change what it says")
        else:
            step.sides = (left, right)
            if sign.text in DEFINING and (sign.text != r"\equiv" or is_name(left) or is_name(right)):
                step.settled = step.settled or "a definition"
            if not step.settled:
                step.defines = not place and self._record.is_new(left) and not names(left) <= names(right)
                step.problem = self._problem(step, chain, place, given, comments)
        return step

    def _problem(self, step: Step, chain: Chain, place: int, given: list[Line], comments: list[Comment]) -> Problem:
        assert step.sides
        passage, piece, prose = self._passage, chain.piece, self._passage.display.before
        paragraph = prose.text.rstrip("¶ ").rpartition("¶")[2]
        sentence = re.split(r"[.?!] ", paragraph)[-1]
        is_first = chain is passage.chains[0]
        is_consequence = "⇒" in piece.lead or bool(_CONSEQUENCE.search(sentence if is_first else piece.lead))
        labels = [*(label for comment in comments for label in comment.uses), *_marked(chain, r"\ref{")]
        labels += prose.references[len(prose.references) - paragraph.count("(ref)") :]
        linked = [(line, Link.CITED) for label in labels for line in self._record.labelled.get(label, ())]
        linked += [(line, Link.CITED) for line in given]
        is_own_row = not is_first and sum(other.piece.row == piece.row for other in passage.chains) == 1
        is_adjacent = is_first and len(prose.text) < ADJACENT
        if (is_consequence or is_own_row or is_adjacent) and (last := self._record.last_shown):
            linked.append((last, Link.CITED if "⇒" in piece.lead else Link.CONSEQUENCE))
        linked += [(line, Link.CONSEQUENCE) for line in self._record.just_said if is_consequence or is_adjacent]
        lines = self._record.relevant(step.sides, linked)
        found = [(line, replace(one, link=link)) for line, link in lines.items() for one in line.equations]
        step.sources = [line for line, _ in found[:MOST_PREMISES]]
        before, after = _neighbour(chain, place - 1, place - 1), _neighbour(chain, place + 1, place + 2)
        sequel = re.split(r"[.?!¶]", passage.display.after.text.lstrip("¶ "))[0]
        is_disowned = passage.remarks or _DISOWNED.search(f"{sentence} {sequel[:60]}")
        is_posed = (self._is_exercise or _POSED.search(sentence)) and not (before or after or _VOUCHED.search(sentence))
        return Problem(
            *step.sides,
            before,
            after,
            conditions=(*passage.conditions, *(one for comment in comments for one in comment.conditions)),
            hints=tuple(dict.fromkeys([*self._kinds, *passage.conditions_in_text])),
            premises=tuple(equation for _, equation in found[:MOST_PREMISES]),
            may_alarm=not is_disowned and not is_posed,
            is_consequence=is_consequence,
        )


def _marked(chain: Chain, command: str) -> list[str]:
    return [mark.text[len(command) : -1] for _, mark in chain.piece.marks if mark.text.startswith(command)]


def _neighbour(chain: Chain, relation: int, side: int) -> Node | None:
    signs = chain.piece.relations
    found = chain.sides[side] if 0 <= relation < len(signs) and signs[relation].text == "=" else None
    return None if isinstance(found, Unread) else found
