"""Mark the terms in which a printed formula and its correction differ."""

from difflib import SequenceMatcher
from typing import Any
from xml.etree.ElementTree import Element

from derive.report.maths.mathml import RELATIONS, SIGNS, is_one_of, row

MARK = "mark"

Term = list[Element]


def mark_differences(one: Element, other: Element) -> None:
    """Wrap, in both rows, the smallest whole terms that the other lacks. A term takes its sign with it."""
    sides = _terms(one), _terms(other)
    matcher = SequenceMatcher(None, *([_shapes(term) for term in terms] for terms in sides), autojunk=False)
    for change, start, end, other_start, other_end in matcher.get_opcodes():
        left, right = sides[0][start:end], sides[1][other_start:other_end]
        if change == "equal":
            continue
        if len(left) != len(right):
            left, right = [[e for term in left for e in term]], [[e for term in right for e in term]]
        for term, rival in zip(left, right, strict=True):
            if not _marked_inside(term, rival):
                _wrap(one, term)
                _wrap(other, rival)


def _terms(parent: Element) -> list[Term]:
    terms: list[Term] = [[]]
    for child in parent:
        if is_one_of(child, RELATIONS | {","}) or child.get("fence") or child.tag == "mtext":
            terms += [[child], []]
        elif is_one_of(child, SIGNS):
            terms.append([child])
        elif child.tag != "mspace":
            terms[-1].append(child)
    return [term for term in terms if term]


def _shapes(elements: Term | Element) -> tuple[Any, ...]:
    return tuple((e.tag, e.text, e.get("mathvariant"), _shapes(e)) for e in elements if e.tag != "mspace")


def _marked_inside(term: Term, rival: Term) -> bool:
    """Go down into two terms that differ in one factor only, if that is a bracket, a root or a fraction."""
    pairs = [(a, b) for a, b in zip(term, rival, strict=False) if _shapes([a]) != _shapes([b])]
    if len(term) != len(rival) or len(pairs) != 1 or pairs[0][0].tag != pairs[0][1].tag:
        return False
    one, other = pairs[0]
    if one.tag in ("mrow", "msqrt"):
        mark_differences(one, other)
        return True
    places = [i for i, (a, b) in enumerate(zip(one, other, strict=False)) if _shapes([a]) != _shapes([b])]
    if len(places) != 1 or not (one.tag == "mfrac" or one[places[0]].tag == other[places[0]].tag == "mrow"):
        return False
    for parent in (one, other):
        if parent[places[0]].tag != "mrow":
            parent[places[0]] = row([parent[places[0]]])
    mark_differences(one[places[0]], other[places[0]])
    return True


def _wrap(parent: Element, term: Term) -> None:
    if term:
        children = list(parent)
        start, end = children.index(term[0]), children.index(term[-1]) + 1
        parent[start:end] = [row(children[start:end], mathbackground=MARK)]
