r"""A manuscript as one list of tokens, with its macros expanded and its files included.

The names of environments and labels are joined to their commands: `\begin{align}`, `\label{mass}` and, for every kind
of reference, `\ref{mass}` are each one token.
"""

import re
from functools import cache
from pathlib import Path

from derive.manuscript import limits
from derive.manuscript.tex.macros import DEFINERS, SPECIAL, Macro, Template
from derive.manuscript.tex.packages import CHARACTERS, ON_LOADING, STANDARD
from derive.manuscript.tex.sources import Sources
from derive.manuscript.tex.stream import Stream
from derive.manuscript.tex.tokens import PARAGRAPH, Token, Unread, tokenise
from numerics.errors import InputError
from numerics.grammar.names import GREEK

_INPUTS = (r"\input", r"\include", r"\subfile", r"\import", r"\subimport")
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_REFERENCES = (r"\ref", r"\eqref", r"\cref", r"\Cref", r"\autoref")
_END_OF_FILE = "\0"
_ORIGINAL = "\0original"  # before a command, that no later definition applies to it


class Expander:
    """`problems` lists what could not be followed, each with its place."""

    def __init__(self, sources: Sources | None = None, macros: dict[str, Macro] | None = None) -> None:
        self.sources = sources
        self.macros = dict(_standard() if macros is None else macros)
        self.problems: list[str] = []
        self._defined: set[str] = set()
        self._stream = Stream()
        self._open: list[tuple[str, int]] = []  # the files being read, and the length of the stream after each
        self._loaded: set[str] = set()
        self._runaways: dict[str, str] = {}
        self._outermost, self._after_outermost = Token(""), 0
        self._added = self._added_in_all = 0

    def file(self, path: Path) -> list[Token]:
        self._include(path)
        return self.expand([])

    def expand(self, tokens: list[Token]) -> list[Token]:
        stream, result = self._stream, []
        stream.push(tokens)
        while stream:
            token = stream.pop()
            if len(token.text) == 1 and token.text.isascii() and token.text not in "~\0":
                result.append(token)
                continue
            try:
                result += self._execute(token)
            except Unread as error:
                result.append(token._replace(fault=f"cannot be expanded: {error}"))
        return result

    def _execute(self, token: Token) -> list[Token]:
        """Act on one command, and return the tokens that are finished by it."""
        stream, name = self._stream, token.text
        if name.startswith(_ORIGINAL):
            return [token.saying(name.removeprefix(_ORIGINAL))]
        if name in (r"\begin", r"\end", r"\label"):
            name += "{" + stream.word() + "}"
            token = token.saying(name)
        if name in DEFINERS:
            made = DEFINERS[name](stream)
            if name != r"\providecommand" or not made.keys() & self._defined:
                self._define(made)
        elif name == r"\let":
            self._let()
        elif name in _REFERENCES:
            stream.accept("*")
            return [token.saying(rf"\ref{{{label.strip()}}}") for label in stream.word().split(",")]
        elif name in self.macros:
            return self._use(token)
        elif name == r"\derivecomment":
            return [token.saying("%" + stream.word())]
        elif name in _INPUTS:
            self._input(token)
        elif name in _PACKAGES:
            self._load(token)
        elif name == r"\iffalse" or (name == r"\if" and stream.peek() == "0"):
            self._skip_branch()
        elif name in (r"\endinput", r"\end{document}") and self._open:
            stream.drop_to(self._open[-1][1] + 1)
        elif name == _END_OF_FILE:
            del self._open[-1:]
        else:
            return [token]
        return []

    def _define(self, macros: dict[str, Macro]) -> None:
        for name, macro in macros.items():
            if name not in (
                r"\\",
                PARAGRAPH,
                r"\section",
                r"\subsection",
                r"\[",
                r"\]",
                r"\begin{equation}",
                r"\end{equation}",
            ):
                self.macros[name] = macro
                self._defined.add(name)
                self._runaways.pop(name, None)

    def _let(self) -> None:
        name = self._stream.pop().text
        self._stream.accept("=")
        meaning = self._stream.pop().text
        if name.startswith("\\") and len(name) > 1 and meaning not in ("@", "{", "}"):
            self._define({name: self.macros.get(meaning) or Template([Token(_ORIGINAL + meaning)])})

    def _use(self, token: Token) -> list[Token]:
        if token.text in self._runaways:
            return [token._replace(fault=self._runaways[token.text])]
        meaning = self.macros[token.text](self._stream)
        if token.depth == 0:
            self._outermost, self._after_outermost, self._added = token, len(self._stream), 0
        self._added += len(meaning)
        self._added_in_all += len(meaning)
        if self._added_in_all > limits.ADDED_TOKENS:
            raise InputError(f"{_place(token)}macros add more than the limit of {limits.ADDED_TOKENS} tokens")
        if token.depth >= limits.MACRO_DEPTH:
            return self._abandon(f"is recursive, or nests macros past the limit of {limits.MACRO_DEPTH}")
        if self._added > limits.MACRO_TOKENS:
            return self._abandon(f"expands past the limit of {limits.MACRO_TOKENS} tokens")
        depth = token.depth + 1
        placed = [Token(t.text, t.spaced, t.file or token.file, t.line or token.line, depth) for t in meaning]
        if placed:
            placed[0] = placed[0]._replace(spaced=token.spaced)
        self._stream.push(placed)
        return []

    def _abandon(self, fault: str) -> list[Token]:
        token = self._outermost
        self._stream.drop_to(self._after_outermost)
        if token.text in self._defined:
            self._runaways[token.text] = fault
        self.problems.append(f"{_place(token)}{token.text} {fault}")
        return [token._replace(fault=fault)]

    def _skip_branch(self) -> None:
        depth = 1
        while depth and self._stream.peek() not in ("", _END_OF_FILE):
            text = self._stream.pop().text
            opens = text.startswith(r"\if") and text not in (r"\iff", r"\ifthenelse")
            depth += opens - (text == r"\fi" or (text == r"\else" and depth == 1))

    def _input(self, token: Token) -> None:
        stream = self._stream
        if stream.peek() == "{":
            name = stream.word() + ("/" + stream.word() if "import" in token.text else "")
        else:
            name = stream.pop().text
            while re.fullmatch(r"[\w./-]", stream.peek()):
                if (following := stream.pop()).spaced:
                    stream.push([following])
                    break
                name += following.text
        name = name.strip('"')
        try:
            path = self.sources and self.sources.find(name, ".tex", token.file)
        except InputError as error:
            reason = str(error)
        else:
            if not path or not self.sources:
                reason = "there is no such file"
            elif any(self.sources.name(path) == opened for opened, _ in self._open):
                reason = "it is being read already, so the inclusion is circular"
            elif len(self._open) >= limits.INPUT_DEPTH:
                reason = f"files are nested past the limit of {limits.INPUT_DEPTH}"
            else:
                return self._include(path)
        self.problems.append(f"{_place(token)}{name[:100]} is not read: {reason}")

    def _load(self, token: Token) -> None:
        self._stream.optional()
        for name in reversed(self._stream.word().replace(" ", "").split(",")):
            if name not in self._loaded and self.sources:
                self._loaded.add(name)
                self._stream.push(tokenise(ON_LOADING.get(name, "")))
                try:
                    path = self.sources.find(name + _PACKAGES[token.text], "", token.file)
                except InputError as error:
                    self.problems.append(f"{_place(token)}{name[:100]} is not read: {error}; pass it with --macros")
                else:
                    if path:
                        self.definitions(path)

    def definitions(self, path: Path) -> None:
        """Take the definitions from a style file, and nothing else: it is full of TeX that only TeX can follow."""
        assert self.sources
        stream, self._stream = self._stream, Stream()
        self._stream.push(self.sources.tokens(path))
        while self._stream:
            token = self._stream.pop()
            try:
                if token.text in DEFINERS or token.text in _PACKAGES or token.text == r"\let":
                    before = dict(self.macros)
                    self._execute(token)
                    self._keep_plain(before)
                elif token.text == r"\input" and self._stream.peek() == "{":
                    name = self._stream.word()
                    if name not in self._loaded and (found := self.sources.find(name, ".tex", token.file)):
                        self._loaded.add(name)
                        self.definitions(found)
            except (Unread, InputError):
                continue
        self._stream = stream

    def _keep_plain(self, before: dict[str, Macro]) -> None:
        """Undo a definition that uses TeX's internals. A class restyles standard commands so, but keeps their sense."""
        for name, macro in list(self.macros.items()):
            if macro is not before.get(name) and any("@" in token.text for token in getattr(macro, "body", ())):
                del self.macros[name]
                if name in before:
                    self.macros[name] = before[name]

    def _include(self, path: Path) -> None:
        assert self.sources
        self._open.append((self.sources.name(path), len(self._stream)))
        self._stream.push([*self.sources.tokens(path), Token(_END_OF_FILE)])


def _place(token: Token) -> str:
    return f"{token.file}:{token.line}: " if token.file else ""


@cache
def _standard() -> dict[str, Macro]:
    characters = {letter: "\\" + name for letter, name in GREEK.items()} | CHARACTERS
    expander = Expander(macros=SPECIAL | {name: Template(tokenise(text)) for name, text in characters.items()})
    expander.expand(tokenise(STANDARD))
    return expander.macros
