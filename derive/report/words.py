"""How claims are named on the page, and how an author's words become HTML while staying text."""

import re
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup, escape

from derive.kernel import Verdict
from derive.kernel.claim import Claim
from derive.report.run import Run

# Each verdict has a shape as well as a colour.
SIGNS = {
    Verdict.HOLDS: "✓",
    Verdict.CORRECTED: "✎",
    Verdict.REFUTED: "✗",
    Verdict.UNDECIDED: "?",
    Verdict.ASSUMED: "○",
}

_REFERENCE = re.compile(r"\(([A-Z]?\d[\d.]*[a-z]?)\)")
_OPENING = re.compile(r"^(the|its?|an|a(?= (?!is|and|has)[a-z]{3})|at|by|in|on|no|with|for|two|each|every|predicted) ")
_LOWERED = str.maketrans("ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜₓᵧ", "aehijklmnoprstxy")  # few fonts have these
_TYPOGRAPHY: list[tuple[str, Any]] = [
    (r"(?<![\w.])(\d+(?:\.\d+)?)e\+?(-?)0*(\d+)\b", r"\1&nbsp;×&nbsp;10^(\2\3)"),
    (r"(?<![^\s(])-(?=\d)", "−"),
    (r"\^(?:\((−?[\d/]+)\)|(\d+))", r"<sup>\1\2</sup>"),
    (f"[{''.join(map(chr, _LOWERED))}]+", lambda letters: f"<sub>{letters[0].translate(_LOWERED)}</sub>"),
    (" = ", "&nbsp;=&nbsp;"),
]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def capital(text: object) -> str:
    """With a capital, if it begins with a common word. Anything else may be a symbol, whose case matters."""
    return _OPENING.sub(lambda word: word[0].capitalize(), str(text))


def sentence(text: object) -> str:
    return capital(text) + "." * (not str(text).endswith((".", "?", "!")))


def label(claim: Claim) -> str:
    """A claim's id, which is in brackets if it is also its equation number."""
    return f"({claim.id})" if claim.id in claim.equations else claim.id


def place(claim: Claim) -> str:
    """Where a claim stands in the work under review, if its label does not already say."""
    if claim.id in claim.equations:
        return ""
    if claim.equations:
        return "in " + ", ".join(f"({number})" for number in claim.equations)
    near = str(claim.near)
    return near and (f"near ({near})" if _REFERENCE.fullmatch(f"({near})") else f"near {near}")


def anchor(id: str) -> str:
    """The permanent link to a claim, after the "#". The page's own ids never begin this way."""
    return f"claim-{id}"


def equation_anchors(run: Run) -> dict[str, str]:
    """The claim to which each equation number leads. "4.11" leads to 4.11a."""
    found = {id: anchor(id) for id, result in run.results.items() if id in result.claim.equations}
    for result in run:
        for number in map(str, result.claim.equations):
            for name in (number, re.sub("[a-z]$", "", number)):
                found.setdefault(name, anchor(result.claim.id))
    return found


def prose(text: object, anchors: Mapping[str, str]) -> Markup:
    """Escaped text, with its powers raised, in which an equation number is a link. The "(0)" of "Z(0)" is not one."""

    def linked(found: re.Match[str]) -> str:
        is_argument = found.string[: found.start()][-1:].isalnum()
        return found[0] if is_argument or found[1] not in anchors else f'<a href="#{anchors[found[1]]}">{found[0]}</a>'

    html = str(escape(text))
    for pattern, replacement in _TYPOGRAPHY:
        html = re.sub(pattern, replacement, html)
    return Markup(_REFERENCE.sub(linked, html))
