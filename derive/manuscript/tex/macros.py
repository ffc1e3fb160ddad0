"""Macros: how they are defined, and what one use of one stands for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from derive.manuscript.tex.stream import Stream
from derive.manuscript.tex.tokens import Token, Unread, texts, tokenise, written

Tokens = Sequence[Token]
Macro = Callable[[Stream], list[Token]]  # takes its arguments from the stream, and returns what it stands for


@dataclass(frozen=True)
class Template:
    """`parameters` has a reader for each argument, and `#n` in the body stands for what the nth reads."""

    body: Tokens
    parameters: Sequence[Callable[[Stream], Tokens]] = ()

    def __call__(self, stream: Stream) -> list[Token]:
        return _substituted(self.body, [read(stream) for read in self.parameters])


def _substituted(body: Tokens, arguments: Sequence[Tokens]) -> list[Token]:
    """The body's own tokens lose their place, so that they are given that of the use."""
    result: list[Token] = []
    tokens = iter(body)
    for token in tokens:
        if token.text == "#":
            token = next(tokens, token)
            if token.text in tuple("123456789"[: len(arguments)]):
                result += arguments[int(token.text) - 1]
                continue
        result.append(Token(token.text, token.spaced))
    return result


_tokens = cache(tokenise)


def _filled(body: str, *arguments: Tokens) -> list[Token]:
    return _substituted(_tokens(body), arguments)


def _optional(default: Tokens) -> Callable[[Stream], Tokens]:
    return lambda stream: _substituted(default, ()) if (given := stream.optional()) is None else given


def _delimited(delimiter: Sequence[str]) -> Callable[[Stream], Tokens]:
    def read(stream: Stream) -> Tokens:
        taken = stream.until(delimiter[0])
        if not all(map(stream.accept, delimiter[1:])):
            raise Unread("".join(delimiter), "is missing")
        return taken

    return read


def _refusing(reason: str) -> Macro:
    def refuse(stream: Stream) -> list[Token]:
        raise Unread("its definition", reason)

    return refuse


def _name(stream: Stream) -> str:
    """The command being defined. The internal ones of style files, such as \\a@b, get names that nothing uses."""
    name = "".join(texts(stream.argument()))
    while stream.peek() == "@" or (len(stream.peek()) == 1 and stream.peek().isalpha() and "@" in name):
        name += stream.pop().text
    return name


def _latex_parameters(stream: Stream) -> list[Callable[[Stream], Tokens]]:
    count, default = written(stream.optional() or ()) or "0", stream.optional()
    if count not in tuple("0123456789"):
        raise Unread(count, "is not a number of arguments")
    first = [] if default is None else [_optional(default)]
    return [*first, *[Stream.argument] * (int(count) - len(first))]


def _newcommand(stream: Stream) -> dict[str, Macro]:
    stream.accept("*")
    name, parameters = _name(stream), _latex_parameters(stream)
    return {name: Template(stream.argument(), parameters)}


def _newenvironment(stream: Stream) -> dict[str, Macro]:
    stream.accept("*")
    name, parameters = stream.word(), _latex_parameters(stream)
    opening, closing = Template(stream.argument(), parameters), Template(stream.argument())
    return {rf"\begin{{{name}}}": opening, rf"\end{{{name}}}": closing}


def _def(stream: Stream) -> dict[str, Macro]:
    name = _name(stream)
    prefix, *marks = "\0".join(texts(stream.until("{"))).split("#")
    body = stream.until("}")
    if prefix.strip("\0"):
        return {name: _refusing("has text before its first argument, which is not followed")}
    delimiters = [mark.strip("\0").split("\0")[1:] for mark in marks]
    return {name: Template(body, [_delimited(marks) if marks else Stream.argument for marks in delimiters])}


def _document_command(stream: Stream) -> dict[str, Macro]:
    name, kinds = _name(stream), Stream()
    kinds.push(stream.argument())
    body = stream.argument()
    parameters: list[Callable[[Stream], Tokens]] = []
    while kinds:
        kind = kinds.pop().text
        if kind not in ("m", "O"):
            return {name: _refusing(f"has an argument of type {kind}, which is not followed")}
        parameters.append(Stream.argument if kind == "m" else _optional(kinds.argument()))
    return {name: Template(body, parameters)}


