"""One step on the screen: the conditions that it is tried under, and whether an argument makes its sides agree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from derive.manuscript.dependence import Dependence
from derive.manuscript.judging.context import Argument, Context
from derive.manuscript.judging.rounding import is_within_rounding, quoted
from derive.manuscript.judging.screen import LEAST_POINTS, Screen
from derive.manuscript.problem import Problem
from derive.manuscript.reading.printing import plain
from derive.manuscript.trees import (
    INFINITY,
    KINDS,
    SIGN,
    call,
    difference,
    factors,
    has,
    is_call,
    names,
    negated,
    number,
    product,
    terms,
    total,
)
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import (
    Call,
    Constant,
    Generic,
    Node,
    Number,
    Ranged,
    Variable,
    children,
    free_variables,
    walk,
)

_COUNTERS = set("jklmnN")


class Trial:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sides = (problem.left, problem.right)
        around = [side for premise in problem.premises for side in (premise.left, premise.right)]
        self.dependence = Dependence(self.sides, problem.premises)
        parts = [part for side in self.sides for part in walk(side)]
        self._has_order = any(is_call(part, "O") for part in parts)
        self.is_real = not (Constant("I") in parts or (Variable("i") in parts and "i" in self.dependence.implied))
        stated = [*problem.conditions, *_whole([*self.sides, *around]), *_periodic(parts)]
        self.is_real &= not any(is_call(condition, "complex") for condition in stated)
        kinds = [hint for hint in problem.hints if is_call(hint, *KINDS)]
        for hints in (problem.hints, kinds):
            self.conditions = [c for c in dict.fromkeys([*hints, *stated]) if _is_plain(c) and not self._varies(c)]
            self.screen = Screen(self.conditions, is_real=self.is_real)
            if self.screen.count >= LEAST_POINTS:
                break
        self.context = Context(problem.premises, self.dependence, self.screen, problem.left)

    def _varies(self, condition: Node) -> bool:
        return bool(free_variables(condition) & set(self.dependence.on))

    def agrees(self, argument: Argument, left: Node, right: Node) -> bool | None:
        left, right = self.context.identity(argument, left, right)
        if self._has_order:
            return None if not (order := remainder(left, right)) else self.limit_of(*order) is not None
        agreement = self.screen.agreement(left, right)
        return self.rounds(left, right) if agreement is False else agreement

    def rounds(self, left: Node, right: Node) -> bool:
        is_quoted = (quoted(left) or quoted(right)) and not names(left, right)
        return bool(is_quoted) and is_within_rounding(self.screen, left, right, strictly=True)

    def limit_of(self, rest: Node, scale: Node) -> Node | None:
        """The end, 0 or ∞, at which the scale is small and the rest seems to be bounded by it."""
        (name,) = free_variables(scale)
        for end, values in ((number(0), (0.04, 0.01)), (INFINITY, (25.0, 100.0))):
            points = [{name: np.full(self.screen.count, value + 0j)} for value in values]
            (rest_far, far), (rest_near, near) = (
                [np.abs(self.screen.values(n, at)) for n in (rest, scale)] for at in points
            )
            if np.all(near <= far) and np.mean(rest_near * far <= 1.7 * rest_far * near + 1e-15 * far) > 0.7:
                return end
        return None

    def reductions(self, left: Node, right: Node) -> Iterator[tuple[tuple[Node, Node], list[Node]]]:
        """What is enough to prove, with the range of any new variable: first, that arguments or integrands agree."""
        if isinstance(left, Generic) and isinstance(right, Generic) and left.name == right.name:
            pairs = [pair for pair in zip(left.arguments, right.arguments, strict=False) if pair[0] != pair[1]]
            if len(left.arguments) == len(right.arguments) and len(pairs) == 1 and self.screen.agreement(*pairs[0]):
                yield pairs[0], []
        found = [_under_integral(side) for side in (left, right)]
        if found[0] and found[1] and replace(found[0], body=left) == replace(found[1], body=left):
            x, ends = Variable(found[0].variable), (found[0].lower, found[0].upper)
            is_ordered = ends[0] in (number(0), negated(INFINITY)) and (ends[1] == INFINITY or not names(ends[1]))
            is_ordered = is_ordered and not np.any(self.screen.values(ends[1]).real <= 0)
            links = zip((">", "<"), ends, strict=True)
            ranges = [call(relation, x, end) for relation, end in links if is_ordered and not infinity_sign(end)]
            bodies = found[0].body, found[1].body
            is_pointwise = x.name not in free_variables(difference(left, right)) and self.screen.agreement(*bodies)
            if is_pointwise and self.screen.agreement(left, right):
                yield bodies, ranges
        yield (left, right), []

    def domains(self, argument: Argument, left: Node, right: Node) -> Iterator[list[Node]]:
        """Conditions to ask for a proof under: the fewest that seem to be needed, then with every variable positive."""
        free = free_variables(left) | free_variables(right)
        carried = [c for index in argument.used for c in self.problem.premises[index].conditions if _is_plain(c)]
        stated = [c for c in dict.fromkeys([*self.conditions, *carried]) if free_variables(c) <= free]
        loose = sorted(name for name in free - {SIGN} if np.all(self.screen.variable(name).real > 0))
        loose = [name for name in loose if call("complex", Variable(name)) not in stated]
        if not self._has_order and self.screen.agreement(left, right, everywhere=True) is None:
            stated += [
                c for c in _restrictions(difference(left, right)) if free_variables(c) <= free and self._may_fail(c)
            ]
        if order := remainder(left, right):
            end = self.limit_of(*order) or self.limit_of(number(0), order[1]) or number(0)
            stated.append(call("tends", Variable(min(free_variables(order[1]))), end))
            needed = loose
        elif self._survives(left, right, loose):
            needed = []
        else:
            needed = [name for name in loose if not self._survives(left, right, [name])]
        for positive in dict.fromkeys([tuple(needed), tuple(loose)]):
            yield list(dict.fromkeys([*stated, *(call(">", Variable(name), number(0)) for name in positive)]))

    def excusing_signs(self, left: Node, right: Node) -> str:
        """In words, the signs x < 0 that the text allows and under which the sides agree, or a kink hides them."""
        step = difference(left, right)
        counters = {name for condition in _whole([step]) for name in free_variables(condition)}

        def screened(*signs: Node) -> Screen:
            return Screen([*self.conditions, *signs], is_real=self.is_real)

        def excuses(*signs: Node) -> bool:
            screen = screened(*signs)
            agreement = screen.count >= LEAST_POINTS and screen.agreement(left, right)
            return has(step, "abs", "Piecewise") if agreement is None else agreement

        each = (call("<", Variable(name), number(0)) for name in sorted(free_variables(step) - counters - {SIGN}))
        allowed = [sign for sign in each if screened(sign).count >= LEAST_POINTS]
        if alone := [sign for sign in allowed if excuses(sign)]:
            return " or ".join(map(plain, alone))
        return " with ".join(map(plain, allowed)) if len(allowed) > 1 and excuses(*allowed) else ""

    def _may_fail(self, condition: Node) -> bool:
        passed = self.screen.values(condition) == 1
        return bool(passed.any() and not passed.all())

    def _survives(self, left: Node, right: Node, signed: Sequence[str]) -> bool:
        """Whether the sides still agree, and have values as often, when these variables may be negative."""
        wider, gap = Screen(self.conditions, signed, self.is_real), difference(left, right)
        valid = [np.isfinite(screen.values(gap)).mean() for screen in (wider, self.screen)]
        return bool(wider.agreement(left, right)) and valid[0] >= valid[1] - 0.08


def remainder(left: Node, right: Node) -> tuple[Node, Node] | None:
    """The difference of the sides without their O(·), and the scale on the right, if that is of one variable."""
    scales = [children(term)[0] for _, term in terms(right) if is_call(term, "O")]
    rest = total(
        term if sign > 0 else negated(term) for sign, term in terms(difference(left, right)) if not is_call(term, "O")
    )
    return (
        (rest, scales[0])
        if len(scales) == 1 and len(names(scales[0])) == 1 and not has(rest, "O") and free_variables(scales[0])
        else None
    )


def _under_integral(side: Node) -> Ranged | None:
    """A multiple of one integral, with the multiplier taken inside."""
    (sign, term), *others = terms(side)
    integrals = [part for part in factors(term) if isinstance(part, Ranged) and part.head == "integrate"]
    if others or len(integrals) != 1:
        return None
    body = product(integrals[0].body if part is integrals[0] else part for part in factors(term))
    return replace(integrals[0], body=body if sign > 0 else negated(body))


def _is_plain(condition: Node) -> bool:
    return all(not isinstance(part, Generic | Ranged) for part in walk(condition)) and not has(
        condition, "pm", "mp", "ln"
    )


def _whole(nodes: Sequence[Node]) -> Iterator[Node]:
    """The ends of a sum, a power of −1 and a factorial are meant to be of whole numbers."""
    for part in (part for node in nodes for part in walk(node)):
        counted: Sequence[Node] = ()
        if isinstance(part, Ranged) and part.head in ("Sum", "Product"):
            counted = (part.lower, part.upper)
        elif isinstance(part, Call) and (
            part.head in ("factorial", "binomial") or (part.head == "power" and part.arguments[0] == number(-1))
        ):
            counted = part.arguments
        yield from (call("integer", Variable(name)) for end in counted for name in sorted(free_variables(end)))


def _periodic(parts: Sequence[Node]) -> Iterator[Node]:
    """So is the n of sin nπ."""
    if Constant("pi") in parts:
        waves = (
            part
            for part in parts
            if is_call(part, "sin", "cos")
            or (is_call(part, "power", "exp") and {Constant("I"), Variable("i")} & set(walk(part)))
        )
        yield from (
            call("integer", Variable(name)) for wave in waves for name in sorted(free_variables(wave) & _COUNTERS)
        )


def _restrictions(node: Node) -> Iterator[Node]:
    """That a difference is positive, where it is under a root, in a logarithm or raised to a power."""
    for part in walk(node):
        if is_call(part, "sqrt", "log", "gamma", "power") and _is_plain(inside := children(part)[0]):
            is_whole_power = is_call(part, "power") and isinstance(children(part)[1], Number)
            if has(inside, "negate") and not is_whole_power:
                yield call(">", inside, number(0))
