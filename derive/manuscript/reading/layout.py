"""How a display divides into chains of relations, and the remarks and conditions beside them.

Rows are joined where one plainly goes on from the last. Commas, wide spaces, columns and words then part the
statements. Where it is unclear whether something belongs to a side, that side is marked with a fault.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from derive.manuscript.reading.markup import QUALIFIED
from derive.manuscript.tex.tokens import Token, texts

DEFINING = (r"\coloneqq", r"\eqqcolon", r"\equiv")
EQUALITIES = ("=", QUALIFIED, *DEFINING)
COMPARISONS = {"<": "<", ">": ">", r"\le": "<=", r"\ge": ">=", r"\ne": "!="}
RELATIONS = {
    *EQUALITIES,
    *COMPARISONS,
    *r"\approx \sim \simeq \cong \propto \ll \gg \lesssim \gtrsim \to \mapsto \in \notin \subset \subseteq".split(),
    *r"\doteq \asymp \leftarrow \gets \supset \supseteq \preceq \succeq \prec \succ \leftrightarrow".split(),
}
OPENING = {"{", "(", "[", r"\{", r"\langle", r"\lfloor", r"\lceil"}
CLOSING = {"}", ")", "]", r"\}", r"\rangle", r"\rfloor", r"\rceil"}
_OPERATORS = {"+", "-", r"\pm", r"\mp", r"\times", r"\cdot", "/"}
_GAPS = {"&", r"\quad", r"\,"}
_PUNCTUATION = {",", ";", "."}
RESTRICTING = re.compile(r"\(?(if|when|whenever|at|on|in|over|mod|modulo|for|as|provided|unless|otherwise|else)\b")
_ROW = "\\\\"
_CONNECTIVE = re.compile(
    r"\\text\{(\(|[,;.]|(and|or|so|then|thus|hence|therefore|where|with|for|if|when|whenever|at|on|in|as|since"
    r"|because|by|i\.e|e\.g|otherwise|such|subject|s\.t|provided|but|using|which|while|given|from|is|implies|gives)\b)",
    re.IGNORECASE,
)


@dataclass
class Piece:
    """One statement: `sides`, with a relation between each two. A piece with one side is a fragment.

    `lead` has the words and the arrow before it, `row` counts the lines of the display, and `marks` are the labels,
    references and comments in it, each with the number of relations that came before.
    """

    row: int
    lead: str = ""
    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    relations: list[Token] = field(default_factory=list)
    marks: list[tuple[int, Token]] = field(default_factory=list)
    ended_by: str = ""

    @property
    def is_empty(self) -> bool:
        return not self.relations and not self.sides[0]

    @property
    def tokens(self) -> list[Token]:
        rest = (token for sign, side in zip(self.relations, self.sides[1:], strict=True) for token in (sign, *side))
        return [*self.sides[0], *rest]


def is_mark(token: Token) -> bool:
    return token.text.startswith(("%", r"\label{", r"\ref{"))


def levels(tokens: Sequence[Token]) -> Iterator[tuple[Token, int]]:
    """Each token with the depth of brackets around it. A row that starts with &= closes any that were left open."""
    depth = tables = 0
    for position, token in enumerate(tokens):
        text = token.text
        tables += text.startswith(r"\begin{") - text.startswith(r"\end{")
        if text == _ROW and tables <= 0 and list(texts(tokens[position + 1 : position + 3])) == ["&", "="]:
            depth = 0
        depth = max(depth - (text in CLOSING or text.startswith(r"\end{")), 0)
        yield token, depth
        depth += text in OPENING or text.startswith(r"\begin{")


def pieces(tokens: Sequence[Token], is_one_formula: bool = False) -> list[Piece]:
    """`is_one_formula` says that the rows are one long line, as they are in multline."""
    rows: list[list[tuple[Token, int]]] = [[]]
    for token, depth in levels(tokens):
        if token.text == _ROW and depth == 0:
            rows.append([])
        else:
            rows[-1].append((token, depth))
    builder = _Builder()
    for row in rows:
        builder.add_row(row, is_one_formula)
    return builder.finished()


class _Builder:
    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self._piece = Piece(0)
        self._row = 0
        self._chain: Piece | None = None  # what a row that starts with a relation goes on from

    @property
    def _last(self) -> str:
        side = [text for text in texts(self._piece.sides[-1]) if text != r"\,"]
        return side[-1] if side else "=" * bool(self._piece.relations)

    def end(self, reason: str) -> None:
        piece = self._piece
        while piece.sides[-1] and piece.sides[-1][-1].text == r"\,":
            piece.sides[-1].pop()
        if piece.is_empty:
            return
        piece.ended_by = reason
        if not any(piece is known for known in self.pieces[-8:]):
            self.pieces.append(piece)
        if piece.relations and (self._chain is None or (piece.row > self._chain.row and not piece.lead.count(" "))):
            self._chain = piece
        self._piece = Piece(self._row)

    def finished(self) -> list[Piece]:
        """Words at the very end that may restrict what came before are kept, as the lead of an empty piece."""
        self.end("")
        return [*self.pieces, self._piece] if RESTRICTING.match(self._piece.lead) else self.pieces

    def add_row(self, row: list[tuple[Token, int]], is_one_formula: bool) -> None:
        solid = [(token, depth) for token, depth in row if token.text not in _GAPS and not is_mark(token)]
        if solid:
            self._row += 1
            is_indented = next(token for token, _ in row if not is_mark(token)).text in _GAPS
            has_relation = any(depth == 0 and token.text in RELATIONS for token, depth in solid)
            self._start_row(solid[0][0], is_indented, has_relation, is_one_formula)
        gap, at_start = False, True
        for position, (token, depth) in enumerate(row):
            if is_mark(token):
                owner = self.pieces[-1] if self._piece.is_empty and self.pieces and not at_start else self._piece
                owner.marks.append((len(owner.relations), token))
            elif depth == 0 and token.text in ("&", r"\quad"):
                gap = not at_start
            elif depth > 0:
                self._piece.sides[-1].append(token)
            elif token.text == r"\,":
                if self._piece.sides[-1]:
                    self._piece.sides[-1].append(token)
            else:
                self._add(token, row[position + 1 :], gap, at_start)
                gap = at_start = False

    def _start_row(self, first: Token, is_indented: bool, has_relation: bool, is_one_formula: bool) -> None:
        piece = self._piece
        if self._last in _OPERATORS or self._last == "=":
            return
        if first.text in RELATIONS or (piece.is_empty and first.text in _OPERATORS and not has_relation):
            if piece.relations and (self._chain is None or not piece.lead.count(" ")) and self._leads_its_row(piece):
                return
            if piece.is_empty or piece.relations or self._chain in self.pieces[-1:]:
                self.end(_ROW)
                self._piece = self._chain or self._piece
            return
        if piece.is_empty:
            piece.row = self._row
            piece.lead = "" if piece.lead.startswith("(") else piece.lead
            return
        if first.text in _OPERATORS:
            if first.text != "-" or not has_relation or not piece.relations or is_one_formula:
                return
            if is_indented:
                self._doubt(first, "may go on from the row above, or start an equation")
                return
        elif is_one_formula and first.text != r"\implies" and not (has_relation and piece.relations):
            return
        elif not has_relation and first.text != r"\implies" and not first.text.startswith((r"\text{", r"\vdots")):
            self._doubt(first, "starts a row that may or may not go on from the row above")
            return
        self.end(_ROW)

    def _leads_its_row(self, piece: Piece) -> bool:
        return piece is self._chain or not any(other.row == piece.row and other.relations for other in self.pieces[-8:])

    def _doubt(self, token: Token, fault: str) -> None:
        self._piece.sides[-1].append(token._replace(fault=fault))

    def _add(self, token: Token, rest: list[tuple[Token, int]], gap: bool, at_start: bool) -> None:
        text, last = token.text, self._last
        following = rest[0][0] if rest else Token("")
        is_complete = last not in _OPERATORS and last not in ("", "=")
        if text in RELATIONS:
            if not (at_start and last == "="):  # a sign may be repeated after a break
                self._piece.relations.append(token)
                self._piece.sides.append([])
        elif (
            text in (",", ".") and following.text.isdigit() and not following.spaced and (last.isdigit() or text == ".")
        ):
            self._piece.sides[-1].append(token)
        elif text in _PUNCTUATION or text == r"\implies":
            self.end(text)
            self._piece.lead += "⇒" * (text == r"\implies")
        elif text == r"\forall" or (text.startswith(r"\text{") and self._is_remark(text, rest, gap, is_complete)):
            self.end("words")
            self._piece.lead += ("for all" if text == r"\forall" else text[6:-1].lower()) + " "
        elif not (at_start and text == last and text in ("+", r"\times", r"\cdot")):
            if at_start and text == last == "-":
                self._doubt(token, "ends one row and starts the next, and may be meant once or twice")
            if (
                gap
                and is_complete
                and (text not in _OPERATORS or (text == "-" and _has_relation(rest) and self._piece.relations))
            ):
                self.end("gap")
            self._piece.sides[-1].append(token)

    def _is_remark(self, text: str, rest: list[tuple[Token, int]], gap: bool, is_complete: bool) -> bool:
        """Whether words stand beside a formula. Otherwise they are a name in it, or a unit."""
        following = next((token.text for token, _ in rest if token.text not in _GAPS and not is_mark(token)), "")
        if following in RELATIONS or following in ("_", "^") or (following in _OPERATORS and following != "-"):
            return False
        if is_complete:
            return bool(_CONNECTIVE.match(text)) or " " in text or (gap and following not in ("(", "["))
        starts = self._piece.is_empty
        return starts and (bool(_CONNECTIVE.match(text)) or " " in text or text.endswith(":}") or not following)


def _has_relation(rest: list[tuple[Token, int]]) -> bool:
    return any(depth == 0 and token.text in RELATIONS for token, depth in rest)
