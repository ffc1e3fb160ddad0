"""Cut typed text into tokens, and decide what each word is.

A name directly before a bracket is a generic function, as in f(x), unless the text also uses it as a variable, as in
n(n + 1). Letters run together, as in 2xy, are a product when each of them is a variable elsewhere in the text.
"""

import re
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

from numerics.errors import InputError
from numerics.grammar import limits, names
from numerics.grammar.names import quoted


class Token(NamedTuple):
    kind: str  # number, constant, variable, function, generic, keyword, word, side, end, or the operator itself
    text: str
    column: int
    spaced: bool  # white space comes before it


_LOOKALIKES = str.maketrans("−–‐‑×·⋅∗÷∕⁄₀₁₂₃₄₅₆₇₈₉", "----****///0123456789")
# Full-width characters, and the invisible ones that come with pasted text.
_LOOKALIKES |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys((0xFEFF, 0x200B), ord(" "))
_FRACTIONS = {"½": ("1", "2"), "⅓": ("1", "3"), "⅔": ("2", "3"), "¼": ("1", "4"), "¾": ("3", "4")}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_OPERATORS = {"**": "^", "==": "=", "≤": "<=", "≥": ">=", "≠": "!=", "&": ","}
_SUBSCRIPT = r"(?:_[A-Za-z0-9]+|[0-9]+)?"
_TOKEN = re.compile(
    rf"""(?P<side>(?:dir\s*=\s*)?(?:'[-+]'|"[-+]"))
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<word>[A-Za-z][A-Za-z0-9_]* | [{"".join(names.GREEK)}]{_SUBSCRIPT} | [π∞√Γ∈ℤℝℂ])
    | (?P<fraction>(?<![\w.])(?<![\w.]\s)[{"".join(_FRACTIONS)}])
    | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    | (?P<operator>\*\*|==|<=|>=|!=|[-+*/^()\[\],|!=<>≤≥≠&])""",
    re.VERBOSE,
)
_RUN_ON = re.compile(rf"({'|'.join(names.TRIGONOMETRIC)})([0-9]*)([xyzt])")
_WORDS_FOR_FUNCTIONS = names.FUNCTIONS.keys() - {"beta"}
_HINTS = {
    "'": ": write a derivative as diff(f(x), x)",
    "\\": ": LaTeX is not read here; write formulas as in sin(x)/2",
    "{": ": use round brackets",
    "%": ": write 0.01 for 1%",
}


def tokenise(text: str, variables: Collection[str] = (), keywords: Collection[str] = ()) -> list[Token]:
    """The tokens of `text`, closed by one of kind "end". `variables` are known to be variables beforehand."""
    if not isinstance(text, str):
        raise InputError(f"expected text, not {type(text).__name__}")
    if len(text) > limits.LENGTH:
        raise InputError(f"the text has {len(text)} characters; the limit is {limits.LENGTH}")
    tokens = [*_scan(text.translate(_LOOKALIKES)), Token("end", "", len(text) + 1, True)]
    # With two arguments beta is Euler's function, and otherwise it is a letter like any other.
    tokens = [
        token._replace(kind="function") if token.text == "beta" and _has_two_arguments(tokens[index + 1 :]) else token
        for index, token in enumerate(tokens)
    ]
    alone = set(variables) | {
        token.text
        for token, following in pairwise(tokens)
        if token.kind == "word" and names.is_variable(token.text) and not _is_call(token, following)
    }
    classified: list[Token] = []
    for index, token in enumerate(tokens):
        if token.kind != "word":
            classified.append(token)
        elif token.text in keywords:
            classified.append(token._replace(kind="keyword"))
        else:
            classified.extend(_classify(token, _is_call(token, tokens[index + 1]), alone))
    return classified


def _is_call(token: Token, following: Token) -> bool:
    return following.kind == "(" and (not following.spaced or token.text in _WORDS_FOR_FUNCTIONS)


def _has_two_arguments(rest: list[Token]) -> bool:
    depths = accumulate({"(": 1, ")": -1}.get(token.kind, 0) for token in rest)
    inside = takewhile(lambda pair: pair[0] > 0, zip(depths, rest, strict=True))
    return sum(depth == 1 and token.kind == "," for depth, token in inside) == 1


def _scan(text: str) -> Iterator[Token]:
    position = 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        column, spaced = position + 1, text[position - 1 : position].isspace()
        match = _TOKEN.match(text, position)
        if match is None:
            character = text[position]
            raise InputError(f"unexpected {quoted(character)} at column {column}{_HINTS.get(character, '')}")
        position, found = match.end(), match[0]
        if match.lastgroup == "superscript":
            digits = found.translate(_SUPERSCRIPTS)
            yield Token("^", "^", column, False)
            if digits[0] in "+-":
                yield Token(digits[0], digits[0], column, False)
            yield Token("number", digits.lstrip("+-"), column, False)
        elif match.lastgroup == "fraction":
            top, bottom = _FRACTIONS[found]
            yield Token("(", "(", column, True)
            for kind, part in (("number", top), ("/", "/"), ("number", bottom), (")", ")")):
                yield Token(kind, part, column, False)
        elif match.lastgroup == "operator":
            yield Token(_OPERATORS.get(found, found), found, column, spaced)
        elif match.lastgroup == "side":
            yield Token("side", found[-2], column, spaced)
        elif match.lastgroup == "number":
            yield Token("number", found, column, spaced)
        elif found in ("γ", "ζ") and text[position : position + 1] == "(":
            yield Token("variable" if found == "γ" else "function", names.GREEK[found], column, spaced)
        else:
            word = names.GREEK.get(found[0], found[0]) + found[1:]
            yield Token("word", names.SYNONYMS.get(word, word), column, spaced)


def _classify(token: Token, is_call: bool, alone: set[str]) -> list[Token]:
    word = token.text
    if word in names.CONSTANTS:
        return [token._replace(kind="constant")]
    is_product = word in names.SPECIAL and len(word) == 2 and set(word) <= alone
    if word in _WORDS_FOR_FUNCTIONS and (is_call or not names.is_variable(word)) and not is_product:
        if word in alone:
            raise InputError(f"{word} is both a variable and a function here: write {word}*(...) for a product")
        return [token._replace(kind="function")]
    if word in alone:
        return [token._replace(kind="variable")]
    if names.is_variable(word):
        return [token._replace(kind="generic")]
    if run_on := _RUN_ON.fullmatch(word):
        parts = zip(("function", "number", "variable"), run_on.groups(), strict=True)
        return [Token(kind, text, token.column, token.spaced) for kind, text in parts if text]
    if len(word) <= 4 and set(word) <= alone:
        return [Token("variable", letter, token.column + i, token.spaced and not i) for i, letter in enumerate(word)]
    hint = names.suggestion(word, [*names.FUNCTIONS, *names.CONSTANTS, *names.GREEK.values()])
    if len(word) == 2 and word.isalpha() and not is_call:
        hint = f"; for a product write {word[0]}*{word[1]}"
    raise InputError(f"unknown name {quoted(word)} at column {token.column}{hint}")
