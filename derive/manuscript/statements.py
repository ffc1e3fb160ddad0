"""The statements of a manuscript, in order: each chain of relations with its sides read, and what is said around it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile

from derive.manuscript.reading import conditions
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.boxes import Boxes, boxes, spelled
from derive.manuscript.reading.formula import Reader
from derive.manuscript.reading.layout import COMPARISONS, EQUALITIES, RESTRICTING, Piece, levels, pieces
from derive.manuscript.reading.markup import plain
from derive.manuscript.reading.usage import Scope, Usage
from derive.manuscript.tex.displays import FORMULA, Display
from derive.manuscript.tex.tokens import Token, Unread, texts
from derive.manuscript.trees import call, number
from numerics.grammar.tree import Node, Variable

_PLACED = rf"{FORMULA}(\d+)"
_OPERATOR = re.compile(rf"operator {_PLACED}|{_PLACED} (?:is|be) (?:an?|the) (?:[\w-]+ ){{0,3}}operator")
_KIND = r"(?:(?:positive|negative|non-?negative|even|odd|whole|natural|complex|real|numbers?|integers?)\b ?)+"
_SUBJECTS = rf"(?:{FORMULA}\d+ ?(?:,|and|, and)? ?)+"
_DECLARATIONS = (
    re.compile(rf"(?P<subjects>{_SUBJECTS})(?:be|is|are)? ?(?:an?|any)? ?(?P<kinds>{_KIND})"),
    re.compile(rf"\b(?P<kinds>{_KIND})(?P<subjects>{_SUBJECTS})"),
)


@dataclass(eq=False)
class Chain:
    """Sides with a relation between each two. A side that is not read is the reason why."""

    piece: Piece
    sides: list[Node | Unread]


@dataclass
class Passage:
    """A display with the prose before it. `remarks` says that something beside its formulas was not understood."""

    display: Display
    reader: Reader
    chains: list[Chain] = field(default_factory=list)
    in_text: list[Chain] = field(default_factory=list)
    explained: list[Chain] = field(default_factory=list)  # in a clause after it that starts with "where"
    conditions: list[Node] = field(default_factory=list)
    conditions_in_text: list[Node] = field(default_factory=list)
    remarks: bool = False


@dataclass
class _Cut:
    """A piece with the boxes of its sides."""

    piece: Piece
    rows: list[Boxes | Unread]

    @property
    def boxes(self) -> list[Boxes]:
        return [row for row in self.rows if not isinstance(row, Unread)]


def passages(displays: Sequence[Display]) -> Iterator[Passage]:
    shown = [_displayed(display) for display in displays]
    in_text = [[_cut(formula) for formula in display.before.formulas] for display in displays]

    def usage(places: range) -> Usage:
        return Usage.of(
            (row for place in places for cut in shown[place] for row in cut.boxes),
            (row for place in places for cuts in in_text[place] for cut in cuts for row in cut.boxes),
        )

    whole, operators = usage(range(len(displays))), frozenset[str]()
    starts = [place for place, display in enumerate(displays) if display.before.heading or not place]
    for start, end in zip(starts, [*starts[1:], len(displays)], strict=False):
        section, has_matrices = usage(range(start, end)), False
        for place in range(start, end):
            prose = displays[place].before
            has_matrices &= not prose.unit
            has_matrices |= bool(re.search(r"(?i)matri[xc]|commut[ea]t?(or|e)", prose.text.rpartition("¶¶")[2]))
            operators |= _operators(prose.text, in_text[place])
            scope = Scope(Usage(), section, whole, has_matrices, operators)
            yield _passage(displays[place], shown[place], in_text[place], scope)


def _operators(text: str, formulas: list[list[_Cut]]) -> set[str]:
    """The letters that the prose calls operators."""
    found = (formulas[int(match[1] or match[2])] for match in _OPERATOR.finditer(" ".join(text.split())))
    rows = (row for cuts in found for cut in cuts[:1] for row in cut.boxes[:1])
    return {spelled(row) for row in rows if len(row) == 1}


def _displayed(display: Display) -> list[_Cut]:
    try:
        if display.fault:
            raise Unread(display.opening.text, display.fault)
        tokens = plain(display.tokens, display.environment)
    except Unread as error:
        signs = [token for token in display.tokens if token.text == "="][:1] or [display.opening.saying("=")]
        return [_Cut(Piece(0, sides=[[], []], relations=signs), [error, error])]
    return list(map(_boxed, pieces(tokens, is_one_formula=display.environment in ("multline", "dmath"))))


def _cut(formula: Sequence[Token]) -> list[_Cut]:
    try:
        return list(map(_boxed, pieces(plain(formula))))
    except Unread:
        return []


def _boxed(piece: Piece) -> _Cut:
    rows: list[Boxes | Unread] = []
    for side in piece.sides:
        try:
            rows.append(boxes(side))
        except Unread as error:
            rows.append(error)
    return _Cut(piece, rows)


def _chain(cut: _Cut, scope: Scope) -> Chain:
    reader = Reader(replace(scope, statement=Usage.of(cut.boxes)))
    sides: list[Node | Unread] = []
    for row in cut.rows:
        try:
            sides.append(row if isinstance(row, Unread) else reader.sum(row))
        except Unread as error:
            sides.append(error)
    return Chain(cut.piece, sides)


def _is_equation(cut: _Cut) -> bool:
    return any(text in EQUALITIES for text in texts(cut.piece.relations))


def _is_condition(cut: _Cut) -> bool:
    return bool(cut.piece.relations) and all(text in (*COMPARISONS, r"\in") for text in texts(cut.piece.relations))


def _hidden(piece: Piece) -> Chain | None:
    """Equations in the argument of a command that is not known. They count as steps, which are unread."""
    tokens, signs, command = piece.tokens, [], None
    for place, (token, depth) in enumerate(levels(tokens)):
        if depth == 0 and token.text not in ("{", "}"):
            command = None if words.is_known(token.text) else token
        elif (
            command and token.text in EQUALITIES and [part.text for part in tokens[place - 3 : place - 1]] != ["_", "{"]
        ):
            signs.append(token)
            reason = Unread(command.text, command.fault or words.why_unread(command.text))
    if not signs:
        return None
    return Chain(Piece(piece.row, "", [[] for _ in (0, *signs)], signs, piece.marks), [reason] * (len(signs) + 1))


def _without_ranges(shown: list[_Cut], passage: Passage) -> list[_Cut]:
    """Take out "for all x", which adds nothing, and n = 1, 2, …, which is a condition."""
    kept: list[_Cut] = []
    items = 0
    for place, cut in enumerate(shown):
        if items:
            items -= 1
            continue
        rest = list(takewhile(lambda other: not other.piece.relations and not other.piece.lead, shown[place + 1 :]))
        said = [spelled(row) for row in cut.boxes]
        is_counted = len(said) == 2 and said[1].isdigit() and len(cut.boxes[0]) == 1 and kept and _is_equation(cut)
        if is_counted and any(r"\dots" in texts(other.piece.tokens) for other in rest):
            items = len(rest)
            passage.conditions += [
                call("integer", Variable(said[0])),
                call(">=", Variable(said[0]), number(int(said[1]))),
            ]
        elif not (re.fullmatch("for (all|every|any) ", cut.piece.lead) and [len(row) for row in cut.boxes] == [1]):
            kept.append(cut)
    return kept


def _passage(display: Display, shown: list[_Cut], in_text: list[list[_Cut]], scope: Scope) -> Passage:
    passage = Passage(display, Reader(scope))
    read = passage.reader.sum
    shown = _without_ranges(shown, passage)
    for place, cut in enumerate(shown):
        piece, earlier = cut.piece, shown[place - 1].piece
        if _is_equation(cut):
            chain = _chain(cut, scope)
            if place and not earlier.relations and earlier.ended_by == "," and not piece.lead:
                chain.sides[0] = Unread(",", "makes a list of the left side")
            passage.chains.append(chain)
            following = shown[place + 1].piece if place + 1 < len(shown) else None
            if following and not following.relations and piece.ended_by == "," and not following.lead:
                chain.sides[-1] = Unread(",", "makes a list of the right side")
            continue
        if hidden := _hidden(piece):
            passage.chains.append(hidden)
            continue
        try:
            is_bracketed = not piece.relations and [box.head for row in cut.boxes for box in row] == ["("]
            row = cut.boxes[0][0].parts[0] if is_bracketed else boxes(piece.tokens)
            passage.conditions += conditions.stated(read, row, conditions.kinds_in(piece.lead))
        except Unread:
            passage.remarks = True
    passage.remarks |= any(RESTRICTING.match(cut.piece.lead) for cut in shown if _is_equation(cut))
    # Where several rows have a condition, each is for its own row.
    passage.remarks |= len({cut.piece.row for cut in shown if RESTRICTING.match(cut.piece.lead)}) > 1
    if clause := re.match(r"[ ¶,]*(where|with)\b[^.¶]*", display.after.text):
        cuts = (cut for n in re.findall(_PLACED, clause[0]) for cut in _cut(display.after.formulas[int(n)]))
        passage.explained = [_chain(cut, scope) for cut in cuts if _is_equation(cut)]
    text = " ".join(display.before.text.rpartition("¶¶")[2].split())
    placed = map(int, re.findall(_PLACED, text))
    passage.in_text = [_chain(cut, scope) for n in placed for cut in in_text[n] if _is_equation(cut)]
    passage.conditions_in_text = list(_conditions_in(text.rstrip("¶ ").rpartition("¶")[2], in_text, passage.reader))
    return passage


def _conditions_in(text: str, formulas: list[list[_Cut]], reader: Reader) -> Iterator[Node]:
    """What a paragraph says of its variables: "let k be a positive integer", "for x > 0"."""
    kinds: dict[int, list[str]] = {}
    for match in (match for pattern in _DECLARATIONS for match in pattern.finditer(text)):
        for place in map(int, re.findall(_PLACED, match["subjects"])):
            kinds.setdefault(place, []).extend(conditions.kinds_in(match["kinds"]))
    for place in map(int, re.findall(_PLACED, text)):
        for cut in formulas[place]:
            if _is_condition(cut) or (kinds.get(place) and not cut.piece.relations):
                with suppress(Unread):
                    yield from conditions.stated(reader.sum, boxes(cut.piece.tokens), kinds.get(place, ()))
