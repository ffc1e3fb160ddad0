"""What the rest of a manuscript shows of a name: whether a(b + c) is a function or a product, and x_i an element."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.boxes import BRACKETS, Box, Boxes, every, spelled, split
from derive.manuscript.tex.tokens import Unread

_FUNCTION_LETTERS = {*"fghFGH", r"\phi", r"\varphi", r"\psi", r"\Phi", r"\Psi", r"\Theta", r"\delta"}
_OF_FUNCTIONS = {"*", r"\circ"}  # f * g and f ∘ g do not show that f is a number
_SEPARATORS = (",", ";", r"\mid", r"\parallel", "=")


def is_named(box: Box) -> bool:
    return words.is_letter(box.head) or box.head in words.ACCENTS or box.head in words.DOTS or box.head in words.OPAQUE


def stem(box: Box) -> str:
    """The name without its primes and power, so that y′(x) shows y to be a function."""
    return spelled([replace(box, sup=None, primes=0, head=box.head)])


def _is_plain(inside: Boxes) -> bool:
    return len(inside) == 1 and is_named(inside[0]) and inside[0].sup is None


def _is_list(inside: Boxes) -> bool:
    return any(box.head in _SEPARATORS for box in inside)


def _letters(row: Boxes) -> set[str]:
    return {box.head for box in every(row) if words.is_letter(box.head)}


def _rows(row: Boxes) -> Iterator[Boxes]:
    """The row and those inside it, but for subscripts."""
    yield row
    for box in row:
        for part in (*(box.parts if not is_named(box) else ()), box.sup or ()):
            yield from _rows(part)


@dataclass
class Usage:
    """`applied` has the letters that each name is plainly applied to, and `bare` the names that stand alone."""

    applied: dict[str, set[str]] = field(default_factory=dict)
    bare: set[str] = field(default_factory=set)
    indices: set[str] = field(default_factory=set)  # of sums and products, with the letters in their ends
    families: set[str] = field(default_factory=set)  # the x of x_i, where a sum runs over i
    variables: set[str] = field(default_factory=set)  # of integration
    prefixes: set[str] = field(default_factory=set)  # those of Δ, δ and d that are also quantities

    @classmethod
    def of(cls, displayed: Iterable[Boxes], in_text: Iterable[Boxes] = ()) -> "Usage":
        usage = cls()
        for side in in_text:
            usage._add(side)
        usage.bare.clear()  # prose speaks of "the function f"
        usage.prefixes.clear()
        for side in displayed:
            usage._add(side)
        return usage

    def _add(self, side: Boxes) -> None:
        summed = {box.sub[0].head for box in every(side) if box.head in (r"\sum", r"\prod") and box.sub}
        for row in _rows(side):
            for position, box in enumerate(row):
                following = row[position + 1] if position + 1 < len(row) else Box(" ")
                if box.head in (r"\sum", r"\prod"):
                    self.indices |= _letters((*(box.sub or ()), *(box.sup or ())))
                if not is_named(box):
                    continue
                if box.sub and len(parts := split(box.sub, "+", "-")) <= 2 and {spelled(p) for p in parts} & summed:
                    self.families.add(spelled([replace(box, sub=None, sup=None, primes=0)]))
                if box.head in words.INCREMENTS and box.sub is None:
                    if box.is_bare and is_named(following) and box.head.endswith(("d", "d}")):
                        self.variables.add(stem(following))
                    elif len(row) > 1 and following.head in (" ", "+", "-", "/", r"\cdot", r"\times"):
                        self.prefixes.add(box.head)
                if following.head not in BRACKETS:
                    if not {row[position - 1].head, following.head} & _OF_FUNCTIONS:
                        self.bare.add(stem(box))
                elif not following.spaced and box.sup is None:
                    inside = following.parts[0]
                    if _is_plain(inside) or (_is_list(inside) and following.head == "("):
                        self.applied.setdefault(stem(box), set()).update(_letters(inside))


@dataclass(frozen=True)
class Scope:
    """The usage in one statement, in its section and in the whole manuscript. The nearest evidence decides."""

    statement: Usage
    section: Usage
    manuscript: Usage
    has_matrices: bool = False
    operators: frozenset[str] = frozenset()

    def is_applied(self, box: Box, bracket: Box) -> bool:
        """Whether the name is a function of what is in the bracket, and not a factor."""
        name, inside = stem(box), bracket.parts[0]
        if _is_list(inside) or box.head in words.OPAQUE:
            return True
        is_bare_here, is_bare = name in self.statement.bare, name in self.section.bare
        if words.is_operator(name):
            return not is_bare or name in self.section.applied
        if bracket.spaced or bracket.head == r"\{" or (bracket.sub and bracket.sup) or name in (r"\pi", "i"):
            return False
        known = self.section.applied.get(name) or (None if is_bare else self.manuscript.applied.get(name))
        if _is_plain(inside):
            return box.sup is None or bool(known) or box.head in _FUNCTION_LETTERS
        if bracket.head == "[":
            return name in ("E", "P", "V") and not is_bare
        if len(inside) == 1 and inside[0].is_number and inside[0].is_bare and not known:
            return box.sup is None and (inside[0].head == "0" or not is_bare)
        if name in Usage.of([inside]).bare and name not in self.statement.applied:
            return False
        if not known:
            return not is_bare and box.head in _FUNCTION_LETTERS and box.sup is None
        if is_bare_here and name in self.statement.applied:
            raise Unread(name + bracket.head, "may be a function or a factor: both are used here")
        letters = _letters(inside)
        return not letters or (
            not is_bare_here and (bool(letters & known) or not is_bare or box.head in _FUNCTION_LETTERS)
        )

    def is_element(self, box: Box) -> bool:
        """Whether the subscript counts, as in x_{i+1} beside a sum over x_i."""
        if not box.sub or spelled([replace(box, sub=None, sup=None, primes=0)]) not in self.section.families:
            return False
        parts = split(box.sub, "+", "-")
        counts = all(part.is_number or part.head in self.section.indices for row in parts for part in row)
        return counts and all(len(row) == 1 or (len(row) == 2 and row[0].is_number) for row in parts)
