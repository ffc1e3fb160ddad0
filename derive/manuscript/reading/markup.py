r"""A display without what only shapes it on the page: sizes of brackets, frames, inner alignments and captions.

Bars that \left and \right pair become \lvert and \rvert, and `\left.` stays only where a bar closes it. Words become
one token `\text{...}`, the mathematics inside them comes out, and a list of cases is `\begin{cases}` however it is set.
"""

import re
from collections.abc import Sequence

from derive.manuscript import limits
from derive.manuscript.tex.tokens import PARAGRAPH, Token, Unread, argument, group_end, texts, written

NULL = r"\left."
QUALIFIED = r"\qualified"  # an equals sign with something written on it, which may change what it says
_ALIGNED = re.compile(r"\\(begin|end)\{(split|aligned|alignedat|gathered|multlined|lgathered|IEEEeqnarraybox)\*?\}")
_COUNTED = ("alignat", "xalignat", "alignedat", "IEEEeqnarray", "IEEEeqnarraybox", "empheq", "array")
_CASES = re.compile(r"\\(begin|end)\{d?cases\*?\}")
_PAIRS = {
    (":", "="): r"\coloneqq",
    ("=", ":"): r"\eqqcolon",
    (r"\not", "="): r"\ne",
    ("<", "="): r"\le",
    (">", "="): r"\ge",
}
_GAPS = ("&", r"\quad", r"\,", "\\\\")
_BARS = {r"\left": {"|": r"\lvert", r"\|": r"\lVert"}, r"\right": {"|": r"\rvert", r"\|": r"\rVert"}}
_ANGLES = {"<": r"\langle", ">": r"\rangle"}


def plain(tokens: Sequence[Token], environment: str = "") -> list[Token]:
    if len(tokens) > limits.DISPLAY_TOKENS:
        raise Unread("the display", f"is longer than the limit of {limits.DISPLAY_TOKENS} tokens")
    start = _after_options(tokens, 0, environment) if environment in _COUNTED else 0
    return _plain(tokens[start:], 0)


def _after_options(tokens: Sequence[Token], position: int, environment: str) -> int:
    """The position after an environment's placement and its description of columns."""
    is_placed = re.match(r"\[[tbc]\]", "".join(texts(tokens[position : position + 3])))
    if is_placed or (environment == "empheq" and position < len(tokens) and tokens[position].text == "["):
        position = group_end(tokens, position, "[", "]")
    return group_end(tokens, position) if environment in _COUNTED else position


def _plain(tokens: Sequence[Token], depth: int) -> list[Token]:
    if depth > limits.NESTING:
        raise Unread("the display", f"is nested past the limit of {limits.NESTING} levels")
    result: list[Token] = []
    nulls: list[int] = []  # where each open \left. is in the result, and -1 for any other open \left
    arrays: list[str] = []  # what each open array is to end with
    position = 0
    while position < len(tokens):
        token, text = tokens[position], tokens[position].text
        position += 1
        following = tokens[position].text if position < len(tokens) else ""
        if token.fault:
            result.append(token)
        elif text in (r"\left", r"\right", r"\middle"):
            position += 1
            if following not in (".", ""):
                sign = _BARS.get(text, {}).get(following) or _ANGLES.get(following, following)
                result.append(token.saying(sign))
            if text == r"\left":
                nulls.append(len(result) if following == "." else -1)
            elif text == r"\right" and nulls and (start := nulls.pop()) >= 0 and following in ("|", r"\rvert"):
                result.insert(start, token.saying(NULL))
        elif (text, following) in _PAIRS:
            result.append(token.saying(_PAIRS[text, following]))
            position += 1
        elif text == "\\\\":
            result.append(token)
            position += following == "*"
            if re.match(r"\[-?[\d.]*(pt|e[mx]|[cm]m|in|\\[a-z]+)\]", "".join(texts(tokens[position : position + 12]))):
                position = group_end(tokens, position, "[", "]")
        elif aligned := _ALIGNED.fullmatch(text):
            position = _after_options(tokens, position, aligned[2]) if aligned[1] == "begin" else position
            _open_or_close(result, arrays, token, tokens[position:], is_table=False)
        elif text in (r"\begin{array}", r"\end{array}"):
            position = _after_options(tokens, position, "array") if "begin" in text else position
            _open_or_close(result, arrays, token, tokens[position:], is_table=True)
        elif cases := _CASES.fullmatch(text):
            _open_or_close(result, arrays, token, (), is_table=False, is_cases=cases[1] == "begin")
        elif text == r"\boxed":
            inside, position = argument(tokens, position)
            inside = _plain([part for part in inside if part.text != "$"], depth + 1)
            result += inside if "=" in texts(inside) or r"\coloneqq" in texts(inside) else _braced(token, inside)
        elif text in (r"\overset", r"\underset"):
            caption, position = argument(tokens, position)
            base, position = argument(tokens, position)
            result += _captioned(token, caption, _plain(base, depth + 1))
        elif text in (r"\text", r"\intertext"):
            inside, position = argument(tokens, position)
            result += _words(token, inside, depth)
        elif text != PARAGRAPH:
            result.append(token)
    return result


