"""Ways to use earlier equations. Each turns a step into an identity, which is all that the judge has to decide.

An equation is used by putting equals for equals: as a definition, or solved for something in which it is linear.
Otherwise the step may be a multiple of it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from derive.manuscript.dependence import Dependence
from derive.manuscript.judging.screen import LEAST_POINTS, Screen
from derive.manuscript.problem import Equation
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.trees import (
    call,
    difference,
    factors,
    has,
    is_call,
    mapped,
    names,
    negated,
    number,
    product,
    quotient,
    remembered,
    size,
    substituted,
    terms,
    total,
    variable_of,
)
from numerics.grammar.tree import Derivative, Generic, Node, Variable, children, free_variables, walk

MOST_ARGUMENTS = 70
LONGEST = 4  # equations in one argument, unless all are definitions
LARGEST = 600  # nodes of a step, once formulas have been put into it
_COORDINATES = {"x", "t", "e"}  # and the one constant that is read as a name
_ARITHMETIC = ("add", "negate", "multiply", "invert")


@dataclass(frozen=True)
class Rewrite:
    """One use of a premise. It is valid where `divisor` is not zero."""

    premise: int
    apply: Callable[[Node], Node]
    is_definition: bool
    divisor: Node | None = None


@dataclass(frozen=True)
class Argument:
    """Rewrites in order. If `multiple_of` is given, the step is then a constant multiple of that premise's residual."""

    rewrites: tuple[Rewrite, ...] = ()
    multiple_of: tuple[int, Node] | None = None
    divisor: Node | None = None

    @property
    def used(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys([*(rewrite.premise for rewrite in self.rewrites), *(self.multiple_of or ())[:1]]))

    @property
    def divisors(self) -> list[Node]:
        divisors = [*(rewrite.divisor for rewrite in self.rewrites), self.divisor]
        return [divisor for divisor in divisors if divisor and names(divisor)]

    def apply(self, node: Node) -> Node:
        for rewrite in self.rewrites:
            node = rewrite.apply(node)
        return node


