"""LaTeX as MathML with flat rows and TeX's spacing, and the same formula as one line of text."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ziamath.styles import MathVariant, styledchr
from ziamath.tex import tex2mml

RELATIONS = frozenset("=<>≤≥≠∼≈≃≡∈∉⊂↦→⇒⇔≪≫≲≳∝∣")
SIGNS = frozenset("+−±∓")
INTEGRALS = frozenset("∫∬∭∮")
LARGE = INTEGRALS | frozenset("∑∏")
QUADS = ("0.750em", "1.500em")
SCRIPTED = ("msub", "msup", "msubsup", "munder", "mover", "munderover")

_PRODUCTS = frozenset("·⋅×⊗∪∩∧∨∘")
_LEAVES = ("mi", "mn", "mo", "mtext", "mspace")
_ROWS = ("math", "mrow", "mstyle", "mtd", "msqrt")
_KEPT = ("mathvariant", "stretchy", "fence", "form", "accent", "width", "columnalign", "displaystyle", "linethickness")
_LOOKALIKES = {"~": "∼", "·": "⋅", "-": "−", "Υ": "ϒ"}
_ITALICS = dict(zip("∂ϵϕϑϱϖϰ", "𝜕𝜖𝜙𝜗𝜚𝜛𝜘", strict=True))  # ziamath leaves these upright
# TeX's thin, medium and thick spaces. An em of ziamath's is 4/3 of the font's.
_THIN, _MEDIUM, _THICK = "0.125em", "0.167em", "0.208em"
_DEEPEST = 60


def parse(latex: str) -> Element:
    """The formula as one row. Raises `ValueError`, or whatever the converter does, where it cannot be read."""
    root = ElementTree.fromstring(tex2mml(latex))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return row(_spaced([tidy for child in root for tidy in _tidied(child, {}, 0)]))


def row(children: list[Element], **attributes: str) -> Element:
    element = Element("mrow", attributes)
    element.extend(children)
    return element


def is_fenced(element: Element) -> bool:
    return element.tag == "mrow" and len(element) > 0 and element[0].get("fence") == "true"


def is_one_of(element: Element, symbols: frozenset[str]) -> bool:
    return element.tag == "mo" and element.text in symbols


def _tidied(element: Element, inherited: dict[str, str], depth: int) -> Iterator[Element]:
    """What stands for an element in its parent's row: itself, or its children if it only groups them."""
    if depth > _DEEPEST or element.tag not in (*_LEAVES, *_ROWS, *SCRIPTED, "mfrac", "mroot", "mtable", "mtr"):
        raise ValueError(f"<{element.tag}> cannot be drawn here")
    element.attrib = inherited | {name: value for name, value in element.attrib.items() if name in _KEPT}
    if element.tag in _LEAVES:
        yield _leaf(element)
        return
    style = {name: value for name, value in element.attrib.items() if name in ("mathvariant", "displaystyle")}
    groups = [list(_tidied(child, style, depth + 1)) for child in element]
    children = [child for group in groups for child in group]
    if element.tag in ("mrow", "mstyle") and not is_fenced(element):
        yield from children
        return
    if element.tag in _ROWS:
        element[:] = _spaced(children)
    else:
        element[:] = [group[0] if len(group) == 1 else row(_spaced(group)) for group in groups]
    if element.tag in ("munder", "munderover") and is_one_of(element[0], INTEGRALS):
        element.tag = "msub" if element.tag == "munder" else "msubsup"
    yield element


def _leaf(element: Element) -> Element:
    text = element.text or ""
    if len(element) or text.startswith("\\"):
        raise ValueError("this is not LaTeX that can be drawn")
    if element.tag == "mspace":
        if width := re.fullmatch(r"(\d(\.\d+)?)em", element.get("width", "")):
            element.set("width", f"{0.75 * float(width[1]):.3f}em")
    elif element.tag != "mtext":
        element.text = text = _LOOKALIKES.get(text, text)
        if text in RELATIONS | SIGNS | _PRODUCTS | {"∇", "∂"} or _is_function(element):
            element.tag = "mo"
        if element.tag == "mo":
            element.attrib.update(lspace="0", rspace="0")
            if not element.get("fence") and text in "()[]{}|‖⟨⟩/∣":
                element.set("stretchy", "false")
            if text in LARGE:
                element.attrib.update(largeop="true", stretchy="false")
        if "mathvariant" not in element.attrib:
            element.text = _ITALICS.get(text, text)
    return element


def _is_function(element: Element) -> bool:
    if element.tag in SCRIPTED:
        return _is_function(element[0])
    return element.tag in ("mi", "mo") and bool(re.fullmatch("[A-Za-z]{2,}", element.text or ""))


def _is_large(element: Element) -> bool:
    return is_one_of(element[0] if element.tag in SCRIPTED else element, LARGE)


def _opens(element: Element) -> bool:
    """Whether a sign that follows this has nothing to its left to be added to."""
    return is_one_of(element, RELATIONS | SIGNS | _PRODUCTS | frozenset("([{,;")) or element.get("form") == "prefix"


def _spaced(children: list[Element]) -> list[Element]:
    spaced: list[Element] = []
    for child in children:
        before = next((element for element in reversed(spaced) if element.tag != "mspace"), None)
        follows = before is not None and not _opens(before)
        if is_one_of(child, RELATIONS):
            child.attrib.update(lspace=_THICK, rspace=_THICK)
        elif is_one_of(child, SIGNS | _PRODUCTS) and follows and before is not None and before.tag != "mtext":
            child.attrib.update(lspace=_MEDIUM, rspace=_MEDIUM)
        elif is_one_of(child, frozenset(",;")):
            child.set("rspace", _THIN)
        elif follows and child.tag != "mspace" and spaced[-1] is before and _wants_gap(before, child):
            spaced.append(Element("mspace", width=_THIN))
        spaced.append(child)
    return spaced


def _wants_gap(before: Element, after: Element) -> bool:
    if _is_function(before):
        return not (is_fenced(after) or after.text in ("(", ")") or after.get("form") == "postfix")
    return _is_function(after) or _is_large(after) or _is_large(before)


def spoken(formula: Element) -> str:
    """The formula in Unicode on one line, for a screen reader."""
    return " ".join(_linear(formula).split())


def _linear(element: Element) -> str:
    if element.tag in _LEAVES:
        text = element.text or " " * (element.tag == "mspace")
        text = next((upright for upright, italic in _ITALICS.items() if italic == text), text)
        if "bold" in element.get("mathvariant", ""):
            text = "".join(styledchr(letter, MathVariant(bold=True)) for letter in text)
        return f" {text} " if element.get("lspace", "0") != "0" else text + " " * (text == ",")
    parts = [_linear(child).strip() if element.tag not in _ROWS else _linear(child) for child in element]
    tight = [part if re.fullmatch(r"\w+|.", part) else f"({part})" for part in parts]
    match element.tag:
        case "mfrac":
            return f"({tight[0]}/{tight[1]})"
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mroot":
            return f"{tight[0]}^(1/{tight[1]})"
        case "msub" | "munder":
            return f"{parts[0]}_{tight[1]} "
        case "msup" | "mover":
            return parts[0] + {"′": "′", "†": "†", "―": "\u0304"}.get(parts[1], f"^{tight[1]} ")
        case "msubsup" | "munderover":
            return f"{parts[0]}_{tight[1]}^{tight[2]} "
    return {"mtable": "; ", "mtr": ", "}.get(element.tag, "").join(parts)