def _operator(stream: Stream) -> dict[str, Macro]:
    stream.accept("*")
    return {_name(stream): Template(_filled(r"\operatorname{#1}", stream.argument()))}


def _paired_delimiter(stream: Stream) -> dict[str, Macro]:
    name, left, right = _name(stream), stream.argument(), stream.argument()

    def paired(stream: Stream) -> list[Token]:
        stream.accept("*")
        stream.optional()
        return _filled(r"\left#1#2\right#3", _substituted(left, ()), stream.argument(), _substituted(right, ()))

    return {name: paired}


# Each reads a definition, and returns the macros that it makes.
DEFINERS: dict[str, Callable[[Stream], dict[str, Macro]]] = {
    **dict.fromkeys((r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"), _newcommand),
    **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), _newenvironment),
    **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), _def),
    **{rf"\{verb}DocumentCommand": _document_command for verb in ("New", "Renew", "Provide", "Declare")},
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _paired_delimiter,
}


def _derivative(sign: str) -> Macro:
    r"""\dv{x}, \dv{f}{x}, \dv[2]{f}{x} and \pdv{f}{x}{y}, as the physics package has them."""

    def expand(stream: Stream) -> list[Token]:
        stream.accept("*")
        order, groups = stream.optional(), [stream.argument()]
        while stream.peek() == "{" and len(groups) < (3 if sign == r"\partial" else 2):
            groups.append(stream.argument())
        if len(groups) == 3:
            return _filled(r"\frac{\partial^2{#1}}{\partial#2\partial#3}", *groups)
        body, variable = groups if len(groups) == 2 else ([], groups[0])
        power = _filled("^{#1}", order) if order else []
        is_one_name = not {"+", "-"} & set(texts(body)) and len(body) <= 1
        return _filled(
            rf"\frac{{{sign}#3#1}}{{{sign}#2#3}}", body if is_one_name else _filled("(#1)", body), variable, power
        )

    return expand


def _differential(stream: Stream) -> list[Token]:
    order = stream.optional()
    return _filled(r"\mathrm{d}^{#1}", order) if order else _filled(r"\mathrm{d}")


def _quantity(stream: Stream) -> list[Token]:
    if stream.accept("|"):
        return _filled(r"\left|#1\right|", stream.until("|"))
    if stream.peek() != "{":
        return []
    inside = stream.argument()
    if stream.peek() in ("{", "["):
        raise Unread("a quantity with a unit", "is not read")
    return _filled(r"\{#1\}", inside)


def _evaluated(stream: Stream) -> list[Token]:
    stream.accept("*")
    inside = stream.until("|", skip=1) if stream.peek() in ("(", "[") else stream.argument()
    return _filled(r"\left.#1\right|", inside)


def _braced(stream: Stream) -> list[Token]:
    r"""\underbrace and its kin, whose caption is no part of the formula."""
    inside = stream.argument()
    if stream.accept("_") or stream.accept("^"):
        if stream.peek() in (r"\text", r"\mathrm", r"\textrm", r"\mbox"):
            stream.pop()
        stream.argument()
    return _filled("{#1}", inside)


def _starred(body: str) -> Macro:
    def expand(stream: Stream) -> list[Token]:
        stream.accept("*")
        return _filled(body, stream.argument())

    return expand


def _penalty(stream: Stream) -> list[Token]:
    while stream.peek() in tuple("=-0123456789"):
        stream.pop()
    return []


# The commands whose arguments no template can describe.
SPECIAL: dict[str, Macro] = {
    r"\dv": _derivative(r"\mathrm{d}"),
    r"\pdv": _derivative(r"\partial"),
    r"\dd": _differential,
    r"\qty": _quantity,
    r"\eval": _evaluated,
    r"\hspace": _starred(r"\quad"),
    r"\vspace": _starred(""),
    r"\tag": _starred(""),
    **dict.fromkeys((r"\underbrace", r"\overbrace", r"\underbracket", r"\overbracket"), _braced),
    **dict.fromkeys((r"\penalty", r"\postdisplaypenalty", r"\predisplaypenalty"), _penalty),
}
