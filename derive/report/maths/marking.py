"""Mark the terms in which a printed formula and its correction differ."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element

from derive.report.maths.mathml import RELATIONS, SIGNS, is_one_of, row

MARK = "mark"

Term = list[Element]


def mark_differences(one: Element, other: Element) -> None:
    """Wrap, in both rows, the factors or the terms that the other lacks."""
    for term, rival in _rivals(_terms(one), _terms(other)):
        if _shapes(term) != _shapes(rival):
            term, rival = _differing_factors(term, rival)
            if not (len(term) == len(rival) == 1 and _marked_inside(term[0], rival[0])):
                _wrap(one, term)
                _wrap(other, rival)


def _rivals(left: list[Term], right: list[Term]) -> Iterator[tuple[Term, Term]]:
    """Each term with the one in its place or, where their numbers differ, each run of terms with its counterpart."""
    if len(left) == len(right):
        yield from zip(left, right, strict=True)
        return
    matcher = SequenceMatcher(None, list(map(_shapes, left)), list(map(_shapes, right)), autojunk=False)
    for _, start, end, other_start, other_end in matcher.get_opcodes():
        ours, theirs = left[start:end], right[other_start:other_end]
        if len(ours) == len(theirs):
            yield from zip(ours, theirs, strict=True)
        else:
            yield list(chain(*ours)), list(chain(*theirs))


def _differing_factors(term: Term, rival: Term) -> tuple[Term, Term]:
    """The terms without the factors that both begin or end with. A lone sign is easy to miss, so it keeps its term."""
    ours, theirs = term, rival
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        while ours and theirs and _shapes([ours[end]]) == _shapes([theirs[end]]):
            ours, theirs = ours[rest], theirs[rest]
    return (term, rival) if any(is_one_of(e, SIGNS) for e in ours[:1] + theirs[:1]) else (ours, theirs)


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


def _marked_inside(one: Element, other: Element) -> bool:
    """Go down into two brackets or roots, or into the one part in which two fractions or powers differ."""
    if one.tag != other.tag:
        return False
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
