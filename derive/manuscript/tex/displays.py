"""The displays of a manuscript, each with the prose around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from derive.manuscript.tex.tokens import PARAGRAPH, Token

_ENVIRONMENTS = (
    "equation|align|alignat|xalignat|flalign|gather|multline|eqnarray|displaymath|IEEEeqnarray|dmath|empheq|subeqnarray"
)
_OPENING = re.compile(rf"\\begin\{{((?:{_ENVIRONMENTS})\*?)\}}")
_DISPLAYS = {r"\[": r"\]", "$$": "$$"}
_INLINE = {"$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}
_HEADINGS = (r"\chapter", r"\section", r"\subsection", r"\part")
_UNITS = re.compile(r"\\begin\{(example|exercise|problem|theorem|lemma|proposition|definition|question)\*?\}")
FORMULA = "§"  # stands in prose, with its number, for a formula in the text


@dataclass
class Prose:
    """The words between two displays, with ¶ between paragraphs and §n for the nth of `formulas`."""

    words: list[str] = field(default_factory=list)
    formulas: list[list[Token]] = field(default_factory=list)
    references: list[str] = field(default_factory=list)  # the labels cited in the last paragraph
    comments: list[Token] = field(default_factory=list)
    heading: bool = False  # a new section starts in it
    unit: bool = False  # a new section, example, exercise or theorem does

    @property
    def text(self) -> str:
        return "".join(self.words)


@dataclass
class Display:
    opening: Token
    environment: str
    tokens: list[Token]
    before: Prose
    after: Prose
    fault: str = ""


def displays(tokens: Sequence[Token]) -> Iterator[Display]:
    """A display is yielded before the prose after it has been read, so collect them all before using one."""
    prose, position = Prose(), 0
    while position < len(tokens):
        token = tokens[position]
        position += 1
        if closing := _closing(token.text):
            end, is_closed = _end(tokens, position, closing)
            environment = token.text.removeprefix(r"\begin{").rstrip("*}")
            display = Display(token, environment, list(tokens[position:end]), prose, Prose())
            display.fault = "" if is_closed else "is never closed"
            position, prose = end + is_closed, display.after
            while (
                position < len(tokens) and tokens[position].text[0] == "%" and tokens[position].line == tokens[end].line
            ):
                display.tokens.append(tokens[position])
                position += 1
            yield display
        elif token.text in _INLINE:
            end, is_closed = _end(tokens, position, _INLINE[token.text])
            while not is_closed and end < len(tokens) and token.text == "$" and _are_two_dollars(tokens, end):
                end, is_closed = _end(tokens, end + 1, "$")
            if is_closed:
                prose.words.append(f" {FORMULA}{len(prose.formulas)} ")
                prose.formulas.append(list(tokens[position:end]))
                position = end + 1
        else:
            _add(prose, token)


def _closing(text: str) -> str | None:
    if len(text) == 1:
        return None
    return rf"\end{{{match[1]}}}" if (match := _OPENING.fullmatch(text)) else _DISPLAYS.get(text)


def _are_two_dollars(tokens: Sequence[Token], position: int) -> bool:
    """Whether a $$ ends one formula in the text and starts the next, as in $a$$b$."""
    return tokens[position].text == "$$" and not tokens[position].spaced and _end(tokens, position + 1, "$")[1]


def _end(tokens: Sequence[Token], start: int, closing: str) -> tuple[int, bool]:
    """Where the formula ends, and whether it does so properly. TeX allows no new paragraph or display inside one."""
    paragraph = None
    for position in range(start, len(tokens)):
        text = tokens[position].text
        if text == closing:
            return position, True
        if text == PARAGRAPH:
            paragraph = paragraph or position
        if (paragraph and not closing.startswith((r"\end", r"\]"))) or text in _HEADINGS or _closing(text):
            return paragraph or position, False
    return paragraph or len(tokens), False


def _add(prose: Prose, token: Token) -> None:
    text = token.text
    if len(text) == 1 and text != "%":
        prose.words.append(" " * token.spaced + text * (text not in "{}*_§¶"))
    elif text[0] == "%":
        prose.comments.append(token)
    elif text.startswith(r"\ref{"):
        prose.references.append(text[5:-1])
        prose.words.append(" (ref)")
    elif text in _HEADINGS or _UNITS.fullmatch(text):
        prose.heading |= text in _HEADINGS
        prose.unit = True
        prose.references.clear()
        prose.words.append("¶¶" + "Exercise: " * text.startswith((r"\begin{exer", r"\begin{prob", r"\begin{ques")))
    else:
        prose.words.append("¶" if text == PARAGRAPH else " ")
