"""Text as TeX's tokens, each with its place."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

PARAGRAPH = r"\par"
_PLAIN = re.compile(r"[^\\%$\n]+")  # one token a character, which is far quicker to split without the walker
_DIRECTIVE = re.compile(r"%*\s*derive\s*:(.*)")


class Token(NamedTuple):
    """A character or a command. A comment is kept only if it is addressed to us, as `%` and what follows `derive:`.

    `spaced` says that white space came before it, and `depth` counts the macros that it came out of. A token that has
    a `fault` stands for something that could not be expanded.
    """

    text: str
    spaced: bool = False
    file: str = ""
    line: int = 0
    depth: int = 0
    fault: str = ""

    def saying(self, text: str) -> "Token":
        return Token(text, *self[1:])


class Unread(Exception):
    """Something that the reader does not understand: the token, and what is the matter with it."""

    def __init__(self, token: str, reason: str = "is not understood here") -> None:
        shown = token if len(token) <= 60 else token[:57] + "..."
        super().__init__(f"{shown} {reason}")
        self.token = shown


def tokenise(text: str, file: str = "") -> list[Token]:
    text = re.sub(r"(?m)^[^\S\n]+$", "", text)
    walker = LatexWalker(text, latex_context=LatexContextDb())
    state = walker.make_parsing_state()
    tokens, position, line, spaced = [], 0, 1, False
    while position < len(text):
        if plain := _PLAIN.match(text, position):
            for character in plain[0]:
                if not character.isspace():
                    tokens.append(Token(character, spaced, file, line))
                spaced = character.isspace()
            position = plain.end()
            continue
        try:
            found = walker.get_token(position, environments=False, parsing_state=state)
        except LatexWalkerEndOfStream:
            break
        line += text.count("\n", position, found.pos)
        position, word = found.pos + found.len, found.arg
        if found.tok == "macro":
            if letters := re.match("[A-Za-z]+(?=[^A-Za-z])", word):  # TeX's names have only these letters
                word, position = letters[0], found.pos + 1 + letters.end()
            word = "\\ " if word.isspace() else "\\" + word
        elif found.tok == "comment":
            directive = _DIRECTIVE.match(word)
            word = "%" + directive[1].strip() if directive else ""
        if word:
            tokens.append(Token(PARAGRAPH if word == "\n\n" else word, spaced or bool(found.pre_space), file, line))
        line += text.count("\n", found.pos, position)
        spaced = bool(getattr(found, "post_space", ""))
    return tokens


def written(tokens: Iterable[Token]) -> str:
    """LaTeX that gives these tokens again."""
    return joined(" " * token.spaced + token.text for token in tokens).strip()


def joined(pieces: Iterable[str]) -> str:
    """Pieces of LaTeX side by side, with a space only where a command would run into a letter."""
    text: list[str] = []
    for piece in filter(None, pieces):
        runs_on = text and piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", text[-1])
        text.append(" " + piece if runs_on else piece)
    return "".join(text)


def group_end(tokens: Sequence[Token], start: int, opening: str = "{", closing: str = "}") -> int:
    """The position after the argument at `start`: a group, or else one token."""
    if start >= len(tokens):
        raise Unread(tokens[-1].text if tokens else "the formula", "lacks an argument")
    if tokens[start].text != opening:
        return start + 1
    depth = 0
    for position in range(start, len(tokens)):
        depth += (tokens[position].text == opening) - (tokens[position].text == closing)
        if depth == 0:
            return position + 1
    raise Unread(opening, "is never closed")


def argument(tokens: Sequence[Token], start: int) -> tuple[list[Token], int]:
    """The argument at `start` without its braces, and the position after it."""
    end = group_end(tokens, start)
    return list(tokens[start + 1 : end - 1] if tokens[start].text == "{" else tokens[start:end]), end


def texts(tokens: Iterable[Token]) -> Iterator[str]:
    return (token.text for token in tokens)