def _open_or_close(
    result: list[Token],
    open_ends: list[str],
    token: Token,
    rest: Sequence[Token],
    is_table: bool,
    is_cases: bool = False,
) -> None:
    """Rows behind a brace are cases after a relation, and otherwise a system, which is read as its rows are."""
    if token.text.startswith(r"\end"):
        if ending := open_ends.pop() if open_ends else "":
            result.append(token.saying(ending))
        return
    if result and result[-1].text == r"\{":
        result.pop()
        is_cases = True
    solid = (text for text in texts(result[::-1]) if text not in _GAPS and not text.startswith(("%", r"\label")))
    last = next(solid, r"\implies")
    starts_row = last == r"\implies" or last.startswith(r"\text{")
    if is_cases and not starts_row:
        name = "cases"
    else:
        name = "array" if is_table and not (starts_row and "=" in texts(rest)) else ""
    open_ends.append(name and rf"\end{{{name}}}")
    if name:
        result.append(token.saying(rf"\begin{{{name}}}"))


def _braced(place: Token, tokens: list[Token]) -> list[Token]:
    return [place.saying("{"), *tokens, place.saying("}")]


def _captioned(command: Token, caption: list[Token], base: list[Token]) -> list[Token]:
    if list(texts(base)) != ["="]:
        return [command, *_braced(command, caption), *_braced(command, base)]
    references = [token for token in caption if token.text.startswith(r"\ref{")]
    said = re.sub(r"\\text|\\mathrm|\\rm|[{}\s.]", "", written(token for token in caption if token not in references))
    if said.lower() in ("def", r"\delta", r"\triangle", "df"):
        sign = r"\coloneqq"
    elif re.fullmatch(r"d|D|\\mathcal[DL]|law|dist", said):
        sign = r"\sim"
    else:
        sign = "=" if re.fullmatch(r"(\(\w{0,3}\)|,)*", said) else QUALIFIED
    return [base[0].saying(sign), *references]


def _words(command: Token, inside: list[Token], depth: int) -> list[Token]:
    stretches: list[list[Token]] = [[]]
    for token in inside:
        if token.text in ("$", r"\(", r"\)"):
            stretches.append([])
        else:
            stretches[-1].append(token)
    result = [token for token in inside if token.text.startswith(r"\ref{")]
    for index, stretch in enumerate(stretches):
        said = "".join(" " * token.spaced + (token.text if len(token.text) == 1 else " ") for token in stretch)
        said = " ".join(re.sub("[{}]", "", said).split())
        if index % 2 and command.text == r"\text":
            result += _plain(stretch, depth + 1)
        elif re.search(r"\w", said):
            result.append(command.saying(rf"\text{{{said}}}"))
        elif said in (",", ";", "."):
            result.append(command.saying(said))
        elif said and not re.fullmatch(r"[`'\"()\[\] ]+", said):
            result.append(command.saying(rf"\text{{{said}}}"))
    if command.text == r"\intertext":
        return [command.saying(r"\quad"), *result, command.saying("\\\\")]
    return result
