"""The symbols that the reader knows, and what can be told from a name, which is its LaTeX in one spelling."""

import re
from collections.abc import Mapping

from derive.manuscript.tex.tokens import joined
from numerics.grammar import names as typed

GREEK = {
    "\\" + name
    for name in (
        *typed.GREEK.values(),
        *("pi", "Gamma", "varepsilon", "varphi", "vartheta", "varrho", "varsigma", "varpi", "varkappa"),
        *("varGamma", "varDelta", "varTheta", "varLambda", "varPhi", "varPsi", "varOmega", "ell", "hbar", "hslash"),
    )
}
FONTS = (r"\mathrm", r"\mathbf", r"\mathcal", r"\mathbb", r"\mathscr", r"\mathfrak", r"\mathsf", r"\mathit", r"\mathtt")
SWITCHES = {r"\rm": r"\mathrm", r"\bf": r"\mathbf", r"\cal": r"\mathcal", r"\it": r"\mathit", r"\sf": r"\mathsf"}
ACCENTS = (r"\bar", r"\hat", r"\tilde", r"\vec", r"\check", r"\breve", r"\underline", r"\mathring")
DOTS = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}
INCREMENTS = (r"\Delta", r"\delta", "d", r"\mathrm{d}")

# Functions that may go without brackets, with their heads in the tree. `log` has no stated base, and `ln` has.
ELEMENTARY = {
    **{"\\" + name: name for name in (*typed.TRIGONOMETRIC, *typed.HYPERBOLIC, "exp", "log", "ln")},
    **{rf"\{prefix}{name[1:]}": name for name in typed.INVERSE for prefix in ("a", "ar", "arc")},
    **{r"\cosec": "csc", r"\sgn": "sign", r"\sign": "sign", r"\erf": "erf", r"\erfc": "erfc", r"\arg": "arg"},
}
EXTREMES = {r"\max": "max", r"\min": "min"}
PARTS = {r"\mathrm{Re}": "re", r"\mathrm{Im}": "im"}
# Operators that are left opaque, as Var is.
OPAQUE = (r"\Pr", r"\det", r"\dim", r"\deg", r"\gcd", r"\ker")
# Superscripts that are part of a name.
LABELS = ("*", "+", "-", r"\pm", r"\mp", r"\star", r"\dagger", r"\top", r"\intercal", r"\circ", r"\perp", r"\parallel")
# What else may appear in a subscript or an opaque name.
SYMBOLS = {
    *LABELS,
    *r"\infty \odot \oplus \otimes \bullet \uparrow \downarrow \mid \dots \cap \cup \in \le \ge \ne \to \sim".split(),
    *r"\cdot \times \frac \sqrt \sum \prod \int \partial \lim \langle \setminus \emptyset \neg \wedge \vee".split(),
    *r"\binom \lfloor \lceil \rvert \left. \{ \|".split(),
}

_NOT_READ = {
    r"\dots": "leaves terms unwritten",
    r"\begin{cases}": "holds equations of its own, which are not read in this place",
    "*": "may be a product or a convolution",
    **dict.fromkeys((r"\nabla", r"\oint", r"\otimes"), "is vector calculus, which is not read"),
    **dict.fromkeys((r"\pmod", r"\mod", r"\bmod"), "is modular arithmetic, which is not read"),
}

_PIECE = re.compile(r"\\(?:mathrm|text|mathbb|mathcal)\{[^{}]*\}|\\[A-Za-z]+|\\.|#\d|.", re.DOTALL)


def upright(word: str) -> str:
    command = "\\" + word
    return command if command in (*ELEMENTARY, *EXTREMES, r"\lim") else rf"\mathrm{{{word}}}"


def is_letter(head: str) -> bool:
    """Whether a box with this head can be a name."""
    return (
        (len(head) == 1 and head.isascii() and head.isalpha()) or head in GREEK or head.startswith((*FONTS, r"\text{"))
    )


def is_known(head: str) -> bool:
    commands = (SYMBOLS, ELEMENTARY, EXTREMES, OPAQUE, ACCENTS, DOTS)
    return not head.startswith("\\") or is_letter(head) or any(head in known for known in commands)


def why_unread(head: str) -> str:
    if head in _NOT_READ or is_known(head):
        return _NOT_READ.get(head, "is not understood here")
    return "is not a command that the reader knows; if it is a macro, give its definition with --macros"


def is_word(head: str) -> bool:
    return bool(re.fullmatch(r"\\mathrm\{[A-Za-z]{2,}\}|\\text\{.*", head))


def pieces(name: str) -> list[str]:
    return _PIECE.findall(name)


def letters(name: str) -> set[str]:
    """The letters written anywhere in a name: x_{i} mentions x and i."""
    return {piece for piece in pieces(name) if is_letter(piece)}


def filled(template: str, values: Mapping[str, str]) -> str:
    return joined(values.get(piece, piece) for piece in pieces(template))


def is_vector(name: str) -> bool:
    return bool(
        re.match(r"(\\(hat|bar|tilde|dot|Delta|delta|mathrm\{d\})\{?)*(\\mathbf|\\vec|\\mathsf|\\underline)", name)
    )


def plain(name: str) -> str:
    r"""The typed grammar's spelling of a simple name, such as rho_p for \rho_{p}. Any other is left as it is."""
    match = re.fullmatch(r"([A-Za-z]|\\[A-Za-z]+)(?:_\{([A-Za-z0-9]+)\})?", name)
    return match[1].lstrip("\\") + (f"_{match[2]}" if match[2] else "") if match else name


def is_operator(name: str) -> bool:
    """Whether a function of this name may act on a whole formula, as a mean or a transform does, not on its value."""
    return name.startswith((r"\mathbb", r"\mathcal", r"\mathscr", r"\mathrm", r"\text", r"\langle", *OPAQUE))


def is_unit(head: str) -> bool:
    units = r"[kcmnMG]?(m|g|s|Hz|Pa|J|W|V|eV|N|K|A|L|l|pc|yr|mol|T)|min|h|hr|ft|in|lb|rad|erg|atm|bar|days?|years?"
    return bool(re.fullmatch(rf"\\mathrm\{{({units})\}}", head))


def differentiated(name: str) -> tuple[str, int, bool]:
    r"""The name without its primes or dots, how many it has, and whether they are dots: \ddot{x}_{1} is x_{1}, 2."""
    if dotted := re.fullmatch(r"(\\d+ot)\{((?:[^{}]|\{[^{}]*\})*)\}(_\{.*\})?", name):
        return dotted[2] + (dotted[3] or ""), DOTS[dotted[1]], True
    return name.rstrip("'"), len(name) - len(name.rstrip("'")), False


def unprimed(name: str) -> str:
    return differentiated(name)[0]
