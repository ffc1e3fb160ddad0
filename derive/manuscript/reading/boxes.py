"""One side of a relation as nested boxes: brackets are paired, and arguments, scripts and primes are attached.

This is still only how the formula looks. `spelled` writes boxes in one standard way, which is what identifies a name.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derive.manuscript import limits
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.markup import NULL
from derive.manuscript.tex.tokens import Token, Unread, joined

BRACKETS = {"(": ")", "[": "]", r"\{": r"\}"}
FENCES = {
    **BRACKETS,
    **{"|": "|", r"\|": r"\|", r"\langle": r"\rangle", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", NULL: "|"},
    r"\begin{cases}": r"\end{cases}",
}
EVALUATED = r"\rvert"  # a bar that closes nothing, as in F|_a^b
_BARS = {r"\lvert": "|", r"\rvert": "|", r"\lVert": r"\|", r"\rVert": r"\|"}
_ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, **dict.fromkeys((*words.ACCENTS, *words.DOTS), 1)}
_INFIX = {r"\over": r"\frac", r"\choose": r"\binom"}
_SIGNS = ("+", "-", r"\pm", r"\mp")


@dataclass(frozen=True)
class Box:
    """`head` is a symbol, a number, a command with its arguments in `parts`, or the fence around `parts[0]`."""

    head: str
    parts: tuple["Boxes", ...] = ()
    sub: "Boxes | None" = None
    sup: "Boxes | None" = None
    primes: int = 0
    spaced: bool = False  # by a command such as \,

    @property
    def is_number(self) -> bool:
        return self.head[0] in "0123456789" or bool(re.match(r"\.\d", self.head))

    @property
    def is_bare(self) -> bool:
        return self.sub is None and self.sup is None and not self.primes


Boxes = tuple[Box, ...]


def boxes(tokens: Sequence[Token]) -> Boxes:
    for token in tokens:
        if token.fault:
            raise Unread(token.text, token.fault)
    if len(tokens) > limits.SIDE_TOKENS:
        raise Unread("a side", f"is longer than the limit of {limits.SIDE_TOKENS} tokens")
    return _Nester(tokens).until("", 0)


def spelled(row: Sequence[Box]) -> str:
    return joined(map(_spelled, row))


def _spelled(box: Box) -> str:
    parts = [spelled(part) for part in box.parts]
    if box.head == "{":
        text = f"{{{parts[0]}}}"
    elif box.head in FENCES:
        text = joined([box.head, parts[0], r"\right|" if box.head == NULL else FENCES[box.head]])
    elif box.head == r"\sqrt" and len(parts) == 2:
        text = rf"\sqrt[{parts[1]}]{{{parts[0]}}}"
    else:
        text = ("|" if box.head == EVALUATED else box.head) + "".join(f"{{{part}}}" for part in parts)
    sub, sup = (f"{sign}{{{spelled(row)}}}" if row else "" for sign, row in (("_", box.sub), ("^", box.sup)))
    return text + sub + "'" * box.primes + sup


def opaque(row: Sequence[Box]) -> str:
    """The boxes as one name. A command that is not known could stand for anything, so it is not taken into one."""
    for box in every(row):
        if not words.is_known(box.head):
            raise Unread(box.head, words.why_unread(box.head))
    return spelled(row)


def every(row: Sequence[Box]) -> Iterator[Box]:
    for box in row:
        yield box
        for part in (*box.parts, box.sub or (), box.sup or ()):
            yield from every(part)


def split(row: Sequence[Box], *separators: str) -> list[Boxes]:
    parts: list[list[Box]] = [[]]
    for box in row:
        if box.head in separators:
            parts.append([])
        else:
            parts[-1].append(box)
    return [tuple(part) for part in parts]


class Cursor:
    """A place in a row of boxes. Past either end there is a blank."""

    def __init__(self, row: Boxes) -> None:
        self.row, self.position = row, 0

    def __bool__(self) -> bool:
        return self.position < len(self.row)

    def ahead(self, places: int) -> Box:
        return self.row[self.position + places] if 0 <= self.position + places < len(self.row) else Box(" ")

    @property
    def next(self) -> Box:
        return self.ahead(0)

    @property
    def last(self) -> Box:
        return self.ahead(-1)

    def take(self) -> Box:
        self.position += 1
        return self.last

    def take_bare(self) -> Box:
        if not self.next.is_bare:
            raise Unread(spelled([self.next]))
        return self.take()


class _Nester:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self._texts = [token.text for token in tokens]
        self._position = 0

    def _peek(self, ahead: int = 0) -> str:
        position = self._position + ahead
        return self._texts[position] if position < len(self._texts) else ""

    def _take(self) -> str:
        self._position += 1
        return self._peek(-1)

    def until(self, opening: str, depth: int) -> Boxes:
        """The boxes up to what closes `opening`, which is taken too."""
        if depth > limits.NESTING:
            raise Unread("the formula", f"is nested past the limit of {limits.NESTING} levels")
        closing = "}" if opening == "{" else FENCES.get(_BARS.get(opening, opening), "")
        row: list[Box] = []
        spaced = False
        while not self._closes(opening, closing, row):
            text = self._peek()
            if not text:
                raise Unread(opening, "is never closed")
            if text in (r"\,", r"\quad") or (text in ("&", "\\\\") and opening != r"\begin{cases}"):
                spaced |= self._take() != "&"
            elif text in words.SWITCHES:
                self._take()
                return _opened((*row, *_in_font(words.SWITCHES[text], self.until(opening, depth + 1))))
            elif text in _INFIX:
                self._take()
                return (Box(_INFIX[text], (_opened(row), self.until(opening, depth + 1))),)
            elif text in ("_", "^", "'"):
                if not row:
                    raise Unread(text, "has nothing before it")
                row[-1] = self._scripted(row[-1], depth)
            else:
                row.append(replace(self._box(depth), spaced=spaced))
                spaced = False
        self._take()
        return _opened(row)

    def _closes(self, opening: str, closing: str, row: list[Box]) -> bool:
        text = self._peek()
        if text in (r"\rvert", r"\rVert"):
            return _BARS[text] == closing
        if text == closing == "|":  # a plain bar opens another where no operand has just ended
            return opening == "|" and bool(row) and row[-1].head not in (*_SIGNS, r"\cdot", "/")
        return text == closing

    def _box(self, depth: int, is_argument: bool = False) -> Box:
        if depth > limits.NESTING:
            raise Unread("the formula", f"is nested past the limit of {limits.NESTING} levels")
        text = self._take()
        if not is_argument and (text in tuple("0123456789") or (text == "." and self._peek().isdigit())):
            return Box(self._number(text))
        if text == r"\|" and self._is_unpaired(text):
            return Box(r"\parallel")
        if text == "|" and self._peek() == "|":
            self._take()
            return Box(r"\parallel")
        if text == EVALUATED or (text == "|" and (self._peek() in ("_", "^") or self._is_unpaired(text))):
            return Box(EVALUATED if self._peek() in ("_", "^") else r"\mid")
        if text in FENCES or text in ("{", r"\lvert", r"\lVert"):
            inside = self.until(text, depth + 1)
            if not inside and text != "{":
                raise Unread(text, "has nothing inside it")
            return Box(_BARS.get(text, text), (inside,))
        if text in words.FONTS or text == r"\operatorname":
            self._position += self._peek() == "*"
            return Box("{", (_in_font(text, self._argument(text, depth)),))
        if text == r"\sqrt" and self._peek() == "[":
            index = self.until(self._take(), depth + 1)
            return Box(text, (self._argument(text, depth), index))
        if text in _ARGUMENTS:
            return Box(text, tuple(self._argument(text, depth) for _ in range(_ARGUMENTS[text])))
        if text == "}" or text in FENCES.values():
            raise Unread(text, "closes nothing")
        if text.startswith((r"\begin{", r"\end{")):
            raise Unread(text, "is not read: matrices and tables are not")
        return Box(words.upright(text[6:-1]) if re.fullmatch(r"\\text\{[A-Za-z]+\}", text) else text)

    def _is_unpaired(self, bar: str) -> bool:
        """Whether no such bar follows inside the brackets around this one, as in P(A | B)."""
        depth = 0
        for text in self._texts[self._position :]:
            depth += (text == "{" or text in BRACKETS) - (text == "}" or text in BRACKETS.values())
            if depth < 0 or (depth == 0 and _BARS.get(text, text) == bar):
                return depth < 0
        return True

    def _number(self, text: str) -> str:
        while True:
            ahead = "".join(self._texts[self._position : self._position + 5])
            if self._peek() in tuple("0123456789") or ("." not in text and re.match(r"\.[0-9]", ahead)):
                text += self._take()
            elif re.match(r"\\,[0-9]{3}(?![0-9])", ahead) or ("." not in text and re.match(r"\.[})]", ahead)):
                self._take()
            elif re.match(r"\{,\}[0-9]", ahead):
                raise Unread(text + "{,}", "may have a decimal comma or a separator of thousands")
            elif len(text) > limits.DIGITS:
                raise Unread(text, f"has more than the limit of {limits.DIGITS} digits")
            else:
                return text

    def _argument(self, command: str, depth: int) -> Boxes:
        if self._peek() in ("", "}", "_", "^", "&"):
            raise Unread(command, "lacks an argument")
        box = self._box(depth + 1, is_argument=True)
        if box.head == "{" and not box.parts[0] and command not in ("_", "^"):
            raise Unread(command, "has an empty argument")
        return box.parts[0] if box.head == "{" else (box,)

    def _scripted(self, box: Box, depth: int) -> Box:
        sign = self._take()
        if sign == "'":
            if box.sup is not None:
                raise Unread("'", "follows a power")
            return replace(box, primes=box.primes + 1)
        if sign == "^" and (primes := re.match(r"\{('+)\}", "".join(self._texts[self._position : self._position + 5]))):
            self._position += len(primes[0])
            return replace(box, primes=box.primes + len(primes[1]))
        script = self._argument(sign, depth)
        while sign == "^" and script and script[0].head == r"\prime":
            box, script = replace(box, primes=box.primes + 1), script[1:]
        if (box.sub if sign == "_" else box.sup) is not None:
            raise Unread(sign, "is doubled")
        return replace(box, sub=script or None) if sign == "_" else replace(box, sup=script or None)


def _in_font(font: str, row: Boxes) -> Boxes:
    """Letters side by side in an upright font are one word. A font says nothing about a digit or a sign."""
    if font in (r"\mathrm", r"\operatorname", r"\mathit", r"\mathsf", r"\mathtt"):
        merged: list[Box] = []
        for box in row:
            if (
                merged
                and merged[-1].is_bare
                and not box.spaced
                and re.fullmatch("[A-Za-z]{2,}", merged[-1].head + box.head)
            ):
                box = replace(box, head=merged.pop().head + box.head)
            merged.append(box)
        row = tuple(merged)

    def styled(box: Box) -> Box:
        if box.head in words.ACCENTS or box.head in words.DOTS:
            return replace(box, parts=(_in_font(font, box.parts[0]),))
        if font in (r"\mathrm", r"\operatorname") or (font == r"\mathit" and len(box.head) > 1):
            return replace(box, head=words.upright(box.head)) if box.head.isalpha() else box
        is_styled = font != r"\mathit" and (box.head.isalnum() or words.is_letter(box.head))
        return replace(box, head=f"{font}{{{box.head}}}") if is_styled else box

    return tuple(map(styled, row))


def _opened(row: Sequence[Box]) -> Boxes:
    """The row without its braces, which do not show. Where they seem meant as brackets, it is not read."""
    result: list[Box] = []
    for position, box in enumerate(row):
        if box.head != "{":
            result.append(box)
            continue
        inside = box.parts[0]
        if len(inside) == 1 and not box.is_bare:
            inside = (_with_scripts(inside[0], box),)
        elif not box.is_bare:
            if not inside or box.sup is None or len(inside) != 2 or inside[0].head not in words.INCREMENTS:
                raise Unread(_spelled(box), "has a script on a group without brackets")
            inside = (inside[0], _with_scripts(inside[1], box))
        elif any(part.head in _SIGNS for part in inside) and len(inside) > 1:
            before = row[position - 1].head if position else "+"
            after = row[position + 1].head if position + 1 < len(row) else "+"
            if before != "+" or after not in _SIGNS:
                raise Unread(_spelled(box), "is grouped by braces, which do not show")
        result += [replace(part, spaced=box.spaced) for part in inside[:1]] + list(inside[1:])
    return tuple(result)


def _with_scripts(inner: Box, outer: Box) -> Box:
    if inner.sup is not None and (outer.sup is not None or outer.primes):
        return replace(outer, head="(")
    sub = (*inner.sub, Box(","), *outer.sub) if inner.sub and outer.sub else inner.sub or outer.sub
    return replace(inner, sub=sub, sup=inner.sup or outer.sup, primes=inner.primes + outer.primes)