class Context:
    def __init__(self, premises: Sequence[Equation], dependence: Dependence, screen: Screen, subject: Node) -> None:
        """An equation is solved first for the `subject` of the step, then for a derivative or a function."""
        self._subject = dependence.explicit(subject)
        self.dependence, self.screen = dependence, screen
        self._sides = [(dependence.explicit(p.left), dependence.explicit(p.right)) for p in premises]
        self._sides = [(a, b) if not has(call("add", a, b), "O", "antiderivative") else (a, a) for a, b in self._sides]
        self._rewrites = [rewrite for index in range(len(premises)) for rewrite in self._uses(index)]
        self._rewrites.sort(key=lambda rewrite: not rewrite.is_definition)

    def closed(self, argument: Argument, side: Node) -> Node:
        return self.dependence.closed(argument.apply(self.dependence.explicit(side)))

    def identity(self, argument: Argument, left: Node, right: Node) -> tuple[Node, Node]:
        """What must be identically true if the step is to follow by this argument."""
        left, right = self.closed(argument, left), self.closed(argument, right)
        if not argument.multiple_of:
            return left, right
        residual, known = difference(left, right), self.closed(argument, argument.multiple_of[1])
        with np.errstate(all="ignore"):
            ratios = np.atleast_1d(self.screen.values(residual) / self.screen.values(known))
        ratios = ratios[np.isfinite(ratios)]
        ratio = Fraction(ratios[0].real).limit_denominator(1000) if len(ratios) >= LEAST_POINTS else 1
        return residual, call("multiply", number(ratio or 1), known)

    def arguments(self, left: Node, right: Node) -> Iterator[Argument]:
        """From the shortest to the longest."""
        yield Argument()
        step = difference(self.dependence.explicit(left), self.dependence.explicit(right))
        level: list[tuple[tuple[Rewrite, ...], Node]] = [((), step)]
        seen = {step}
        for depth in range(LONGEST):
            following = []
            for rewrites, node in level:
                for rewrite in self._next(rewrites):
                    if len(seen) > MOST_ARGUMENTS * (depth + 2) // (LONGEST + 1):
                        break
                    changed = rewrite.apply(node)
                    if changed is not node and changed not in seen and size(changed) <= LARGEST:
                        seen.add(changed)
                        following.append(((*rewrites, rewrite), changed))
                        yield Argument((*rewrites, rewrite))
            if depth == 0:
                yield from self._multiples(step)
                yield from (way for way in self._by_definitions(step) if len(way.rewrites) > 1)
            level = following

    def _next(self, rewrites: tuple[Rewrite, ...]) -> Iterator[Rewrite]:
        used = {rewrite.premise for rewrite in rewrites}
        solved = sum(not rewrite.is_definition for rewrite in rewrites)
        return (r for r in self._rewrites if r.premise not in used and (r.is_definition or solved < 1))

    def _by_definitions(self, node: Node) -> Iterator[Argument]:
        """With one more definition put in each time."""
        rewrites: tuple[Rewrite, ...] = ()
        while size(node) <= LARGEST:
            found = next((r for r in self._next(rewrites) if r.is_definition and r.apply(node) is not node), None)
            if not found:
                return
            rewrites, node = (*rewrites, found), found.apply(node)
            yield Argument(rewrites)

    def _multiples(self, step: Node) -> Iterator[Argument]:
        """The step is a premise times a number, or times or over one factor, perhaps after one definition is used."""
        for index, (left, right) in enumerate(self._sides[:4]):
            known = difference(left, right)
            if left == right or not names(known) & names(step):
                continue
            for rewrites in ((), *((r,) for r in self._rewrites[:6] if r.is_definition and r.premise != index)):
                if rewrites and rewrites[0].apply(known) is known:
                    continue
                if names(Argument(rewrites).apply(known)) >= names(step):
                    yield Argument(rewrites, (index, known))
                    for factor in _first_factors(left) if not rewrites else ():
                        yield Argument(rewrites, (index, quotient(known, factor)), factor)
            for factor in _first_factors(step) if names(known) <= names(step) and size(step) > 6 else ():
                yield Argument((), (index, call("multiply", known, factor)))

    def _uses(self, index: int) -> Iterator[Rewrite]:
        left, right = self._sides[index]
        defined = []
        for name, formula in ((left, right), (right, left)):
            if _is_atom(name) and name not in walk(formula):
                defined.append(name)
                yield Rewrite(index, self._definition(name, formula), is_definition=name is left or not names(left))
        if not defined and names(left) and left != right and left not in walk(right):
            yield Rewrite(index, _replacing(left, right, False), is_definition=True)
        residual = difference(left, right)
        atoms = [atom for atom in dict.fromkeys(_atoms(residual)) if atom not in defined]
        if names(residual) - _COORDINATES:  # A cos x + B sin x = 0 speaks of A and B, and does not give cos x
            atoms = [atom for atom in atoms if isinstance(atom, Variable) or names(atom) - _COORDINATES]
        atoms.sort(
            key=lambda atom: (atom != self._subject, not isinstance(atom, Derivative), isinstance(atom, Variable))
        )
        for atom in atoms[:8]:
            slope, rest = _linear(residual, atom) or (None, None)
            if slope and rest and self._is_nonzero(Argument(), slope) and self._is_nonzero(Argument(), rest):
                yield Rewrite(index, _replacing(atom, quotient(negated(rest), slope), False), False, slope)

    def _is_nonzero(self, argument: Argument, node: Node) -> bool:
        return not self.screen.agreement(self.closed(argument, node), number(0))

    def is_sound(self, argument: Argument) -> bool:
        """Whether nothing that was divided by is zero, and no later rewrite makes an earlier one's premise false."""
        for divisor in argument.divisors:
            if not all(self._is_nonzero(way, divisor) for way in self._by_definitions(divisor)):
                return False
        for place, rewrite in enumerate(argument.rewrites[:-1]):
            later = Argument(argument.rewrites[place + 1 :])
            if rewrite.divisor and not self._is_nonzero(later, rewrite.divisor):
                return False
            if self._is_never_zero(self.closed(later, difference(*self._sides[rewrite.premise]))):
                return False
        return True

    def _is_never_zero(self, residual: Node) -> bool:
        """Whether it is not zero, and has nothing left that could be chosen to make it so."""
        is_fixed = names(residual) <= {self.dependence.independent, "e"}
        return is_fixed and self.screen.agreement(residual, number(0)) is False

    def _definition(self, name: Node, formula: Node) -> Callable[[Node], Node]:
        variables = [self.dependence.independent]
        if isinstance(name, Generic):
            variables = [part.name for part in name.arguments if isinstance(part, Variable)]
            is_general = len(set(variables)) == len(name.arguments) and set(variables) & free_variables(formula)
            if not is_general or name.name in names(formula) or (words.is_operator(name.name) and len(variables) < 2):
                return _replacing(name, formula, True)
        elif not isinstance(name, Variable):
            return _replacing(name, formula, True)
        is_function = bool(set(variables) & free_variables(formula))

        @remembered
        def apply(node: Node) -> Node:
            if variable_of(node) == name.name or (
                isinstance(node, Derivative) and node.body == name and not names(formula)
            ):
                return node
            node = mapped(node, apply)
            if isinstance(node, Variable) and node.name == name.name:
                return formula
            if (
                isinstance(node, Generic)
                and node.name == name.name
                and is_function
                and len(node.arguments) == len(variables)
            ):
                return substituted(formula, dict(zip(variables, node.arguments, strict=True)))
            return node

        return apply


