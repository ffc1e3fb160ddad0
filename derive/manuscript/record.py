"""The equations that a manuscript has stated so far, and which of them a step may rest on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from derive.manuscript.problem import Equation, Link
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.layout import DEFINING
from derive.manuscript.statements import Chain
from derive.manuscript.tex.tokens import Unread
from derive.manuscript.trees import is_call, is_name, names, number, variable_of
from numerics.grammar.tree import Generic, Node, Number, Variable, children, walk

RECENT = 5  # equations before a step that are tried if they share a name with it
VALUE_LIFE = 2  # displays for which a value given in the prose, such as a = 2, is kept


@dataclass(eq=False)
class Line:
    """What one chain says. `steps` counts among the manuscript's steps, and is empty for a formula in the prose."""

    file: str
    line: int
    equations: list[Equation]
    steps: range
    display: int = 0

    @property
    def sides(self) -> list[Node]:
        return [side for equation in self.equations for side in (equation.left, equation.right)]

    @property
    def names(self) -> set[str]:
        return set(map(words.unprimed, names(*self.sides)))


def line_of(
    chain: Chain, conditions: Sequence[Node] = (), steps: range = range(0), is_special: bool = False
) -> Line | None:
    """Each name in a chain equals its last formula and its first, and the ends are equal."""
    signs = chain.piece.relations
    count = next((place for place, sign in enumerate(signs) if sign.text not in ("=", *DEFINING)), len(signs))
    sides = [side for side in chain.sides[: count + 1] if not isinstance(side, Unread)]
    if len(sides) < 2:
        return None
    formulas = [side for side in sides if not is_name(side)] or sides[-1:]
    pairs = [(name, formula) for name in sides if is_name(name) for formula in (formulas[-1], formulas[0])]
    pairs += [] if is_name(sides[0]) else [(sides[0], sides[-1])]
    is_special |= not steps and all(is_name(side) or side == number(0) for side in sides)
    equations = [Equation(*pair, tuple(conditions), is_special=is_special) for pair in dict.fromkeys(pairs)]
    equations = [equation for equation in equations if equation.left != equation.right]
    return Line(signs[0].file, signs[0].line, equations[:4], steps) if equations else None


class Record:
    """Only labels outlast a section, and only labels and displayed definitions outlast an example or a theorem."""

    def __init__(self) -> None:
        self.labelled: dict[str, list[Line]] = {}
        self._lines: list[Line] = []
        self._defining: dict[str, Line] = {}
        self._display = 0

    def next_display(self, starts_section: bool, starts_unit: bool) -> None:
        self._display += 1
        if starts_unit:
            self._lines = []
            self._defining = {name: line for name, line in self._defining.items() if line.steps and not starts_section}

    def add(self, line: Line | None) -> None:
        if line:
            line.display = self._display
            self._lines.append(line)
            bases = (children(side)[0] if is_call(side, "power") else side for side in line.sides)
            self._defining |= {words.unprimed(b.name): line for b in bases if isinstance(b, Variable | Generic)}

    @property
    def last_shown(self) -> Line | None:
        return next((line for line in reversed(self._lines) if line.steps), None)

    @property
    def just_said(self) -> list[Line]:
        """The last few equations in the prose before this display, the latest first."""
        return [line for line in self._lines[: -RECENT - 1 : -1] if not line.steps and line.display == self._display]

    def is_new(self, name: Node) -> bool:
        """Whether an equation for it would define it, or give a function a value."""
        if isinstance(name, Generic):
            if words.is_operator(name.name) or not all(isinstance(a, Variable | Number) for a in name.arguments):
                return False
            if any(isinstance(argument, Number) for argument in name.arguments):
                return True
        return isinstance(name, Variable | Generic) and words.unprimed(name.name) not in self._defining

    def relevant(self, sides: Sequence[Node], linked: Iterable[tuple[Line, Link]]) -> dict[Line, Link]:
        """The lines that the author links to the step, then those just before it, then what defines its names."""
        links: dict[Line, Link] = {}
        for line, link in linked:
            links.setdefault(line, link)
        wanted = set(map(words.unprimed, names(*sides)))
        shown = [line for line in self._lines[-8 * RECENT :] if line.steps][-RECENT:]
        recent = [line for line in self._lines[-8 * RECENT :] if line in shown or line in self._lines[-RECENT:]]
        links |= {line: Link.NEARBY for line in reversed(recent) if wanted & line.names and line not in links}
        for _ in range(2):
            links |= {
                near: Link.NEARBY for name in sorted(wanted) if (near := self._defining.get(name)) and near not in links
            }
            wanted = wanted.union(*(line.names for line in links))
        moving = _coordinates([*sides, *(side for line in links for side in line.sides)])
        return {line: link for line, link in links.items() if link == Link.CITED or not self._is_passing(line, moving)}

    def _is_passing(self, line: Line, coordinates: set[str]) -> bool:
        """Whether it is a value that was true in passing, as in "at x = 0"."""
        first = line.equations[0]
        if names(first.right) or not isinstance(first.left, Variable):
            return False
        return first.left.name in coordinates or (not line.steps and self._display - line.display >= VALUE_LIFE)


def _coordinates(nodes: Iterable[Node]) -> set[str]:
    found = {"x", "t"}
    for part in (part for node in nodes for part in walk(node)):
        found |= {name} if (name := variable_of(part)) else set()
        if isinstance(part, Generic):
            found |= {argument.name for argument in part.arguments if isinstance(argument, Variable)}
    return found
