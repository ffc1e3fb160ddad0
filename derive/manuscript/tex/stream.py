"""The tokens that are still to be read, with TeX's ways of taking an argument from them."""

from collections.abc import Sequence

from derive.manuscript import limits
from derive.manuscript.tex.tokens import PARAGRAPH, Token, Unread


class Stream:
    def __init__(self) -> None:
        self._waiting: list[Token] = []  # the next token is last

    def __len__(self) -> int:
        return len(self._waiting)

    def push(self, tokens: Sequence[Token]) -> None:
        self._waiting.extend(reversed(tokens))

    def pop(self) -> Token:
        if not self._waiting:
            raise Unread("the text", "ends too early")
        return self._waiting.pop()

    def peek(self) -> str:
        return self._waiting[-1].text if self._waiting else ""

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        if found:
            self._waiting.pop()
        return found

    def drop_to(self, length: int) -> None:
        del self._waiting[length:]

    def argument(self) -> list[Token]:
        """A group without its braces, or else one token."""
        if self.peek() in ("}", r"\]", "$", "$$", r"\end", PARAGRAPH):
            raise Unread(self.peek(), "stands where an argument should be")
        return self.until("}", skip=1) if self.peek() == "{" else [self.pop()]

    def word(self) -> str:
        """An argument that is a name."""
        return "".join(" " * token.spaced + token.text for token in self.argument()).strip()

    def optional(self) -> list[Token] | None:
        return self.until("]", skip=1) if self.peek() == "[" else None

    def until(self, closing: str, skip: int = 0, opening: str = "{") -> list[Token]:
        """What comes before the next `closing` outside braces. Nothing is taken if there is none."""
        depth, last = 0, len(self._waiting) - 1 - skip
        for position in range(last, max(last - limits.MACRO_TOKENS, -1), -1):
            text = self._waiting[position].text
            if depth == 0 and text == closing:
                taken = self._waiting[position + 1 : last + 1]
                del self._waiting[position:]
                return taken[::-1]
            depth += (text in ("{", opening)) - (text == "}" or (opening != "{" and text == closing))
            if depth < 0 or (text == PARAGRAPH and closing != "}"):
                break
        raise Unread(closing, "is missing")