def _first_factors(node: Node) -> list[Node]:
    found = (children(f)[0] if is_call(f, "invert") else f for f in factors(next(terms(node))[1]))
    return [factor for factor in dict.fromkeys(found) if names(factor) and not is_call(factor, "add")][:3]


def _is_atom(node: Node) -> bool:
    return not is_call(node, *_ARITHMETIC, "power", "pm", "mp") and bool(names(node))


def _atoms(node: Node) -> Iterator[Node]:
    if is_call(node, "add", "negate", "multiply", "invert"):
        yield from (atom for part in children(node) for atom in _atoms(part))
    elif names(node):
        yield node


def _linear(node: Node, atom: Node) -> tuple[Node | None, Node] | None:
    """The slope and the rest, if the node is linear in the atom. A slope of None is zero."""
    if node == atom:
        return number(1), number(0)
    if atom not in walk(node):
        return None, node
    if not is_call(node, "add", "negate", "multiply"):
        return (None, node) if isinstance(node, Derivative) else None
    parts = [_linear(part, atom) for part in children(node)]
    found = [part for part in parts if part]
    slopes = [slope for slope, _ in found if slope]
    if len(found) < len(parts) or (is_call(node, "multiply") and len(slopes) > 1):
        return None
    if not slopes:
        return None, node
    if is_call(node, "negate"):
        return negated(slopes[0]), negated(found[0][1])
    if is_call(node, "add"):
        return total(slopes), total(rest for _, rest in found)
    kept = (slope or rest for slope, rest in found)
    return product(part for part in kept if part != number(1)), product(rest for _, rest in found)


def _replacing(old: Node, new: Node, is_everywhere: bool) -> Callable[[Node], Node]:
    """An equation that was solved may be true at one point only, so it is not used inside calculus."""
    free = free_variables(old)

    @remembered
    def apply(node: Node) -> Node:
        if type(node) is type(old) and node == old:
            return new
        variable = variable_of(node)
        if variable and (not is_everywhere or (not names(new) and (variable in free or isinstance(node, Derivative)))):
            return node
        return mapped(node, apply)

    return apply
