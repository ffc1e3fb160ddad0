"""Place the glyphs of a formula, with ziamath. Only numbers and the font's outlines come out, never the input."""

from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import ziamath
from ziamath.nodes import Mrow
from ziamath.operators import get_params

from derive.report.maths import mathml
from derive.report.maths.marking import MARK, mark_differences

EM = 100  # lengths are whole hundredths of the font's size
LONGEST_LATEX = 6000
_SIZE = 24
_MOST_WORK = 40_000  # a row with tall brackets is laid out twice, so the time doubles with each level of nesting
_BREAKS = {"between": True, "within": False}
_LONG_BRACKET = 30  # elements, below which a line never breaks inside it


class Glyph(NamedTuple):
    x: int
    y: int
    outline: str
    scale: float


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Layout:
    """A formula on its baseline, y = 0. A line may break at each x in `breaks`, whose value is true
    between two statements."""

    extent: Box
    glyphs: list[Glyph]
    rules: list[Box]
    marks: list[Box]
    breaks: dict[int, bool]
    spoken: str


class _Row(Mrow, tag="mrow"):
    """ziamath lays out every row twice, to find its height. Only a row in which something stretches needs that."""

    def _get_height_nostretch(self, line: list[Element], **kwargs: Any) -> tuple[float, float]:
        return super()._get_height_nostretch(line, **kwargs) if any(map(_stretches, line)) else (0.0, 0.0)


def _stretches(element: Element) -> bool:
    if element.tag != "mo":
        return element.tag != "mrow" and any(map(_stretches, element))
    defaults = (get_params(element.text or "", form).get("stretchy") for form in ("prefix", "infix", "postfix"))
    return element.get("stretchy", "true" if "true" in defaults else "false") != "false"


def lay_out(latex: str, against: str = "", inline: bool = False) -> Layout:
    """Typeset `latex`, marking where it differs from `against`. Raises where it cannot be drawn faithfully."""
    if max(len(latex), len(against)) > LONGEST_LATEX:
        raise ValueError("the formula is too long to typeset")
    formula = mathml.parse(latex)
    spoken = mathml.spoken(formula)
    if against:
        mark_differences(formula, mathml.parse(against))
        marked = [mathml.spoken(row) for row in formula.iter("mrow") if row.get("mathbackground")]
        spoken += f" (marked: {'; '.join(marked)})" * bool(marked)
    _allow_breaks(formula)
    _unnest(formula)
    if _work(formula) > _MOST_WORK:
        raise ValueError("the formula is nested too deeply to typeset")
    root = Element("math", display="inline" if inline else "block")
    root.extend(formula)
    return _read(ziamath.Math(root, size=_SIZE, margin=0).svgxml(), spoken)


def _allow_breaks(parent: Element) -> None:
    """Tag the glyphs before which a line may break. A colour is the one label that survives into ziamath's output."""
    after_gap, after_word = False, False
    for child in parent:
        is_operator = mathml.is_one_of(child, mathml.RELATIONS | mathml.SIGNS) and child.get("lspace") != "0"
        if is_operator or (after_gap and not after_word):
            first = next(element for element in child.iter() if not len(element))
            first.set("mathcolor", "within" if is_operator else "between")
        if child.tag == "mrow" and (not mathml.is_fenced(child) or len(list(child.iter())) > _LONG_BRACKET):
            _allow_breaks(child)
        after_gap = child.get("width") in mathml.QUADS
        after_word = child.tag == "mtext" or (after_word and after_gap)


def _unnest(parent: Element) -> None:
    """Brackets round something short need not stretch, and then need no row of their own."""
    children: list[Element] = []
    for child in parent:
        is_short = mathml.is_fenced(child) and not any(map(_is_tall, child.iter()))
        _unnest(child)
        if is_short:
            for bracket in (child[0], child[-1]):
                bracket.set("stretchy", "false")
            children += child if parent.tag in ("mrow", "msqrt", "mtd") else [child]
        else:
            children.append(child)
    parent[:] = children


def _is_tall(element: Element) -> bool:
    return element.tag in ("mfrac", "mtable") or mathml.is_one_of(element, mathml.LARGE)


def _work(element: Element) -> int:
    return 1 + sum(map(_work, element)) * (2 if element.tag in ("mrow", "mtd", "msqrt") else 1)


def _units(*lengths: float) -> list[int]:
    return [round(length * EM / _SIZE) for length in lengths]


def _read(svg: Element, spoken: str) -> Layout:
    symbols = {symbol.get("id"): symbol for symbol in svg.iter("symbol")}
    rules: list[Box] = []
    marks: list[Box] = []
    glyphs, breaks = [], {}
    colour = ""
    for element in (element for element in svg if element.tag != "symbol"):
        x, y, width, height = (float(element.attrib[name]) for name in Box._fields)
        if element.tag == "rect":
            (marks if element.get("fill") == MARK else rules).append(Box(*_units(x, y, width, height)))
            continue
        name = element.attrib["href"][1:]
        if name.endswith("_0"):
            raise ValueError("the font lacks a letter")
        left, top, _, tall = map(float, symbols[name].attrib["viewBox"].split())
        scale = height / tall
        across, down = _units(x - left * scale, y - top * scale)
        outlines = (path.attrib["d"] for path in symbols[name].iter("path"))  # a tall bar is built from several
        glyphs += [Glyph(across, down, outline, round(scale * EM / _SIZE, 2)) for outline in outlines]
        before, colour = colour, element.get("fill", "")
        if colour in _BREAKS and colour != before:
            breaks[across] = _BREAKS[colour]
    if not glyphs:
        raise ValueError("there is nothing to draw")
    return Layout(
        Box(*_units(*map(float, svg.attrib["viewBox"].split()))), glyphs, rules, _outermost(marks), breaks, spoken
    )


def _outermost(marks: list[Box]) -> list[Box]:
    """A row's background is drawn first, and then again behind each thing in it."""
    kept: list[Box] = []
    for box in marks:
        x, y = box.x + box.width / 2, box.y + box.height / 2
        is_inside = any(k.x <= x <= k.x + k.width and k.y <= y <= k.y + k.height for k in kept)
        if box.width > 0 and box.height > 0 and not is_inside:
            kept.append(box)
    return kept
