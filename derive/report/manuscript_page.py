"""The page on a manuscript. Its formulas are MathML, which a browser draws, so that a thousand steps take a second."""

import re
from xml.etree import ElementTree

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from derive.manuscript.checking import Checked
from derive.manuscript.problem import Ruling
from derive.manuscript.reading.printing import latex
from derive.manuscript.steps import Manuscript

SIGNS = {"holds": "✓", "refuted": "✗", "undecided": "?", "assumed": "○"}
LONGEST = 4000  # characters of a formula that is drawn
_TAGS = (
    "math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover munderover mstyle mtable mtr mtd"
)
_ATTRIBUTES = ("mathvariant", "stretchy", "fence", "form", "accent", "width", "linethickness", "columnalign")
_ENTITY = re.compile(r"&#x([0-9A-Fa-f]{1,5});")


def page(manuscript: Manuscript, checked: list[Checked], counts: dict[str, int]) -> str:
    environment = Environment(
        loader=PackageLoader("derive.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(mathml=mathml, witness=witness_words, latex=lambda sides: " = ".join(map(latex, sides)))
    return environment.get_template("manuscript.html").render(
        manuscript=manuscript,
        checked=checked,
        counts=counts,
        suspects=[one for one in checked if one.is_suspect],
        unread=sum(bool(one.step.unread) and one.ruling.verdict == "undecided" for one in checked),
        anchors={one.id: f"step-{place}" for place, one in enumerate(checked, 1)},
        SIGNS=SIGNS,
    )


def witness_words(ruling: Ruling) -> str:
    witness = ruling.witness or {}
    point = witness.get("point")
    at = (
        "at " + ", ".join(f"{name} = {value}" for name, value in point.items())
        if point and isinstance(point, dict)
        else ""
    )
    value = witness.get("value") and f"left minus right is {witness['value']}"
    return ", ".join(str(part) for part in (at, value or witness.get("reason")) if part)


def mathml(formula: str) -> Markup:
    """Only known elements and attributes are kept, and all text is escaped. What cannot be drawn is shown as code."""
    try:
        root = convert_to_element(formula) if len(formula) <= LONGEST else None
    except Exception:  # the converter has an exception for each way of failing
        root = None
    if root is None or any(element.tag not in _TAGS.split() for element in root.iter()):
        return Markup("<code>%s</code>") % escape(formula)
    for element in root.iter():
        element.attrib = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
        element.text = element.text and _ENTITY.sub(lambda match: chr(int(match[1], 16)), element.text)
        if element.tag == "mo" and "fence" not in element.attrib and element.text in tuple("()[]|"):
            element.set("stretchy", "false")
    root.set("displaystyle", "true")
    return Markup(ElementTree.tostring(root, encoding="unicode", short_empty_elements=False))
